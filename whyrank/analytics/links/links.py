"""Predicts missing edges of one schema edge, each with its evidence."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from whyrank import progress
from whyrank.analytics.links.classifier import LEAST_EDGES, Classifier
from whyrank.analytics.links.features import SCORES, Features, with_attributes
from whyrank.analytics.links.task import Pairs, Task, schema_edge
from whyrank.errors import HasNotices, Notice, UsageError, listed, noted
from whyrank.graph.arrays import Floats, Ints
from whyrank.graph.arrays.indexing import largest
from whyrank.graph.display import JsonObject, Tabular, as_json
from whyrank.graph.graph import Graph
from whyrank.graph.lookup import Node
from whyrank.graph.settings import Settings
from whyrank.limits import result_limit

if TYPE_CHECKING:
    import pandas as pd

METHODS = ("classifier", *SCORES)
_CANDIDATES, _SOURCES_A_BATCH = 20, 5_000
_SHOWN_PATHS = 3


class Prediction(NamedTuple):
    """`via` has the nodes between the two on the most telling short paths."""

    source: Node
    target: Node
    score: float
    via: list[tuple[Node, ...]]
    features: dict[str, float]


@dataclass(frozen=True, eq=False, repr=False)
class Links(HasNotices, Tabular):
    """Predicted edges of the relationship `type`, the strongest first."""

    graph: Graph
    type: str
    predictions: list[Prediction]
    settings: Settings
    notices: tuple[Notice, ...]

    def rows(self) -> list[tuple[str, str, str, float]]:
        return [(p.source.id, p.target.id, self.type, p.score) for p in self.predictions]

    def to_frame(self) -> pd.DataFrame:
        """The columns `source`, `target`, `type` and `score`.

        >>> whyrank.links(papers, "CITES", node="P1", k=1).to_frame()[["source", "target"]]
          source target
        0     P1     P6
        """
        import pandas as pd

        return pd.DataFrame(self.rows(), columns=["source", "target", "type", "score"])

    def to_dict(self) -> JsonObject:
        """The result as JSON.

        >>> whyrank.links(papers, "CITES", node="P1").to_dict()["results"][0]["target_name"]
        'Modeling Multidimensional Databases'
        """
        results = [
            {
                "source": p.source.id, "target": p.target.id, "type": self.type, "score": p.score,
                "source_name": p.source.name, "target_name": p.target.name,
                "via": as_json(p.via),
                "features": p.features,
            }
            for p in self.predictions
        ]  # fmt: skip
        return {"results": results, "settings": self.settings, **noted(self.notices)}

    def __repr__(self) -> str:
        lines = [
            f"{p.score:<10.4g} {p.source.name} → {p.target.name}" for p in self.predictions[:10]
        ]
        return "\n".join([f"<Links: {len(self.predictions):,} {self.type}>", *lines])


def links(
    graph: Graph,
    edge: str | None = None,
    *,
    node: str | None = None,
    k: int | None = 10,
    method: str | None = None,
    seed: int = 0,
) -> Links:
    """The `k` likeliest edges that a `graph` lacks.

    `edge` is their kind: a relationship type, or `Source.TYPE.Target`. For one `node`, every
    partner is scored. Overall, each source's 20 nearest unlinked targets are. The `method` defaults
    to "classifier", or on a tiny graph to a neighbourhood score. `seed` draws the examples that are
    learned from.

    >>> whyrank.links(papers, "CITES", node="P1", k=1).predictions[0].target.name
    'Modeling Multidimensional Databases'
    """
    limit, task = result_limit(k), Task(graph, schema_edge(graph, edge))
    by_neighbours = "adamic-adar" if task.edge.source == task.edge.target else "paths"
    method = method or ("classifier" if len(task.rows) >= LEAST_EDGES else by_neighbours)
    if method not in METHODS:
        raise UsageError(f"There is no method {method!r}. There are: {listed(METHODS)}.")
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
    predictions = [
        Prediction(
            graph.node_at(source),
            graph.node_at(target),
            float(scores[at]),
            _via(features, source, target),
            {name: float(values[at]) for name, values in table.items() if np.isfinite(values[at])},
        )
        for at, (source, target) in enumerate(zip(sources.tolist(), targets.tolist(), strict=True))
    ]
    settings: Settings = {
        "method": method,
        "edge": str(task.edge),
        "node": node,
        "k": k or 0,
        "seed": seed,
    }
    notices = () if predictions else (Notice("no_results", f"No pair scores above 0 by {method}."),)
    return Links(graph, task.edge.type, predictions, settings, notices)


def _partners(task: Task, node: str) -> Pairs:
    position = task.graph.position(node)
    if not (task.is_source[position] or task.is_target[position]):
        raise UsageError(f"{task.graph.node_at(position)} cannot be an end of {task.edge}.")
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
    best = paths[np.argsort(degrees[paths].prod(axis=1), kind="stable")[:_SHOWN_PATHS]]
    return [tuple(map(features.graph.node_at, path)) for path in best.tolist()]
