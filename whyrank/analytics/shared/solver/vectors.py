"""A cache line of floats as one value in a kernel, which Numba does not vectorise by itself.

LLVM turns each operation into the widest instructions that the processor has. The row of a flat
array is a plain number, so one kernel compiles both for one solve and for several side by side.
"""

import operator
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic, models, overload, register_model
from numpy.typing import DTypeLike, NDArray

from whyrank.compiled import inlined

LINE = 64  # Bytes.
# Of double precision. A row holds twice as many of single precision.
LANES = LINE // 8


def zero_rows(count: int, dtype: DTypeLike = np.float64) -> NDArray[Any]:
    """An array of which each row fills one cache line."""
    memory = np.zeros((count + 1) * LINE, np.uint8)
    start = -memory.ctypes.data % LINE
    return memory[start : start + count * LINE].view(dtype).reshape(count, -1)


class Vector(numba.types.Type):  # type: ignore[misc]
    def __init__(self, dtype: Any) -> None:
        self.dtype, self.count = dtype, 8 * LINE // dtype.bitwidth
        super().__init__(f"Vector({dtype})")


@register_model(Vector)
class _InRegisters(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Vector) -> None:
        element = manager.lookup(kind.dtype).get_value_type()
        super().__init__(manager, kind, ir.VectorType(element, kind.count))


def _row_type(rows: Any) -> Any:
    return rows.dtype if rows.ndim == 1 else Vector(rows.dtype)


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    rows, index = signature.args[:2]
    data = context.make_array(rows)(context, builder, arguments[0]).data
    first = builder.bitcast(data, context.get_value_type(_row_type(rows)).as_pointer())
    return builder.gep(first, [context.cast(builder, arguments[1], index, numba.intp)])


def _row(_: Any, rows: Any, index: Any) -> Any:
    def generate(*call: Any) -> Any:
        return call[1].load(_address(*call), align=4)

    return (_row_type(rows)(rows, index), generate) if rows.layout == "C" else None


def _set_row(_: Any, rows: Any, index: Any, value: Any) -> Any:
    def generate(*call: Any) -> None:
        call[1].store(call[3][2], _address(*call), align=4)

    fits = rows.layout == "C" and value == _row_type(rows)
    return (numba.void(rows, index, value), generate) if fits else None


def _broadcast(builder: Any, number: Any, kind: Any) -> Any:
    word = ir.IntType(32)
    first = builder.insert_element(kind(ir.Undefined), number, word(0))
    return builder.shuffle_vector(first, first, ir.VectorType(word, kind.count)(None))


def _lanewise(build: Callable[..., Any], result: Any = None) -> Any:
    """An operation on a vector and either another or a number, which counts for every lane."""

    def typed(_: Any, left: Any, right: Any) -> Any:
        def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
            first, second = arguments
            if right != left:
                second = _broadcast(
                    builder, context.cast(builder, second, right, left.dtype), first.type
                )
            return build(builder, first, second)

        return (result or left)(left, right), generate

    return intrinsic(typed)


def _greater(builder: Any, first: Any, second: Any) -> Any:
    # These flags let LLVM vectorise a running maximum.
    flags = ("nnan", "nsz")
    return builder.select(
        builder.fcmp_ordered(">", first, second, flags=flags), first, second, flags=flags
    )


def _any_above(builder: Any, first: Any, second: Any) -> Any:
    bits = ir.IntType(getattr(first.type, "count", 1))
    lanes = builder.bitcast(builder.fcmp_ordered(">", first, second), bits)
    return builder.icmp_unsigned("!=", lanes, bits(0))


def _above(_: Any, values: Any, scales: Any, start: Any, factor: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        def loaded(at: int) -> Any:
            data = context.make_array(signature.args[at])(context, builder, arguments[at]).data
            kind = ir.VectorType(context.get_value_type(signature.args[at].dtype), 64)
            first = builder.gep(data, [arguments[2]])
            return builder.load(builder.bitcast(first, kind.as_pointer()), align=4)

        doubles = loaded(0)
        bars = builder.fpext(loaded(1), doubles.type)
        bars = builder.fmul(bars, _broadcast(builder, arguments[3], doubles.type))
        magnitudes = _greater(builder, doubles, builder.fneg(doubles))
        return builder.bitcast(builder.fcmp_ordered(">", magnitudes, bars), ir.IntType(64))

    fits = (values.dtype, scales.dtype) == (numba.float64, numba.float32)
    signature = numba.uint64(values, scales, numba.uint64, numba.float64)
    return (signature, generate) if fits and values.layout == scales.layout == "C" else None


def _total(_: Any, vector: Any) -> Any:
    def generate(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        word = ir.IntType(32)
        sums = [builder.extract_element(arguments[0], word(at)) for at in range(vector.count)]
        while half := len(sums) // 2:
            sums = list(map(builder.fadd, sums[:half], sums[half:]))
        return sums[0]

    return vector.dtype(vector), generate


def _lowest_bit(_: Any, word: Any) -> Any:
    def generate(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(1))

    return numba.uint64(numba.uint64), generate


def _define(symbol: Callable[..., Any], instruction: str) -> None:
    operation = _lanewise(lambda builder, *both: getattr(builder, instruction)(*both))

    def for_vectors(left: Any, right: Any) -> Any:
        return (lambda left, right: operation(left, right)) if isinstance(left, Vector) else None

    overload(symbol, strict=False)(for_vectors)


for _symbol, _instruction in (operator.add, "fadd"), (operator.sub, "fsub"), (operator.mul, "fmul"):
    _define(_symbol, _instruction)

# For use in kernels, on arrays from `zero_rows`.
row: Callable[[Any, Any], Any] = intrinsic(_row)
set_row: Callable[[Any, Any, Any], None] = intrinsic(_set_row)
greater: Callable[[Any, Any], Any] = _lanewise(_greater)
any_above: Callable[[Any, Any], bool] = _lanewise(_any_above, numba.boolean)
total: Callable[[Any], float] = intrinsic(_total)
# above(values, scales, start, factor) has a bit for each of 64 items: |value| > factor × scale.
above: Callable[[Any, Any, Any, float], Any] = intrinsic(_above)
lowest_bit: Callable[[Any], Any] = intrinsic(_lowest_bit)


@inlined
def magnitude(vector: Any) -> Any:
    return greater(vector, vector * -1.0)
