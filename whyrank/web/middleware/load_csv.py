"""Fits the service to Cypher's LOAD CSV, which takes any status but 200 for an absent server."""

import json

from starlette.requests import Request
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from whyrank.web import cypher_rows
from whyrank.web.responses import as_note, is_from_cypher


class ForLoadCsv:
    """A refusal becomes one row with a `note`.

    A program may not look at that, so it gets one only for what the user has mistyped. A dashboard
    asks for `refusal=note`, since Grafana would hide an error.
    """

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or not is_from_cypher(Request(scope)):
            return await self.app(scope, receive, send)
        # It looks nodes up by their ids, so it gets no guards unasked. Of two, the last counts.
        scope["query_string"] = b"escape=none&" + scope["query_string"]
        asked = Request(scope).query_params
        start: Message = {}

        async def send_as_note(message: Message) -> None:
            nonlocal start
            if message.get("status", 200) != 200 and _is_json(message):
                start = message
            elif not start:
                await send(message)
            else:  # JSON comes in one piece.
                problem = json.loads(message["body"])
                said = " ".join(notice["message"] for notice in problem["notices"])
                said = said.encode(errors="replace").decode()
                is_typo = start["status"] in (400, 404, 422) and problem["code"] != "unknown_route"
                if not (is_typo or asked.get("refusal") == "note"):
                    await send(start)
                    await send(message)
                elif asked.get("format") == "cypher":
                    await cypher_rows.answer([], [said])(scope, receive, send)
                else:
                    await as_note(said)(scope, receive, send)

        return await self.app(scope, receive, send_as_note)


def _is_json(start: Message) -> bool:
    return (b"content-type", b"application/json") in start["headers"]
