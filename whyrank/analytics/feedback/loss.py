"""What the judgements on one search ask of its scores, as a pairwise logistic loss on their logs.

Relevant results should beat those shown and not marked. They should also keep their place on the
page against results that nobody has seen, and the others should lose theirs.
"""

import math
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from whyrank.compiled import kernel
from whyrank.graph.arrays import Floats, Ints
from whyrank.graph.graph import Graph
from whyrank.graph.profile import Judgement

# How many unseen results just below the page a relevant one is held against.
CHALLENGERS = 5


class Verdict(NamedTuple):
    relevant: Ints
    unwanted: Ints
    page: int


def verdict(graph: Graph, judgements: Iterable[Judgement]) -> Verdict:
    """Sum up the judgements on one search, oldest first. Nodes that the graph lacks are ignored."""
    tally, page = Counter[str](), 0
    marked: dict[str, bool] = {}
    for judgement in judgements:
        page, earlier = len(judgement.shown) or page, {id_ for id_ in marked if marked[id_]}
        passed_over = set(judgement.shown) - {*judgement.relevant, *judgement.irrelevant}
        # Only someone who repeats their marks takes one back by leaving it out.
        tally.subtract(passed_over if earlier & {*judgement.relevant} else passed_over - earlier)
        for id_ in judgement.relevant:
            tally[id_], marked[id_] = tally[id_] + 1 if marked.get(id_) else 1, True
        for id_ in judgement.irrelevant:
            tally[id_], marked[id_] = -1, False
    known = ((graph.nodes.ids.find(id_), id_) for id_ in sorted(tally) if tally[id_])
    found = {node: id_ for node, id_ in known if node is not None}
    relevant = [node for node, id_ in found.items() if tally[id_] > 0]
    unwanted = [node for node, id_ in found.items() if tally[id_] < 0]
    return Verdict(np.array(relevant, int), np.array(unwanted, int), page)


@kernel
def loss(verdict: Verdict, unjudged: Ints, logs: Floats, sharpness: float) -> tuple[float, Floats]:
    """The loss, and its derivative by each of the `logs`, to which all nodes are indices."""
    relevant, unwanted, page = verdict
    free, by_log, total = max(page - len(relevant), 0), np.zeros(len(logs)), 0.0
    unseen = unjudged[np.argsort(-logs[unjudged])[: free + CHALLENGERS]]
    scale = 1 / math.sqrt(max(len(relevant), 1) * max(len(unwanted), 1))
    for above in relevant:
        for below in np.concatenate((unwanted, unseen[free:])):
            total += _pair(above, below, scale, sharpness, logs, by_log)
    # Only shown results are marked, so any new rates would look good for pushing those out. That
    # counts as far as the page was right at all.
    certainty = len(relevant) / max(len(relevant) + len(unwanted), 1)
    for above in unseen[:free]:
        for below in unwanted:
            total += _pair(above, below, scale * certainty, sharpness, logs, by_log)
    return total, by_log


@kernel
def _pair(
    above: int, below: int, weight: float, sharpness: float, logs: Floats, by_log: Floats
) -> float:
    margin = sharpness * (logs[above] - logs[below])
    logistic = max(-margin, 0.0) + math.log1p(math.exp(-abs(margin)))
    slope = weight * sharpness * math.exp(-margin - logistic) / (1 + logistic)
    by_log[above] -= slope
    by_log[below] += slope
    # The outer logarithm keeps one mistaken mark from outweighing all the rest.
    return weight * math.log1p(logistic)
