"""Groups of nodes, as `dense` and `cluster` return them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from whyrank.errors import HasNotices, Notice, noted
from whyrank.graph.arrays import Ints
from whyrank.graph.display import JsonObject, Tabular, as_json
from whyrank.graph.graph import Graph
from whyrank.graph.lookup import Node
from whyrank.graph.settings import Settings

if TYPE_CHECKING:
    import pandas as pd


class Group(NamedTuple):
    """`inside` and `outside` are the weights of its edges within it and out of it.

    The `representative` is the member with the most weight inside.
    """

    ids: list[str]
    representative: Node
    inside: float
    outside: float

    @property
    def density(self) -> float:
        """The weight inside, per pair of members."""
        pairs = len(self.ids) * (len(self.ids) - 1) / 2
        return self.inside / pairs if pairs else 0.0


@dataclass(frozen=True, eq=False, repr=False)
class Groups(HasNotices, Tabular):
    """Groups are numbered from 1, the largest first. `complete` is False if a budget ran out."""

    graph: Graph
    groups: list[Group]
    measures: dict[str, float]
    complete: bool
    settings: Settings
    notices: tuple[Notice, ...]

    def rows(self) -> list[tuple[str, str, str, int]]:
        numbered = enumerate(self.groups, 1)
        return [(*self.graph.node(id_), number) for number, group in numbered for id_ in group.ids]

    def to_frame(self) -> pd.DataFrame:
        """A row per member: `id`, `type`, `name` and `group`.

        >>> whyrank.dense(papers, k=1).to_frame()[["id", "group"]]
           id  group
        0  P4      1
        1  P6      1
        2  P7      1
        """
        import pandas as pd

        return pd.DataFrame(self.rows(), columns=["id", "type", "name", "group"])

    def to_dict(self) -> JsonObject:
        """The result as JSON.

        >>> whyrank.dense(papers).to_dict()["groups"][0]["ids"]
        ['A5', 'P4', 'P6']
        """
        groups = [
            as_json(group) | {"size": len(group.ids), "density": group.density}
            for group in self.groups
        ]
        about = {"complete": self.complete, "settings": self.settings, **noted(self.notices)}
        return {"groups": groups, **self.measures, **about}

    def __repr__(self) -> str:
        return f"<Groups: {len(self.groups):,}, of sizes {[len(g.ids) for g in self.groups[:10]]}>"


def described(graph: Graph, matrix: Any, members: Iterable[Ints]) -> list[Group]:
    """`matrix` is symmetric. Groups of one size are in the order of their ids."""
    groups, totals = [], matrix.sum(axis=1)
    for nodes in sorted(map(np.sort, members), key=lambda nodes: (-len(nodes), nodes.tolist())):
        within = matrix[nodes][:, nodes].sum(axis=1) if len(nodes) > 1 else np.zeros(1)
        outside = max(float(totals[nodes].sum() - within.sum()), 0.0)
        representative = graph.node_at(nodes[np.argmax(within)])
        groups.append(
            Group(graph.nodes.ids.take(nodes), representative, float(within.sum() / 2), outside)
        )
    return groups
