"""Edges to find: those of a file, placed in the graph, or some of the graph's own."""

from collections import defaultdict
from contextlib import suppress
from os import PathLike
from typing import NamedTuple

import numpy as np

from whyrank.analytics.links.task import Pairs, Task
from whyrank.errors import NodeError, Notice, UsageError, listed
from whyrank.graph.arrays import Ints
from whyrank.graph.graph import Graph
from whyrank.graph.profile import Profile
from whyrank.graph.schema import DEFAULT_EDGE_TYPE, SchemaEdge
from whyrank.loaders.dataset import read_dataset

EdgeFile = str | PathLike[str] | Graph
Placed = dict[SchemaEdge, Pairs]


class HeldOut(NamedTuple):
    """The `graph` has none of the `edges`."""

    graph: Graph
    edges: Placed
    notices: list[Notice]


def held_out(graph: Graph, test: EdgeFile, edge: str | None) -> HeldOut:
    edges, notices = placed(graph, test, edge)
    if not edges:
        said = Notice("usage", f"The file has no {edge or 'test'} edge that fits the graph.")
        raise UsageError([said, *notices])
    kept = np.ones(graph.edge_count, bool)
    for kind, (sources, targets) in edges.items():
        task = Task(graph, kind)
        cells = task.cells(sources, targets)
        cells = np.r_[cells, task.cells(targets, sources)] if task.is_symmetric else cells
        kept[task.rows] = ~np.isin(task.cells(task.sources, task.targets), cells)
    if count := int((~kept).sum()):
        said = Notice(
            "hidden_edges", f"{count:,} of the test edges are in the graph, and were hidden."
        )
        return HeldOut(without_routes(graph.with_edges(kept)), edges, [*notices, said])
    return HeldOut(graph, edges, notices)


def without_routes(graph: Graph) -> Graph:
    """Saved routes have seen the edges that are now hidden."""
    return graph.with_profile(Profile(graph.profile.name))


def placed(graph: Graph, file: EdgeFile, edge: str | None) -> tuple[Placed, list[Notice]]:
    """The edges of the kind `edge`, or all. Those of a file that names no type are of that kind."""
    given, notices = (file, []) if isinstance(file, Graph) else _read(file)
    ids = given.nodes.ids.take(np.arange(given.node_count))
    positions, schema = _positions(graph, ids), graph.schema
    wanted = schema.edges if edge is None else schema.edges_named(edge)
    ends = positions[given.edges.sources], positions[given.edges.targets]
    found, strays = defaultdict[SchemaEdge, list[tuple[int, int]]](list), list[SchemaEdge]()
    only = {kind.type for kind in wanted}
    is_placed = np.minimum(*ends) >= 0
    for number, source, target in np.c_[given.edges.kinds(), *ends][is_placed].tolist():
        name = given.schema.edges[number].type
        name = min(only) if name == DEFAULT_EDGE_TYPE and len(only) == 1 else name
        types = [schema.node_types[code] for code in graph.nodes.types[[source, target]]]
        if name in schema.symmetric and SchemaEdge(types[0], name, types[1]) not in schema.edges:
            source, target, types = target, source, types[::-1]
        if (kind := SchemaEdge(types[0], name, types[1])) in wanted:
            found[kind].append((source, target))
        elif edge is None or (name in only and kind not in schema.edges):
            strays.append(kind)
    if unknown := [id_ for id_, position in zip(ids, positions, strict=True) if position < 0]:
        count = np.count_nonzero(~is_placed)
        said = f"Left out {count:,} edges, for nodes that the graph lacks: {listed(unknown, 3)}."
        notices.append(Notice("unknown_nodes", said, {"ids": unknown}))
    if strays:
        kinds = listed(dict.fromkeys(strays), 3)
        said = f"Left out {len(strays):,} edges, of a kind that the graph lacks: {kinds}."
        notices.append(Notice("unknown_edges", said))
    tables = {kind: np.array(rows) for kind, rows in found.items()}
    return {kind: (table[:, 0], table[:, 1]) for kind, table in tables.items()}, notices


def _read(path: str | PathLike[str]) -> tuple[Graph, list[Notice]]:
    """Which types are symmetric is for the graph to say, and not for this file."""
    with read_dataset([path]) as dataset:
        said = [each for each in dataset.report().warnings() if each.code != "maybe_symmetric"]
        return Graph.of_columns(*dataset.columns()), said


def _positions(graph: Graph, references: list[str]) -> Ints:
    positions = graph.nodes.ids.find_each(references)
    for at in np.flatnonzero(positions < 0).tolist():
        with suppress(NodeError):
            positions[at] = graph.position(references[at])
    return positions
