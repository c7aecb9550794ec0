"""Checks the learned routes of a file of profiles, beyond their shape."""

from itertools import pairwise

from whyrank.graph.route_model import RouteModel, Term, way_of

# Far beyond what the learner gives, and within what single precision and one search can bear.
_MOST_TERMS, _MOST_STEPS, _MOST_WEIGHT, _LEAST_MEDIAN, _MOST_SHARPNESS = 1000, 8, 1e6, 1e-37, 4


def check(models: list[RouteModel]) -> None:
    for model in models:
        if len({way_of((channel,)) for channel in model.channels}) != 1:
            raise ValueError("Routes must predict one relationship, from one type, one way round.")
        if model.seed < 0:
            raise ValueError("A seed is negative.")
        if (quality := model.quality) and not (quality.tested >= 0 and _are_shares(*quality[1:])):
            raise ValueError("A quality is not between 0 and 1.")
        for terms, prior in model.usual, model.newcomer:
            if len(terms) > _MOST_TERMS or max(map(abs, prior)) > _MOST_WEIGHT:
                raise ValueError("There are too many routes, or a weight is too large.")
            for term in terms:
                _check_term(term, model.way[0])
    if len({model.way for model in models}) < len(models):
        raise ValueError("Two sets of routes predict the same.")


def _check_term(term: Term, start: str) -> None:
    route, (early, late, sharpness) = term.route, term.weighting
    if not 0 < len(route) <= _MOST_STEPS:
        raise ValueError(f"A route has no step, or more than {_MOST_STEPS}.")
    if route[0].giver != start or any(a.receiver != b.giver for a, b in pairwise(route)):
        raise ValueError(f"The steps of a route from {start} do not join.")
    if not (
        _are_shares(early, late, term.reach, term.low / _MOST_WEIGHT, term.high / _MOST_WEIGHT)
        and 1 <= sharpness <= _MOST_SHARPNESS
        and term.median >= _LEAST_MEDIAN
    ):
        raise ValueError("A weight of a route is out of range.")


def _are_shares(*numbers: float) -> bool:
    return all(0 <= number <= 1 + 1e-9 for number in numbers)
