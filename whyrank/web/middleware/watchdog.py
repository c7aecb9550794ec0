"""Ends with a 503 the requests that Neo4j's silence, or the service's end, would leave hanging.

A time limit would also cut the first reading of a large graph. So while requests are under way,
Neo4j is asked now and then whether it is there.
"""

import asyncio
from concurrent.futures import ThreadPoolExecutor

from starlette.types import ASGIApp, Message, Receive, Scope, Send

from whyrank.database.database import Database
from whyrank.errors import DatabaseError
from whyrank.web.middleware.fallback import OFFLINE
from whyrank.web.responses import as_problem

# In seconds: between two questions, for an answer, and for a new request while that is overdue.
PAUSE, PATIENCE, RESPITE = 5.0, 25.0, 2.0
_SILENT = "Neo4j does not answer. For the local server, see `whyrank db status`."
_STOPPING = "The service is stopping."


class Watchdog:
    def __init__(self, app: ASGIApp, db: Database) -> None:
        self.app, self.db = app, db
        self._limits: set[asyncio.Timeout] = set()
        self._watcher: asyncio.Task[None] | None = None
        self._overdue: asyncio.Future[bool] | None = None
        self._thread = ThreadPoolExecutor(1)  # All the others may be waiting for Neo4j.

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if not scope.get("path", "").startswith("/api/graphs"):
            return await self.app(scope, receive, send)
        limit, has_begun = asyncio.timeout(None), False

        async def send_noted(message: Message) -> None:
            nonlocal has_begun
            has_begun = True
            self._limits.discard(limit)
            await send(message)

        try:
            if OFFLINE in scope:
                return await self.app(scope, receive, send_noted)
            if self._overdue:
                await asyncio.wait_for(asyncio.shield(self._overdue), RESPITE)
            async with limit:
                self._limits.add(limit)
                if not self._watcher or self._watcher.done():
                    self._watcher = asyncio.create_task(self._watch())
                await self.app(scope, receive, send_noted)
        except (TimeoutError, asyncio.CancelledError) as error:
            if not has_begun:
                is_silent = isinstance(error, TimeoutError)
                said = ("database", _SILENT) if is_silent else ("stopping", _STOPPING)
                await as_problem(503, *said)(scope, receive, send)
        finally:
            self._limits.discard(limit)

    async def _watch(self) -> None:
        await asyncio.sleep(PAUSE)
        while self._limits:
            answer = asyncio.wrap_future(self._thread.submit(self._is_there))
            await asyncio.wait([answer], timeout=PATIENCE)
            if not (answer.done() and answer.result()):
                while self._limits:  # Work that has not begun is dropped with its request.
                    self._limits.pop().reschedule(0)
                self._overdue = answer
                await asyncio.wait([answer])
                self._overdue = None
            await asyncio.sleep(PAUSE)

    def _is_there(self) -> bool:
        try:
            self.db.ping()
        except DatabaseError:
            return False
        return True
