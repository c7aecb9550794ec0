"""Hidden pairs to learn from, each among its start's other candidates, with the flows of all."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from whyrank.analytics.routes.arcs import Arcs
from whyrank.analytics.routes.flows import LANES, Walker
from whyrank.analytics.routes.relation import Pairs, Relation
from whyrank.analytics.routes.scores import Scoring, traits
from whyrank.graph.arrays import Floats, Ints, Mask
from whyrank.graph.arrays.indexing import distinct, places_in
from whyrank.graph.route_model import Scorer

FOLDS = 10
_STRONG, _RANDOM = 100, 50
_MOST_ENDS = 30  # Of one start, in one fold.


class Fold(NamedTuple):
    """Pairs that are hidden together, and those of them that serve as examples, by start."""

    hidden: Ints  # Arcs.
    pairs: Pairs

    def only(self, kept: Mask) -> "Fold":
        return Fold(self.hidden, Pairs(self.pairs.starts[kept], self.pairs.ends[kept]))


class Examples(NamedTuple):
    """A row for each candidate of each start."""

    groups: Ints  # The rows of one start, in one fold, share a number.
    is_partner: Mask
    counts: Floats  # How many candidates the row stands for.
    is_newcomer: Mask  # Whether the start is left without a partner.
    traits: Floats
    flows: Any  # A sparse column for each term.

    def joined(self, *others: "Examples") -> "Examples":
        groups, *columns, flows = zip(self, *others, strict=True)
        firsts = np.cumsum([0, *(each.max() + 1 for each in groups[:-1])])
        numbered = np.concatenate(
            [each + first for each, first in zip(groups, firsts, strict=True)]
        )
        partners, counts, newcomers, traits = map(np.concatenate, columns)
        return Examples(numbered, partners, counts, newcomers, traits, sparse.vstack(flows, "csr"))


def folds(relation: Relation, wanted: int, random: np.random.Generator) -> list[Fold]:
    """Tenths of the pairs, as many as it takes to have `wanted` starts."""
    starts, ends = relation.pairs
    keys = np.arange(len(starts))
    if np.isin(relation.arcs.opposite[relation.numbers], relation.numbers).any():
        cells = np.minimum(starts, ends) * relation.arcs.node_count + np.maximum(starts, ends)
        keys = np.unique(cells, return_inverse=True)[1]
    tenths, found = random.permutation(keys.max(initial=-1) + 1)[keys] % FOLDS, []
    for tenth in distinct(tenths).tolist():
        pairs = Pairs(starts[tenths == tenth], ends[tenths == tenth])
        chosen = random.permutation(distinct(pairs.starts))[:wanted]
        sizes = np.bincount(pairs.starts)[pairs.starts]
        kept = np.isin(pairs.starts, chosen) & (random.random(len(sizes)) * sizes < _MOST_ENDS)
        found.append(Fold(relation.arcs_between(pairs), pairs).only(kept))
        if (wanted := wanted - len(chosen)) <= 0:
            break
    return found


def batches(relation: Relation, folds: Sequence[Fold]) -> Iterator[tuple[Arcs, Ints, Pairs]]:
    """The arcs that are left, up to 16 starts, and their pairs with the starts as lanes."""
    for hidden, (starts, ends) in folds:
        if len(starts):
            arcs, each = relation.arcs.without(hidden), distinct(starts)
            for some in np.split(each, np.arange(LANES, len(each), LANES)):
                lanes, is_here = places_in(some, starts)
                yield arcs, some, Pairs(lanes, ends[is_here])


def gather(
    relation: Relation, folds: Sequence[Fold], scorer: Scorer, random: np.random.Generator
) -> Examples:
    """The rivals of a pair are the strongest by this `scorer`, and random ones for the rest."""
    parts, walker, scoring = [], Walker(relation.arcs, is_wide=True), None
    order = random.permutation(relation.arcs.node_count)
    for arcs, starts, pairs in batches(relation, folds):
        if scoring is None or scoring.arcs is not arcs:
            walker.arcs, scoring = arcs, Scoring(relation, scorer, arcs)
            own, has_partners = traits(relation, arcs), arcs.degrees_in(relation.numbers) > 0
        lanes, places, counts = _rivals(scoring, walker, starts, order, random)
        lanes, places = np.r_[pairs.starts, lanes], np.r_[pairs.ends, places]
        rows = places - relation.first
        is_partner = np.arange(len(rows)) < len(pairs.ends)
        flows = sparse.csr_array(walker.flows_at(scoring.walks, starts, lanes, places).T)
        counts, is_new = np.r_[np.ones(len(pairs.ends)), counts], ~has_partners[starts[lanes]]
        parts.append(Examples(lanes, is_partner, counts, is_new, own[rows], flows))
    return parts[0].joined(*parts[1:])


def _rivals(
    scoring: Scoring, walker: Walker, starts: Ints, order: Ints, random: np.random.Generator
) -> tuple[Ints, Ints, Floats]:
    """Lanes and places, with how many candidates each stands for. No partner is among them."""
    relation, everyone = scoring.relation, scoring.by_prior + scoring.relation.first
    lanes, rows = relation.closed_to(starts, relation.arcs)
    partners = distinct((rows + relation.first) * LANES + lanes)
    best = scoring.board(walker, starts, _STRONG).best(_STRONG, order)
    strong = np.concatenate([places * LANES + lane for lane, (places, _) in enumerate(best)])
    strong = strong[~places_in(partners, strong)[1]]
    taken = np.sort(np.r_[strong, partners])
    drawn = random.choice(everyone, (_RANDOM, len(starts))) * LANES + np.arange(len(starts))
    drawn = drawn.ravel()[~places_in(taken, drawn.ravel())[1]]
    places, lanes = np.divmod(np.r_[strong, drawn], LANES)
    return lanes, places, np.repeat([1, len(everyone) / _RANDOM], [len(strong), len(drawn)])
