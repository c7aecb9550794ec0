"""Solves many queries in one sweep over the arcs, under rates that change from call to call."""

import numpy as np

from whyrank.analytics.compiled import kernel
from whyrank.graph.arrays import Floats, Ints


@kernel
def relax(
    starts: Ints, others: Ints, weights: Floats, values: Floats, right_side: Floats, stop: float
) -> None:
    """Gauss-Seidel on values = W·values + right_side, a column per query, from `values` as given.

    Ends when a sweep changes the values by at most `stop` of their L1 norm.
    """
    columns = values.shape[1]
    while True:
        change = size = 0.0
        for node in range(len(values)):
            for column in range(columns):
                total = right_side[node, column]
                for arc in range(np.uint64(starts[node]), np.uint64(starts[node + 1])):
                    total += weights[arc] * values[np.uint32(others[arc]), column]
                change += abs(total - values[node, column])
                size += abs(total)
                values[node, column] = total
        if not change > stop * size:
            return


@kernel
def channel_products(
    givers: Ints, receivers: Ints, channels: Ints, shares: Floats, r: Floats, y: Floats, count: int
) -> Floats:
    """yᵀ·A_t·r for each channel t, summed over the queries."""
    products = np.zeros(count)
    for arc in range(len(givers)):
        product = 0.0
        for column in range(r.shape[1]):
            product += y[receivers[arc], column] * r[givers[arc], column]
        products[channels[arc]] += shares[arc] * product
    return products
