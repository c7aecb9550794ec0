"""Decides which of a table's extra columns hold numbers, and which hold text worth searching."""

import math
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

from whyrank.graph.table_layout import is_descriptive

# No leading zeros: `007` is a code. At most 18 digits: Neo4j's integers have 64 bits.
_INTEGER = re.compile(r"-?(0|[1-9][0-9]{0,17})")
_DECIMAL = re.compile(r"-?(0|[1-9][0-9]{0,17})([.,][0-9]+)?([eE][+-][0-9]+)?")
_THOUSANDS = re.compile(r"-?[1-9][0-9]{0,2},[0-9]{3}")
_SAMPLE = 1000


@dataclass
class ColumnProfile:
    """What all the values of one column have in common."""

    title: str
    integers: bool = True
    decimals: bool = True
    commas_are_decimal: bool = False
    has_commas: bool = False
    sample: list[str] = field(default_factory=list)

    def see(self, value: str) -> None:
        if len(self.sample) < _SAMPLE:
            self.sample.append(value)
        self.integers = self.integers and bool(_INTEGER.fullmatch(value))
        if self.decimals and not self.integers:
            self.decimals = bool(_DECIMAL.fullmatch(value)) and math.isfinite(_decimal(value))
            if "," in value:
                self.has_commas = True
                self.commas_are_decimal |= not _THOUSANDS.fullmatch(value)

    @property
    def convert(self) -> Callable[[str], Any]:
        """A column in which every comma could also mark thousands stays text."""
        if self.integers:
            return int
        return _decimal if self.decimals and self.has_commas == self.commas_are_decimal else str

    @property
    def descriptive(self) -> bool:
        return is_descriptive(self.title, self.sample)


def profile(rows: Iterable[list[str]], titles: dict[int, str]) -> dict[int, ColumnProfile]:
    """Look at every value of the columns at the given positions."""
    profiles = {position: ColumnProfile(title) for position, title in titles.items()}
    if profiles:
        for cells in rows:
            for position, column in profiles.items():
                if cells[position]:
                    column.see(cells[position])
    return profiles


def _decimal(value: str) -> float:
    return float(value.replace(",", "."))
