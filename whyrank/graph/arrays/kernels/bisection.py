"""Finds many strings in a sorted column of them."""

import numpy as np
from numpy.typing import NDArray

from whyrank.compiled import kernel
from whyrank.graph.arrays import Ints


@kernel
def find_sorted(
    data: NDArray[np.uint8], offsets: Ints, wanted: NDArray[np.uint8], bounds: Ints
) -> Ints:
    """The position of each wanted string, or -1."""
    found = np.full(len(bounds) - 1, -1, np.int64)
    for number in range(len(found)):
        start, size = bounds[number], bounds[number + 1] - bounds[number]
        low, high = 0, len(offsets) - 1
        while low < high:
            middle, at = (low + high) // 2, 0
            first, length = offsets[middle], offsets[middle + 1] - offsets[middle]
            while at < min(size, length) and data[first + at] == wanted[start + at]:
                at += 1
            if at == size == length:
                found[number] = middle
                break
            if at == length or (at < size and data[first + at] < wanted[start + at]):
                low = middle + 1
            else:
                high = middle
    return found
