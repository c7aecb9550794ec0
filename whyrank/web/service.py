"""What the routes share: the database, its warm graphs, and the lane for slow work."""

import threading
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import Any, TypeVar
from urllib.parse import quote

from fastapi import HTTPException

from whyrank.database.database import Database
from whyrank.database.standby import Standby
from whyrank.errors import Notice, noted
from whyrank.graph.display import JsonObject
from whyrank.graph.graph import Graph
from whyrank.queries.catalog.entry import Entry
from whyrank.web.queues import Queues

T = TypeVar("T")

SLOW_AT_ONCE, SLOW_WAITING = 2, 8
QUEUES = "search", "explain", "long", "slow"
_LINKED_NODES = 100


class Service:
    """An outage has one of its own, so that its requests wait behind none that wait for Neo4j."""

    def __init__(self, db: Database | Standby, browser_url: Callable[[], str]) -> None:
        self.db, self.browser_url = db, browser_url
        self.in_queue, self.lookups = Counter[str](), Counter[str]()
        self._counting = threading.Lock()
        self._entries: dict[str, Entry] = {}
        self._queues = Queues()
        self._running = threading.Semaphore(SLOW_AT_ONCE)
        self._admitted = threading.Semaphore(SLOW_AT_ONCE + SLOW_WAITING)

    @contextmanager
    def slow_lane(self) -> Iterator[None]:
        """Slow requests take turns, so that there are always threads left for quick ones."""
        if not self._admitted.acquire(blocking=False):
            raise HTTPException(429, "Too many slow requests are waiting.", {"Retry-After": "2"})
        try:
            with self._counted("slow"), self._running:
                yield
        finally:
            self._admitted.release()

    def graph(self, name: str, profile: str | None = None, *, new: bool = False) -> Graph:
        self._entries[name], graph = self.db.current(name, profile, is_new=new)
        with self._counting:
            self.lookups[name] += 1
        return graph

    async def queued(
        self, queue: str, name: str, profile: str | None, work: Callable[[Graph], T]
    ) -> T:
        """Work waits only behind that in the same `queue`."""
        current = partial(self.graph, name, profile)
        with self._counted(queue):
            return await self._queues.answer((queue, name, profile), current, work)

    @contextmanager
    def _counted(self, queue: str) -> Iterator[None]:
        with self._counting:
            self.in_queue[queue] += 1
        try:
            yield
        finally:
            with self._counting:
                self.in_queue[queue] -= 1

    def viewable(self, graph: Graph, data: Mapping[str, Any], ids: Iterable[str]) -> JsonObject:
        """For a result on a graph that `graph` has given."""
        entry = self._entries[str(graph.name)]
        own = [Notice(n["code"], n["message"], n["data"]) for n in data.get("notices", ())]
        cypher = entry.nodes_query(list(dict.fromkeys(ids))[:_LINKED_NODES])
        browser = self.browser_url()
        url = f"{browser}{'&' if '?' in browser else '?'}cmd=edit&arg={quote(cypher)}"
        return {**data, **noted(graph.with_caveats(own)), "cypher": cypher, "browser_url": url}
