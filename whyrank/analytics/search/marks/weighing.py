"""Weighs a query's marks against its own scores, whose scale differs from query to query."""

from dataclasses import replace

import numpy as np

from whyrank.analytics.search.base_set import Weighted
from whyrank.analytics.search.marks import likeness
from whyrank.analytics.search.marks.scoring import Effects, MarkedScoring
from whyrank.analytics.search.scoring import Scoring
from whyrank.analytics.shared.solver.estimate import Estimate, Target, refine
from whyrank.graph.arrays import Floats, Ints, Mask
from whyrank.graph.arrays.indexing import largest
from whyrank.graph.graph import Graph
from whyrank.graph.profile import Marks

PAGE, DEPTH = 10, 100
# The node most like the irrelevant ones has its score divided by 1 plus this.
TEXT_LOSS, LINK_LOSS = 1.0, 0.25
# Where only a few nodes are alike, each still gets no more than this part of the gain.
_MOST_FOR_ONE = 0.25
# Links are weak where the nearest page gets less than this part of what could be passed on.
_WEAK_LINKS = 0.15
# A relevant node leads the next result by this factor.
_LEAD = 1.02


def with_marks(scoring: Scoring, marks: Marks, is_listed: Mask) -> Scoring:
    """The relevant nodes lead those that are listed. Ids that the graph lacks are ignored."""
    graph, excluded = scoring.graph, scoring.base.excluded
    relevant, irrelevant = (_known(graph, ids) for ids in marks)
    if scoring.follows_path:  # No mark lists a node at which the path does not end.
        estimates = scoring.started([solve.base for solve in scoring.solves])
        excluded = np.flatnonzero(scoring.scores(estimates) == 0)
    relevant = relevant[~np.isin(relevant, excluded)]
    marked = np.r_[relevant, irrelevant]
    if not len(marked):
        return scoring
    kept = _kept(scoring, irrelevant, marked)
    kept[relevant], kept[irrelevant], kept[excluded] = 1, 0, 0
    nothing = np.zeros(graph.node_count)
    # A marked paper brings up papers, and not its authors, unless the search lists no papers.
    is_peer = np.isin(graph.nodes.types, graph.nodes.types[relevant])
    is_peer = is_peer if (is_peer & is_listed).any() else is_listed
    near = Weighted(np.sort(relevant), np.full(len(relevant), 1 / max(len(relevant), 1)))
    may_gain = is_peer.copy()
    may_gain[marked] = False
    effects = Effects(relevant, irrelevant, near, 0.0, may_gain, nothing, kept, nothing)
    if not len(relevant):
        return MarkedScoring(scoring, effects)

    flow = scoring.flow
    solves = scoring.started([*(solve.base for solve in scoring.solves), near])
    refine((solve, Target(error=scoring.rough_error)) for solve in solves)
    scale = _scale(scoring.scores(solves[:-1])[is_peer])
    # What the page of the nodes most alike gains in all: once by text, and once by links.
    gain = PAGE * scale * _sureness(relevant)
    by_text = _by_text(graph, relevant, marked)
    trust = likeness.trust_in_text(graph, relevant).mean()
    by_text *= gain * trust / max(_mass(by_text), 1)
    effects = replace(effects, by_text=by_text)
    # A path starts at the query, and so says nothing of what is near a marked node.
    if not scoring.follows_path and (mass := _mass(solves[-1].scores()[may_gain])):
        mass = max(mass, _WEAK_LINKS * flow.damping * (1 - flow.damping))
        trust = likeness.trust_in_links(graph, relevant).mean()
        effects = replace(effects, near_weight=float(gain * trust / mass))
    unlifted = MarkedScoring(scoring, effects)
    lifts = _lifts(unlifted, solves[: len(unlifted.solves)], is_listed, scale)
    return MarkedScoring(scoring, replace(effects, lifts=lifts))


def _scale(scores: Floats) -> float:
    """How far the middle of the first page stands above the result at DEPTH.

    A named node outscores all others by far, and a list's scores lie close. Neither misleads this.
    """
    best = scores[largest(scores, DEPTH)]
    if not len(best):
        return 1.0
    middle = float(np.median(best[:PAGE]))
    return middle - (best[-1] if len(best) == DEPTH else 0) or middle


def _known(graph: Graph, ids: tuple[str, ...]) -> Ints:
    found = graph.nodes.ids.find_each(list(ids)) if ids else np.zeros(0, np.int64)
    return found[found >= 0]


def _sureness(marked: Ints) -> float:
    """One mark counts half as much as many."""
    return len(marked) / (len(marked) + 1)


def _mass(values: Floats) -> float:
    """The sum of the highest."""
    best = np.partition(values, -PAGE)[-PAGE:] if len(values) > PAGE else values
    return float(max(best.sum(), best.max(initial=0) / _MOST_FOR_ONE))


def _by_text(graph: Graph, nodes: Ints, marked: Ints) -> Floats:
    total = np.zeros(graph.node_count)
    for node in nodes.tolist():
        alike, weights = likeness.by_text(graph, node, marked)
        total[alike] += weights
    return total


def _kept(scoring: Scoring, irrelevant: Ints, marked: Ints) -> Floats:
    graph = scoring.graph
    if not len(irrelevant):
        return np.ones(graph.node_count)
    by_text = _by_text(graph, irrelevant, marked)
    by_text *= likeness.trust_in_text(graph, irrelevant).mean() / by_text.max(initial=1)
    by_links = likeness.by_links(scoring.flow, irrelevant)
    by_links[marked] = 0
    by_links /= by_links.max() or 1
    return np.asarray(
        1 / (1 + _sureness(irrelevant) * (TEXT_LOSS * by_text + LINK_LOSS * by_links))
    )


def _lifts(scoring: MarkedScoring, solves: list[Estimate], is_listed: Mask, scale: float) -> Floats:
    """From the last relevant node up, what is sure to put each above all that follow."""
    values, errors = scoring.bounded(solves, np.arange(len(is_listed), dtype=np.int32))
    is_other, lifts = is_listed.copy(), np.zeros(len(is_listed))
    is_other[scoring.pinned] = False
    bar = (values + errors)[is_other].max(initial=0) or scale
    for node in scoring.pinned[is_listed[scoring.pinned]][::-1].tolist():
        lifts[node] = max(_LEAD * bar - max(values[node] - errors[node], 0), 0)
        bar = values[node] + errors[node] + lifts[node]
    return lifts
