"""Adds the source's own properties to a graph's data frames."""

from collections import defaultdict
from collections.abc import Collection
from math import inf
from typing import Any

import pandas as pd

from whyrank.errors import UsageError, listed
from whyrank.graph.convert.frames import Frames
from whyrank.graph.records.batches import Origin, Properties
from whyrank.graph.records.edge_values import as_weight
from whyrank.graph.records.node_properties import NodeProperties, spelled_among


def add(
    frames: Frames,
    names: list[str],
    of_nodes: NodeProperties,
    origin: Origin | None,
    symmetric: Collection[str],
) -> None:
    """The edges are read only for a name that no node has."""
    nodes, edges = frames
    others = [name for name in names if not of_nodes.spelled(name)]
    rows = _edge_properties(edges, origin, symmetric) if others and origin else []
    of_edges = {key for row in rows for key in row}
    for name in names:
        if key := of_nodes.spelled(name):
            _put(nodes, name, list(map(of_nodes.column(key).get, nodes["id"])))
        elif key := spelled_among(name, of_edges):
            _put(edges, name, [row.get(key) for row in rows])
        elif name not in nodes and name not in edges:
            known = listed(sorted({*of_nodes.names(), *of_edges}), 60) or "none"
            raise UsageError(f"No node or edge has a property {name!r}. There are: {known}.")


def _put(frame: pd.DataFrame, name: str, values: list[Any]) -> None:
    is_standard = name in ("id", "type", "name", "source", "target", "probability")
    frame[f"own_{name}" if is_standard else name] = pd.Series(values, frame.index)


def _edge_properties(
    edges: pd.DataFrame, origin: Origin, symmetric: Collection[str]
) -> list[Properties]:
    def key(source: str, target: str, kind: str) -> tuple[str, ...]:
        return kind, *(sorted((source, target)) if kind in symmetric else (source, target))

    found = defaultdict(list)
    with origin(True) as records:
        weight = records.layout.weight
        for kind, rows in records.edge_batches():
            for source, target, properties in rows:
                found[key(source, target, kind)].append(properties)
    for parallel in found.values():  # The reverse of their order in the frame.
        parallel.sort(key=lambda p: (-p.get("probability", inf), -as_weight(p.get(weight, 1))))
    keys = map(key, edges["source"], edges["target"], edges["type"])
    return [found[each].pop() if found[each] else {} for each in keys]
