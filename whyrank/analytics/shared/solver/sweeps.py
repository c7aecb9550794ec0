"""Gauss-Seidel sweeps by pushing residuals, for one base set or for a row of several.

Nodes are numbered by place. `rates` holds d times each channel's rate. Where a number is needed for
each lane, it comes as an array with one row.

A search follows each arc about twice at any size of graph. But once the residuals outgrow the
processor's cache, scattered writes wait for main memory, and each arc costs more.
"""

import numpy as np

from whyrank.analytics.shared.solver.vectors import (
    LANES,
    above,
    any_above,
    greater,
    lowest_bit,
    magnitude,
    row,
    set_row,
)
from whyrank.compiled import dividing_kernel, prefetch, summing_kernel
from whyrank.graph.arrays import Floats, Singles
from whyrank.graph.arrays.adjacency import Adjacency

# Nodes are chosen as the bits of a word, with no branch to mispredict.
_WORD = np.uint64(64)
# How many arcs ahead of its use a batch's row of residuals is fetched. A lone solve would gain only
# on a graph that outgrows the cache, by a quarter, which is not worth a second kernel.
_AHEAD = np.uint64(40)


@dividing_kernel
def sweep(
    arcs: Adjacency,
    rates: Floats,
    weights: Floats | None,
    settled: Floats,
    residuals: Floats,
    costs: Singles,
    thresholds: Floats,
    relaxation: float,
) -> int:
    """Settle each residual above threshold × cost, and pass it on. Returns the arcs followed.

    That keeps settled + (I − d·A)⁻¹·residuals as it was. `weights` has the probability behind each
    code, or is None, for which Numba compiles a kernel of its own.
    """
    first_runs, first_arcs, neighbours = arcs.first_runs, arcs.first_arcs, arcs.neighbours
    channels, totals, codes = arcs.channels, arcs.totals, arcs.codes
    followed, one, count = np.uint64(0), np.uint64(1), np.uint64(len(settled))
    threshold, last = row(thresholds, 0), np.uint64(len(neighbours) - 1)
    for word in range((count + _WORD - one) // _WORD):
        start = np.uint64(word) * _WORD
        due, tested = np.uint64(0), start
        if residuals.ndim == 1:  # noqa: SIM102 - Numba drops only a plain test of `ndim`.
            if start + _WORD <= count:
                due, tested = above(residuals, costs, start, threshold), start + _WORD
        for node in range(tested, min(start + _WORD, count)):
            is_due = any_above(magnitude(row(residuals, node)), threshold * costs[node])
            due |= np.uint64(is_due) << (node - start)
        while due:
            giver, due = start + lowest_bit(due), due & (due - one)
            amount = row(residuals, giver) * relaxation
            set_row(residuals, giver, row(residuals, giver) - amount)
            set_row(settled, giver, row(settled, giver) + amount)
            for run in range(np.uint64(first_runs[giver]), np.uint64(first_runs[giver + one])):
                rate, first = rates[channels[run]], np.uint64(first_arcs[run])
                size = first_arcs[run + one] - first
                size *= np.uint64((rate > 0) & (totals[run] > 0))
                followed += size
                part = rate / totals[run]
                each = amount * part
                for arc in range(first, first + size):
                    if residuals.ndim == 2:
                        prefetch(residuals, neighbours[min(arc + _AHEAD, last)] * np.uint64(LANES))
                    receiver = neighbours[arc]
                    # The weight and its total may each be too great or small to multiply by.
                    share = each if weights is None else amount * (part * weights[codes[arc]])
                    set_row(residuals, receiver, row(residuals, receiver) + share)
    return int(np.int64(followed))


@summing_kernel
def measure(residuals: Floats, costs: Singles, passed: Singles) -> Floats:
    """Three rows: Σ |residual|·passed, the greatest |residual| ÷ cost, and Σ residual·passed."""
    found = np.zeros((3, *residuals.shape[1:]), residuals.dtype)
    total = most = signed = row(found, 0)
    for node in range(np.uint64(len(residuals))):
        residual = row(residuals, node)
        total = total + magnitude(residual) * passed[node]
        most = greater(magnitude(residual) * (1 / np.float64(costs[node])), most)
        signed = signed + residual * passed[node]
    set_row(found, 0, total)
    set_row(found, 1, most)
    set_row(found, 2, signed)
    return found


@summing_kernel
def shift(
    settled: Floats, residuals: Floats, values: Singles, their_residuals: Floats, multiples: Floats
) -> None:
    """Move a multiple of x into the settled authority, given x − d·A·x as `their_residuals`."""
    multiple = row(multiples, 0)
    for node in range(np.uint64(len(values))):
        set_row(settled, node, row(settled, node) + multiple * values[node])
        set_row(residuals, node, row(residuals, node) - multiple * their_residuals[node])
