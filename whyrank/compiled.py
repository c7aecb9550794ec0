"""The one way that kernels are compiled: by Numba, once per install, releasing the GIL."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, ParamSpec, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba.core import caching, cgutils, event
from numba.core.runtime import rtsys
from numba.extending import intrinsic

from whyrank import progress

P = ParamSpec("P")
R = TypeVar("R")


class _Notice(event.Listener):  # type: ignore[misc]
    """Numba raises this event only where its cache has nothing."""

    is_given = False

    def on_start(self, compiling: Any) -> None:
        if not self.is_given and compiling.data["dispatcher"].py_func.__module__.startswith(
            "whyrank"
        ):
            self.is_given = True
            progress.log.info(
                "Compiling this step for your machine. That takes a few seconds, and is then kept."
            )

    def on_end(self, compiling: Any) -> None:
        pass


event.register("numba:compile", _Notice())


class _Cache(caching.FunctionCache):  # type: ignore[misc]
    def load_overload(self, signature: Any, context: Any) -> Any:
        # Numba would first set up its whole compiler, and SciPy, which takes half a second.
        # Machine code needs only the runtime.
        rtsys.initialize(context)
        try:
            with self._guard_against_spurious_io_errors():
                return self._load_overload(signature, context)
        except (ImportError, AttributeError):  # The entry names a class that an upgrade has moved.
            self.flush()
        return None

    def save_overload(self, *arguments: Any) -> None:
        with suppress(OSError):  # On a full disk, the next process compiles again.
            super().save_overload(*arguments)


def _cached(function: Callable[P, R], **options: object) -> Callable[P, R]:
    compiled = numba.njit(nogil=True, **options)(function)
    if not numba.config.DISABLE_JIT:
        with suppress(RuntimeError):  # No folder can be written, as in a read-only container.
            compiled._cache = _Cache(function)
    return cast(Callable[P, R], compiled)


def dividing_kernel(function: Callable[P, R]) -> Callable[P, R]:
    """A kernel that never divides by 0, and so saves the check."""
    return _cached(function, error_model="numpy")


def kernel(function: Callable[P, R]) -> Callable[P, R]:
    # No fast-math: infinity means "unreachable" in several kernels.
    return _cached(function)


def inlined(function: Callable[P, R]) -> Callable[P, R]:
    """For a kernel's innermost helper, where a call would count references to its arrays."""
    return cast(Callable[P, R], numba.njit(inline="always")(function))


def summing_kernel(function: Callable[P, R]) -> Callable[P, R]:
    """A kernel that may add in any order and never checks a divisor, so that it is vectorised."""
    return _cached(function, fastmath={"reassoc"}, error_model="numpy")


def _prefetch(_: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        address = builder.gep(data, [context.cast(builder, arguments[1], index, numba.intp)])
        pointer, word = ir.IntType(8).as_pointer(), ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [pointer, word, word, word])
        hint = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(hint, [builder.bitcast(address, pointer), word(0), word(3), word(1)])

    return numba.void(array, index), generate


# In a kernel, prefetch(array, index) asks the processor to fetch an item that is needed soon.
prefetch: Callable[[Any, Any], None] = intrinsic(_prefetch)


@kernel
def popcount(word: np.uint64) -> int:
    """The compiler turns this into the processor's own instruction."""
    word = word - ((word >> np.uint64(1)) & np.uint64(0x5555555555555555))
    pairs = np.uint64(0x3333333333333333)
    word = (word & pairs) + ((word >> np.uint64(2)) & pairs)
    word = (word + (word >> np.uint64(4))) & np.uint64(0x0F0F0F0F0F0F0F0F)
    return int(np.int64((word * np.uint64(0x0101010101010101)) >> np.uint64(56)))
