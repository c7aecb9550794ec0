"""Solves many queries in one sweep over the arcs, under rates that change from call to call.

Values are rows from `vectors.zero_rows`, with a lane for each query.
"""

import numpy as np

from whyrank.analytics.shared.solver.vectors import any_above, magnitude, row, set_row
from whyrank.compiled import kernel
from whyrank.graph.arrays import Floats, Ints


@kernel
def relax(
    starts: Ints,
    others: Ints,
    weights: Floats,
    values: Floats,
    right_side: Floats,
    stop: float,
    backward: bool,
) -> bool:
    """One Gauss-Seidel sweep on values = W·values + right_side.

    Returns whether it changed any lane by more than `stop` of its L1 norm.
    """
    change = size = row(values, 0) * 0.0
    for step in range(len(values)):
        node = np.uint64(len(values) - 1 - step if backward else step)
        total = row(right_side, node)
        for arc in range(np.uint64(starts[node]), np.uint64(starts[node + np.uint64(1)])):
            total = total + row(values, others[arc]) * weights[arc]
        change, size = change + magnitude(total - row(values, node)), size + magnitude(total)
        set_row(values, node, total)
    return any_above(change, size * stop)


@kernel
def channel_products(
    givers: Ints, receivers: Ints, channels: Ints, shares: Floats, r: Floats, y: Floats, count: int
) -> Floats:
    """yᵀ·A_t·r, with a row for each channel t and a lane for each query."""
    products = np.zeros((count, r.shape[1]))
    for arc in range(len(givers)):
        product = row(y, receivers[arc]) * row(r, givers[arc]) * shares[arc]
        set_row(products, channels[arc], row(products, channels[arc]) + product)
    return products
