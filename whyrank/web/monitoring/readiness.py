"""Whether a search would succeed, told within seconds whatever Neo4j does."""

import asyncio
import time
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from typing import NamedTuple

from whyrank.database.database import Database
from whyrank.database.standby import Standby
from whyrank.errors import WhyrankError
from whyrank.queries.catalog.rows import GraphDescription
from whyrank.queries.connection import AwayError
from whyrank.web.pulse import Pulse

# Seconds to wait for a check. One that takes longer goes on, and serves a later caller.
_PATIENCE = 0.8
# A check may extract a graph, and anyone may ask. So a slow one rests this many times as long.
_REST = 10


class _Trial(NamedTuple):
    of: object
    holds_until: float
    obstacle: str | None


class Readiness:
    def __init__(self, db: Database, standby: Standby, pulse: Pulse) -> None:
        self._db, self._standby, self._pulse = db, standby, pulse
        self._thread = ThreadPoolExecutor(1)
        self._check: Future[None] | None = None
        self._trials: dict[str, _Trial] = {}
        self._obstacle: str | None = "A graph is being read."

    async def obstacle(self) -> str | None:
        """Why no graph can be searched, or None if one can."""
        if await self._pulse.is_away():
            return await asyncio.to_thread(self._without_neo4j)
        if not self._check or self._check.done():
            self._check = self._thread.submit(self._check_graphs)
        with suppress(TimeoutError):
            await asyncio.wait_for(asyncio.shield(asyncio.wrap_future(self._check)), _PATIENCE)
        return self._obstacle

    def _without_neo4j(self) -> str | None:
        for name in self._standby.reserve.names():
            with suppress(WhyrankError):
                self._standby.current(name)
                return None
        return "Neo4j does not answer, and this machine has no copy of a graph."

    def _check_graphs(self) -> None:
        obstacle: str | None = "The database holds no graph yet."
        try:
            graphs = self._db.graphs()
        except WhyrankError as error:
            graphs, obstacle = [], str(error)
        # The graph that served last time is the cheapest to try.
        for graph in sorted(graphs, key=lambda graph: not self._has_served(graph["name"])):
            if not (obstacle := self._tried(graph)):
                break
        self._obstacle = obstacle

    def _has_served(self, name: str) -> bool:
        return name in self._trials and not self._trials[name].obstacle

    def _tried(self, graph: GraphDescription) -> str | None:
        name, state = graph["name"], (graph["loaded_at"], graph["unfinished"])
        last, began = self._trials.get(name), time.monotonic()
        if last and last.of == state and began < last.holds_until:
            return last.obstacle
        is_away = False
        try:
            obstacle = None if self._db.graph(name).node_count else f"Graph {name!r} is empty."
        except WhyrankError as error:
            obstacle, is_away = str(error), isinstance(error, AwayError)
        took = time.monotonic() - began
        rest = _REST * took if took > _PATIENCE and not is_away else 0
        self._trials[name] = _Trial(state, time.monotonic() + rest, obstacle)
        return obstacle
