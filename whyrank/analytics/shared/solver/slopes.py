"""Authority together with its derivatives, in the lanes of one row (forward differentiation).

∂r/∂rateₜ = d·A·∂r/∂rateₜ + d·Aₜ·r, so a derivative flows like authority, and is fed by it along
its own channel. The results are rough and carry no bound: they guide learning, and rank nothing.
"""

from collections.abc import Sequence

import numpy as np

from whyrank.analytics.shared.solver.flow import Flow
from whyrank.analytics.shared.solver.sweeps import measure
from whyrank.analytics.shared.solver.vectors import (
    LANES,
    any_above,
    magnitude,
    row,
    set_row,
    zero_rows,
)
from whyrank.compiled import dividing_kernel, prefetch
from whyrank.graph.arrays import Floats, Ints, Singles
from whyrank.graph.arrays.adjacency import Adjacency
from whyrank.graph.rates import SLACK
from whyrank.workers import stop_if_abandoned

# The first lane of single precision holds the authority itself.
_OTHER_LANES = 2 * LANES - 1
# A sweep skips a node whose residuals are below this part of the mean, for its cost.
_SKIP = 0.8
_AHEAD = np.uint64(40)


def with_slopes(
    flow: Flow,
    owns: Sequence[tuple[Ints, Floats]],
    dampings: Sequence[float],
    channels: Ints,
    steps: Floats,
    tolerance: float,
) -> Floats:
    """A row for each place. The first column is the authority from `owns[0]`, which is (1 − d)·s.

    The next are its changes where each further one of `owns` is added, under its own of the
    `dampings`. The last are its changes for the `steps` of the rates of some `channels`.
    """
    width, blocks = len(owns) + len(steps), list[Floats]()
    for first in range(1, max(width, 2), _OTHER_LANES):
        columns = [0, *range(first, min(first + _OTHER_LANES, width))]
        values, residuals = (zero_rows(flow.node_count, np.float32) for _ in range(2))
        # A row for each channel, and a last one for the relative change of the damping.
        feeds = zero_rows(len(flow.rates) + 1, np.float32)
        for lane, column in enumerate(columns):
            if (at := column - len(owns)) < 0:
                residuals[flow.arcs.places[owns[column][0]], lane] = owns[column][1]
                feeds[-1, lane] = dampings[column] / flow.damping - 1 if column else 0
            else:
                feeds[channels[at], lane] = flow.damping * steps[at]
        _solve(flow, feeds, values, residuals, tolerance)
        values += residuals
        blocks.append(values[:, 1 if blocks else 0 : len(columns)])
    return blocks[0] if len(blocks) == 1 else np.hstack(blocks)


def _solve(flow: Flow, feeds: Floats, values: Floats, residuals: Floats, tolerance: float) -> None:
    costs, passed, total_cost = flow.bound.costs, flow.bound.passed, flow.bound.total_cost
    matrix = flow.arcs, flow.rates, flow.weights, flow.damping
    threshold = 0.0  # All that starts is pushed, as even a closed channel has a derivative.
    while True:
        stop_if_abandoned()
        _push(*matrix, feeds, values, residuals, costs, threshold)
        left = float(measure(residuals, costs, passed)[0].max())
        if left <= tolerance * (1 - flow.damping):
            return
        threshold = _SKIP * left / total_cost


@dividing_kernel
def _push(
    arcs: Adjacency, rates: Floats, weights: Floats, damping: float, feeds: Floats,
    values: Floats, residuals: Floats, costs: Singles, threshold: float,
) -> None:  # fmt: skip
    first_runs, first_arcs, neighbours = arcs.first_runs, arcs.first_arcs, arcs.neighbours
    channels, totals, codes = arcs.channels, arcs.totals, arcs.codes
    one, lanes, last = np.uint64(1), np.uint64(values.shape[1]), np.uint64(len(neighbours) - 1)
    for giver in range(np.uint64(len(values))):
        amount, authority = row(residuals, giver), residuals[giver, 0]
        if not any_above(magnitude(amount), threshold * costs[giver]):
            continue
        set_row(residuals, giver, amount * 0.0)
        set_row(values, giver, row(values, giver) + amount)
        first, end = np.uint64(first_runs[giver]), np.uint64(first_runs[giver + one])
        amount, passed = amount + row(feeds, len(rates)) * authority, 0.0
        for run in range(first, end):
            passed += rates[channels[run]] * (totals[run] > 0)
        # Where a node's rates are scaled down to a sum of 1, what one gains they all lose.
        for run in range(first, end if passed > damping * (1 + SLACK) else first):
            amount = amount - row(feeds, channels[run]) * (authority / passed * (totals[run] > 0))
        for run in range(first, end):
            if totals[run] == 0:
                continue
            whole = amount * rates[channels[run]] + row(feeds, channels[run]) * authority
            part = 1 / totals[run]
            each = whole * part
            for arc in range(np.uint64(first_arcs[run]), np.uint64(first_arcs[run + one])):
                receiver = neighbours[arc]
                prefetch(residuals, neighbours[min(arc + _AHEAD, last)] * lanes)
                share = whole * (part * weights[codes[arc]]) if len(codes) else each
                set_row(residuals, receiver, row(residuals, receiver) + share)
