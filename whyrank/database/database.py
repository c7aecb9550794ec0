"""The graphs in one Neo4j database."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from typing import TYPE_CHECKING, Any, Self

from whyrank import folders
from whyrank.errors import DatabaseError, UsageError
from whyrank.graph.graph import Graph
from whyrank.graph.ranking import Ranking
from whyrank.graph.rates import RateChanges, Rates
from whyrank.queries import calls, catalog, extraction, stored_rates, write_back
from whyrank.queries.cache import Cache
from whyrank.queries.catalog import Entry
from whyrank.queries.connection import Connection
from whyrank.queries.side_writes import side_writes
from whyrank.queries.stored_rates import DEFAULT_PROFILE

if TYPE_CHECKING:
    from whyrank.loaders.input_file import PathLike
    from whyrank.loaders.report import LoadReport

AROUND_LIMIT = 250_000


class Database:
    """Get one from `whyrank.connect`. A graph's name may be left out where there is only one."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._cache = Cache(connection, folders.home() / "cache")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Close the connection. The local server keeps running."""
        self._connection.close()

    def load(
        self,
        *paths: PathLike,
        graph: str,
        replace: bool = False,
        append: bool = False,
        encoding: str | None = None,
        symmetric: Collection[str] = (),
        text: Collection[str] | None = None,
    ) -> LoadReport:
        """Load files as the graph named. The last three options are those of `whyrank.read`.

        Loading the same files again changes nothing. Other files need `replace` or `append`.
        """
        from whyrank.database import loading

        catalog.check_name(graph)
        if replace and append:
            raise UsageError("Give either --replace or --append, not both.")
        options: dict[str, Any] = {"encoding": encoding, "symmetric": symmetric, "text": text}
        if append and catalog.find(self._connection, graph):
            return loading.append(self._cache, graph, paths, **options)
        return loading.load(self._cache, graph, paths, overwrite=replace, **options)

    def graph(
        self,
        name: str | None = None,
        *,
        around: str | Iterable[str] | None = None,
        hops: int = 2,
        fanout: int = 1000,
    ) -> Graph:
        """A stored graph as it is now, with its stored rates.

        The whole graph is cached until the database changes. With `around`, Cypher extracts the
        subgraph within `hops` of those nodes, taking at most `fanout` neighbours from each.
        """
        entry = self._entry(name)
        if around:
            nodes = [around] if isinstance(around, str) else list(around)
            graph = extraction.around(self._connection, entry, nodes, hops, fanout, AROUND_LIMIT)
            self._entry(entry.name)  # A replace may have begun meanwhile.
        else:
            graph = self._cache.graph(entry.name, lambda: self._extract(entry.name))
        versions = stored_rates.history(self._connection, entry.name, DEFAULT_PROFILE)
        if versions and versions[-1].values:
            return graph.with_rates(versions[-1].rates(graph.schema))
        return graph

    def graphs(self) -> list[dict[str, Any]]:
        """What the catalog says of each stored graph."""
        return [self._described(entry) for entry in catalog.entries(self._connection)]

    def drop(self, name: str) -> None:
        """Delete a graph, with its rates and written scores."""
        from whyrank.database import loading

        loading.drop(self._cache, name)

    def refresh(self, name: str | None = None) -> Graph:
        """Discard a graph's cache and extract it again."""
        self._cache.forget(self._entry(name).name)
        return self.graph(name)

    def write(self, result: Ranking, property: str) -> int:
        """Store a result's scores on its nodes, and return how many took one.

        What an earlier write left in the property is cleared. A property that whyrank did not
        write is refused.
        """
        if result.graph.name is None:
            raise DatabaseError(
                "These scores come from files, not from a stored graph. Load the files first."
            )
        scores = dict(zip(result.ids, result.scores.tolist(), strict=True))
        with side_writes(self._cache, self._entry(result.graph.name)) as writes:
            return write_back.write_scores(writes, property, scores, result.settings)

    def set_rates(self, rates: Rates | RateChanges | None, graph: str | None = None) -> Rates:
        """Store and return a graph's rates, given whole or as changes. None means the defaults."""
        current = self.graph(graph)
        new = None if rates is None else current.with_rates(rates).rates
        with side_writes(self._cache, self._entry(current.name)) as writes:
            stored_rates.save(writes, DEFAULT_PROFILE, new, "reset" if new is None else "set")
        return Rates.default(current.schema) if new is None else new

    def cypher(
        self, procedure: str, /, graph: str | None = None, **parameters: Any
    ) -> list[dict[str, Any]]:
        """Run a named procedure. Nodes and edges come back as dictionaries."""
        entry = self._entry(graph)
        rows = calls.call(self._connection, entry, procedure, **parameters)
        return [calls.plain(row, entry) for row in rows]

    def cypher_text(self, procedure: str, /, graph: str | None = None, **parameters: Any) -> str:
        """A named procedure with its parameters, to paste into Neo4j Browser."""
        return calls.for_browser(self._connection, self._entry(graph), procedure, **parameters)

    def _entry(self, name: str | None) -> Entry:
        entry = catalog.choose(self._connection, name)
        entry.require_finished()
        return entry

    def _extract(self, name: str) -> Graph:
        return extraction.whole(self._connection, self._entry(name))

    def _described(self, entry: Entry) -> dict[str, Any]:
        return {
            "name": entry.name,
            "label": entry.label,
            "sources": entry.sources,
            "credits": entry.layout.credits,
            "loaded_at": entry.loaded_at,
            "unfinished": entry.unfinished,
            "written": write_back.written_properties(self._connection, entry.name),
        }
