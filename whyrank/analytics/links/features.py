"""What one graph says of a pair of nodes: topology, authority flow, text and attributes."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse
from scipy.special import expit

from whyrank.analytics.authority.arcs import flow_matrix
from whyrank.analytics.authority.flow import DAMPING
from whyrank.analytics.mining import topology
from whyrank.analytics.mining.links import kernels
from whyrank.analytics.mining.links.task import Pairs, Task
from whyrank.graph.arrays import Floats, Ints
from whyrank.graph.properties import node_numbers

SCORES = (
    "common-neighbours", "jaccard", "adamic-adar", "resource-allocation", "paths", "flow", "text",
    "factorization", "degree",
)  # fmt: skip
_DIMENSIONS, _EPOCHS = 24, 30
_MOST_ATTRIBUTES = 8
_BEAM = 100
_TEXT_BATCH = 100_000


class Features:
    """Neighbours are those by any edge, in either direction."""

    def __init__(self, task: Task, seed: int) -> None:
        self.task, self.graph, self.seed = task, task.graph, seed
        self.adjacency = topology.adjacency(task.graph)
        self.degrees = np.maximum(np.diff(self.adjacency.indptr), 1).astype(np.float64)
        count = self.graph.node_count
        self.leaving, self.arriving = (np.bincount(end, minlength=count) for end in task.arcs)
        self._matrices: dict[str, tuple[kernels.Csr, kernels.Csr]] = {}

    def score(self, name: str, sources: Ints, targets: Ints) -> Floats:
        return np.asarray(self._score(name, sources, targets))

    def _score(self, name: str, sources: Ints, targets: Ints) -> Any:
        pairs = sources, targets
        match name:
            case "common-neighbours":
                return self._walks("plain", pairs)[:, 1]
            case "jaccard":
                shared = self.score("common-neighbours", *pairs)
                return shared / (self.degrees[sources] + self.degrees[targets] - shared)
            case "adamic-adar":
                return (
                    self._walks("log", pairs)[:, 1] * np.log(np.maximum(self.degrees, 2))[targets]
                )
            case "resource-allocation":
                return self._walks("root", pairs)[:, 1] * self._root_degrees(pairs)
            case "paths":
                return self._walks("root", pairs)[:, 2] * self._root_degrees(pairs)
            case "flow":
                return self._walks("flow", pairs).sum(axis=1)
            case "text":
                return self._text_similarity(*pairs)
            case "factorization":
                left, right = self._factors
                return np.asarray(expit(np.einsum("ij,ij->i", left[sources], right[targets])))
            case _:
                return (self.leaving[sources] + 1.0) * (self.arriving[targets] + 1.0)

    def table(
        self, sources: Ints, targets: Ints, attributes: dict[str, Floats]
    ) -> dict[str, Floats]:
        pairs = sources, targets
        columns = {name: self.score(name, *pairs) for name in SCORES}
        columns["flow back"] = self._walks("flow back", pairs).sum(axis=1)
        columns["other edges"] = self._walks("plain", pairs)[:, 0]
        for steps, sums in zip((2, 3), self._walks("own", pairs).T[1:], strict=True):
            columns[f"walks of {steps} such edges"] = sums
        by_node = {"neighbours": self.degrees, "edges out": self.leaving, "edges in": self.arriving}
        for name, values in {**by_node, **attributes}.items():
            columns[f"source {name}"], columns[f"target {name}"] = values[sources], values[targets]
        for name, values in attributes.items():
            columns[f"{name} difference"] = values[sources] - values[targets]
        return columns

    def candidates(self, sources: Ints, most: int) -> Pairs:
        """The unlinked targets near each source."""
        rows = self._matrix("root")[0]
        found = kernels.nearby(rows, self.task.known, self.task.is_target, sources, _BEAM, most)
        return np.repeat(sources, most)[found.ravel() >= 0], found[found >= 0]

    def _root_degrees(self, pairs: Pairs) -> Floats:
        return np.asarray(np.sqrt(self.degrees[pairs[0]] * self.degrees[pairs[1]]))

    def _walks(self, kind: str, pairs: Pairs) -> Floats:
        sources, targets = (np.ascontiguousarray(end, np.int64) for end in pairs)
        order, sums = np.argsort(sources, kind="stable"), np.empty((len(sources), 3))
        sums[order] = kernels.walk_sums(*self._matrix(kind), sources[order], targets[order])
        return sums

    def _matrix(self, kind: str) -> tuple[kernels.Csr, kernels.Csr]:
        scaled = sparse.diags_array
        builders: dict[str, Callable[[], Any]] = {
            "plain": lambda: self.adjacency,
            "log": lambda: self.adjacency @ scaled(1 / np.log(np.maximum(self.degrees, 2))),
            "root": lambda: (
                scaled(self.degrees**-0.5) @ self.adjacency @ scaled(self.degrees**-0.5)
            ),
            "flow": lambda: flow_matrix(self.graph, DAMPING).T,
            "flow back": lambda: flow_matrix(self.graph, DAMPING),
            "own": self._own_edges,
        }
        if kind not in self._matrices:
            matrix = builders[kind]()
            self._matrices[kind] = _csr(matrix), _csr(matrix.T)
        return self._matrices[kind]

    def _own_edges(self) -> Any:
        own = sparse.csr_array(
            (np.ones(len(self.task.arcs[0])), self.task.arcs), self.adjacency.shape
        )
        scale = sparse.diags_array(np.maximum((own + own.T).sum(axis=1), 1) ** -0.5)
        return scale @ (own + own.T) @ scale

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
            (
                self._words[sources[at : at + _TEXT_BATCH]]
                * self._words[targets[at : at + _TEXT_BATCH]]
            ).sum(axis=1)
            for at in range(0, len(sources), _TEXT_BATCH)
        ]
        return np.concatenate([np.zeros(0), *parts])

    @cached_property
    def _factors(self) -> tuple[Floats, Floats]:
        """A ≈ BBᵀ for a symmetric edge, and two factors otherwise."""
        task, random = self.task, np.random.default_rng(self.seed)
        left, right = random.normal(0, 0.1, (2, self.graph.node_count, _DIMENSIONS))
        right = left if task.is_symmetric else right
        sources, targets = (end.astype(np.int64) for end in task.arcs)
        everyone = np.flatnonzero(task.is_target)
        kernels.factorise(sources, targets, task.known, everyone, left, right, _EPOCHS, self.seed)
        return left, right


def attributes_of(task: Task) -> dict[str, Floats]:
    """The numeric properties that most nodes at the edge's ends have."""
    ends, numbers = task.is_source | task.is_target, node_numbers(task.graph)
    filled = {name: int(np.isfinite(values[ends]).sum()) for name, values in numbers.items()}
    best = sorted(filter(filled.__getitem__, filled), key=lambda name: -filled[name])
    return {name: numbers[name] for name in best[:_MOST_ATTRIBUTES]}


def _csr(matrix: Any) -> kernels.Csr:
    rows = sparse.csr_array(matrix)
    return rows.indptr.astype(np.int64), rows.indices.astype(np.int32), rows.data.astype(np.float64)
