"""Hands out graphs as they are now, for one round trip where nothing has changed."""

import copy
import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import NamedTuple

from whyrank.graph.graph import Graph
from whyrank.graph.snapshot import is_too_old
from whyrank.queries.catalog import catalog, catalog_file
from whyrank.queries.catalog.entry import Entry
from whyrank.queries.read.bookmarks import Bookmark
from whyrank.queries.read.cache import Cache


class FreshBookmarks:
    """Callers share a round trip, but only one that began after each of them asked."""

    def __init__(self, ask: Callable[[], Bookmark]) -> None:
        self._ask, self._changing = ask, threading.Lock()
        self._asking = threading.Lock()
        self._next: Future[Bookmark] | None = None

    def get(self) -> Bookmark:
        with self._changing:
            is_first = self._next is None
            answer = self._next = self._next or Future()
        if is_first:
            try:
                with self._asking:
                    self._close(answer)
                    answer.set_result(self._ask())
            except BaseException as error:
                self._close(answer)
                answer.set_exception(error)
        return answer.result()

    def _close(self, answer: Future[Bookmark]) -> None:
        """Whoever asks from now on waits for a later answer."""
        with self._changing:
            if self._next is answer:
                self._next = None


class _Known(NamedTuple):
    state: object
    entry: Entry
    graph: Graph


class CurrentGraphs:
    def __init__(self, cache: Cache) -> None:
        self._cache, self._bookmarks = cache, FreshBookmarks(cache.bookmarks.now)
        self._known: dict[tuple[str | None, str], _Known] = {}
        self._known_at: Bookmark | None = None
        self._revisions: tuple[Bookmark | None, object] = None, None

    def get(
        self,
        name: str | None,
        profile: str,
        read: Callable[[Entry], Graph],
        now: Bookmark | None = None,
    ) -> tuple[Entry, Graph]:
        """What `read` gave last time, unless the database or whyrank's own files have changed."""
        bookmark = now or self._bookmarks.get()
        if bookmark != self._known_at:  # Older graphs leave the memory.
            kept = {key: known for key, known in self._known.copy().items() if known.graph.snapshot}
            self._known, self._known_at = kept, bookmark
        filed = catalog_file.text(bookmark.database_id)
        known = self._known.get((name, profile))
        if (
            not known
            or is_too_old(known.graph.snapshot, known.graph.max_age)
            or known.state != self._state(bookmark, filed, known.entry)
        ):
            entry = catalog.choose(self._cache.connection, name)  # A snapshot needs no more.
            # The state is taken first, so that a change during the reading shows next time.
            state = self._state(bookmark, filed, entry)
            known = self._known[name, profile] = _Known(state, entry, read(entry))
        return known.entry, copy.copy(known.graph)

    def _state(self, bookmark: Bookmark, filed: str | None, entry: Entry) -> object:
        """Of the database's writes, only whyrank's own matter to a snapshot."""
        record = self._cache.record(bookmark, entry.name).under(entry)
        if not record.is_snapshot:
            return bookmark, filed, record
        if (revisions := self._revisions)[0] != bookmark:
            revisions = self._revisions = bookmark, catalog.revisions(self._cache.connection)
        return revisions[1], filed, record
