"""`whyrank serve` and `whyrank mcp`."""

import logging
import os
import signal
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import lru_cache
from typing import Annotated, Literal
from urllib.parse import urlsplit

from typer import Option

import whyrank
from whyrank import configuration, database, integrations, local_neo4j, progress, web
from whyrank.cli import terminal
from whyrank.errors import UsageError


def serve(
    port: Annotated[int, Option(min=0, max=65535, help="0 takes any free one.")] = 8765,
    host: Annotated[str, Option(help="Any but loopback needs WHYRANK_TOKEN.")] = "127.0.0.1",
    no_token: Annotated[
        bool,
        Option("--no-token", envvar="WHYRANK_NO_TOKEN", help="Let in all on this machine."),
    ] = False,
    service: Annotated[
        str | None, Option(metavar="URL", help="Where Neo4j reaches it, if not where it listens.")
    ] = None,
    browser_url: Annotated[str | None, Option(help="Where Neo4j Browser is, for links.")] = None,
    verbose: Annotated[bool, Option("--verbose", help="Log each request's path.")] = False,
    log_format: Annotated[
        Literal["text", "json"],
        Option(envvar="WHYRANK_LOG_FORMAT", help="Of the log on standard error."),
    ] = "text",
) -> None:
    """Serve the explorer and the HTTP API, and print a link that signs in."""

    if no_token and not web.is_loopback(host):
        raise UsageError(f"{host} can be reached by others, so --no-token is not allowed there.")
    if service and not service.startswith(("http://", "https://")):
        raise UsageError("--service takes a URL, such as http://whyrank:8765.")
    tokens = web.tokens.Tokens.of_environment(make=not no_token)
    web.access_log.setLevel(logging.INFO if verbose else logging.WARNING)
    with (
        suppress(KeyboardInterrupt),
        web.server.listen(host, port, tokens) as listener,
        _ended_as_by_ctrl_c(),
        web.logging_as(log_format, tokens, terminal.as_flags),
        ExitStack() as stack,
    ):
        db, away = database.connected_or_standing_by(whyrank.connect)
        stack.enter_context(db)
        if away:
            progress.log.warning(f"{away} Until it is back, the copies on this machine answer.")
        browser = _browser(browser_url)
        server, link = stack.enter_context(
            web.server.prepared(db, listener, tokens, browser, service, is_away=bool(away))
        )
        print(link, flush=True)
        progress.log.info("That is the explorer. The API is described at /docs. Ctrl-C stops it.")
        with progress.reporting_to(lambda *_: progress.silence()):
            server.run([listener])
    os._exit(0)  # Python would wait for the threads that still compute, or wait for Neo4j.


def mcp() -> None:
    """Offer read-only tools to a language model's client, over MCP on standard input and output."""

    with progress.reporting_to(lambda *_: progress.silence()), suppress(KeyboardInterrupt):
        integrations.mcp_server.serve()


@contextmanager
def _ended_as_by_ctrl_c() -> Iterator[None]:
    """So that the tokens are removed. Under `nohup`, a hang-up stays ignored."""
    ends = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    with ExitStack() as stack:
        for end in ends:
            if signal.getsignal(end) == signal.SIG_DFL:
                stack.callback(signal.signal, end, signal.signal(end, signal.default_int_handler))
        yield


def _browser(given: str | None) -> Callable[[], "web.service.Browser"]:
    if uri := configuration.value("uri"):
        given = given or f"http://{urlsplit(uri).hostname}:7474/browser/?dbms={uri}"
    if given:
        return lambda: web.service.Browser(given)
    local = local_neo4j.LocalServer()
    first = local.start()
    # The local server can come back on other ports. A look once a second sees that.
    at = lru_cache(1)(lambda _second: (local.running() or first).browser_url)
    return lambda: web.service.Browser(at(int(time.monotonic())), local.login)
