"""Solves many queries in one sweep over the arcs, under rates that change from call to call."""

import numpy as np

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
) -> None:
    """Gauss-Seidel on values = W·values + right_side, a column per query, from `values` as given.

    Ends when a sweep changes the values by at most `stop` of their L1 norm.
    """
    columns = values.shape[1]
    in_fours = columns - columns % 4
    while True:
        change = size = 0.0
        for step in range(len(values)):
            node = np.uint32(len(values) - 1 - step if backward else step)
            arcs = range(np.uint64(starts[node]), np.uint64(starts[node + 1]))
            # Four queries at a time share the cost of reading the arcs.
            for column in range(0, in_fours, 4):
                a = b = c = d = 0.0
                for arc in arcs:
                    other, weight = np.uint32(others[arc]), weights[arc]
                    a += weight * values[other, column]
                    b += weight * values[other, column + 1]
                    c += weight * values[other, column + 2]
                    d += weight * values[other, column + 3]
                for offset, received in enumerate((a, b, c, d)):
                    total = received + right_side[node, column + offset]
                    change += abs(total - values[node, column + offset])
                    size += abs(total)
                    values[node, column + offset] = total
            for column in range(in_fours, columns):
                total = right_side[node, column]
                for arc in arcs:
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
