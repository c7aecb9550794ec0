"""One step of a route, and what its flow adds to a score.

Flows are single precision, for one start or for a row of 16 side by side. Nodes are taken in the
order of their places, so that a start's flows are the same to the last bit in either form.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from whyrank.analytics.shared.solver.vectors import lowest_bit, row, set_row
from whyrank.compiled import dividing_kernel, inlined
from whyrank.graph.arrays import Ints, Mask, Singles

_ONE, _TWO, _LN_2 = np.float32(1), np.float32(2), np.float32(np.log(2))
_THIRD, _FIFTH, _SEVENTH = np.float32(1 / 3), np.float32(1 / 5), np.float32(1 / 7)
_ROOT_OF_HALF = np.float32(0.5**0.5).view(np.int32)


@dividing_kernel
def spread(
    first_runs: Ints, first_arcs: Ints, channels: Ints, neighbours: Ints, weights: Singles,
    channel: int, opposite: int, giving: Singles, taking: Singles,
    places: Ints, flows: Singles, sums: Singles, is_reached: NDArray[np.uint8],
    span: tuple[int, int], starts: Ints, found_places: Ints, found_flows: Singles,
) -> int:  # fmt: skip
    """Passes the `flows` at the `places` along a channel, and returns how many nodes they reach.

    `giving` and `taking` scale each run. The receivers lie in the `span` of places. `sums` and
    `is_reached` are scratch space, and are left as zeros.
    """
    for at in range(len(places)):
        for run in range(first_runs[places[at]], first_runs[places[at] + 1]):
            if channels[run] == channel:
                given = row(flows, at) * giving[run]
                for arc in range(np.uint64(first_arcs[run]), np.uint64(first_arcs[run + 1])):
                    receiver = neighbours[arc]
                    set_row(sums, receiver, row(sums, receiver) + given * weights[arc])
                    is_reached[receiver] = 1
                break
    for lane in range(len(starts)):  # No walk returns to its start.
        sums.reshape(len(sums), -1)[starts[lane], lane] = 0
    count, words = 0, is_reached.view(np.uint64)
    for at in range(span[0] // 8, (span[1] + 7) // 8):
        word, words[at] = words[at], 0
        while word:
            place = 8 * at + np.int64(lowest_bit(word) >> np.uint64(3))
            word &= word - np.uint64(1)
            own, total = np.int64(first_runs[place]), row(sums, place)
            while channels[own] != opposite:
                own += 1
            found_places[count] = place
            set_row(found_flows, count, total * taking[own])
            set_row(sums, place, total - total)
            count += 1
    return count


@inlined
def _logarithm(value: Any) -> Any:
    """Of a value of 1 or more, to single precision. Unlike the library's, it is vectorised."""
    bits = np.float32(value).view(np.int32)
    exponent = np.int32(np.int32(bits - _ROOT_OF_HALF) >> np.int32(23))
    rest = np.int32(bits - np.int32(exponent << np.int32(23))).view(np.float32)
    ratio = (rest - _ONE) / (rest + _ONE)
    square = ratio * ratio
    series = _ONE + square * (_THIRD + square * (_FIFTH + square * _SEVENTH))
    return np.float32(exponent) * _LN_2 + _TWO * ratio * series


@dividing_kernel
def add_logarithms(flows: Singles, scale: np.float32, weight: np.float32, amounts: Singles) -> None:
    """amounts += weight · ln(1 + scale · flows), for flat arrays."""
    for at in range(len(flows)):
        amounts[at] += weight * _logarithm(_ONE + scale * flows[at])


@dividing_kernel
def add_rows(sums: Singles, is_used: Mask, rows: Ints, amounts: Singles) -> None:
    for at in range(len(rows)):
        set_row(sums, rows[at], row(sums, rows[at]) + row(amounts, at))
        is_used[rows[at]] = True


@dividing_kernel
def move_rows(sums: Singles, rows: Ints, found: Singles) -> None:
    """Copies some rows, and leaves zeros in their place."""
    for at in range(len(rows)):
        total = row(sums, rows[at])
        set_row(found, at, total)
        set_row(sums, rows[at], total - total)
