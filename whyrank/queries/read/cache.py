"""Keeps whole graphs as arrays, each with the bookmark at which it was true."""

import hashlib
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from itertools import chain
from pathlib import Path
from typing import TypeVar

from filelock import FileLock

from whyrank import progress
from whyrank.errors import DatabaseError
from whyrank.graph import saving
from whyrank.graph import snapshot as snapshots
from whyrank.graph.graph import Graph
from whyrank.queries.catalog import catalog
from whyrank.queries.catalog.entry import Entry
from whyrank.queries.connection import Connection
from whyrank.queries.read.bookmarks import Bookmark, Bookmarks
from whyrank.queries.read.cache_files import CacheFiles, Record
from whyrank.queries.read.steady import steadily

_ATTEMPTS = 3
_UNSTEADY = "The database changed while it was read, so the graph may mix two states."
_REMEDY = (
    "Each write costs a new reading. To answer from a copy of a bounded age, run `whyrank graph "
    "refresh --max-age 10m`. To read it only when you ask, run `whyrank graph refresh --snapshot`."
)
Extract = Callable[[Entry], Graph]
T = TypeVar("T")


class Cache:
    """On disk, or where that cannot be written, in this process."""

    def __init__(self, connection: Connection, root: Path) -> None:
        self.connection, self.bookmarks = connection, Bookmarks(connection)
        self._root = root
        # Each graph as last used, with the name of its arrays, so that derived structures are kept.
        self._warm: dict[str, tuple[str, Graph]] = {}
        # A record that could not be saved, after the one on disk that it stands in for.
        self._unsaved: dict[str, tuple[Record, Record]] = {}
        # Each graph that changed while it was last read, with the time at which that began.
        self._unsteady: dict[str, tuple[float, Graph]] = {}
        self._thread_locks: dict[Path, threading.Lock] = {}

    def graph(self, entry: Entry, extract: Extract, age_share: float = 1.0) -> Graph:
        """The graph as it is now, or its snapshot: from the cache if possible, or else extracted.

        A snapshot is renewed once it has this share of its greatest age.
        """
        name, asked, bookmark = entry.name, time.monotonic(), self.bookmarks.now()
        if cached := self._usable(entry, bookmark, age_share):
            return cached
        with self._lock(self._files(bookmark, name).lock):
            if (earlier := self._unsteady.get(name)) and earlier[0] >= asked:
                return earlier[1]  # It has every write that was made before this call.
            taken = catalog.now("milliseconds")
            bookmark = self.bookmarks.now()  # The wait for the lock may have been long.
            record = self.record(bookmark, name)
            if record.max_age and record.bookmark == bookmark:  # Nothing has been written since.
                self._keep(bookmark, name, record._replace(taken=taken))
            cached = self._usable(entry, bookmark, age_share)
            return cached or self._renewed(name, extract, record)

    def refresh(
        self, name: str, extract: Extract, *, snapshot: bool | None, max_age: float | None
    ) -> None:
        """`snapshot` says whether to keep the new reading as one. None leaves that as it is."""
        bookmark = self.bookmarks.now()
        with self._lock(self._files(bookmark, name).lock):
            is_new_kind = max_age or snapshot is not None
            kind = Record(bool(snapshot or max_age), max_age)
            self._renewed(name, extract, kind if is_new_kind else self.record(bookmark, name))

    def ready(self, entry: Entry) -> Graph | None:
        """What `graph` gives, if that takes no extraction."""
        return self._usable(entry, self.bookmarks.now(), 1.0)

    def steadily(self, name: str | None, read: Callable[[Entry], T]) -> T:
        return steadily(self.connection, self.bookmarks, name, read)

    def record(self, bookmark: Bookmark, name: str) -> Record:
        on_disk = self._files(bookmark, name).record()
        replaced, unsaved = self._unsaved.get(name, (None, on_disk))
        return unsaved if replaced == on_disk else on_disk

    def with_max_age(self) -> list[Entry]:
        """It asks the database only if some graph on this machine has one."""
        filed = (CacheFiles(lock.with_suffix("")).record() for lock in self._root.glob("*/*.lock"))
        unsaved = [record for _, record in self._unsaved.copy().values()]
        if not any(record.max_age for record in chain(unsaved, filed)):
            return []
        bookmark, entries = self.bookmarks.now(), catalog.entries(self.connection)
        return [e for e in entries if self.record(bookmark, e.name).max_age and not e.unfinished]

    def carry(self, before: Bookmark, after: Bookmark) -> None:
        """Record that no graph changed between two bookmarks."""
        for name in (entry.name for entry in catalog.entries(self.connection)):
            if self.record(before, name).bookmark == before:
                with self._lock(self._files(before, name).lock):
                    if (record := self.record(before, name)).bookmark == before:
                        self._keep(before, name, record._replace(bookmark=after))

    def forget(self, name: str, *, keep_kind: bool = False) -> None:
        """With `keep_kind`, the next reading is a snapshot if the last one was."""
        bookmark = self.bookmarks.now()
        with self._lock(self._files(bookmark, name).lock):
            self._warm.pop(name, None)
            self._keep(
                bookmark, name, self.record(bookmark, name).emptied() if keep_kind else Record()
            )

    def writing(self, name: str) -> AbstractContextManager[None]:
        """Makes this machine's writes to one graph take turns."""
        return self._lock(self._root / f"{_digest(f'{self.connection.address} {name}')}.lock")

    def _usable(self, entry: Entry, bookmark: Bookmark, age_share: float) -> Graph | None:
        record = self.record(bookmark, entry.name)
        if not record.is_snapshot:
            return (
                self._mapped(bookmark, entry.name, record) if record.bookmark == bookmark else None
            )
        if (
            record.version != entry.version
            or record.server_id not in (None, bookmark.server_id)  # A clone has the same id.
            or snapshots.is_too_old(record.taken, record.max_age and record.max_age * age_share)
        ):
            return None
        return self._mapped(bookmark, entry.name, record)

    def _mapped(self, bookmark: Bookmark, name: str, record: Record) -> Graph | None:
        arrays, graph = self._warm.get(name, (None, None))
        if arrays != record.arrays:
            path = self._files(bookmark, name).arrays(record)
            if graph := saving.load(path, is_only_copy=record.is_snapshot):
                self._warm[name] = record.arrays, graph
        return graph and graph.as_snapshot(
            record.taken if record.is_snapshot else None, record.max_age
        )

    def _renewed(self, name: str, extract: Extract, kind: Record) -> Graph:
        began, taken = time.monotonic(), catalog.now("milliseconds" if kind.max_age else "seconds")
        self._unsteady.pop(name, None)
        if not kind.is_snapshot:
            self._warm.pop(name, None)
        graph, entry, before = self._read(name, extract)
        is_steady, files = self.bookmarks.now() == before, self._files(before, name)
        if not (is_steady or kind.max_age):
            graph = graph.with_notes([_UNSTEADY if kind.is_snapshot else f"{_UNSTEADY} {_REMEDY}"])
        if not (is_steady or kind.is_snapshot):
            self._keep(before, name, Record())
            self._unsteady[name] = began, graph
            progress.log.warning(graph.notes[-1])
            return graph
        record = kind._replace(
            arrays=files.new_name(), bookmark=before if is_steady else None,
            server_id=before.server_id, version=entry.version, taken=taken,
        )  # fmt: skip
        try:
            with progress.task("Indexing"):
                saving.save(graph, files.arrays(record))
            files.save(record)
        except OSError as error:
            progress.log.warning(f"The graph cannot be cached in {self._root}: {error.strerror}.")
            self._warm[name], self._unsaved[name] = (record.arrays, graph), (files.record(), record)
        return self._mapped(before, name, record) or graph

    def _read(self, name: str, extract: Extract) -> tuple[Graph, Entry, Bookmark]:
        """With the bookmark from before the reading."""
        attempt = 0
        while True:
            attempt, before = attempt + 1, self.bookmarks.now()
            try:
                return *self.steadily(name, lambda entry: (extract(entry), entry)), before
            except DatabaseError:  # Nodes may have been deleted under the reading.
                if attempt >= _ATTEMPTS or self.bookmarks.now() == before:
                    raise

    def _keep(self, bookmark: Bookmark, name: str, record: Record) -> None:
        files = self._files(bookmark, name)
        on_disk = files.record()
        if record.arrays in ("", on_disk.arrays):  # Other arrays are in memory only.
            with suppress(OSError):
                files.save(record)
                on_disk = record
        self._unsaved[name] = on_disk, record

    def _files(self, bookmark: Bookmark, name: str) -> CacheFiles:
        return CacheFiles(self._root / _digest(bookmark.database_id) / _digest(name))

    @contextmanager
    def _lock(self, path: Path) -> Iterator[None]:
        """Where no file can be made, only this process takes turns."""
        with self._thread_locks.setdefault(path, threading.Lock()), ExitStack() as held:
            with suppress(OSError):
                self._root.mkdir(mode=0o700, parents=True, exist_ok=True)
                held.enter_context(FileLock(path))
            yield


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]
