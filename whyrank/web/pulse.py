"""Asks whether Neo4j is there, and never waits long for the answer."""

import asyncio
import time
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress

from whyrank import progress
from whyrank.database.standby import Standby

# Seconds of silence that make an outage, and that show one to go on.
PATIENCE, _GLANCE = 2.0, 0.2


class Pulse:
    """Only the event loop's thread may use it."""

    def __init__(self, standby: Standby) -> None:
        self._standby = standby
        self._thread = ThreadPoolExecutor(1)  # All the others may be waiting for Neo4j.
        self._asked: tuple[float, Future[None]] | None = None
        self.was_away = False

    async def is_away(self) -> bool:
        """Callers share the question that is under way."""
        if not self._asked or self._asked[1].done():
            self._asked = time.monotonic(), self._thread.submit(self._ask)
        began, answer = self._asked
        if (left := began + (_GLANCE if self.was_away else PATIENCE) - time.monotonic()) > 0:
            with suppress(TimeoutError):
                await asyncio.wait_for(asyncio.shield(asyncio.wrap_future(answer)), left)
        if not answer.done():
            self._note(is_away=True)
        return self.was_away

    def _ask(self) -> None:
        """A late answer counts too, or a distant server would seem away for good."""
        self._note(self._standby.is_needed())

    def _note(self, is_away: bool) -> None:
        if is_away != self.was_away:
            self.was_away = is_away
            progress.log.warning("Neo4j does not answer." if is_away else "Neo4j answers again.")
