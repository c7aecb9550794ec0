"""How well each method finds edges that it has not seen, among all candidates."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from whyrank import progress
from whyrank.analytics.links.by_routes import ranker_for
from whyrank.analytics.links.classifier import LEAST_EDGES, Classifier
from whyrank.analytics.links.features import Features
from whyrank.analytics.links.held_out import EdgeFile, HeldOut, held_out, placed, without_routes
from whyrank.analytics.links.links import METHODS, check_method
from whyrank.analytics.links.task import Task, schema_edge
from whyrank.analytics.routes.quality import filtered_ranks, ranks_in
from whyrank.analytics.routes.relation import Pairs
from whyrank.errors import HasNotices, Notice, UsageError, noted
from whyrank.graph.arrays import Floats, Ints
from whyrank.graph.arrays.indexing import distinct
from whyrank.graph.display import JsonObject, Tabular
from whyrank.graph.graph import Graph
from whyrank.graph.settings import Settings

if TYPE_CHECKING:
    import pandas as pd

# Of a graph's own edges, those of so many nodes are tested from each end. A comparison of all
# methods scores each pair apart, so it takes fewer where the candidates are many.
_MOST_STARTS, _LEAST_STARTS, _MOST_PAIRS = 1000, 20, 1_500_000
_PAIRS_A_BATCH = 500_000


class Quality(NamedTuple):
    method: str
    auc: float
    hits: float
    mrr: float


@dataclass(frozen=True)
class LinkEvaluation(HasNotices, Tabular):
    """Each method's AUC, hits@k and MRR, the best MRR first. `degree` is the baseline.

    `targets` has the same for finding an edge's target alone, and `sources` for its source.
    """

    methods: list[Quality]
    targets: list[Quality]
    sources: list[Quality]
    settings: Settings
    notices: tuple[Notice, ...]

    def to_frame(self) -> pd.DataFrame:
        """A row for each `method`, with its `auc`, `hits` and `mrr`.

        >>> list(whyrank.evaluate_links(whyrank.read("examples/ring.csv")).to_frame().columns)
        ['method', 'auc', 'hits', 'mrr']
        """
        import pandas as pd

        return pd.DataFrame(self.methods)

    def to_dict(self) -> JsonObject:
        """The result as JSON.

        >>> ring = whyrank.read("examples/ring.csv")
        >>> whyrank.evaluate_links(ring).to_dict()["settings"]["held_out"]
        2
        """
        tables = {"methods": self.methods, "targets": self.targets, "sources": self.sources}
        found = {name: [row._asdict() for row in rows] for name, rows in tables.items()}
        return {**found, "settings": self.settings, **noted(self.notices)}


def evaluate_links(
    graph: Graph,
    edge: str | None = None,
    *,
    k: int = 10,
    share: float = 0.1,
    seed: int = 0,
    test: EdgeFile | None = None,
    known: EdgeFile | None = None,
    method: str | None = None,
) -> LinkEvaluation:
    """Rank edges that a `graph` is not shown, from either end, among all nodes of the other's type.

    They are those of the file `test`, or else a `share` of the graph's own, which `seed` draws.
    `edge` is their kind, as in `links`; with `test` it may be left out. No other true partner
    competes: none in the graph, in `test`, or in the file `known`. A tie counts half. Hits are the
    share ranked `k` or better, and AUC the chance that an edge beats a rival.

    One `method` is compared with the baseline. With none, that is "routes" for a `test` file.
    Otherwise all are compared.

    >>> tested = whyrank.evaluate_links(whyrank.read("examples/ring.csv"))
    >>> auc = {row.method: row.auc for row in tested.methods}
    >>> auc["adamic-adar"] > auc["degree"]
    True
    """
    if not (0 < share <= 0.5 and k >= 1):
        raise UsageError("Hold out up to half of the edges, and give a k of 1 or more.")
    check_method(method or "routes")
    random, is_own = np.random.default_rng([seed, 1]), test is None
    methods = METHODS if is_own and not method else dict.fromkeys([method or "routes", "degree"])
    left, edges, notices = (
        _own(graph, edge, share, random) if test is None else held_out(graph, test, edge)
    )
    others, said = placed(graph, known, edge) if known is not None else ({}, [])
    ranks = {reverse: defaultdict[str, list[Floats]](list) for reverse in (False, True)}
    with progress.task("Evaluating", 2 * len(edges) * len(methods)) as advance:
        for kind, ends in edges.items():
            task, whole = Task(left, kind), Task(graph, kind)
            every = np.c_[ends, (whole.sources, whole.targets), others.get(kind, ends)]
            every = np.c_[every, every[::-1]] if task.is_symmetric else every
            scorers = _Scorers(task, seed)
            for reverse, by_method in ranks.items():
                pairs, true = (_pairs(task, each, reverse) for each in (np.array(ends), every))
                if is_own:
                    candidates = (task.is_source if reverse else task.is_target).sum()
                    pairs = _sample(pairs, 1 if method else candidates, random)
                for name in methods:
                    if name != "classifier" or len(task.rows) >= LEAST_EDGES or method:
                        by_method[name].append(scorers.ranks(name, reverse, pairs, true))
                    advance(1)
    both = {name: found + ranks[True][name] for name, found in ranks[False].items()}
    if not any(each[:, 1].any() for each in both["degree"]):
        raise UsageError(f"Every possible {next(iter(edges))} edge is there already.")
    settings: Settings = {
        "edge": ", ".join(map(str, edges)),
        "k": k,
        "held_out": sum(len(sources) for sources, _ in edges.values()),
        "tested": sum(map(len, both["degree"])),
        "seed": seed,
    }
    overall, targets, sources = (_qualities(each, k) for each in (both, *ranks.values()))
    return LinkEvaluation(
        overall, targets, sources, settings, graph.with_caveats([*notices, *said])
    )


def _own(graph: Graph, edge: str | None, share: float, random: np.random.Generator) -> HeldOut:
    task = Task(graph, schema_edge(graph, edge))
    if (task.sources != task.targets).sum() < 10:
        raise UsageError(f"There are too few {task.edge} edges to hold any out.")
    reduced, ends = task.hide(share, random)
    return HeldOut(without_routes(reduced.graph), {task.edge: ends}, [])


def _sample(pairs: Pairs, cost: int, random: np.random.Generator) -> Pairs:
    """The pairs of some starts, each of which takes so many scores."""
    count = np.clip(_MOST_PAIRS // cost, _LEAST_STARTS, _MOST_STARTS)
    is_chosen = np.isin(pairs.starts, random.permutation(distinct(pairs.starts))[:count])
    return Pairs(pairs.starts[is_chosen], pairs.ends[is_chosen])


def _pairs(task: Task, ends: Ints, reverse: bool) -> Pairs:
    """As places, sorted and distinct."""
    places = task.graph.adjacency.places[ends[:: -1 if reverse else 1]]
    return Pairs(*np.divmod(distinct(task.cells(*places)), task.graph.node_count))


class _Scorers:
    def __init__(self, task: Task, seed: int) -> None:
        self.task, self.seed, self.features = task, seed, Features(task, seed)
        self._classifier: Classifier | None = None

    def ranks(self, method: str, reverse: bool, pairs: Pairs, true: Pairs) -> Floats:
        if method == "routes":
            return filtered_ranks(ranker_for(self.task, reverse, self.seed), pairs, true)
        score: Callable[[Ints, Ints], Floats] = partial(self.features.score, method)
        if method == "classifier":
            self._classifier = self._classifier or Classifier(self.features)
            score = self._classifier.score
        return np.concatenate(list(self._by_pairs(score, reverse, pairs, true)))

    def _by_pairs(
        self, score: Callable[[Ints, Ints], Floats], reverse: bool, pairs: Pairs, true: Pairs
    ) -> Iterator[Floats]:
        task, adjacency, starts = self.task, self.task.graph.adjacency, distinct(pairs.starts)
        others = np.flatnonzero(task.is_source if reverse else task.is_target)
        size, places = max(_PAIRS_A_BATCH // len(others), 1), adjacency.places[others]
        for some in np.split(starts, np.arange(size, len(starts), size)):
            ends = np.repeat(adjacency.positions[some], len(others)), np.tile(others, len(some))
            table = score(*ends[:: -1 if reverse else 1]).reshape(len(some), -1)
            scores = np.full(task.graph.node_count, -np.inf, np.float32)
            for start, row in zip(some, table, strict=True):
                scores[places] = row
                scores[start] = -np.inf
                yield ranks_in(scores, pairs.ends_of(start), true.ends_of(start))


def _qualities(ranks: dict[str, list[Floats]], k: int) -> list[Quality]:
    found = []
    for method, parts in ranks.items():
        rank, rivals = np.concatenate(parts).T
        auc = 1 - np.mean((rank - 1) / np.maximum(rivals, 1))
        found.append(
            Quality(method, float(auc), float(np.mean(rank <= k)), float(np.mean(1 / rank)))
        )
    return sorted(found, key=lambda row: -row.mrr)
