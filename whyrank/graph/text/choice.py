"""Numbers the ways to read a query, and takes the one that is asked for."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol, TypeVar

from whyrank.errors import UsageError


class Summarised(Protocol):
    @property
    def summary(self) -> str:
        """One line in words, which follows "Read as"."""


Way = TypeVar("Way", bound=Summarised)


class Choice(NamedTuple):
    """The `number` of the reading that was taken, and the `summaries` of all, best first."""

    number: int = 1
    summaries: tuple[str, ...] = ()

    @property
    def summary(self) -> str:
        return self.summaries[self.number - 1] if self.summaries else ""

    @property
    def others(self) -> list[tuple[int, str]]:
        return [each for each in enumerate(self.summaries, 1) if each[0] != self.number]


def chosen(ways: Sequence[Way], number: int) -> tuple[Way, Choice]:
    """Of `ways`, which are best first. The best has the number 1."""
    summaries = tuple(way.summary for way in ways)
    if number > len(ways):
        lines = (f"  {at}: {summary}" for at, summary in enumerate(summaries, 1))
        raise UsageError("\n".join([f"This query has no reading {number}. It has:", *lines]))
    return ways[number - 1], Choice(number, summaries)
