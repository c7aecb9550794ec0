"""The forms in which seeds are given."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from whyrank.graph.arrays import Floats, Ints
from whyrank.graph.graph import Graph
from whyrank.graph.lookup import references_in
from whyrank.graph.text.syntax import positive

Seeds = str | Iterable[str] | Mapping[str, float]


def as_seeds(given: Any) -> Seeds | None:
    """A pandas Series of numbers has its nodes in the index, unless that only counts its rows."""
    if given is None or isinstance(given, str | Mapping):
        return given
    if hasattr(given, "iloc") and given.ndim == 1:
        is_numbered = given.index.dtype.kind in "iu" and given.dtype.kind != "f"
        if given.dtype.kind in "iuf" and not is_numbered:
            return dict(given.groupby(level=0, sort=False).sum(min_count=1).items())
        given = given.dropna()
    return references_in(given)


def seed_weights(graph: Graph, seeds: Seeds) -> tuple[Ints, Floats]:
    """The distinct seeds in the order given."""
    if not isinstance(seeds, Mapping):
        return (nodes := graph.positions(seeds)), np.ones(len(nodes))
    given = positive(seeds)
    nodes = graph.each_position(given)
    distinct, first, owners = np.unique(nodes, return_index=True, return_inverse=True)
    order = first.argsort()
    return distinct[order], np.bincount(owners, list(given.values())).astype(np.float64)[order]
