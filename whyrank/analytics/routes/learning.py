"""Learns one relation's routes: hide some pairs, find what joins them, and fit the weights.

A first fit on a few starts tries many routes. A second, on more starts and against their strongest
rivals, weighs those that the first has kept.
"""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from whyrank.analytics.routes.discovery import discover
from whyrank.analytics.routes.examples import Examples, Fold, folds, gather
from whyrank.analytics.routes.fitting import fit
from whyrank.analytics.routes.quality import held_out_quality
from whyrank.analytics.routes.relation import Relation
from whyrank.graph.route_model import Prior, Route, RouteModel, Scorer, Term, Weighting
from whyrank.progress import Advance

STAGES = 4
_STARTS, _FIRST_STARTS, _PAIRS_TO_DISCOVER = 2000, 500, 200
_TESTED_SHARE = 0.2
# Longer routes are tried where the short ones join less than this share of the hidden pairs. Few
# pairs are joined by some long route by chance, so there the short ones must all but fail.
_SHORT, _LONG, _ENOUGH, _ENOUGH_OF_FEW = 3, 5, 0.9, 0.2
_ROUTES, _MAIN_ROUTES, _ROUTES_OF_NEWCOMERS = 48, 6, 8
_OTHER_WEIGHTINGS = (Weighting(0.25, 0.5), Weighting(0.25, 0.5, 2), Weighting(0.5, 0.25, 2))
# With this share of newcomers among the examples, the usual weights serve them too.
_MANY_NEWCOMERS = 0.2


def learn(relation: Relation, seed: int, advance: Advance) -> RouteModel:
    """`advance` is called once for each of the `STAGES`."""
    random = np.random.default_rng(seed)
    every = folds(relation, _STARTS, random)
    taught, tested = _split(every, 1 - _TESTED_SHARE, random)
    if not _count(taught):
        taught, tested = every, []
    terms = _terms(relation, _routes(relation, taught, random))
    advance(1)
    usual, newcomer, quality = Scorer((), Prior()), None, None
    if terms:
        few = _split(taught, _FIRST_STARTS / _count(taught), random)[0]
        first = gather(relation, few, Scorer(terms, Prior()), random)
        usual, newcomer = fit(first, terms), _for_newcomers(relation, first, terms)
    advance(1)
    if (rough := usual).terms:
        examples = gather(relation, taught, rough, random)
        usual = fit(examples, rough.terms)
    advance(1)
    if _count(tested):
        model = RouteModel(relation.channels, usual, newcomer or usual, None, seed)
        quality = held_out_quality(relation, model, tested)
        if rough.terms:
            usual = fit(examples.joined(gather(relation, tested, rough, random)), rough.terms)
    advance(1)
    return RouteModel(relation.channels, usual, newcomer or usual, quality, seed)


def _count(folds: Sequence[Fold]) -> int:
    return sum(len(np.unique(fold.pairs.starts)) for fold in folds)


def _split(
    folds: Sequence[Fold], share: float, random: np.random.Generator
) -> tuple[list[Fold], list[Fold]]:
    """About this `share` of the starts, and the others."""
    chosen = []
    for fold in folds:
        starts, which = np.unique(fold.pairs.starts, return_inverse=True)
        chosen.append((random.random(len(starts)) < share)[which])
    return list(map(Fold.only, folds, chosen)), [
        fold.only(~kept) for fold, kept in zip(folds, chosen, strict=True)
    ]


def _routes(relation: Relation, folds: Sequence[Fold], random: np.random.Generator) -> list[Route]:
    """Those that join hidden pairs, the most promising first."""
    share = _PAIRS_TO_DISCOVER / max(sum(len(fold.pairs.starts) for fold in folds), 1)
    some = [fold.only(random.random(len(fold.pairs.starts)) < share) for fold in folds]
    for length in _SHORT, _LONG:
        earnings, joined, tried = Counter[tuple[int, ...]](), 0, 0
        for hidden, pairs in (fold for fold in some if len(fold.pairs.starts)):
            earned, count = discover(relation.arcs.without(hidden), pairs, length, random)
            earnings.update(earned)
            joined, tried = joined + count, tried + len(pairs.starts)
        if joined >= (_ENOUGH if share < 1 else _ENOUGH_OF_FEW) * tried:
            break
    channels = relation.graph.schema.channels
    return [tuple(channels[at] for at in route) for route, _ in earnings.most_common()]


def _terms(relation: Relation, routes: list[Route]) -> tuple[Term, ...]:
    others = [route for route in routes if route[0] not in relation.channels]
    kept = dict.fromkeys([*routes[:_ROUTES], *others[:_ROUTES_OF_NEWCOMERS]])
    main = [route for route in routes if len(route) > 1][:_MAIN_ROUTES]
    return (
        *(Term(route, Weighting()) for route in kept),
        *(Term(route, weighting) for route in main for weighting in _OTHER_WEIGHTINGS),
    )


def _for_newcomers(relation: Relation, examples: Examples, terms: Sequence[Term]) -> Scorer | None:
    """Weights for the routes that begin with another step. None where the usual ones will do."""
    columns = [at for at, term in enumerate(terms) if term.route[0] not in relation.channels]
    if not columns or examples.is_newcomer[examples.is_partner].mean() >= _MANY_NEWCOMERS:
        return None
    return fit(examples._replace(flows=examples.flows[:, columns]), [terms[at] for at in columns])
