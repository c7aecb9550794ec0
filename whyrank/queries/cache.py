"""Keeps whole graphs on disk as arrays, each with the stamp at which it was true."""

import hashlib
import json
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from filelock import FileLock

from whyrank import progress
from whyrank.graph import array_files
from whyrank.graph.graph import Graph
from whyrank.queries.connection import Connection
from whyrank.queries.stamps import Stamp

_ATTEMPTS = 3


class Cache:
    def __init__(self, connection: Connection, root: Path) -> None:
        self.connection = connection
        self.root = root
        # Each graph as last mapped, with its file's identity, so that derived structures are kept.
        self._warm: dict[str, tuple[object, Graph]] = {}

    def graph(self, name: str, extract: Callable[[], Graph]) -> Graph:
        """The graph as it is now: from disk if nothing was written since, or else extracted."""
        stamp = Stamp.of(self.connection)
        path = self._path(stamp, name)
        identity, warm = self._warm.get(name, (None, None))
        if warm and _stamp_in(path) == stamp and _identity(_arrays(path)) == identity:
            return warm
        with self._lock(path):
            stamp = Stamp.of(self.connection)  # The wait for the lock may have been long.
            if _stamp_in(path) == stamp and (cached := array_files.load(_arrays(path))):
                self._warm[name] = _identity(_arrays(path)), cached
                return cached
            self._warm.pop(name, None)
            path.unlink(missing_ok=True)
            for _ in range(_ATTEMPTS):
                graph, before = extract(), stamp
                stamp = Stamp.of(self.connection)
                if stamp == before:
                    self._save(graph, stamp, path)
                    return graph
        progress.log.warning(
            "The database kept changing while it was read, so the graph may mix two states."
        )
        return graph

    def carry(self, before: Stamp, after: Stamp) -> None:
        """Record that no graph changed between two stamps."""
        for path in self._folder(before).glob("*.json"):
            with self._lock(path), suppress(OSError):
                if _stamp_in(path) == before:
                    path.write_text(json.dumps(after))

    def forget(self, name: str) -> None:
        path = self._path(Stamp.of(self.connection), name)
        with self._lock(path), suppress(OSError):
            path.unlink(missing_ok=True)
            _arrays(path).unlink(missing_ok=True)

    def writing(self, name: str) -> FileLock:
        """Makes this machine's loads and writes to one graph take turns."""
        return self._lock(self._path(Stamp.of(self.connection), name).with_suffix(".w.json"))

    def _save(self, graph: Graph, stamp: Stamp, path: Path) -> None:
        try:
            with progress.task("Indexing the text"):
                array_files.save(graph, _arrays(path))
            path.write_text(json.dumps(stamp))
        except OSError as error:
            progress.log.warning(f"The graph cannot be cached in {self.root}: {error.strerror}.")

    def _folder(self, stamp: Stamp) -> Path:
        return self.root / _digest(stamp.database_id)

    def _path(self, stamp: Stamp, name: str) -> Path:
        return self._folder(stamp) / f"{_digest(name)}.json"

    def _lock(self, path: Path) -> FileLock:
        self.root.mkdir(mode=0o700, parents=True, exist_ok=True)
        path.parent.mkdir(exist_ok=True)
        return FileLock(path.with_suffix(".lock"))


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def _arrays(path: Path) -> Path:
    return path.with_suffix(".arrays")


def _identity(path: Path) -> object:
    try:
        return path, (facts := path.stat()).st_ino, facts.st_mtime_ns, facts.st_size
    except OSError:
        return object()


def _stamp_in(path: Path) -> Stamp | None:
    try:
        return Stamp(*json.loads(path.read_text()))
    except (OSError, ValueError, TypeError):
        return None
