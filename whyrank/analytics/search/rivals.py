"""One cheap look at all nodes, which leaves the few that may be among the best k."""

import math
from collections.abc import Sequence

import numpy as np

from whyrank.analytics.search.base_set import summed
from whyrank.analytics.search.formulas import SATURATION
from whyrank.analytics.search.proof import TIE, leaders, may_reach
from whyrank.analytics.search.scoring import Scoring
from whyrank.analytics.shared.solver.approximation import Approximation, Bounds
from whyrank.analytics.shared.solver.kernels import peaks
from whyrank.compiled import summing_kernel
from whyrank.graph.arrays import Floats, Ints, Mask, Singles
from whyrank.graph.arrays.indexing import distinct

# With this many base nodes for each result, the best of them are close to the best of all.
_ENOUGH_FOR_A_BAR = 20
# From 0 to 1, log₂(1 + x) is at most x + _BULGE·x·(1 − x) + _BULGE_ERROR.
_BULGE, _BULGE_ERROR = 0.35, 0.0075


def first_rivals(scoring: Scoring, estimates: Sequence[Approximation], spans: Ints, k: int) -> Ints:
    """Their positions, in order."""
    if not scoring.follows_authority:
        return _within(scoring, np.arange(scoring.graph.node_count, dtype=np.int32), spans)
    return (_rivals_for_all if scoring.matches_all else _rivals_for_any)(
        scoring, estimates, spans, k
    )


def _rivals_for_any(
    scoring: Scoring, estimates: Sequence[Approximation], spans: Ints, k: int
) -> Ints:
    """The base set and the leaders set a bar, which another node passes only by its authority."""
    arcs, known = scoring.graph.adjacency, _base_nodes(scoring, spans)
    bounds = [estimate.bounds() for estimate in estimates]
    if len(known) < _ENOUGH_FOR_A_BAR * k:
        known = _joined(known, arcs.positions[leaders(bounds[0], spans, k)[0]])
    bar, is_rival = _bar_among(scoring, estimates, known, k)
    for each in bounds:
        is_rival[arcs.positions[may_reach(each, spans, bar, each.spread)]] = True
    return is_rival.nonzero()[0].astype(np.int32)


def _rivals_for_all(
    scoring: Scoring, estimates: Sequence[Approximation], spans: Ints, k: int
) -> Ints:
    """Outside the base set, a node has at most the nearness of its authority with no discount."""
    positions, gauge = scoring.graph.adjacency.positions, estimates[0].flow.gauge
    gains, ceilings, none = scoring.gains.take(positions), *np.zeros((2, len(positions)))
    for solve, each in zip(scoring.solves, estimates, strict=True):
        state = each.settled, each.residuals, gauge.inflow, each.spread
        _add_nearness(*state, gains, solve.weight, spans, ceilings)
    exact = Bounds(ceilings, none, gauge.inflow, 0.0, peaks(ceilings, none), gauge.peak_inflow)
    promising = positions[leaders(exact, spans, _ENOUGH_FOR_A_BAR * k)[0]]
    known = _joined(_base_nodes(scoring, spans), promising)
    bar, is_rival = _bar_among(scoring, estimates, known, k)
    is_rival[positions[may_reach(exact, spans, bar, 0.0)]] = True
    return is_rival.nonzero()[0].astype(np.int32)


def _joined(nodes: Ints, more: Ints) -> Ints:
    return distinct(np.concatenate([nodes, more]))


def _base_nodes(scoring: Scoring, spans: Ints) -> Ints:
    return _within(scoring, summed([solve.base for solve in scoring.solves]).nodes, spans)


def _within(scoring: Scoring, nodes: Ints, spans: Ints) -> Ints:
    is_wanted = spans.ravel().searchsorted(scoring.graph.adjacency.places[nodes], "right") % 2
    return nodes.compress(is_wanted)


def _bar_among(
    scoring: Scoring, estimates: Sequence[Approximation], nodes: Ints, k: int
) -> tuple[float, Mask]:
    """A score that k of these nodes are sure to have, and which of them may have it."""
    values, errors = scoring.bounded(estimates, nodes)
    bar = np.partition(values - errors, -k)[-k] * (1 - TIE) if len(nodes) >= k else 0.0
    may_pass = np.zeros(scoring.graph.node_count, bool)
    may_pass[nodes[values + errors >= bar]] = True
    return float(bar), may_pass


@summing_kernel
def _add_nearness(
    settled: Floats, residuals: Floats, inflow: Singles, spread: float, gains: Floats,
    weight: float, spans: Ints, ceilings: Floats,
) -> None:  # fmt: skip
    """At least `formulas.nearness`. A float's bits are nearly its logarithm, and are vectorised."""
    scale = weight / math.log(SATURATION) * (1 + 1e-6)
    for span in range(len(spans)):
        for node in range(np.uint64(spans[span, 0]), np.uint64(spans[span, 1])):
            lift = gains[node] * (max(settled[node] + residuals[node], 0.0) + spread * inflow[node])
            lift *= (SATURATION - 1) / (SATURATION + lift)
            bits = np.float32(1 + lift).view(np.int32) - np.float32(1).view(np.int32)
            part = np.int32(bits & (1 << 23) - 1) * 2.0**-23
            binary_log = np.int32(bits) * 2.0**-23 + _BULGE * part * (1 - part) + _BULGE_ERROR
            ceilings[node] += scale * min(lift, binary_log * math.log(2))
