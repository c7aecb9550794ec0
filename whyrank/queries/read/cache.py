"""Keeps whole graphs on disk as arrays, each with the bookmark at which it was true."""

import hashlib
import json
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from filelock import FileLock

from whyrank import progress
from whyrank.errors import DatabaseError
from whyrank.graph import saving
from whyrank.graph import snapshot as snapshots
from whyrank.graph.arrays.files import draft_of
from whyrank.graph.graph import Graph
from whyrank.queries.catalog import catalog
from whyrank.queries.catalog.entry import Entry
from whyrank.queries.connection import Connection
from whyrank.queries.read.bookmarks import Bookmark

_ATTEMPTS = 3
_UNSTEADY = "The database changed while it was read, so the graph may mix two states."
_REMEDY = (
    "Each write costs a new reading. To answer from a copy of a bounded age, run `whyrank graph "
    "refresh --max-age 10m`. To read it only when you ask, run `whyrank graph refresh --snapshot`."
)
Extract = Callable[[Entry], Graph]


class Cache:
    """A graph has an `.arrays` file and a `.json` with its bookmark. It may have a `.snapshot`
    with the time at which that was read, and a `.max_age` in seconds."""

    def __init__(self, connection: Connection, root: Path) -> None:
        self.connection = connection
        self.root = root
        # Each graph as last mapped, with its file's identity, so that derived structures are kept.
        self._warm: dict[str, tuple[object, Graph]] = {}
        # Each graph that changed while it was last read, with the time at which that began.
        self._unsteady: dict[str, tuple[float, Graph]] = {}

    def graph(self, entry: Entry, extract: Extract, age_share: float = 1.0) -> Graph:
        """The graph as it is now, or its snapshot: from disk if possible, or else extracted.

        A snapshot is renewed once it has this share of its greatest age.
        """
        asked, bookmark = time.monotonic(), Bookmark.of(self.connection)
        path = self._path(bookmark, entry.name)
        if cached := self._usable(entry, bookmark, path, age_share):
            return cached
        with self._lock(path):
            if (earlier := self._unsteady.get(entry.name)) and earlier[0] >= asked:
                return earlier[1]  # It has every write that was made before this call.
            self._unsteady.pop(entry.name, None)
            began, max_age = time.monotonic(), _max_age(path)
            taken = catalog.now("milliseconds" if max_age else "seconds")
            bookmark = Bookmark.of(self.connection)  # The wait for the lock may have been long.
            if max_age and _content(path) == list(bookmark):  # Nothing has been written since.
                _mark_snapshot(path, entry, bookmark, taken)
            if cached := self._usable(entry, bookmark, path, age_share):
                return cached
            path.unlink(missing_ok=True)
            if not (is_snapshot := _snapshot(path).exists()):
                self._warm.pop(entry.name, None)
            graph, entry, bookmark, is_steady = self._read(entry.name, extract, bookmark)
            if not (is_steady or max_age):
                graph = graph.with_notes([_UNSTEADY if is_snapshot else f"{_UNSTEADY} {_REMEDY}"])
            if not (is_steady or is_snapshot):
                self._unsteady[entry.name] = began, graph
                progress.log.warning(graph.notes[-1])
                return graph
            if self._saved(graph, bookmark if is_steady else None, path):
                if is_snapshot:
                    _mark_snapshot(path, entry, bookmark, taken)
                graph = self._mapped(entry.name, path, is_snapshot) or graph
            return graph.as_snapshot(taken if is_snapshot else None, max_age)

    def ready(self, entry: Entry) -> Graph | None:
        """The same, if that takes no extraction."""
        bookmark = Bookmark.of(self.connection)
        return self._usable(entry, bookmark, self._path(bookmark, entry.name), 1.0)

    def is_snapshot(self, bookmark: Bookmark, name: str) -> bool:
        return _snapshot(self._path(bookmark, name)).exists()

    def with_max_age(self) -> list[Entry]:
        """It asks the database only if some graph on this machine has one."""
        if not any(self.root.glob("*/*.max_age")):
            return []
        bookmark, entries = Bookmark.of(self.connection), catalog.entries(self.connection)
        return [e for e in entries if _max_age(self._path(bookmark, e.name)) and not e.unfinished]

    def files_state(self, bookmark: Bookmark, name: str) -> object:
        """Changes when anyone on this machine refreshes the graph, or takes or drops a snapshot."""
        path = self._path(bookmark, name)
        return _identity(_arrays(path)), _snapshot(path).exists() and _content(_snapshot(path))

    def carry(self, before: Bookmark, after: Bookmark) -> None:
        """Record that no graph changed between two bookmarks."""
        for path in self._folder(before).glob("*.json"):
            with self._lock(path), suppress(OSError):
                if _content(path) == list(before):
                    path.write_text(json.dumps(after))

    def forget(
        self, name: str, *, snapshot: bool | None = False, max_age: float | None = None
    ) -> None:
        """`snapshot` says whether to keep the next reading as one. None leaves that as it is."""
        path = self._path(Bookmark.of(self.connection), name)
        with self._lock(path):
            for file in (path, _arrays(path), draft_of(_arrays(path))):
                file.unlink(missing_ok=True)
            if snapshot is not None:
                _max_age_file(path).unlink(missing_ok=True)
                _snapshot(path).unlink(missing_ok=True)
            if max_age:
                _max_age_file(path).write_text(json.dumps(max_age))
            if snapshot or max_age:
                _snapshot(path).touch()

    def writing(self, name: str) -> FileLock:
        """Makes this machine's writes to one graph take turns."""
        self.root.mkdir(mode=0o700, parents=True, exist_ok=True)
        return FileLock(self.root / f"{_digest(f'{self.connection.address} {name}')}.lock")

    def _usable(
        self, entry: Entry, bookmark: Bookmark, path: Path, age_share: float
    ) -> Graph | None:
        if not _snapshot(path).exists():
            is_current = _content(path) == list(bookmark)
            return self._mapped(entry.name, path, False) if is_current else None
        facts, max_age = _content(_snapshot(path)), _max_age(path)
        taken = facts.get("taken") if isinstance(facts, dict) else None
        if not taken or facts != _snapshot_facts(entry, bookmark, taken):
            return None
        if snapshots.is_too_old(taken, max_age and max_age * age_share):
            return None
        graph = self._mapped(entry.name, path, True)
        return graph and graph.as_snapshot(taken, max_age)

    def _mapped(self, name: str, path: Path, is_only_copy: bool) -> Graph | None:
        identity = _identity(_arrays(path))
        if (warm := self._warm.get(name)) and warm[0] == identity:
            return warm[1]
        if graph := saving.load(_arrays(path), is_only_copy=is_only_copy):
            self._warm[name] = identity, graph
        return graph

    def _read(
        self, name: str, extract: Extract, bookmark: Bookmark
    ) -> tuple[Graph, Entry, Bookmark, bool]:
        """Also says whether nothing was written meanwhile. An overlap with a load never passes."""
        attempt = 0
        while True:
            before, entry, graph = bookmark, catalog.finished(self.connection, name), None
            attempt += 1
            try:
                graph = extract(entry)
            except DatabaseError:  # Nodes may have been deleted under the reading.
                if attempt >= _ATTEMPTS or Bookmark.of(self.connection) == before:
                    raise
            bookmark = Bookmark.of(self.connection)
            if graph and catalog.finished(self.connection, name).version == entry.version:
                return graph, entry, bookmark, bookmark == before

    def _saved(self, graph: Graph, bookmark: Bookmark | None, path: Path) -> bool:
        try:
            with progress.task("Indexing"):
                saving.save(graph, _arrays(path))
            if bookmark:
                path.write_text(json.dumps(bookmark))
        except OSError as error:
            progress.log.warning(f"The graph cannot be cached in {self.root}: {error.strerror}.")
            return False
        return True

    def _folder(self, bookmark: Bookmark) -> Path:
        return self.root / _digest(bookmark.database_id)

    def _path(self, bookmark: Bookmark, name: str) -> Path:
        return self._folder(bookmark) / f"{_digest(name)}.json"

    def _lock(self, path: Path) -> FileLock:
        self.root.mkdir(mode=0o700, parents=True, exist_ok=True)
        path.parent.mkdir(exist_ok=True)
        return FileLock(path.with_suffix(".lock"))


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def _arrays(path: Path) -> Path:
    return path.with_suffix(".arrays")


def _snapshot(path: Path) -> Path:
    return path.with_suffix(".snapshot")


def _max_age_file(path: Path) -> Path:
    return path.with_suffix(".max_age")


def _snapshot_facts(entry: Entry, bookmark: Bookmark, taken: str) -> dict[str, str]:
    return {"taken": taken, "of": entry.version, "address": bookmark.address}


def _mark_snapshot(path: Path, entry: Entry, bookmark: Bookmark, taken: str) -> None:
    with suppress(OSError):  # The next call then reads the graph again.
        _snapshot(path).write_text(json.dumps(_snapshot_facts(entry, bookmark, taken)))


def _max_age(path: Path) -> float | None:
    seconds = _content(_max_age_file(path))
    return float(seconds) if isinstance(seconds, int | float) else None


def _identity(path: Path) -> object:
    try:
        return path, (facts := path.stat()).st_ino, facts.st_mtime_ns, facts.st_size
    except OSError:
        return object()


def _content(path: Path) -> Any:
    try:
        return json.loads(path.read_text())
    except (OSError, ValueError):
        return None
