"""What it takes, besides their arrays, to search this machine's snapshots with Neo4j away.

That is the catalog's answers: the entries, and each profile's rates and marks. They are recorded
while Neo4j is there, so that the code which reads the catalog can run on them unchanged.
"""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from whyrank import folders
from whyrank.errors import RatesError, WhyrankError
from whyrank.graph.graph import Graph
from whyrank.graph.profile import DEFAULT_PROFILE
from whyrank.queries import profiles
from whyrank.queries.catalog import catalog, catalog_file
from whyrank.queries.catalog.entry import Entry
from whyrank.queries.catalog.rows import GraphDescription
from whyrank.queries.connection import Answers, AwayError, recording, replaying
from whyrank.queries.read.bookmarks import Bookmark
from whyrank.queries.read.cache import Cache, Record, digest


class Held(NamedTuple):
    """The catalog as last seen. Only a service adds the list of `graphs`."""

    bookmark: Bookmark
    answers: Answers
    entries: dict[str, Entry]
    graphs: list[GraphDescription] | None


class Reserve:
    """`dressed` puts a cached graph under a profile."""

    def __init__(self, cache: Cache, dressed: Callable[[Graph, Entry, str | None], Graph]) -> None:
        self._cache, self._connection, self._dressed = cache, cache.connection, dressed
        self.held: Held | None = None
        self._seen: object = None
        self._revisions: tuple[Bookmark | None, object] = None, None

    def update(self, describe: Callable[[], list[GraphDescription]] | None = None) -> None:
        """It costs one round trip where nothing has been written."""
        bookmark = self._cache.bookmarks.now()
        if bookmark != self._revisions[0]:
            self._revisions = bookmark, catalog.revisions(self._connection)
        filed = catalog_file.text(bookmark.database_id)
        state = bookmark.server_id, bookmark.database_id, self._revisions[1], filed
        if self.held and self._seen == (state, self.names()):
            return
        answers = Answers()
        with recording(answers):
            self._connection.database_id()
            entries = {entry.name: entry for entry in catalog.entries(self._connection)}
            names = self._names(Held(bookmark, answers, entries, None))
            for name in names:
                self._read_profiles(entries[name], bookmark)
        held = Held(bookmark, answers, entries, describe() if describe and names else None)
        self.held, self._seen = held, (state, names)
        with suppress(OSError), self._cache.writing(self._path.name):
            if names:
                folders.write_json(self._path, [bookmark, answers, held.graphs])
            else:
                self._path.unlink()

    def load(self) -> None:
        """What the last process left, for a start with Neo4j away."""
        with suppress(TypeError, ValueError, WhyrankError):  # There is none, or none that fits.
            bookmark, answers, graphs = folders.read_json(self._path)
            with replaying(answers):
                entries = {entry.name: entry for entry in catalog.entries(self._connection)}
            self.held = Held(Bookmark(*bookmark), answers, entries, graphs)

    def names(self) -> list[str]:
        """The graphs that have a copy here."""
        return self._names(self.held) if self.held else []

    def record(self, name: str) -> Record | None:
        """None unless the graph has a copy here."""
        held = self.held
        entry = held and held.entries.get(name)
        return self._cache.kept_record(entry, held.bookmark) if held and entry else None

    def graph(self, name: str, profile: str | None) -> tuple[Entry, Graph]:
        held = self.held
        entry = held and held.entries.get(name)
        if not (held and entry and (graph := self._cache.kept(entry, held.bookmark))):
            raise AwayError(f"Neo4j does not answer, and this machine has no copy of {name!r}.")
        with replaying(held.answers):
            return entry, self._dressed(graph, entry, profile)

    def _names(self, held: Held) -> list[str]:
        entries = held.entries.values()
        return [entry.name for entry in entries if self._cache.kept_record(entry, held.bookmark)]

    def _read_profiles(self, entry: Entry, bookmark: Bookmark) -> None:
        if graph := self._cache.kept(entry, bookmark):
            saved = {each["profile"] for each in profiles.versions(self._connection, entry.name)}
            for profile in {DEFAULT_PROFILE, *saved}:
                with suppress(RatesError):  # Those who ask for that profile are told.
                    self._dressed(graph, entry, profile)

    @property
    def _path(self) -> Path:
        server = f"{self._connection.address} {self._connection.database}"
        return self._cache.root / f"{digest(server)}.reserve"
