"""What one graph says of a pair of nodes: topology, authority flow, text and attributes."""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse
from scipy.special import expit

from whyrank import progress
from whyrank.analytics.links import kernels
from whyrank.analytics.links.task import Pairs, Task
from whyrank.analytics.shared import topology
from whyrank.analytics.shared.arcs import flow_matrix
from whyrank.analytics.shared.solver.vectors import zero_rows
from whyrank.analytics.shared.worlds import world_key
from whyrank.graph.arrays import Floats, Ints
from whyrank.graph.profile import Tuning
from whyrank.graph.properties.numbers import node_numbers
from whyrank.workers import stop_if_abandoned

SCORES = (
    "common-neighbours", "jaccard", "adamic-adar", "resource-allocation", "paths", "flow", "text",
    "factorization", "degree",
)  # fmt: skip
# As one feature of many, a factorisation of many edges does as well with fewer epochs.
_IN_A_TABLE = {"factorization": "rough factorization"}
_LEAST_EPOCHS, _MOST_EPOCHS, _UPDATES = 12, 30, 1_500_000
_MOST_ATTRIBUTES = 8
_BEAM = 100
_TEXT_BATCH = 100_000
# Kernels take this many sources or pairs at a time, so that Ctrl-C is seen between them.
_SOURCES_AT_ONCE, _PAIRS_AT_ONCE = 500, 10_000

# Columns by name.
Table = dict[str, Floats]


class Features:
    """Neighbours are those by any edge, in either direction."""

    def __init__(self, task: Task, seed: int) -> None:
        self.task, self.graph, self.seed = task, task.graph, seed
        self.adjacency = topology.adjacency(task.graph)
        self.degrees = np.maximum(np.diff(self.adjacency.indptr), 1).astype(np.float64)
        self._log_degrees, count = np.log(np.maximum(self.degrees, 2)), self.graph.node_count
        self.leaving, self.arriving = (np.bincount(end, minlength=count) for end in task.arcs)
        self._matrices: dict[str, tuple[kernels.Csr, kernels.Csr]] = {}
        self._factors_by_epochs: dict[int, tuple[Floats, Floats]] = {}
        self._last_walks: dict[str, tuple[Pairs, Floats]] = {}

    def score(self, name: str, sources: Ints, targets: Ints) -> Floats:
        pairs = sources, targets
        match name:
            case "common-neighbours":
                return self._walks("plain", pairs)[:, 1]
            case "jaccard":
                shared = self.score("common-neighbours", *pairs)
                return np.asarray(shared / (self.degrees[sources] + self.degrees[targets] - shared))
            case "adamic-adar":
                return np.asarray(self._walks("log", pairs)[:, 1] * self._log_degrees[targets])
            case "resource-allocation":
                return self._walks("root", pairs)[:, 1] * self._root_degrees(pairs)
            case "paths":
                return self._walks("root", pairs)[:, 2] * self._root_degrees(pairs)
            case "flow":
                return np.asarray(self._walks("flow", pairs).sum(axis=1))
            case "text":
                return self._text_similarity(*pairs)
            case "factorization":
                left, right = self._factors(_MOST_EPOCHS)
                return _predicted(left[sources], right[targets])
            case "rough factorization":
                epochs = _UPDATES // (len(self.task.arcs[0]) + 1)
                left, right = self._factors(min(max(epochs, _LEAST_EPOCHS), _MOST_EPOCHS))
                return _predicted(left[sources], right[targets])
            case _:
                return (self.leaving[sources] + 1.0) * (self.arriving[targets] + 1.0)

    def table(self, sources: Ints, targets: Ints) -> Table:
        pairs = sources, targets
        columns = {name: self.score(_IN_A_TABLE.get(name, name), *pairs) for name in SCORES}
        columns["flow back"] = self._walks("flow back", pairs).sum(axis=1)
        columns["other edges"] = self._walks("plain", pairs)[:, 0]
        for steps, sums in zip((2, 3), self._walks("own", pairs).T[1:], strict=True):
            columns[f"walks of {steps} such edges"] = sums
        by_node = {"neighbours": self.degrees, "edges out": self.leaving, "edges in": self.arriving}
        for name, values in by_node.items():
            columns[f"source {name}"], columns[f"target {name}"] = values[sources], values[targets]
        return columns

    def candidates(self, sources: Ints, most: int) -> Pairs:
        """The unlinked targets near each source."""
        rows = self._matrix("root")[0]
        found, task = np.empty((len(sources), most), np.int64), self.task
        for some in _slices(len(sources), _SOURCES_AT_ONCE):
            found[some] = kernels.nearby(
                rows, task.known, task.is_target, sources[some], _BEAM, most
            )
        return np.repeat(sources, most)[found.ravel() >= 0], found[found >= 0]

    def _root_degrees(self, pairs: Pairs) -> Floats:
        return np.asarray(np.sqrt(self.degrees[pairs[0]] * self.degrees[pairs[1]]))

    def _walks(self, kind: str, pairs: Pairs) -> Floats:
        """Several scores ask for the same walks of the same pairs, so the last are kept."""
        known = self._last_walks.get(kind)
        if known and known[0][0] is pairs[0] and known[0][1] is pairs[1]:
            return known[1]
        sources, targets = (np.ascontiguousarray(end, np.int64) for end in pairs)
        order, sums = np.argsort(sources, kind="stable"), np.empty((len(sources), 3))
        for some in (order[span] for span in _slices(len(order), _PAIRS_AT_ONCE)):
            sums[some] = kernels.walk_sums(*self._matrix(kind), sources[some], targets[some])
        self._last_walks[kind] = pairs, sums
        return sums

    def _matrix(self, kind: str) -> tuple[kernels.Csr, kernels.Csr]:
        builders: dict[str, Callable[[], Any]] = {
            "plain": lambda: self.adjacency,
            "log": lambda: self.adjacency @ sparse.diags_array(1 / self._log_degrees),
            "root": lambda: _normalised(self.adjacency),
            "flow": lambda: flow_matrix(self.graph, Tuning().damping).T,
            "flow back": lambda: flow_matrix(self.graph, Tuning().damping),
            "own": self._own_edges,
        }
        if kind not in self._matrices:
            matrix = builders[kind]()
            self._matrices[kind] = _csr(matrix), _csr(matrix.T)
        return self._matrices[kind]

    def _own_edges(self) -> Any:
        arcs = self.task.arcs
        own = sparse.csr_array((np.ones(len(arcs[0])), arcs), self.adjacency.shape)
        return _normalised(own + own.T)

    @cached_property
    def _words(self) -> Any:
        """TF-IDF rows of length 1."""
        index, count = self.graph.text_index, self.graph.node_count
        matches = np.diff(index.starts)
        weights = index.frequencies * np.repeat(np.log(1 + count / np.maximum(matches, 1)), matches)
        weights /= np.sqrt(np.bincount(index.nodes, weights**2, count))[index.nodes]
        return sparse.csc_array((weights, index.nodes, index.starts), (count, len(matches))).tocsr()

    def _text_similarity(self, sources: Ints, targets: Ints) -> Floats:
        parts = [
            (self._words[sources[part]] * self._words[targets[part]]).sum(axis=1)
            for part in _slices(len(sources), _TEXT_BATCH)
        ]
        return np.concatenate([np.zeros(0), *parts])

    def _factors(self, epochs: int) -> tuple[Floats, Floats]:
        if epochs not in self._factors_by_epochs:
            self._factors_by_epochs[epochs] = self._fitted(epochs)
        return self._factors_by_epochs[epochs]

    def _fitted(self, epochs: int) -> tuple[Floats, Floats]:
        """A ≈ BBᵀ for a symmetric edge, and two factors otherwise."""
        task, random = self.task, np.random.default_rng(self.seed)
        count = self.graph.node_count
        left, right = (zero_rows(kernels.ROWS * count, np.float32) for _ in range(2))
        for factor in left, right:
            factor[:] = random.normal(0, 0.1, factor.shape)
        right = left if task.is_symmetric else right
        sources, targets = (end.astype(np.int64) for end in task.arcs)
        everyone = np.flatnonzero(task.is_target)
        with progress.task("Factorising", epochs) as advance:
            for epoch in range(epochs):
                stop_if_abandoned()
                step = 0.1 * (1 - epoch / epochs) + 0.005
                key = np.uint64(world_key(self.seed, epoch))
                kernels.factorise(sources, targets, task.known, everyone, left, right, step, key)
                advance(1)
        return left.reshape(count, -1), right.reshape(count, -1)


def with_attributes(table: Table, pairs: Pairs, attributes: Table) -> Table:
    (sources, targets), columns = pairs, dict(table)
    for name, values in attributes.items():
        columns[f"source {name}"], columns[f"target {name}"] = values[sources], values[targets]
    for name, values in attributes.items():
        columns[f"{name} difference"] = values[sources] - values[targets]
    return columns


def attributes_of(task: Task) -> dict[str, Floats]:
    """The numeric properties that most nodes at the edge's ends have."""
    ends, numbers = task.is_source | task.is_target, node_numbers(task.graph)
    filled = {name: int(np.isfinite(values[ends]).sum()) for name, values in numbers.items()}
    best = sorted(filter(filled.__getitem__, filled), key=lambda name: -filled[name])
    return {name: numbers[name] for name in best[:_MOST_ATTRIBUTES]}


def _normalised(matrix: Any) -> Any:
    scale = sparse.diags_array(np.maximum(matrix.sum(axis=1), 1) ** -0.5)
    return scale @ matrix @ scale


def _predicted(left: Floats, right: Floats) -> Floats:
    return np.asarray(expit(np.einsum("ij,ij->i", left, right, dtype=float)))


def _slices(count: int, size: int) -> Iterator[slice]:
    for start in range(0, count, size):
        stop_if_abandoned()
        yield slice(start, start + size)


def _csr(matrix: Any) -> kernels.Csr:
    rows = sparse.csr_array(matrix)
    return rows.indptr.astype(np.int64), rows.indices.astype(np.int32), rows.data.astype(np.float64)
