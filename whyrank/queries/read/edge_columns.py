"""A stored graph's edges as columns."""

from collections.abc import Callable, Sequence
from itertools import compress
from typing import Any

import numpy as np

from whyrank import progress
from whyrank.errors import DatabaseError
from whyrank.graph.arrays import Floats, Ints
from whyrank.graph.arrays.columns import Coded, EdgeColumns
from whyrank.graph.records.description import description
from whyrank.graph.records.edge_values import as_weight, usable_weights
from whyrank.queries.connection import Row
from whyrank.queries.procedures.procedures import procedure
from whyrank.queries.read.keyed_reader import KeyedReader

# From Neo4j's keys to positions, or to -1.
Index = Callable[[list[Any]], Ints]


class ProbabilityError(DatabaseError):
    """An edge's probability is no number from 0 to 1."""


def read_edges(
    reader: KeyedReader,
    keys: list[Any],
    ids: Sequence[str],
    advance: progress.Advance,
    strict: bool,
) -> tuple[EdgeColumns, list[str]]:
    """Those among the nodes with these `keys`, and notes. If `strict`, faults are errors."""
    layout, index = reader.entry.layout, index_of(keys)
    wanted: Row = {"weight": layout.weight or None, "properties": sorted(layout.edge_text)}
    labels, weights, texts, faults, faulty = list[str](), list[float](), list[str](), [], 0
    parts = [(np.zeros(0, int), np.zeros(0, int), np.zeros(0, int), np.zeros(0))]
    for row in reader.chunks(procedure("export_edges").text, keys, advance, **wanted):
        sources, targets = (index(row[end]) for end in ("sources", "targets"))
        probabilities, inside = _probabilities(row), (sources >= 0) & (targets >= 0)
        wrong = inside & row["weighted"] & ~((probabilities >= 0) & (probabilities <= 1))
        if wrong.any():
            at = int(np.argmax(wrong))
            faults.append(
                f"The {row['type']} edge from {ids[sources[at]]} to {ids[targets[at]]} has the "
                f"probability {row['probabilities'][at]!r}."
            )
            if strict:
                raise ProbabilityError(f"{faults[0]} Set it to a number from 0 to 1.")
            probabilities[wrong], faulty = np.nan, faulty + int(wrong.sum())
        codes = np.full(inside.sum(), len(labels))
        parts.append((sources[inside], targets[inside], codes, probabilities[inside]))
        labels.append(row["type"])
        weights += map(as_weight, compress(row["weights"], inside))
        texts += (description("", values) for values in compress(row["values"], inside))
    sources, targets, codes, probabilities = map(np.concatenate, zip(*parts, strict=True))
    edges = EdgeColumns(
        sources, targets, Coded(codes, labels), probabilities, np.array(weights), Coded.of(texts)
    )
    notes = [f"Probabilities outside 0 to 1 are ignored: {faulty:,}. {faults[0]}"] if faults else []
    if not weights:
        return edges, notes
    usable, of_weights = usable_weights(edges, layout.weight, ids.__getitem__)
    return edges._replace(weights=usable), notes + of_weights


def index_of(keys: list[Any]) -> Index:
    if not keys or isinstance(keys[0], str) or max(keys) > 20 * len(keys):
        positions = {key: position for position, key in enumerate(keys)}
        return lambda wanted: np.array([positions.get(key, -1) for key in wanted], np.int32)
    table = np.full(max(keys) + 2, -1, np.int32)
    table[keys] = np.arange(len(keys))
    return lambda wanted: table.take(np.fromiter(wanted, np.int64, len(wanted)), mode="clip")


def _probabilities(row: Row) -> Floats:
    if not row["weighted"]:
        return np.full(len(row["sources"]), np.nan)
    return np.array(
        [p if isinstance(p, int | float) else np.nan for p in row["probabilities"]], float
    )
