"""Predicts edges by a score of each pair of nodes, or by a classifier on all those scores."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from whyrank import progress
from whyrank.analytics.links.classifier import Classifier
from whyrank.analytics.links.features import Features, with_attributes
from whyrank.analytics.links.result import SHOWN_PATHS, Prediction
from whyrank.analytics.links.task import Pairs, Task
from whyrank.graph.arrays import Floats, Ints
from whyrank.graph.arrays.indexing import largest
from whyrank.graph.lookup import Node

_CANDIDATES, _SOURCES_A_BATCH = 20, 5_000


def by_pairs(
    task: Task, method: str, node: int | None, limit: int | None, seed: int
) -> list[Prediction]:
    graph = task.graph
    features = Features(task, seed)
    batches = _near_each_source(features) if node is None else [_partners(task, node)]
    score: Callable[[Ints, Ints], Floats] = partial(features.score, method)
    if method == "classifier":
        with progress.task("Training"):
            score = (classifier := Classifier(features)).score

    sources, targets, scores = np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0)
    for pairs in batches:
        sources, targets = np.r_[sources, pairs[0]], np.r_[targets, pairs[1]]
        if task.is_symmetric and node is None:
            sources, targets = np.minimum(sources, targets), np.maximum(sources, targets)
        scores = np.r_[scores, score(sources[len(scores) :], targets[len(scores) :])]
        _, distinct = np.unique(task.cells(sources, targets), return_index=True)
        best = distinct[largest(scores[distinct], limit)]
        sources, targets, scores = sources[best], targets[best], scores[best]

    table = {method: scores}
    if method == "classifier":
        table = features.table(sources, targets)
        table = with_attributes(table, (sources, targets), classifier.attributes)
    return [
        Prediction(
            graph.node_at(source),
            graph.node_at(target),
            float(scores[at]),
            _via(features, source, target),
            {name: float(values[at]) for name, values in table.items() if np.isfinite(values[at])},
        )
        for at, (source, target) in enumerate(zip(sources.tolist(), targets.tolist(), strict=True))
    ]


def _partners(task: Task, position: int) -> Pairs:
    is_source = task.is_source[position]
    others = np.flatnonzero(task.is_target if is_source else task.is_source)
    own = np.full(len(others), position)
    sources, targets = (own, others) if is_source else (others, own)
    is_open = task.is_open(sources, targets)
    return sources[is_open], targets[is_open]


def _near_each_source(features: Features) -> Iterator[Pairs]:
    sources = np.flatnonzero(features.task.is_source)
    with progress.task("Scoring pairs", len(sources)) as advance:
        for start in range(0, len(sources), _SOURCES_A_BATCH):
            batch = sources[start : start + _SOURCES_A_BATCH]
            yield features.candidates(batch, _CANDIDATES)
            advance(len(batch))


def _via(features: Features, source: int, target: int) -> list[tuple[Node, ...]]:
    """Shared neighbours, and failing those, paths of three edges. Hubs tell least, so come last."""
    matrix, degrees = features.adjacency, features.degrees
    near, far = (
        matrix.indices[matrix.indptr[end] : matrix.indptr[end + 1]] for end in (source, target)
    )
    paths = np.intersect1d(near, far)[:, None]
    if not len(paths):
        near, far = near[near != target], far[far != source]
        bridges = matrix[near][:, far].tocoo()
        paths = np.c_[near[bridges.row], far[bridges.col]]
    best = paths[np.argsort(degrees[paths].prod(axis=1), kind="stable")[:SHOWN_PATHS]]
    return [tuple(map(features.graph.node_at, path)) for path in best.tolist()]
