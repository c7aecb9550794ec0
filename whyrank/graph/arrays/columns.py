"""Turns loose node and edge columns into the sorted arrays of a graph."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from whyrank.graph.arrays import Floats, Ints, Mask
from whyrank.graph.arrays.indexing import row_starts
from whyrank.graph.arrays.strings import Strings
from whyrank.graph.schema import Schema, SchemaEdge


class Coded(NamedTuple):
    """A column of few distinct labels, as positions in a list of them."""

    codes: Ints
    labels: Sequence[str]

    @classmethod
    def of(cls, values: Iterable[str]) -> "Coded":
        labels: dict[str, int] = {}
        codes = np.array([labels.setdefault(value, len(labels)) for value in values], np.int32)
        return cls(codes, list(labels))

    def tidied(self) -> "Coded":
        """The same column, with its labels sorted, distinct and all in use."""
        in_use = np.flatnonzero(np.bincount(self.codes, minlength=len(self.labels)))
        labels = sorted({self.labels[code] for code in in_use.tolist()})
        position = {label: code for code, label in enumerate(labels)}
        recode = np.array([position.get(label, -1) for label in self.labels], np.int64)
        return Coded(recode[self.codes], labels)


# The reciprocal of each is still a normal float.
_LEAST_SHARE, _GREATEST_TOTAL = 1e-307, 1e304
NO_WEIGHTS, NO_TEXTS = np.zeros(0), Coded(np.zeros(0, np.int32), ())


def picked(column: NDArray[Any], chosen: Ints | Mask) -> NDArray[Any]:
    """For a column that may be empty."""
    return column[chosen] if len(column) else column


class NodeColumns(NamedTuple):
    """A node's `synonyms` are lines of its description. The column may be empty."""

    ids: Sequence[str]
    types: Coded
    names: Sequence[str]
    descriptions: Sequence[str]
    synonyms: Sequence[str] = ()


class EdgeColumns(NamedTuple):
    """Ends are positions in the node columns. NaN stands for no probability.

    `weights` and `texts` are empty where no edge has any.
    """

    sources: Ints
    targets: Ints
    types: Coded
    probabilities: Floats
    weights: Floats = NO_WEIGHTS
    texts: Coded = NO_TEXTS

    def picked(self, chosen: Ints | Mask) -> "EdgeColumns":
        sources, targets, types, probabilities, weights, texts = self
        return EdgeColumns(
            sources[chosen],
            targets[chosen],
            Coded(types.codes[chosen], types.labels),
            probabilities[chosen],
            picked(weights, chosen),
            Coded(picked(texts.codes, chosen), texts.labels),
        )


@dataclass(frozen=True, eq=False)
class Nodes:
    """Nodes in the order of their ids, so a position both finds a node and breaks ties."""

    ids: Strings
    names: Strings
    descriptions: Strings
    synonyms: Strings
    types: Ints


@dataclass(frozen=True, eq=False)
class Edges:
    """Edges by schema edge, source and target. `starts` bounds each schema edge's run.

    `text_codes` are positions in the distinct `texts`. They and the `weights` may be empty.
    """

    starts: Ints
    sources: Ints
    targets: Ints
    probabilities: Floats
    weights: Floats
    text_codes: Ints
    texts: Strings

    def shares(self) -> Floats:
        """What splits a rate among a node's edges: probability × weight. NaN counts as 1."""
        if not len(self.weights):
            return self.probabilities
        shares = np.nan_to_num(self.probabilities, nan=1.0) * self.weights
        # Only ratios matter. Great ones are scaled down just so far that no sum overflows.
        shares /= max((shares / _GREATEST_TOTAL).sum(), min(shares.max(), 1) or 1)
        return np.where(shares > 0, np.maximum(shares, _LEAST_SHARE), 0)

    def kinds(self) -> Ints:
        """The position of each edge's schema edge."""
        return np.repeat(np.arange(len(self.starts) - 1), np.diff(self.starts))


def arrange(
    nodes: NodeColumns, edges: EdgeColumns, symmetric: Collection[str]
) -> tuple[Schema, Nodes, Edges]:
    """Sort the columns and derive their schema. The input's order leaves no trace."""
    ids = Strings.of(nodes.ids)
    order = ids.order()
    position = np.empty(len(order), np.int32)
    position[order] = np.arange(len(order))
    node_types, edge_types = nodes.types.tidied(), edges.types.tidied()
    types = node_types.codes[order]

    sources, targets = position[edges.sources], position[edges.targets]
    undirected = np.array([label in symmetric for label in edge_types.labels], bool)
    if undirected.any():
        rank = types * len(order) + np.arange(len(order))
        flip = undirected[edge_types.codes] & (rank[sources] > rank[targets])
        sources, targets = np.where(flip, targets, sources), np.where(flip, sources, targets)

    shape = (len(node_types.labels), max(len(edge_types.labels), 1), len(node_types.labels))
    narrow = types.astype(np.min_scalar_type(shape[0]))  # So that the lookups stay in the cache.
    triples = (narrow[sources].astype(np.int64) * shape[1] + edge_types.codes) * shape[2]
    triples += narrow[targets]
    distinct, kinds = _numbered(triples)
    schema = Schema(
        tuple(node_types.labels),
        tuple(
            SchemaEdge(node_types.labels[s], edge_types.labels[t], node_types.labels[o])
            for s, t, o in np.transpose(np.unravel_index(distinct, shape)).tolist()
        ),
        frozenset(symmetric) & frozenset(edge_types.labels),
    )
    texts = edges.texts.tidied()
    texts = texts if any(texts.labels) else NO_TEXTS
    carried = edges.probabilities, edges.weights, texts.codes.astype(np.int32)
    columns = _sorted(kinds, sources, targets, carried, len(order))
    return (
        schema,
        Nodes(
            ids=ids.picked(order),
            names=Strings.of(nodes.names).picked(order),
            descriptions=Strings.of(nodes.descriptions).picked(order),
            synonyms=(
                Strings.of(nodes.synonyms).picked(order)
                if any(nodes.synonyms)
                else Strings.blank(len(order))
            ),
            types=types.astype(np.int32),
        ),
        Edges(row_starts(kinds, len(distinct)), *columns, Strings.of(texts.labels)),
    )


def _numbered(values: Ints) -> tuple[Ints, Ints]:
    """The distinct values, and each value's position among them."""
    if values.max(initial=0) > len(values):
        return np.unique(values, return_inverse=True)
    is_used = np.bincount(values) > 0
    return np.flatnonzero(is_used), (np.cumsum(is_used, dtype=np.int32) - 1)[values]


def _sorted(
    kinds: Ints, sources: Ints, targets: Ints, carried: tuple[Floats, Floats, Ints], node_count: int
) -> tuple[Ints, Ints, Floats, Floats, Ints]:
    bits, (probabilities, weights, text_codes) = node_count.bit_length(), carried
    is_bare = np.isnan(probabilities).all() and not (len(weights) or len(text_codes))
    if is_bare and int(kinds.max(initial=0)).bit_length() + 2 * bits < 64:
        # Nothing travels with the ends, and sorting values is quicker than finding their order.
        keys: Ints = (kinds.astype(np.int64) << bits | sources) << bits | targets
        mask = (1 << bits) - 1
        keys.sort()
        return (keys >> bits & mask).astype(np.int32), (keys & mask).astype(np.int32), *carried
    order = np.argsort(keys := _edge_keys(kinds, sources, targets, node_count))
    if (np.diff(keys[order]) == 0).any():  # Parallel edges, which only a database has.
        order = np.lexsort([*(column for column in carried[::-1] if len(column)), keys])
    ends = sources[order], targets[order]
    return *ends, probabilities[order], picked(weights, order), picked(text_codes, order)


def edge_groups(edges: EdgeColumns, symmetric: Collection[str]) -> Ints:
    """Number the distinct edges: those with one type and the same ends share a number."""
    undirected = np.array([label in symmetric for label in edges.types.labels], bool)
    flip = undirected[edges.types.codes] & (edges.sources > edges.targets)
    first = np.where(flip, edges.targets, edges.sources)
    second = np.where(flip, edges.sources, edges.targets)
    count = int(max(first.max(initial=0), second.max(initial=0))) + 1
    return np.unique(_edge_keys(edges.types.codes, first, second, count), return_inverse=True)[1]


def _edge_keys(kinds: Ints, sources: Ints, targets: Ints, node_count: int) -> Ints:
    """One number per edge that sorts by kind, source and target."""
    ends, span = sources.astype(np.int64) * node_count + targets, node_count**2
    if span * (int(kinds.max(initial=0)) + 1) >= 1 << 63:
        ends, span = np.unique(ends, return_inverse=True)[1], len(ends)
    return np.asarray(kinds.astype(np.int64) * span + ends)
