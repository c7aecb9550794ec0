"""Decides which requests get in, before any route sees them."""

import ipaddress
import logging
from secrets import compare_digest
from urllib.parse import urlsplit

from starlette.datastructures import MutableHeaders
from starlette.requests import Request
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from whyrank.web.tokens import Tokens

MAX_BODY = 64 * 1024
MAX_URL = 16 * 1024
_POLICY = "default-src 'self'; img-src 'self' blob: data:; frame-ancestors 'none'; base-uri 'none'"
# The API's own documentation page starts with an inline script.
_DOCS_POLICY = f"{_POLICY}; script-src 'self' 'unsafe-inline'; style-src 'self' 'unsafe-inline'"

access_log = logging.getLogger("whyrank.access")


def is_loopback(host: str) -> bool:
    try:
        return host == "localhost" or ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False


class Guard:
    def __init__(self, app: ASGIApp, tokens: Tokens) -> None:
        self.app, self.tokens = app, tokens

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send)

        async def send_guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                policy = _DOCS_POLICY if scope["path"] == "/docs" else _POLICY
                MutableHeaders(scope=message).update({
                    "Content-Security-Policy": policy,
                    "Cross-Origin-Resource-Policy": "same-origin",
                    "X-Content-Type-Options": "nosniff",
                    "Referrer-Policy": "no-referrer",
                    "Cache-Control": "no-store",
                })  # fmt: skip
                # The path only: the query string may hold a token.
                access_log.info("%s %r %d", scope["method"], scope["path"], message["status"])
            await send(message)

        if refusal := self.refusal(Request(scope)):
            response = JSONResponse({"detail": refusal[1]}, refusal[0])
            return await response(scope, receive, send_guarded)
        return await self.app(scope, receive, send_guarded)

    def refusal(self, request: Request) -> tuple[int, str] | None:
        headers, path = request.headers, request.scope["path"]
        host = headers.get("host", "")
        # A site can point its own name at 127.0.0.1. It cannot make the browser send ours.
        if not self.tokens.full and not is_loopback(_host_name(host)):
            return 403, "Without a token, the service answers only to localhost."
        if not path.startswith("/api/") or path == "/api/health":
            return None
        is_foreign = headers.get("origin", f"://{host}").partition("://")[2] != host
        if is_foreign or headers.get("sec-fetch-site", "none") not in ("same-origin", "none"):
            return 403, "Requests from other sites are refused."
        if len(request.scope["query_string"]) > MAX_URL:
            return 414, f"A URL can have at most {MAX_URL:,} bytes."
        length = headers.get("content-length", "0")
        if "transfer-encoding" in headers or not length.isdecimal() or int(length) > MAX_BODY:
            return 413, f"A body needs a Content-Length of at most {MAX_BODY:,} bytes."
        if self.tokens.full:
            sent = headers.get("authorization", "").removeprefix("Bearer ")
            may_read = _same(request.query_params.get("token", sent), self.tokens.read)
            if not (_same(sent, self.tokens.full) or may_read):
                return 401, "Send the token as a Bearer header, or the read token as ?token=."
            if not _same(sent, self.tokens.full) and request.method not in ("GET", "HEAD"):
                return 403, "The read token cannot be used to write."
        return None


def _same(sent: str, token: str | None) -> bool:
    return bool(token and compare_digest(sent.encode(errors="replace"), token.encode()))


def _host_name(host: str) -> str:
    try:
        return urlsplit(f"//{host}").hostname or ""
    except ValueError:
        return ""
