"""One table of a database, with what inferring its keys needs to know of its cells."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import PurePath

from whyrank.errors import InputError, listed
from whyrank.graph.records.node_properties import spelled_among
from whyrank.graph.tables.column_types import is_descriptive
from whyrank.graph.tables.numbers import MISSING
from whyrank.graph.tables.rows import Row
from whyrank.loaders.files.delimited import Table
from whyrank.loaders.formats.relational import names

# How databases write no value. `NA` may be Namibia.
_NULLS = frozenset({"NULL", "\\N"})
# The share of a key's values that must differ. Real tables repeat a row now and then.
_UNIQUE = 0.9
_ENDS = (("source", "target"), ("src", "dst"))
_WHOLE = re.compile(r"(-?\d+)\.0+")


class Relation:
    """Columns go by their titles."""

    def __init__(self, table: Table, name: names.Words, columns: Sequence[str] = ()) -> None:
        self.file = table.file
        self.name, self.titles = name, [title for title in table.titles if title]
        self.stem = PurePath(self.file.member or self.file.name).stem
        self.keys = ["_".join(names.words(title)) or title for title in table.titles]
        self.table = replace(table, keys=self.keys)
        self.text_keys = self.table.text_keys
        # Those that the caller has named as an edge's ends.
        self.ends = [title for name in columns if (title := spelled_among(name, self.titles))]
        self.ends = self.ends or _usual_ends(self.titles)
        self._values: dict[tuple[str, ...], set[str]] = {}

    def rows(self, *, announce: bool = True) -> Iterator[Row]:
        for line, cells in self.table.rows(announce=announce):
            yield (
                line,
                cells if _NULLS.isdisjoint(cells) else [c * (c not in _NULLS) for c in cells],
            )

    def title(self, typed: str) -> str:
        if not (title := spelled_among(typed, self.titles)):
            raise self.error(f"it has no column {typed!r}, only {listed(self.titles, 12)}.")
        return title

    def error(self, problem: str) -> InputError:
        return self.file.error(problem)

    def places(self, titles: Sequence[str]) -> list[int]:
        return [self.table.titles.index(self.title(title)) for title in titles]

    @cached_property
    def _cells(self) -> dict[str, list[str]]:
        sample = self.table.sample()
        return {title: sample[key] for title, key in zip(self.table.titles, self.keys, strict=True)}

    def sample(self, title: str) -> list[str]:
        """Its first values."""
        return [key_text([cell]) for cell in self._cells[title] if cell.lower() not in MISSING]

    def is_unique(self, title: str) -> bool:
        """One row may lack it, as a row of units does."""
        cells = self._cells[title]
        values = set(cells) - _NULLS - {""}
        return len(values) + (len(values) > 1 and "" in cells) >= _UNIQUE * len(cells)

    @cached_property
    def size(self) -> int:
        return sum(1 for _ in self.rows(announce=False))

    def never_repeats(self, title: str) -> bool:
        """In all its rows."""
        return self.is_unique(title) and len(self.values([title])) == self.size

    def seldom_repeats(self, title: str) -> bool:
        return self.is_unique(title) and len(self.values([title])) >= _UNIQUE * self.size

    def is_prose(self, title: str) -> bool:
        return is_descriptive("_".join(names.words(title)), self.sample(title))

    def values(self, titles: Sequence[str]) -> set[str]:
        """Of all its rows."""
        if (known := tuple(titles)) not in self._values:
            places, rows = self.places(titles), self.rows(announce=False)
            self._values[known] = {key_text([cells[at] for at in places]) for _, cells in rows}
        return self._values[known]


def _usual_ends(titles: list[str]) -> list[str]:
    by_word = {title.lower(): title for title in titles}
    pairs = (pair for pair in _ENDS if by_word.keys() >= {*pair})
    return [by_word[word] for word in next(pairs, ())]


def key_text(cells: Sequence[str]) -> str:
    """Empty where a part is missing. pandas writes 7.0 in a column of numbers that has a gap.

    >>> key_text(["7.0"]), key_text(["a/b", "c"]), key_text(["a", ""])
    ('7', 'a%2Fb/c', '')
    """
    if len(cells) == 1:
        whole = "." in cells[0] and _WHOLE.fullmatch(cells[0])
        return whole[1] if whole else cells[0]
    parts = [key_text([cell]).replace("%", "%25").replace("/", "%2F") for cell in cells]
    return "/".join(parts) if all(parts) else ""
