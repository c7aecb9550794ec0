"""What a loader yields, and what it is handed."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from whyrank.graph.arrays import Floats, Ints
from whyrank.graph.columns import Coded
from whyrank.graph.records import Layout, Properties
from whyrank.loaders.input_file import InputFile


class NodeRecord(NamedTuple):
    """A node, or more facts about one. A missing type or name may come from another record."""

    id: str
    type: str | None
    name: str | None = None
    properties: Properties | None = None
    line: int = 0


class EdgeRecord(NamedTuple):
    """An edge. Its ends may be declared later, or in another file."""

    source: str
    target: str
    type: str
    probability: float | None = None
    properties: Properties | None = None
    line: int = 0


class EdgeBlock(NamedTuple):
    """Edges without properties, one to a line from `line` on.

    Their ends are positions in `ids`. NaN stands for no probability.
    """

    ids: Sequence[str]
    sources: Ints
    targets: Ints
    types: Coded
    probabilities: Floats
    line: int


Records = Iterator[NodeRecord | EdgeRecord | EdgeBlock]


@dataclass
class Skipped:
    """How many things were left out for one reason, and where the first of them is."""

    reason: str
    count: int
    first: str


@dataclass
class Reading:
    """The state that the files of one graph share."""

    layout: Layout = field(default_factory=Layout)
    skipped: dict[str, Skipped] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    columns_seen: set[str] = field(default_factory=set)

    def skip(self, reason: str, file: InputFile, line: int, what: str = "", count: int = 1) -> None:
        if reason in self.skipped:
            self.skipped[reason].count += count
        else:
            self.skipped[reason] = Skipped(reason, count, file.place(line) + (what and f": {what}"))

    def credit(self, text: str) -> None:
        if text not in self.layout.credits:
            self.layout.credits.append(text)


class Format(NamedTuple):
    """A file format. Of repeated edges the most probable stays, unless `later_edge_wins`."""

    name: str
    recognises: Callable[[InputFile], bool]
    read: Callable[[InputFile, Reading], Records]
    later_edge_wins: bool = False
