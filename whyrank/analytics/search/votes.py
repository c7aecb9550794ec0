"""Who stands behind a topic: its best nodes vote for their neighbours, as papers for authors.

In plain flow a paper's boost stays with the paper, its authors split what it passes on, and the
best match or two outweigh all others. So the topic is ranked first, and its best are the base set.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from whyrank.analytics.search import formulas
from whyrank.analytics.search.base_set import BaseSet, PartBase, Weighted
from whyrank.analytics.search.scoring import Scoring
from whyrank.errors import Notice, listed
from whyrank.graph.arrays import Floats, Ints, Mask
from whyrank.graph.arrays.indexing import distinct, largest, row_entries
from whyrank.graph.graph import Graph
from whyrank.graph.schema import nouns
from whyrank.graph.text.reading import Reading

# These are a compromise. In the benchmark `experts`, titles do best with 1,000 voters that weigh
# √score, and requests in prose with 30 that weigh their score.
VOTERS = 500
# A vote is the voter's score to this power, so that many good voters outweigh the best one.
POWER = 2 / 3
# The voters' scores have the graph in them already, so a vote need go little beyond one step.
DAMPING = 0.2
# Up to this part of the matches is chance, as an author called Page is for "page replacement".
BY_CHANCE = 0.1
# The L1 error of the solve that picks the voters.
_ERROR = 1e-4


class Voted(Scoring):
    """Its base set holds the voters, and not the matches of the query's one part."""


def voted(
    base: BaseSet, types: Sequence[str], damping: float | None, specificity: float
) -> Voted | None:
    """None unless the query is a topic, whose matches lie one step from each of the `types`."""
    if not (types and is_topic(base.outline)) or base.seeds:
        return None
    [(part, whole, _, _)], graph, schema = base.listed_parts, base.graph, base.graph.schema
    codes, matched = list(schema.type_codes(types)), graph.nodes.types[whole.nodes]
    counts, shares = (
        np.bincount(matched, w, len(schema.node_types)) for w in (None, whole.weights)
    )
    if max(counts[codes].sum() / len(matched), shares[codes].sum()) > BY_CHANCE:
        return None
    voter, asked = schema.node_types[shares.argmax()], {schema.node_types[code] for code in codes}
    channels = np.array([c.giver == voter and c.receiver in asked for c in schema.channels], bool)
    channels &= graph.rates.as_array() > 0
    if asked != {schema.channels[at].receiver for at in np.flatnonzero(channels)}:
        return None
    # Where few nodes match, the many that they merely lead to must not outvote them.
    nodes, scores = _best(
        base, graph.nodes.types == shares.argmax(), min(VOTERS, int(counts[shares.argmax()]))
    )
    weights = scores**POWER * _degrees(graph, nodes, channels)
    if not weights.any():
        return None
    votes = Weighted(nodes[weights > 0], weights[weights > 0] / weights.sum())
    said = (
        f"The best {nouns(voter)[1]} for these words, {len(votes.nodes):,} in all, vote for their "
        f"{listed(nouns(each)[1] for each in sorted(asked))}."
    )
    notices = [*base.notices, Notice("voted", said, {"type": voter, "count": len(votes.nodes)})]
    base = replace(base, listed_parts=[PartBase(part, votes, {part.text: votes})], notices=notices)
    return Voted(base, DAMPING if damping is None else damping, None, specificity)


def is_topic(reading: Reading) -> bool:
    """Several words, which name no node."""
    if len(reading.parts) != 1:
        return False
    [part] = reading.parts
    return bool(part.keywords) and part.kind != "word" and not part.nodes


def _best(base: BaseSet, is_voter: Mask, count: int) -> tuple[Ints, Floats]:
    """In the graph's order, with their scores."""
    scoring = Scoring(base, formulas.damping_for(base.outline, None, base.graph.profile.tuning))
    [estimate] = scoring.started([scoring.solves[0].base])
    estimate.solved(0 if scoring.flow.is_small else _ERROR)
    # Among those that have no boost, the score follows the authority.
    nodes = distinct(np.r_[scoring.boosted, largest(estimate.scores() * is_voter, count)])
    nodes = nodes[is_voter[nodes]]
    scores, _ = scoring.bounded([estimate], nodes)
    best = np.sort(largest(scores, count))
    return nodes[best], scores[best]


def _degrees(graph: Graph, nodes: Ints, channels: Mask) -> Floats:
    """A voter's weight is split among so many, and each is to get a whole vote."""
    arcs = graph.adjacency
    places = arcs.places[nodes].astype(np.int64)
    starts = arcs.first_runs
    runs = row_entries(starts, places)
    owners = np.arange(len(nodes)).repeat(starts[places + 1] - starts[places])
    totals = arcs.totals[runs] * channels[arcs.channels[runs]]
    return np.bincount(owners, totals, len(nodes)).astype(np.float64)
