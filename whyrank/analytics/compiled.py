"""The one way that kernels are compiled: by Numba, once per install, releasing the GIL."""

from collections.abc import Callable
from typing import ParamSpec, TypeVar, cast

import numba

P = ParamSpec("P")
R = TypeVar("R")


def kernel(function: Callable[P, R]) -> Callable[P, R]:
    # No fast-math: infinity means "unreachable" in several kernels.
    return cast(Callable[P, R], numba.njit(cache=True, nogil=True)(function))
