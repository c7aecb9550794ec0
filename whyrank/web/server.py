"""The socket and the HTTP server, with all that runs beside them."""

import asyncio
import socket
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, nullcontext
from typing import NamedTuple
from urllib.parse import quote

import uvicorn
from uvicorn.protocols.http.h11_impl import H11Protocol

from whyrank import errors
from whyrank.database.database import Database
from whyrank.database.standby import Standby
from whyrank.queries.catalog.service_lookup import canonical
from whyrank.web.app import create_app
from whyrank.web.middleware.guard import is_loopback
from whyrank.web.renewal import renewing
from whyrank.web.service import Browser
from whyrank.web.tokens import Tokens

# In seconds: for a request to arrive whole, and for those under way when the service ends.
ARRIVAL, _GRACE = 10.0, 5
_MOST_CONNECTIONS = 500


class Prepared(NamedTuple):
    """`link` signs in, if the tokens were made for this run."""

    server: uvicorn.Server
    link: str


def listen(host: str, port: int, tokens: Tokens) -> socket.socket:
    if not is_loopback(host) and (tokens.is_made or not tokens.full):
        raise errors.UsageError(f"{host} can be reached by others, so set WHYRANK_TOKEN first.")
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family, backlog=_MOST_CONNECTIONS)
    except OSError as error:
        problem = f"Cannot listen on {host}:{port}: {error.strerror}. Choose another port."
        raise errors.WhyrankError(problem) from None


@contextmanager
def prepared(
    db: Database,
    listener: socket.socket,
    tokens: Tokens,
    browser: Callable[[], Browser],
    address: str | None = None,
    *,
    is_away: bool = False,
) -> Iterator[Prepared]:
    """A server to run on the `listener`. Neo4j reaches it at `address`, if not where it listens.

    If Neo4j `is_away`, the start does not wait for it.
    """
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    own = f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
    address = canonical((address or own).rstrip("/"))
    config = uvicorn.Config(
        create_app(db, tokens, browser),
        http=_Protocol,
        lifespan="off",
        access_log=False,
        log_config=None,
        log_level="warning",
        proxy_headers=False,
        server_header=False,
        limit_concurrency=_MOST_CONNECTIONS,
        timeout_graceful_shutdown=_GRACE,
    )
    link = f"{own}/?token={tokens.made}" if tokens.made else f"{own}/"
    standby = Standby(db)
    with ExitStack() as stack:
        with standby.offline() if is_away else nullcontext():
            stack.enter_context(db.announced(address, port, tokens.read or "", tokens.made))
        stack.enter_context(renewing(standby))
        yield Prepared(uvicorn.Server(config), link)


class _Protocol(H11Protocol):
    _deadline: asyncio.TimerHandle | None = None

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        # A socket that was handed in lacks this, and each reply would wait for a delayed ACK.
        transport.get_extra_info("socket").setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        super().connection_made(transport)
        self._time_arrival()

    def data_received(self, data: bytes) -> None:
        # LOAD CSV sends the letters of a URL as raw UTF-8, which HTTP does not allow.
        if data.startswith(b"GET ") and not data.isascii():
            line, newline, rest = data.partition(b"\n")
            data = quote(line, safe=bytes(range(128))).encode() + newline + rest
        super().data_received(data)

    def handle_events(self) -> None:
        super().handle_events()
        self._time_arrival()

    def _time_arrival(self) -> None:
        """uvicorn waits for ever once a byte has come. Here more bytes buy no more time."""
        if not self.cycle or self.cycle.response_complete or self.cycle.more_body:
            self._deadline = self._deadline or self.loop.call_later(ARRIVAL, self.transport.close)
        elif self._deadline:
            self._deadline.cancel()
            self._deadline = None
