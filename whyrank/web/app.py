"""Puts the service together, and runs it."""

import asyncio
import socket
from pathlib import Path
from urllib.parse import quote

import uvicorn
from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse, Response
from fastapi.staticfiles import StaticFiles
from fastapi_offline import FastAPIOffline
from uvicorn.protocols.http.h11_impl import H11Protocol

from whyrank import __version__, errors
from whyrank.database.database import Database
from whyrank.queries.catalog.catalog import NotFoundError
from whyrank.queries.catalog.entry import UnfinishedError
from whyrank.queries.connection import ReadOnlyError
from whyrank.web.guard import Guard, Tokens, is_loopback
from whyrank.web.renewal import renewing
from whyrank.web.responses import as_note
from whyrank.web.routes import router
from whyrank.web.service import Service

# The first that fits decides.
_STATUSES = (
    ((NotFoundError, errors.NodeError), 404),
    ((UnfinishedError, ReadOnlyError), 409),
    (errors.DatabaseError, 503),
    (errors.WhyrankError, 400),
)
_MOST_CONNECTIONS = 500


def create_app(db: Database, tokens: Tokens, browser_url: str) -> FastAPI:
    app: FastAPI = FastAPIOffline(
        title="whyrank",
        version=__version__,
        summary="Search a typed graph, and see why each result ranks where it does.",
        redoc_url=None,
        lifespan=lambda _: renewing(db),
        swagger_ui_parameters={"validatorUrl": None},
        # FastAPI would otherwise export to any collector that the environment names.
        telemetry={"tracing": False, "metrics": False, "logs": False, "auto_configure": False},
    )
    app.state.service = Service(db, browser_url)
    app.include_router(router)
    app.mount("/", StaticFiles(directory=Path(__file__).parent / "static", html=True))
    app.add_exception_handler(errors.WhyrankError, _explain_error)
    app.add_exception_handler(RequestValidationError, _explain_invalid)
    app.add_middleware(Guard, tokens=tokens)
    return app


def listen(host: str, port: int, tokens: Tokens) -> socket.socket:
    if not (is_loopback(host) or tokens.full):
        raise errors.UsageError(f"{host} can be reached by others, so set WHYRANK_TOKEN first.")
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family, backlog=_MOST_CONNECTIONS)
    except OSError as error:
        problem = f"Cannot listen on {host}:{port}: {error.strerror}. Choose another --port."
        raise errors.WhyrankError(problem) from None


def server_for(app: FastAPI) -> uvicorn.Server:
    config = uvicorn.Config(
        app,
        http=_LenientProtocol,
        access_log=False,
        log_level="warning",
        proxy_headers=False,
        server_header=False,
        limit_concurrency=_MOST_CONNECTIONS,
        timeout_graceful_shutdown=5,
    )
    return uvicorn.Server(config)


class _LenientProtocol(H11Protocol):
    """LOAD CSV sends the letters of a URL as raw UTF-8, which HTTP does not allow."""

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        # A socket that was handed in lacks this, and each reply would wait for a delayed ACK.
        transport.get_extra_info("socket").setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        super().connection_made(transport)

    def data_received(self, data: bytes) -> None:
        if data.startswith(b"GET ") and not data.isascii():
            line, newline, rest = data.partition(b"\n")
            data = quote(line, safe=bytes(range(128))).encode() + newline + rest
        super().data_received(data)


def _explain_error(request: Request, error: Exception) -> Response:
    status = next(status for kinds, status in _STATUSES if isinstance(error, kinds))
    message = str(error).encode(errors="replace").decode()
    if status in (400, 404) and _is_from_cypher(request):
        return as_note(message)
    return JSONResponse({"detail": message}, status)


def _explain_invalid(request: Request, error: Exception) -> Response:
    """As FastAPI's own, without echoing the input."""
    assert isinstance(error, RequestValidationError)
    found = [{key: problem[key] for key in ("loc", "msg", "type")} for problem in error.errors()]
    if _is_from_cypher(request):
        return as_note(" ".join(f"{problem['loc'][-1]}: {problem['msg']}." for problem in found))
    return JSONResponse({"detail": found}, 422)


def _is_from_cypher(request: Request) -> bool:
    """LOAD CSV reports any status but 200 as a server that it cannot reach."""
    return request.headers.get("user-agent", "").startswith("NeoLoadCSV")
