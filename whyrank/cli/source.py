"""Opens the graph that the options name, and delivers a ranking of it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import whyrank
from whyrank.cli import terminal
from whyrank.cli.given_files import Files
from whyrank.errors import NodeError, UsageError

if TYPE_CHECKING:
    from rich.console import RenderableType

    from whyrank.queries.catalog.rows import GraphDescription


@dataclass
class Source:
    graph: whyrank.Graph
    database: whyrank.Database | None

    @property
    def db(self) -> whyrank.Database:
        assert self.database, "open_source(writes=True) makes sure of a database"
        return self.database

    def stored(self) -> GraphDescription | None:
        """What the catalog says of the graph, if it is a stored one."""
        graphs = self.database.graphs() if self.database else []
        return next((graph for graph in graphs if graph["name"] == self.graph.name), None)

    def deliver(
        self,
        result: Any,
        view: Callable[[Any], RenderableType],
        write: str | None,
        as_json: bool,
        as_csv: bool,
        data: Callable[[], Any] | None = None,
        header: tuple[str, ...] | None = None,
        tiers: bool = False,
    ) -> None:
        """Write first, so that a refusal is not hidden below a table.

        A result that is no ranking has `rows()`, and `header` names their columns.
        """
        if tiers and write is None:
            raise UsageError("--tiers goes with --write PROPERTY.")
        written = None if write is None else self.db.write(result, write, tiers=tiers)
        terminal.emit(
            as_json=as_json,
            as_csv=as_csv,
            data=data or result.to_dict,
            rows=lambda: (header, result.rows()) if header else result.as_table(),
            view=lambda: view(result),
        )
        terminal.notes(result.notes)
        if write is not None:
            terminal.say(f"Wrote {write} to {written:,} nodes. To read it in Cypher:")
            terminal.say(f"  {self.db.score_query(write, self.graph.name)}", "cyan")

    def write_edges(self, result: Any, name: str | None) -> None:
        if name is not None:
            written = self.db.write(result, name)
            graph = self.stored()
            assert graph
            [stored] = [overlay for overlay in graph["overlays"] if overlay["name"] == name]
            terminal.say(f"Wrote {written:,} edges as {name}. To see them in Browser:")
            terminal.say(f"  {stored['cypher']}", "cyan")

    def search(
        self, query: list[str] | None, seeds: list[str] | None, file: Path | None, **settings: Any
    ) -> whyrank.SearchResult:
        weights = self.seeds(seeds)
        if file:
            given, weights = weights or {}, whyrank.read_seeds(file, self.graph)
            weights.update({id_: weights.get(id_, 0) + weight for id_, weight in given.items()})
        return whyrank.search(self.graph, " ".join(query or ()).strip(), seeds=weights, **settings)

    def seeds(self, given: list[str] | None) -> dict[str, float] | None:
        """Read NODE[=WEIGHT]. A node whose own id or name holds `=` is taken whole."""
        weights: dict[str, float] = {}
        for text in given or ():
            try:
                node, weight = self.graph.node(text), 1.0
            except NodeError as error:
                reference, _, number = text.rpartition("=")
                if not reference:
                    raise
                try:
                    weight = float(number)
                except ValueError:
                    raise error from None
                node = self.graph.node(reference)
            weights[node.id] = weights.get(node.id, 0) + weight
        return weights or None


@contextmanager
def open_source(
    name: str | None,
    files: Files | None,
    around: list[str] | None = None,
    hops: int = 2,
    fanout: int = 1000,
    *,
    rates: Path | None = None,
    profile: str | None = None,
    new: bool = False,
    writes: bool = False,
) -> Iterator[Source]:
    if files and name:
        raise UsageError("Give either --graph or --file, not both.")
    if files and (writes or profile):
        raise UsageError("Writing and profiles need a stored graph. Run `whyrank load` first.")
    changes = whyrank.read_rates(rates) if rates else None
    if files:
        graph = whyrank.read(*files.paths, **files.options)
        yield Source((graph.around(around, hops) if around else graph).with_rates(changes), None)
    else:
        with whyrank.connect() as db:
            graph = db.graph(
                name, around=around, hops=hops, fanout=fanout, profile=profile, new_profile=new
            )
            terminal.notes(graph.caveats())
            yield Source(graph.with_rates(changes), db)
