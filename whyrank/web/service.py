"""What the routes share: the database, its warm graphs, and the lane for slow work."""

import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any
from urllib.parse import quote

import numpy as np
from fastapi import HTTPException

from whyrank.analytics.authority.search import SearchResult, search
from whyrank.database.database import Database
from whyrank.errors import UsageError
from whyrank.graph.graph import Graph
from whyrank.graph.rates import Rates
from whyrank.web.models import Searching

SLOW_AT_ONCE, SLOW_WAITING = 2, 8
_LINKED_NODES = 100


class Service:
    def __init__(self, db: Database, browser_url: str) -> None:
        self.db, self.browser_url = db, browser_url
        self._running = threading.Semaphore(SLOW_AT_ONCE)
        self._admitted = threading.Semaphore(SLOW_AT_ONCE + SLOW_WAITING)

    @contextmanager
    def slow_lane(self) -> Iterator[None]:
        """Slow requests take turns, so that there are always threads left for quick ones."""
        if not self._admitted.acquire(blocking=False):
            raise HTTPException(429, "Too many slow requests are waiting.", {"Retry-After": "2"})
        try:
            with self._running:
                yield
        finally:
            self._admitted.release()

    def search(
        self, name: str, asked: Searching, *, new: bool = False, **options: Any
    ) -> SearchResult:
        graph = self.db.graph(name, profile=asked.profile, new_profile=new)
        if asked.rates:
            graph = graph.with_rates(_rates_of(graph, asked.rates))
        return search(graph, asked.q, seeds=asked.seed, types=asked.type, k=asked.k, **options)

    def viewable(self, name: str, data: dict[str, Any], ids: Iterable[str]) -> dict[str, Any]:
        cypher = self.db.nodes_query(list(dict.fromkeys(ids))[:_LINKED_NODES], name)
        joint = "&" if "?" in self.browser_url else "?"
        url = f"{self.browser_url}{joint}cmd=edit&arg={quote(cypher)}"
        return data | {"cypher": cypher, "browser_url": url}


def rates_key(rates: Rates) -> str:
    """Short enough for a URL. Rounding down keeps the sums within their limit."""
    return ",".join(f"{rate:g}" for rate in np.floor(rates.as_array() * 1e6 + 1e-6) / 1e6)


def _rates_of(graph: Graph, key: str) -> Rates:
    try:
        values = np.array(key.split(","), float)
    except ValueError:
        values = np.zeros(0)
    if len(values) != len(graph.rates):
        raise UsageError("These rates do not fit this graph. Has its schema changed?")
    return Rates(graph.schema, values)
