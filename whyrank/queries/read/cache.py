"""Keeps whole graphs on disk as arrays, each with the bookmark at which it was true."""

import hashlib
import json
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from filelock import FileLock

from whyrank import progress
from whyrank.errors import DatabaseError
from whyrank.graph import saving
from whyrank.graph.arrays.files import draft_of
from whyrank.graph.graph import Graph
from whyrank.queries.catalog import catalog
from whyrank.queries.catalog.entry import Entry
from whyrank.queries.connection import Connection
from whyrank.queries.read.bookmarks import Bookmark

_ATTEMPTS = 3
Extract = Callable[[Entry], Graph]


class Cache:
    """A graph has an `.arrays` file, a `.json` with its bookmark, and perhaps a `.snapshot`."""

    def __init__(self, connection: Connection, root: Path) -> None:
        self.connection = connection
        self.root = root
        # Each graph as last mapped, with its file's identity, so that derived structures are kept.
        self._warm: dict[str, tuple[object, Graph]] = {}

    def graph(self, entry: Entry, extract: Extract) -> Graph:
        """The graph as it is now, or its snapshot: from disk if possible, or else extracted."""
        bookmark = Bookmark.of(self.connection)
        path = self._path(bookmark, entry.name)
        if cached := self._usable(entry, bookmark, path):
            return cached
        with self._lock(path):
            bookmark = Bookmark.of(self.connection)  # The wait for the lock may have been long.
            if cached := self._usable(entry, bookmark, path):
                return cached
            self._warm.pop(entry.name, None)
            path.unlink(missing_ok=True)
            is_snapshot, began = _snapshot(path).exists(), catalog.now()
            graph, entry, bookmark, is_steady = self._read(
                entry.name, extract, bookmark, is_snapshot
            )
            if is_steady or is_snapshot:
                taken = {"taken": began, "of": entry.version, "address": bookmark.address}
                self._save(
                    graph, bookmark if is_steady else None, path, taken if is_snapshot else None
                )
                graph = self._usable(entry, bookmark, path) or graph
        if not is_steady:
            remedy = " To read it only when you ask, run `whyrank graph refresh --snapshot`."
            progress.log.warning(
                "The database changed while it was read, so the graph may mix two states."
                + ("" if is_snapshot else remedy)
            )
        return graph

    def files_state(self, bookmark: Bookmark, name: str) -> object:
        """Changes when anyone on this machine refreshes the graph, or takes or drops a snapshot."""
        path = self._path(bookmark, name)
        return _identity(_arrays(path)), (kept := _snapshot(path)).exists() and _content(kept)

    def carry(self, before: Bookmark, after: Bookmark) -> None:
        """Record that no graph changed between two bookmarks."""
        for path in self._folder(before).glob("*.json"):
            with self._lock(path), suppress(OSError):
                if _content(path) == list(before):
                    path.write_text(json.dumps(after))

    def forget(self, name: str, *, snapshot: bool | None = False) -> None:
        """`snapshot` says whether to keep the next reading as one. None leaves that as it is."""
        path = self._path(Bookmark.of(self.connection), name)
        with self._lock(path):
            for file in (path, _arrays(path), draft_of(_arrays(path))):
                file.unlink(missing_ok=True)
            if snapshot:
                _snapshot(path).touch()
            elif snapshot is not None:
                _snapshot(path).unlink(missing_ok=True)

    def writing(self, name: str) -> FileLock:
        """Makes this machine's writes to one graph take turns."""
        self.root.mkdir(mode=0o700, parents=True, exist_ok=True)
        return FileLock(self.root / f"{_digest(f'{self.connection.address} {name}')}.lock")

    def _usable(self, entry: Entry, bookmark: Bookmark, path: Path) -> Graph | None:
        facts = _content(_snapshot(path))
        is_kept = isinstance(facts, dict) and facts == {
            "taken": facts.get("taken"), "of": entry.version, "address": bookmark.address
        }  # fmt: skip
        if not is_kept and (_snapshot(path).exists() or _content(path) != list(bookmark)):
            return None
        identity, graph = _identity(_arrays(path)), None
        if (warm := self._warm.get(entry.name)) and warm[0] == identity:
            graph = warm[1]
        elif graph := saving.load(_arrays(path), is_only_copy=is_kept):
            self._warm[entry.name] = identity, graph
        return graph and graph.as_snapshot(facts["taken"] if is_kept else None)

    def _read(
        self, name: str, extract: Extract, bookmark: Bookmark, once: bool
    ) -> tuple[Graph, Entry, Bookmark, bool]:
        """Extract until nothing was written meanwhile. An overlap with a load never passes."""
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
            is_whole = catalog.finished(self.connection, name).version == entry.version
            if graph and is_whole and (bookmark == before or once or attempt >= _ATTEMPTS):
                return graph, entry, bookmark, bookmark == before

    def _save(self, graph: Graph, bookmark: Bookmark | None, path: Path, snapshot: object) -> None:
        try:
            with progress.task("Indexing"):
                saving.save(graph, _arrays(path))
            if bookmark:
                path.write_text(json.dumps(bookmark))
            if snapshot:
                _snapshot(path).write_text(json.dumps(snapshot))
        except OSError as error:
            progress.log.warning(f"The graph cannot be cached in {self.root}: {error.strerror}.")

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
