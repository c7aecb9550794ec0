"""The properties that a graph's nodes or edges have, and one type for each."""

import json
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from whyrank.graph.records.batches import GraphRecords, Properties

_KINDS = {bool: "boolean", int: "long", float: "double", str: "string"}


def node_columns(records: GraphRecords) -> dict[str, str]:
    return _columns(row["properties"] for _, rows in records.node_batches() for row in rows)


def edge_columns(records: GraphRecords) -> dict[str, str]:
    return _columns(row[2] for _, rows in records.edge_batches() for row in rows)


def as_text(value: Any, kind: str) -> str:
    return value if kind == "string" else json.dumps(value, ensure_ascii=False)


def _columns(all_properties: Iterable[Properties]) -> dict[str, str]:
    """Lists, mixed types and text that a file format would alter are all of the kind `json`."""
    kinds = defaultdict(set)
    for properties in all_properties:
        for key, value in properties.items():
            fragile = isinstance(value, str) and not (value and value.isprintable())
            kinds[key].add("json" if fragile else _KINDS.get(type(value), "json"))
    return {key: kinds[key].pop() if len(kinds[key]) == 1 else "json" for key in sorted(kinds)}
