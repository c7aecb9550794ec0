"""Finds the names and synonyms that a run of words spells, by a polynomial hash of its terms."""

import re
import zlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, Self

import numpy as np

from whyrank.graph.arrays import Ints
from whyrank.graph.arrays.columns import Nodes
from whyrank.graph.arrays.strings import Strings
from whyrank.graph.text.occurrences import Occurrences, occurrences_in

# A short name lacks the name's closing bracket: Heat, for Heat (1995).
NameKind = Literal["id", "name", "synonym", "short name"]

_BASE = np.uint64(0x9E3779B97F4A7C15)
_INVERSE = np.uint64(pow(int(_BASE), -1, 1 << 64))
_SYNONYM_SEPARATOR = re.compile(r"[|;\n]")
_CLOSING_BRACKET = re.compile(r"(?<=\S) +\([^()]*\)\.?$")


@dataclass(frozen=True, eq=False)
class NameIndex:
    """The sorted hashes of all spellings, each with its node."""

    keys: Ints
    nodes: Ints
    longest: Ints  # One number: the most words in a spelling.

    @classmethod
    def of(cls, nodes: Nodes, found: Occurrences) -> Self:
        """`found` is of the nodes' texts, whose first lines are the names."""
        others = [
            (node, spelling)
            for node in _with_other_spellings(nodes).tolist()
            for kind, spelling in spellings(nodes, node)
            if kind != "name"
        ]
        keys, owners, longest = _first_lines(found)
        if others:
            texts = Strings.of(f"{spelling}\n" for _, spelling in others)
            more, at, length = _first_lines(occurrences_in(texts))
            keys, longest = np.r_[keys, more], max(longest, length)
            owners = np.r_[owners, np.array([node for node, _ in others])[at]]
        order = np.argsort(keys)
        return cls(keys[order], owners[order].astype(np.int32), np.array([longest]))

    def bearers(self, terms: Sequence[str]) -> list[int]:
        """The nodes that have the hash of all these terms."""
        if not 0 < len(terms) <= self.longest[0]:
            return []
        key, base = 0, int(_BASE)
        for term in reversed(terms):
            key = (key * base + _term_hash(term)) % (1 << 64)
        return self._with_key(np.uint64(key))

    def candidates(self, terms: Sequence[str]) -> Iterator[tuple[int, int, list[int]]]:
        """Each run terms[start:end] whose hash some nodes have, with those nodes."""
        count, longest = len(terms), min(len(terms), int(self.longest[0]))
        if not longest:
            return
        sums = np.zeros(count + 1, np.uint64)
        np.cumsum(_term_hashes(terms) * _powers(_BASE, count), out=sums[1:])
        ends = np.arange(count)[:, None] + np.arange(1, longest + 1)
        keys = (sums.take(ends, mode="clip") - sums[:-1, None]) * _powers(_INVERSE, count)[:, None]
        is_known = (self.keys.take(self.keys.searchsorted(keys), mode="clip") == keys) & (
            ends <= count
        )
        for start, more in np.argwhere(is_known).tolist():
            yield start, start + more + 1, self._with_key(keys[start, more])

    def _with_key(self, key: np.uint64) -> list[int]:
        first = self.keys.searchsorted(key)
        if first == len(self.keys) or self.keys[first] != key:
            return []
        return sorted(set(self.nodes[first : self.keys.searchsorted(key, "right")].tolist()))


def spellings(nodes: Nodes, node: int) -> Iterator[tuple[NameKind, str]]:
    yield "name", (name := nodes.names[node])
    for synonym in filter(None, map(str.strip, _SYNONYM_SEPARATOR.split(nodes.synonyms[node]))):
        yield "synonym", synonym
    if (short := _CLOSING_BRACKET.sub("", name)) != name:
        yield "short name", short.replace("\n", " ")


def _with_other_spellings(nodes: Nodes) -> Ints:
    ends, data = nodes.names.offsets[1:], nodes.names.data
    chosen = np.diff(nodes.synonyms.offsets) > 0
    for back in (1, 2) if len(data) else ():
        chosen |= data.take(ends - back, mode="clip") == ord(")")
    return np.flatnonzero(chosen)


def _first_lines(found: Occurrences) -> tuple[Ints, Ints, int]:
    """The hash of each first line that has words, its text, and the most words in one."""
    wanted = found.in_first_line & ~found.is_symbol
    owners = found.owners[wanted]
    places = found.positions[wanted] - found.text_starts[owners]
    longest, firsts = int(places.max(initial=-1)) + 1, np.flatnonzero(places == 0)
    summands = _term_hashes(found.terms)[found.uses[wanted]] * _powers(_BASE, longest)[places]
    return np.add.reduceat(summands, firsts), owners[firsts], longest


def _term_hash(term: str) -> int:
    # Python's own hash differs from process to process, and these are stored.
    return zlib.crc32(term.encode()) + 1


def _term_hashes(terms: Iterable[str]) -> Ints:
    return np.fromiter(map(_term_hash, terms), np.uint64)


def _powers(base: np.uint64, count: int) -> Ints:
    """1, base, base², and so on, modulo 2⁶⁴."""
    factors = np.full(count, base)
    factors[:1] = 1
    return factors.cumprod()
