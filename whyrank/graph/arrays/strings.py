"""Array types, and the few array helpers that every layer needs."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.integer[Any]]
Floats = NDArray[np.float64]
Singles = NDArray[np.float32]
Mask = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Strings:
    """Many strings as one UTF-8 buffer, so that they can be memory-mapped."""

    data: NDArray[np.uint8]
    offsets: Ints

    @classmethod
    def of(cls, strings: Iterable[str]) -> Self:
        listed = strings if isinstance(strings, list) else list(strings)
        joined, offsets = "".join(listed), np.zeros(len(listed) + 1, np.int64)
        sizes = map(len, listed if joined.isascii() else map(str.encode, listed))
        np.cumsum(np.fromiter(sizes, np.int64, len(listed)), out=offsets[1:])
        return cls(np.frombuffer(joined.encode(), np.uint8), offsets)

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __getitem__(self, index: int | np.integer[Any]) -> str:
        return self.data[self.offsets[index] : self.offsets[index + 1]].tobytes().decode()

    def __iter__(self) -> Iterator[str]:
        data = self.data.tobytes()
        return (data[start:end].decode() for start, end in pairwise(self.offsets.tolist()))

    def take(self, indices: Ints) -> list[str]:
        return [self[index] for index in indices.tolist()]

    def picked(self, indices: Ints) -> "Strings":
        """As `take`, for many."""
        chosen = self.to_arrow().take(_arrow_integers(indices))
        _, offsets, data = chosen.buffers()
        bounds = np.frombuffer(offsets, np.int64, len(chosen) + 1)
        return Strings(np.frombuffer(data, np.uint8, bounds[-1]), bounds)

    def order(self) -> Ints:
        """The positions that sort the strings. UTF-8 bytes sort as Python's strings do."""
        from pyarrow import compute

        return np.from_dlpack(compute.sort_indices(self.to_arrow())).astype(int)

    def ranks(self) -> Ints:
        """Each string's place among the distinct ones, sorted."""
        from pyarrow import compute

        ranks: Ints = np.from_dlpack(compute.rank(self.to_arrow(), tiebreaker="dense")).astype(int)
        return ranks - 1

    def to_arrow(self) -> Any:
        import pyarrow as pa

        return pa.LargeStringArray.from_buffers(
            len(self), pa.py_buffer(self.offsets), pa.py_buffer(self.data)
        )

    def equal_to(self, string: str) -> Ints:
        """The positions of `string`, in any order of strings."""
        wanted = string.encode(errors="replace")
        found: Ints = np.flatnonzero(np.diff(self.offsets) == len(wanted))
        for at, byte in enumerate(wanted):
            if not len(found := found[self.data[self.offsets[found] + at] == byte]):
                break
        return found

    def find(self, string: str) -> int | None:
        """The position of `string`, given that the strings are sorted."""
        position = bisect_left(self, string)
        return position if position < len(self) and self[position] == string else None


def _arrow_integers(values: Ints) -> Any:
    """`pyarrow.array` would import pandas, which takes longer than most graphs do."""
    import pyarrow as pa

    data = pa.py_buffer(np.ascontiguousarray(values, np.int64))
    return pa.Array.from_buffers(pa.int64(), len(values), [None, data])


def stable_order(keys: Ints) -> Ints:
    """A stable `argsort` of keys that are not negative. Sorting values is several times quicker."""
    bits = len(keys).bit_length()
    if int(keys.max(initial=0)).bit_length() + bits > 63:
        return np.argsort(keys, kind="stable")
    packed = keys.astype(np.int64) << bits
    packed += np.arange(len(keys))
    packed.sort()
    packed &= (1 << bits) - 1
    return packed


def row_starts(rows: Ints, count: int) -> Ints:
    """The CSR row pointer for entries that lie in `rows`."""
    starts = np.zeros(count + 1, np.int64)
    np.cumsum(np.bincount(rows, minlength=count), out=starts[1:])
    return starts


def row_entries(starts: Ints, rows: Ints) -> Ints:
    """The positions of all entries of the given CSR rows, row after row."""
    first, lengths = starts[rows], starts[rows + 1] - starts[rows]
    before = np.cumsum(lengths) - lengths
    return np.asarray(np.arange(lengths.sum()) + np.repeat(first - before, lengths))


def largest(values: Floats, count: int | None = None) -> Ints:
    """The positions of the `count` largest positive values, best first, ties by position.

    Values that agree to about ten digits tie, so rounding noise never decides an order.
    """
    candidates = np.flatnonzero(values > 0)
    if count and count < len(candidates):
        threshold = np.partition(values[candidates], -count)[-count]
        candidates = candidates[values[candidates] >= threshold * (1 - 1e-9)]
    rounded = np.round(np.log(values[candidates]), 10)
    return candidates[np.argsort(-rounded, kind="stable")][:count]
