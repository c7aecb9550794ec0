"""Answers from this machine's copy of a graph while Neo4j is away.

A request that is under way when the outage begins is given up, and answered again from the copy.
"""

import asyncio
from contextlib import suppress

from starlette.types import ASGIApp, Message, Receive, Scope, Send

from whyrank.database.standby import Standby
from whyrank.errors import Notice
from whyrank.graph import snapshot
from whyrank.web.middleware.notices import add_notices
from whyrank.web.pulse import Pulse

# The key that a request's scope has if it is answered without Neo4j.
OFFLINE = "whyrank.offline"
_GRAPHS = "/api/graphs"
# Seconds after which a request makes us ask whether Neo4j is there.
_PAUSE = 0.5
_OUTAGE = Notice("outage", "Neo4j does not answer, so only the copy on this machine is at hand.")


class Fallback:
    def __init__(self, app: ASGIApp, standby: Standby, pulse: Pulse) -> None:
        self.app, self.standby, self.pulse = app, standby, pulse

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        path, reserve = scope.get("path", ""), self.standby.reserve
        name = path.removeprefix(f"{_GRAPHS}/").partition("/")[0]
        copy = reserve.record(name)
        if not (copy or (path == _GRAPHS and reserve.names())):
            return await self.app(scope, receive, send)
        if scope["method"] != "GET":  # A save must not be tried twice, so Neo4j is asked first.
            if not await self.pulse.is_away():
                return await self.app(scope, receive, send)
        elif await self._is_answered_as_usual(scope, receive, send):
            return None
        add_notices(scope, _OUTAGE, *([snapshot.notice(copy.taken, copy.max_age)] if copy else []))
        scope[OFFLINE] = True
        with self.standby.offline():
            return await self.app(scope, receive, send)

    async def _is_answered_as_usual(self, scope: Scope, receive: Receive, send: Send) -> bool:
        """False if Neo4j is away. Nothing has been sent then."""
        if self.pulse.was_away and await self.pulse.is_away():
            return False
        untouched = dict(scope)
        limit, refusal, has_begun = asyncio.timeout(None), list[Message](), False

        async def watch() -> None:
            await asyncio.sleep(_PAUSE)
            while not await self.pulse.is_away():
                await asyncio.sleep(_PAUSE)
            limit.reschedule(0)

        async def send_unless_refusal(message: Message) -> None:
            nonlocal has_begun
            if refusal or message.get("status") == 503:
                refusal.append(message)
            elif limit.when() is None:  # Otherwise it is about to be given up.
                has_begun = True
                watcher.cancel()
                await send(message)

        watcher = asyncio.create_task(watch())
        with suppress(TimeoutError):
            async with limit:
                try:
                    await self.app(scope, receive, send_unless_refusal)
                finally:
                    watcher.cancel()
        if not has_begun and (limit.when() is not None or await self.pulse.is_away()):
            scope.clear()  # Routing has written in it.
            scope.update(untouched)
            return False
        for message in refusal:
            await send(message)
        return True
