"""What the judgements on one search ask of its scores, as a pairwise logistic loss on their logs.

Relevant results should beat those shown and not marked. They should also keep their place on the
page against results that nobody has seen, and the others should lose theirs.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from whyrank.graph.arrays import Floats, Ints, Mask
from whyrank.graph.arrays.indexing import largest
from whyrank.graph.graph import Graph
from whyrank.graph.profile import Judgement

# Keeps the logarithm finite for a node that no authority reaches yet.
FLOOR = 1e-9
# How many unseen results just below the page a relevant one is held against.
CHALLENGERS = 5
# Two rounds in which a result is passed over outweigh one in which it was marked.
PASSED_OVER = 0.6


@dataclass(frozen=True, eq=False)
class Verdict:
    relevant: Ints
    unwanted: Ints
    # How sure it is that each unwanted node should leave the page.
    certainty: Floats
    unjudged: Mask
    page: int


def verdict(graph: Graph, judgements: Iterable[Judgement], eligible: Mask) -> Verdict:
    """Sum up the judgements on one search, oldest first. Nodes that the graph lacks are ignored."""
    tally: dict[str, float] = defaultdict(float)
    rejected, page = set(), 0
    for judgement in judgements:
        page = len(judgement.shown) or page
        for id_ in set(judgement.shown) - {*judgement.relevant, *judgement.irrelevant}:
            tally[id_] -= PASSED_OVER
        for id_ in judgement.relevant:
            tally[id_] = max(tally[id_], 0) + 1
        for id_ in judgement.irrelevant:
            tally[id_] = min(tally[id_], 0) - 1
            rejected.add(id_)
    found = {node: id_ for id_ in sorted(tally) if (node := graph.nodes.ids.find(id_)) is not None}
    relevant = [node for node, id_ in found.items() if tally[id_] > 0]
    unwanted = [node for node, id_ in found.items() if tally[id_] <= 0]
    # Someone who marks one result in ten has said little about the other nine.
    thoroughness = len(relevant) / max(len(found), 1)
    certainty = [1.0 if found[node] in rejected else thoroughness for node in unwanted]
    unjudged = eligible.copy()
    unjudged[list(found)] = False
    return Verdict(
        np.array(relevant, int), np.array(unwanted, int), np.array(certainty), unjudged, page
    )


def loss(verdict: Verdict, scores: Floats, sharpness: float, by_score: Floats) -> float:
    """Return the loss, and add its derivative by each score to `by_score`."""
    free = max(verdict.page - len(verdict.relevant), 0)
    unseen = largest(scores * verdict.unjudged, free + CHALLENGERS)
    scale = 1 / np.sqrt(max(len(verdict.relevant), 1) * max(len(verdict.unwanted), 1))
    total = 0.0
    for above, below, weights in (
        (verdict.relevant, verdict.unwanted, scale),
        (verdict.relevant, unseen[free:], scale),
        (unseen[:free], verdict.unwanted, scale * verdict.certainty),
    ):
        high, low = scores[above] + FLOOR, scores[below] + FLOOR
        margins = sharpness * (np.log(high)[:, None] - np.log(low))
        logistic = np.logaddexp(0, -margins)
        # The outer logarithm keeps one mistaken mark from outweighing all the rest.
        total += float((weights * np.log1p(logistic)).sum())
        slopes = weights * sharpness * expit(-margins) / (1 + logistic)
        by_score[above] -= slopes.sum(axis=1) / high
        by_score[below] += slopes.sum(axis=0) / low
    return total
