"""The values that a user asks for by name: a property, or else a node's id, type or name."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from whyrank.errors import UsageError, listed
from whyrank.graph.arrays import Ints
from whyrank.graph.graph import Graph
from whyrank.graph.lookup import Node
from whyrank.graph.records.batches import Properties

_MOST_LISTED = 60


def values_of(graph: Graph, name: str, positions: Ints | None = None) -> list[Any]:
    """One for each of these nodes, or of all. None where a node has none."""
    known = spelled(graph, name)
    nodes = np.arange(graph.node_count) if positions is None else positions
    ids = graph.nodes.ids.take(nodes)
    column = graph.properties.column(known, None if positions is None else ids) if known else {}
    match name.lower():
        case "id":
            return list(map(column.get, ids, ids))
        case "name":
            return list(map(column.get, ids, graph.nodes.names.take(nodes)))
        case "type":
            types = np.array(graph.schema.node_types, object)[graph.nodes.types[nodes]]
            return list(map(column.get, ids, types))
    return list(map(column.get, ids))


def spelled(graph: Graph, name: str) -> str | None:
    """None for an id, type or name that is no property besides."""
    if not (known := graph.properties.spelled(name)) and name.lower() not in Node._fields:
        names = listed(sorted({*Node._fields, *graph.properties.names()}), _MOST_LISTED)
        raise UsageError(f"No node has a property {name!r}. There are: {names}.")
    return known


def shown(graph: Graph, names: Sequence[str], positions: Ints) -> list[Properties]:
    """For each node, its values by name, fit for JSON."""
    columns = {name: values_of(graph, name, positions) for name in names}
    return [
        {name: _finite(values[at]) for name, values in columns.items()}
        for at in range(len(positions))
    ]


def all_of(graph: Graph, ids: Sequence[str]) -> list[Properties]:
    """For each of a few nodes, all its properties, fit for JSON."""
    found = graph.properties.of(ids)
    return [{name: _finite(value) for name, value in found[id_].items()} for id_ in ids]


def _finite(value: Any) -> Any:
    if isinstance(value, list):
        return list(map(_finite, value))
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value
