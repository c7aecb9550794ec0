"""What every analysis that scores nodes returns."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple, overload

from whyrank import limits
from whyrank.errors import UsageError
from whyrank.graph import snapshot
from whyrank.graph.arrays import Floats, Ints
from whyrank.graph.graph import Graph
from whyrank.graph.settings import Settings

if TYPE_CHECKING:
    import pandas as pd


class Hit(NamedTuple):
    id: str
    type: str
    name: str
    score: float


@dataclass(frozen=True, eq=False, repr=False)
class Ranking(Sequence[Hit]):
    """Nodes with their scores, best first.

    `settings` says how the scores were made, and is stored with them by `Database.write`.
    `notes` holds what the caller should know, such as a keyword that matched nothing.
    """

    graph: Graph
    positions: Ints
    scores: Floats
    settings: Settings
    notes: tuple[str, ...]

    def __post_init__(self) -> None:
        if taken := self.graph.snapshot:
            others = [note for note in self.notes if not note.startswith(snapshot.PREFIX)]
            object.__setattr__(self, "notes", (*others, snapshot.note(taken)))

    def __len__(self) -> int:
        return len(self.positions)

    @overload
    def __getitem__(self, rank: int) -> Hit: ...
    @overload
    def __getitem__(self, rank: slice) -> list[Hit]: ...
    def __getitem__(self, rank: int | slice) -> Hit | list[Hit]:
        if isinstance(rank, slice):
            return [self[index] for index in range(len(self))[rank]]
        return Hit(*self.graph.node_at(self.positions[rank]), float(self.scores[rank]))

    def __iter__(self) -> Iterator[Hit]:
        return (self[rank] for rank in range(len(self)))

    @property
    def ids(self) -> list[str]:
        return self.graph.nodes.ids.take(self.positions)

    def to_frame(self) -> pd.DataFrame:
        """The columns `id`, `type`, `name` and `score`.

        >>> whyrank.search(papers, "olap", k=2).to_frame()[["id", "name"]]
           id                      name
        0  P1  Index Selection for OLAP
        1  P7                 Data Cube
        """
        import pandas as pd

        return pd.DataFrame(list(self), columns=list(Hit._fields))

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints.

        >>> whyrank.search(papers, "olap").to_dict()["results"][0]["name"]
        'Index Selection for OLAP'
        """
        return {
            "results": [hit._asdict() for hit in self],
            "settings": self.settings,
            "notes": list(self.notes),
        }

    def __repr__(self) -> str:
        lines = [f"{hit.score:<10.4g} {hit.type}  {hit.name}" for hit in self[:10]]
        return "\n".join([f"<{type(self).__name__}: {len(self):,} nodes>", *lines])


def result_limit(k: int) -> int | None:
    """Check a number of results, where 0 means all."""
    if not 0 <= k <= limits.K:
        raise UsageError(f"k is {k}; give a positive number up to {limits.K:,}, or 0 for all.")
    return k or None
