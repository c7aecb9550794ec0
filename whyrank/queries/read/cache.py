"""Keeps whole graphs as arrays, each with a record of the bookmark at which it was true.

New arrays get a new name, and the record is replaced in one step. So the old graph serves until the
new one is whole, and no file is replaced while it is mapped, which Windows refuses.
"""

import hashlib
import secrets
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple, Self, TypeVar

from filelock import FileLock

from whyrank import folders, progress
from whyrank.errors import DatabaseError, Notice, Remedy, WhyrankError
from whyrank.graph import saving
from whyrank.graph import snapshot as snapshots
from whyrank.graph.graph import Graph
from whyrank.queries.catalog import catalog
from whyrank.queries.catalog.entry import Entry
from whyrank.queries.connection import Connection
from whyrank.queries.read import reuse
from whyrank.queries.read.bookmarks import Bookmark, Bookmarks

_ATTEMPTS = 3
_MIXED = "The database changed while it was read, so the graph may mix two states."
_REMEDY = Remedy(
    "Each write costs a new reading. To answer from a copy of a bounded age, use `graph refresh` "
    "with {}. To read it only when you ask, use it with {}.",
    {"max_age": "10m"},
    {"snapshot": True},
)
Extract = Callable[[Entry], Graph]
T = TypeVar("T")


class Record(NamedTuple):
    """`bookmark` is None if the database changed during the reading, which began at `taken`.

    `version` is that of the graph's entry. `is_snapshot` and `max_age`, in seconds, are this
    machine's own choice. A greatest age or `live` holds until the graph's own greatest age is set
    again: `despite` is the entry's `max_age_set_at` at the time of that choice.
    """

    is_snapshot: bool = False
    max_age: float | None = None
    arrays: str = ""
    bookmark: Bookmark | None = None
    server_id: str | None = None
    version: str = ""
    taken: str = ""
    despite: str = ""

    def emptied(self) -> Self:
        return type(self)(self.is_snapshot, self.max_age, despite=self.despite)

    def under(self, entry: Entry) -> Self:
        """With the kind that is in force."""
        if (self.is_snapshot and not self.max_age) or self.despite == entry.max_age_set_at:
            return self
        return self._replace(is_snapshot=bool(entry.max_age), max_age=entry.max_age)


class _Reading(NamedTuple):
    """It has every write up to the bookmark `before`, and so all that were made when it `began`.

    If the database changed meanwhile, the graph is not cached, and is here as `mixed`.
    """

    began: float
    before: Bookmark
    mixed: Graph | None = None


class CacheFiles:
    def __init__(self, stem: Path) -> None:
        self._stem, self._record = stem, stem.with_suffix(".record")
        self.lock = stem.with_suffix(".lock")

    def record(self) -> Record:
        if not (fields := folders.read_json(self._record)):
            return self._of_format_1()
        return Record(**fields | {"bookmark": fields["bookmark"] and Bookmark(*fields["bookmark"])})

    def arrays(self, record: Record) -> Path:
        return self._stem.with_name(record.arrays or "none")

    def new_name(self) -> str:
        return f"{self._stem.name}.{secrets.token_hex(8)}.arrays"

    def save(self, record: Record) -> None:
        fields = {k: v for k, v in record._asdict().items() if v or k != "despite"}
        folders.write_json(self._record, fields)
        for file in self._stem.parent.glob(f"{self._stem.name}.*"):
            if file not in (self._record, self.lock, self.arrays(record)):
                with suppress(OSError):  # On Windows it goes once nobody maps it.
                    file.unlink()

    def _of_format_1(self) -> Record:
        """A snapshot as format 1 kept it, in three files. The next save removes those."""
        if not (path := self._stem.with_suffix(".snapshot")).is_file():
            return Record()
        facts, max_age = (
            folders.read_json(path) or {},
            folders.read_json(self._stem.with_suffix(".max_age")),
        )
        arrays = f"{self._stem.name}.arrays"
        return Record(
            True, max_age, arrays, None, None, facts.get("of", ""), facts.get("taken", "")
        )


class Cache:
    """On disk, or where that cannot be written, in this process."""

    def __init__(self, connection: Connection, root: Path) -> None:
        self.connection, self.bookmarks = connection, Bookmarks(connection)
        self.root = root
        # Each graph as last used, with the name of its arrays, so that derived structures are kept.
        self._warm: dict[str, tuple[str, Graph]] = {}
        # A record that could not be saved, after the one on disk that it stands in for.
        self._unsaved: dict[str, tuple[Record, Record]] = {}
        # Each graph's last extraction, for the callers that have waited meanwhile.
        self._latest: dict[str, _Reading] = {}
        # How often each graph was "extracted", and "mapped" from its file.
        self.counts = Counter[tuple[str, str]]()
        self._thread_locks: dict[Path, threading.Lock] = {}

    def graph(self, entry: Entry, extract: Extract, age_share: float = 1.0) -> Graph:
        """The graph as it is now, or its snapshot: from the cache if possible, or else extracted.

        A snapshot is renewed once it has this share of its greatest age.
        """
        name, asked, bookmark = entry.name, time.monotonic(), self.bookmarks.now()
        if cached := self._usable(entry, bookmark, age_share):
            return cached
        with self._lock(self._files(bookmark, name).lock):
            shared = self._read_meanwhile(entry, asked, bookmark)
            if shared := shared or self._usable(entry, bookmark, age_share):
                return shared
            taken = catalog.now("milliseconds")
            bookmark = self.bookmarks.now()  # The wait for the lock may have been long.
            record = self.record(bookmark, name)
            if record.under(entry).max_age and record.bookmark == bookmark:
                self._keep(bookmark, name, record._replace(taken=taken))  # Nothing was written.
            cached = self._usable(entry, bookmark, age_share)
            return cached or self._renewed(name, extract, record)

    def refresh(self, name: str, extract: Extract, kind: Record | None) -> None:
        """`kind` has this machine's new choice. None leaves that as it is."""
        bookmark = self.bookmarks.now()
        with self._lock(self._files(bookmark, name).lock):
            self._renewed(name, extract, kind or self.record(bookmark, name))

    def kept(self, entry: Entry, bookmark: Bookmark) -> Graph | None:
        """The graph's snapshot, however old, with no question to the database."""
        record = self.kept_record(entry, bookmark)
        return self._mapped(bookmark, entry.name, record) if record else None

    def kept_record(self, entry: Entry, bookmark: Bookmark) -> Record | None:
        record = self.record(bookmark, entry.name).under(entry)
        return record if record.is_snapshot and _is_of(record, entry, bookmark) else None

    def ready(self, entry: Entry) -> Graph | None:
        """What `graph` gives, if that takes no extraction."""
        return self._usable(entry, self.bookmarks.now(), 1.0)

    def read_consistently(self, name: str | None, read: Callable[[Entry], T]) -> T:
        """A reading takes several transactions, so one that a load overtakes is begun again."""

        def is_overtaken(entry: Entry) -> bool:
            self.bookmarks.now()  # A commit of which the reading saw a part can then be seen whole.
            now = catalog.finished(self.connection, entry.name)
            return (now.version, now.job) != (entry.version, entry.job)

        while True:
            entry = catalog.finished(self.connection, name)
            try:
                result = read(entry)
            except WhyrankError:
                if not is_overtaken(entry):
                    raise
            else:
                if not is_overtaken(entry):
                    return result

    def record(self, bookmark: Bookmark, name: str) -> Record:
        on_disk = self._files(bookmark, name).record()
        replaced, unsaved = self._unsaved.get(name, (None, on_disk))
        return unsaved if replaced == on_disk else on_disk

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
            self._latest.pop(name, None)
            self._keep(
                bookmark, name, self.record(bookmark, name).emptied() if keep_kind else Record()
            )

    def writing(self, name: str) -> AbstractContextManager[None]:
        """Makes this machine's writes to one graph take turns."""
        return self._lock(self.root / f"{digest(f'{self.connection.address} {name}')}.lock")

    def _read_meanwhile(self, entry: Entry, asked: float, bookmark: Bookmark) -> Graph | None:
        """A later write does not cost a caller who was already waiting a reading of its own."""
        latest, record = self._latest.get(entry.name), self.record(bookmark, entry.name)
        if not latest or record.under(entry).is_snapshot:
            return None
        if latest.began < asked and latest.before != bookmark:
            return None
        return latest.mixed or self._usable(entry, latest.before, 1.0)

    def _usable(self, entry: Entry, bookmark: Bookmark, age_share: float) -> Graph | None:
        record = self.record(bookmark, entry.name).under(entry)
        if not record.is_snapshot:
            return (
                self._mapped(bookmark, entry.name, record) if record.bookmark == bookmark else None
            )
        oldest = record.max_age and record.max_age * age_share
        if not _is_of(record, entry, bookmark) or snapshots.is_too_old(record.taken, oldest):
            return None
        return self._mapped(bookmark, entry.name, record)

    def _mapped(self, bookmark: Bookmark, name: str, record: Record) -> Graph | None:
        arrays, graph = self._warm.get(name, (None, None))
        if arrays != record.arrays:
            path = self._files(bookmark, name).arrays(record)
            if graph := saving.load(path, is_only_copy=record.is_snapshot):
                self._warm[name] = record.arrays, graph
                self.counts[name, "mapped"] += 1
        return graph and graph.as_snapshot(
            record.taken if record.is_snapshot else None, record.max_age
        )

    def _renewed(self, name: str, extract: Extract, own: Record) -> Graph:
        began, precise, rough = time.monotonic(), catalog.now("milliseconds"), catalog.now()
        graph, entry, before = self._read(name, extract)
        self.counts[name, "extracted"] += 1
        is_unchanged, files = self.bookmarks.now() == before, self._files(before, name)
        kind = own.under(entry)
        if earlier := self._earlier(before, name):
            reuse.take_over(graph, earlier)
        if not (is_unchanged or kind.max_age):
            graph = graph.with_notes([_MIXED])
        if not (is_unchanged or kind.is_snapshot):
            self._warm.pop(name, None)
            # The file stays, for its indexes. With no bookmark or version it answers nobody.
            arrays = files.record().arrays
            self._keep(before, name, own.emptied()._replace(arrays=arrays))
            _ = graph.text_index, graph.adjacency  # Or each who waits would build them.
            self._latest[name] = _Reading(began, before, graph)
            progress.log.warning(Notice("graph", _MIXED, remedy=_REMEDY))
            return graph
        record = own._replace(
            arrays=files.new_name(), bookmark=before if is_unchanged else None,
            server_id=before.server_id, version=entry.version,
            taken=precise if kind.max_age else rough,
        )  # fmt: skip
        try:
            with progress.task("Indexing"):
                saving.save(graph, files.arrays(record))
            files.save(record)
        except OSError as error:
            progress.log.warning(f"The graph cannot be cached in {self.root}: {error.strerror}.")
            self._warm[name], self._unsaved[name] = (record.arrays, graph), (files.record(), record)
        self._latest[name] = _Reading(began, before)
        return self._mapped(before, name, record.under(entry)) or graph

    def _earlier(self, bookmark: Bookmark, name: str) -> Graph | None:
        if (latest := self._latest.get(name)) and latest.mixed:
            return latest.mixed
        if warm := self._warm.get(name):
            return warm[1]
        files = self._files(bookmark, name)
        return saving.load(files.arrays(files.record()))

    def _read(self, name: str, extract: Extract) -> tuple[Graph, Entry, Bookmark]:
        """With the bookmark from before the reading."""
        attempt = 0
        while True:
            attempt, before = attempt + 1, self.bookmarks.now()
            try:
                return *self.read_consistently(name, lambda entry: (extract(entry), entry)), before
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
        return CacheFiles(self.root / digest(bookmark.database_id) / digest(name))

    @contextmanager
    def _lock(self, path: Path) -> Iterator[None]:
        """Where no file can be made, only this process takes turns."""
        with self._thread_locks.setdefault(path, threading.Lock()), ExitStack() as held:
            with suppress(OSError):
                self.root.mkdir(mode=0o700, parents=True, exist_ok=True)
                held.enter_context(FileLock(path))
            yield


def _is_of(record: Record, entry: Entry, bookmark: Bookmark) -> bool:
    # A clone has the same database id.
    return record.version == entry.version and record.server_id in (None, bookmark.server_id)


def digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]
