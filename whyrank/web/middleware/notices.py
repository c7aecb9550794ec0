"""Adds to any answer the notices that are about its request, and not about its result."""

import json

from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from whyrank.errors import Notice, noted

HEADER = "Whyrank-Notices"
_KEY = "whyrank.notices"


def add_notices(scope: Scope, *notices: Notice) -> None:
    scope[_KEY].update(dict.fromkeys(notices))


class Notices:
    """JSON gets them in `notes` and `notices`, and any other format in a header."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        added = scope[_KEY] = dict[Notice, None]()
        start: Message | None = None

        async def send_noted(message: Message) -> None:
            nonlocal start
            if added and message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                if headers.get("content-type") == "application/json":
                    start = message
                    return
                headers[HEADER] = json.dumps([notice.to_dict() for notice in added])
            elif start:  # JSON comes in one piece.
                message["body"] = _with_notices(message["body"], list(added))
                MutableHeaders(scope=start)["content-length"] = str(len(message["body"]))
                await send(start)
            await send(message)

        await self.app(scope, receive, send_noted)


def _with_notices(body: bytes, added: list[Notice]) -> bytes:
    """A result gives its graph's age itself."""
    answer = json.loads(body)
    codes = {notice["code"] for notice in answer.get("notices", ())}
    more = noted([notice for notice in added if notice.code not in codes])
    answer["notices"] = [*answer.get("notices", ()), *more["notices"]]
    if "detail" not in answer:
        answer["notes"] = [*answer.get("notes", ()), *more["notes"]]
    return json.dumps(answer, separators=(",", ":")).encode()
