"""Fits the weights of routes, so that each hidden partner outscores its rivals."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse
from threadpoolctl import threadpool_limits

from whyrank.analytics.routes.examples import Examples
from whyrank.analytics.routes.scores import SCALES
from whyrank.graph.arrays import Floats
from whyrank.graph.route_model import Prior, Scorer, Term
from whyrank.workers import stop_if_abandoned

_GAMMA, _ITERATIONS, _NEGLIGIBLE = 0.25, 60, 0.01


def fit(examples: Examples, terms: Sequence[Term]) -> Scorer:
    """No route weighs less than 0, so each is a reason. Those near 0 are dropped.

    With p the softmax chance of a hidden partner, the loss is (1 − p^γ) / γ, plus |w|². Unlike
    −ln p it is bounded, so partners that no route can find do not bend the top of the list.
    """
    from scipy import optimize

    flows, is_partner = examples.flows, examples.is_partner
    found = flows[is_partner].tocsc()
    medians, reaches = _medians(found), np.diff(found.indptr) / found.shape[0]
    curves = [_curve(flows, scale / medians) for scale in SCALES]
    features = sparse.hstack([*curves, sparse.csr_array(examples.traits)], "csr", np.float32)
    groups, rivals = examples.groups, examples.counts * ~is_partner
    own = groups[is_partner]
    shares = np.bincount(own)[own] ** -0.5  # A start with many partners must not drown the others.
    # With each column scaled by its size, the optimiser takes fewer steps.
    sizes = np.sqrt(features[is_partner].power(2).T @ shares + 2)

    def loss(scaled: Floats) -> tuple[float, Floats]:
        stop_if_abandoned()
        weights = scaled / sizes
        odds = np.exp((features @ weights.astype(np.float32)).clip(-300, 300), dtype=np.float64)
        whole = odds[is_partner] + np.bincount(groups, rivals * odds)[own]
        chances = odds[is_partner] / whole
        pulls = shares * chances**_GAMMA
        slopes = rivals * odds * np.bincount(own, pulls / whole, groups.max() + 1)[groups]
        slopes[is_partner] = pulls * (chances - 1)
        gradient = features.T @ slopes.astype(np.float32) + 2 * weights
        return (shares - pulls).sum() / _GAMMA + weights @ weights, gradient / sizes

    is_route = np.arange(len(sizes)) < len(SCALES) * len(terms)
    with threadpool_limits(1, "blas"):  # On so few weights, more threads double the time.
        solved = optimize.minimize(
            loss, np.zeros(len(sizes)), jac=True, method="L-BFGS-B",
            bounds=optimize.Bounds(np.where(is_route, 0, -np.inf)),
            options={"maxiter": _ITERATIONS, "ftol": 1e-5},
        )  # fmt: skip
    weights = solved.x / sizes
    lows, highs = weights[is_route].reshape(len(SCALES), -1).tolist()
    fitted = [
        Term(term.route, term.weighting, *curve)
        for term, *curve in zip(terms, medians.tolist(), lows, highs, reaches.tolist(), strict=True)
    ]
    return Scorer(
        tuple(t for t in fitted if t.low + t.high > _NEGLIGIBLE),
        Prior(*weights[~is_route].tolist()),
    )


def _medians(columns: Any) -> Floats:
    """Of the entries that each column has."""
    entries = np.split(columns.data, columns.indptr[1:-1])
    return np.array([np.median(each) if len(each) else 1 for each in entries]).clip(1e-30)


def _curve(flows: Any, scales: Floats) -> Any:
    curve = flows.copy()
    curve.data = np.log1p(flows.data * scales.astype(np.float32)[flows.indices])
    return curve
