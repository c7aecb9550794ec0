"""What a reader of a file or a table yields."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from whyrank.graph.arrays import Floats, Ints
from whyrank.graph.arrays.columns import Coded
from whyrank.graph.records.batches import Properties


class NodeRecord(NamedTuple):
    """A node, or more facts about one. A missing type or name may come from another record."""

    id: str
    type: str | None
    name: str | None = None
    properties: Properties | None = None
    line: int = 0


class EdgeRecord(NamedTuple):
    """An edge. Its ends may be declared later, or in another file.

    `undirected` is for formats in which each edge says so for itself.
    """

    source: str
    target: str
    type: str
    probability: float | None = None
    properties: Properties | None = None
    line: int = 0
    undirected: bool = False


class NodeBlock(NamedTuple):
    """The records of many nodes of one type, by column. `properties` may be empty as a whole."""

    ids: Sequence[str]
    type: str
    names: Sequence[str | None]
    properties: Sequence[Properties]
    lines: Sequence[int]

    @property
    def line(self) -> int:
        return self.lines[-1]


class EdgeBlock(NamedTuple):
    """Edges without properties, one to a line from `line` on, unless their `lines` are given.

    Their ends are positions in `ids`. NaN stands for no probability.
    """

    ids: Sequence[str]
    sources: Ints
    targets: Ints
    types: Coded
    probabilities: Floats
    line: int
    lines: Ints | None = None


Records = Iterator[NodeRecord | EdgeRecord | NodeBlock | EdgeBlock]
