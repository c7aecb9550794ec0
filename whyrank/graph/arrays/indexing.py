"""Sorts, searches and selects in plain arrays."""

import numpy as np

from whyrank.graph.arrays import Floats, Ints, Mask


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
    first = starts[rows].astype(np.int64)
    lengths = starts[rows + 1].astype(np.int64) - first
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


def places_in(ordered: Ints, wanted: Ints) -> tuple[Ints, Mask]:
    """Where those of `wanted` stand that a sorted array holds, and which of them it does."""
    if not len(ordered):
        return wanted[:0], np.zeros(len(wanted), bool)
    places = ordered.searchsorted(wanted.astype(ordered.dtype, copy=False))
    is_held = ordered.take(places, mode="clip") == wanted
    return places[is_held], is_held


def merged_runs(values: Ints) -> tuple[Ints, Ints]:
    """The distinct values in order, and each value's place among them. Quick on sorted runs."""
    order = values.argsort(kind="stable")
    ordered, is_new = values[order], np.ones(len(values), bool)
    np.not_equal(ordered[1:], ordered[:-1], out=is_new[1:])
    places = np.empty(len(values), np.int64)
    places[order] = is_new.cumsum() - 1
    return ordered[is_new], places


def distinct(values: Ints) -> Ints:
    """As `np.unique`, whose hashing is some twenty times slower on many integers."""
    values = np.sort(values)
    return values.compress(np.diff(values, prepend=values[:1] - 1) != 0)
