"""What an edge's properties say of it: its weight, and whether it is denied."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from whyrank.errors import listed
from whyrank.graph.arrays import Floats
from whyrank.graph.arrays.columns import EdgeColumns
from whyrank.graph.records.batches import Properties

_NAMED = 3
NEGATED = "negated statements"
NEGATIONS = ("negated", "is_negated", "negation")
AFFIRMED = ("true", "t", "yes", "1", "not")


def is_negated(properties: Properties | None) -> bool:
    """
    >>> is_negated({"negated": "True"}), is_negated({"qualifier": "NOT|enables"}), is_negated({})
    (True, True, False)
    """
    if not properties:
        return False
    flags = (str(properties[name]).lower() for name in NEGATIONS if name in properties)
    qualifiers = str(properties.get("qualifier", "")).upper().split("|")
    return "NOT" in qualifiers or any(flag in AFFIRMED for flag in flags)


def as_weight(value: Any) -> float:
    """NaN for what is no number. One stray cell leaves a whole column of numbers as text."""
    if isinstance(value, bool) or not isinstance(value, int | float | str):
        return math.nan
    try:
        return float(value)
    except ValueError:
        return math.nan


def usable_weights(
    edges: EdgeColumns, name: str, id_of: Callable[[int], str]
) -> tuple[Floats, list[str]]:
    """The edges' weights with the faulty ones replaced, and notes that name those."""
    weights, (codes, labels) = edges.weights, edges.types.tidied()
    is_weighed = np.bincount(codes, ~np.isnan(weights), len(labels)) > 0
    notes, usable = [], np.where(np.isfinite(weights), np.maximum(weights, 0), 1.0)
    usable[weights == -np.inf] = 0
    for problem, taken, is_faulty in (
        (f"no number as their {name}", 1, np.isnan(weights) & is_weighed[codes]),
        (f"negative {name}", 0, weights < 0),
        (f"infinite {name}", 1, weights == np.inf),
    ):
        if len(faulty := np.flatnonzero(is_faulty)):
            first = listed(
                f"{id_of(edges.sources[at])} –{labels[codes[at]]}→ {id_of(edges.targets[at])}"
                for at in faulty[:_NAMED]
            )
            more = " and more" if len(faulty) > _NAMED else ""
            notes.append(f"Edges with {problem} weigh {taken}: {len(faulty):,} ({first}{more}).")
    return usable, notes
