"""How well each method finds edges that were held out before anything was computed."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from whyrank import progress
from whyrank.analytics.links.classifier import LEAST_EDGES, Classifier
from whyrank.analytics.links.features import SCORES, Features
from whyrank.analytics.links.task import Task, schema_edge
from whyrank.errors import UsageError
from whyrank.graph.arrays import Floats, Mask
from whyrank.graph.display import JsonObject, Tabular
from whyrank.graph.graph import Graph
from whyrank.graph.settings import Settings

if TYPE_CHECKING:
    import pandas as pd

NEGATIVES = 100
MOST_TESTED = 2000


class Quality(NamedTuple):
    method: str
    auc: float
    hits: float


@dataclass(frozen=True)
class LinkEvaluation(Tabular):
    """Each method's AUC and hits@k, the best AUC first. `degree` is the baseline."""

    methods: list[Quality]
    settings: Settings

    def to_frame(self) -> pd.DataFrame:
        """A row for each `method`, with its `auc` and `hits`.

        >>> list(whyrank.evaluate_links(whyrank.read("examples/ring.csv")).to_frame().columns)
        ['method', 'auc', 'hits']
        """
        import pandas as pd

        return pd.DataFrame(self.methods)

    def to_dict(self) -> JsonObject:
        """The result as JSON.

        >>> ring = whyrank.read("examples/ring.csv")
        >>> whyrank.evaluate_links(ring).to_dict()["settings"]["held_out"]
        2
        """
        return {"methods": [row._asdict() for row in self.methods], "settings": self.settings}


def evaluate_links(
    graph: Graph, edge: str | None = None, *, k: int = 10, share: float = 0.1, seed: int = 0
) -> LinkEvaluation:
    """Hold out a `share` of a `graph`'s edges, and rank each against 100 random targets.

    `edge` is their kind, as in `links`, and `seed` draws them and those targets. AUC is the chance
    that an edge beats a random target, and hits@k that it is among the best `k`. Ties count as a
    fair draw would.

    >>> tested = whyrank.evaluate_links(whyrank.read("examples/ring.csv"))
    >>> auc = {row.method: row.auc for row in tested.methods}
    >>> auc["adamic-adar"] > auc["degree"]
    True
    """
    if not (0 < share <= 0.5 and 1 <= k <= NEGATIVES):
        raise UsageError(f"Hold out up to half of the edges, and give a k from 1 to {NEGATIVES}.")
    task, random = Task(graph, schema_edge(graph, edge)), np.random.default_rng([seed, 1])
    if (task.sources != task.targets).sum() < 10:
        raise UsageError(f"There are too few {task.edge} edges to hold any out.")
    reduced, held_out = task.hide(share, random)
    sources, targets = (
        end[np.random.default_rng(seed).permutation(len(end))[:MOST_TESTED]] for end in held_out
    )
    negatives, is_open = task.negatives(sources, NEGATIVES, random)
    if not is_open.any():
        raise UsageError(f"Every possible {task.edge} edge is there already.")
    pairs = np.repeat(sources, NEGATIVES + 1), np.c_[targets, negatives].ravel()

    features, methods = Features(reduced, seed), []
    with progress.task("Evaluating", len(SCORES) + 1) as advance:
        for name in SCORES:
            methods.append(_quality(name, features.score(name, *pairs), is_open, k))
            advance(1)
        if len(reduced.rows) >= LEAST_EDGES:
            scores = Classifier(features).score(*pairs)
            methods.append(_quality("classifier", scores, is_open, k))
        advance(1)
    settings: Settings = {
        "edge": str(task.edge),
        "k": k,
        "held_out": len(held_out[0]),
        "tested": len(sources),
        "seed": seed,
    }
    return LinkEvaluation(sorted(methods, key=lambda row: -row.auc), settings)


def _quality(name: str, scores: Floats, is_open: Mask, k: int) -> Quality:
    rows = scores.reshape(len(is_open), -1)
    tied = (np.isclose(rows[:, 1:], rows[:, :1], rtol=1e-9, atol=0) & is_open).sum(axis=1)
    above = ((rows[:, 1:] > rows[:, :1] * (1 + 1e-9)) & is_open).sum(axis=1)
    auc = 1 - (above + tied / 2).sum() / is_open.sum()
    return Quality(name, float(auc), float(np.clip((k - above) / (tied + 1), 0, 1).mean()))
