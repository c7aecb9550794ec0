"""A column of strings."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from whyrank.graph.arrays import Ints, kernels

# From this many on, strings are found by a kernel, which takes a while to load.
_MANY = 16
_LANDMARKS = 1024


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

    @classmethod
    def blank(cls, count: int) -> Self:
        return cls(np.zeros(0, np.uint8), np.zeros(count + 1, np.int64))

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __getitem__(self, index: int | np.integer[Any]) -> str:
        return self._encoded(int(index)).decode()

    def __iter__(self) -> Iterator[str]:
        data = self.data.tobytes()
        return (data[start:end].decode() for start, end in pairwise(self.offsets.tolist()))

    def take(self, indices: Ints) -> list[str]:
        data, starts, ends = self.data.data, self.offsets[indices], self.offsets[1:][indices]
        spans = zip(starts.tolist(), ends.tolist(), strict=True)
        return [str(data[start:end], "utf-8") for start, end in spans]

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
        wanted, (step, landmarks) = string.encode(errors="surrogatepass"), self._landmarks
        after = bisect_left(landmarks, wanted) * step
        near = max(after - step + 1, 0), min(after, len(self))
        position = bisect_left(range(len(self)), wanted, *near, key=self._encoded)
        return position if position < len(self) and self._encoded(position) == wanted else None

    @cached_property
    def _landmarks(self) -> tuple[int, list[bytes]]:
        """Evenly spaced strings, among which most steps of a bisection need no Python."""
        step = len(self) // _LANDMARKS + 1
        return step, [self._encoded(at) for at in range(0, len(self), step)]

    def _encoded(self, at: int) -> bytes:
        offsets = self.offsets.data
        return self.data.data[offsets[at] : offsets[at + 1]].tobytes()

    def find_each(self, strings: list[str]) -> Ints:
        """As `find`, with -1 for a string that is absent."""
        if len(strings) >= _MANY:
            with suppress(UnicodeEncodeError):
                wanted = Strings.of(strings)
                return kernels.find_sorted(self.data, self.offsets, wanted.data, wanted.offsets)
        return np.array([-1 if at is None else at for at in map(self.find, strings)], np.int64)


def _arrow_integers(values: Ints) -> Any:
    """`pyarrow.array` would import pandas, which takes longer than most graphs do."""
    import pyarrow as pa

    data = pa.py_buffer(np.ascontiguousarray(values, np.int64))
    return pa.Array.from_buffers(pa.int64(), len(values), [None, data])
