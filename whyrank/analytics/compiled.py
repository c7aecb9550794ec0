"""The one way that kernels are compiled: by Numba, once per install, releasing the GIL."""

from collections.abc import Callable
from typing import ParamSpec, TypeVar, cast

import numba
import numpy as np

P = ParamSpec("P")
R = TypeVar("R")


def kernel(function: Callable[P, R]) -> Callable[P, R]:
    # No fast-math: infinity means "unreachable" in several kernels.
    return cast(Callable[P, R], numba.njit(cache=True, nogil=True)(function))


@kernel
def popcount(word: np.uint64) -> int:
    """The compiler turns this into the processor's own instruction."""
    word = word - ((word >> np.uint64(1)) & np.uint64(0x5555555555555555))
    pairs = np.uint64(0x3333333333333333)
    word = (word & pairs) + ((word >> np.uint64(2)) & pairs)
    word = (word + (word >> np.uint64(4))) & np.uint64(0x0F0F0F0F0F0F0F0F)
    return int(np.int64((word * np.uint64(0x0101010101010101)) >> np.uint64(56)))
