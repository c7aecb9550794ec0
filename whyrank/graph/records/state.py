"""The account that is kept while records are read: what was left out, and why."""

from dataclasses import dataclass, field
from typing import Protocol

from whyrank.errors import InputError
from whyrank.graph.records.batches import Layout


class Input(Protocol):
    """A file or a data frame, as messages name it. Lines count from 1."""

    name: str

    def place(self, line: int | None) -> str: ...

    def error(self, problem: str, line: int | None = None) -> InputError: ...


@dataclass
class Skipped:
    """How many things were left out for one reason, and where the first of them is."""

    reason: str
    count: int
    first: str

    def __str__(self) -> str:
        return f"Skipped {self.count:,} {self.reason} ({self.first})."


@dataclass
class LoadState:
    """What the inputs of one graph share."""

    layout: Layout = field(default_factory=Layout)
    skipped: dict[str, Skipped] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    columns_seen: set[str] = field(default_factory=set)

    def skip(self, reason: str, origin: Input, line: int, what: str = "", count: int = 1) -> None:
        if reason in self.skipped:
            self.skipped[reason].count += count
        else:
            self.skipped[reason] = Skipped(
                reason, count, origin.place(line) + (what and f": {what}")
            )

    def credit(self, text: str) -> None:
        if text not in self.layout.credits:
            self.layout.credits.append(text)
