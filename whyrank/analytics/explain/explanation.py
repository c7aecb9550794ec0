"""The exact account of one node's score."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

from whyrank.analytics.authority import pruning
from whyrank.analytics.authority.search import SearchResult
from whyrank.analytics.authority.subgraph import Subgraph
from whyrank.graph.arrays import Floats, largest
from whyrank.graph.display import Drawable
from whyrank.graph.lookup import Node
from whyrank.graph.schema import Channel

if TYPE_CHECKING:
    import pandas as pd

LISTED_EDGES = 500


class Source(NamedTuple):
    id: str
    type: str
    name: str
    contribution: float


class Keyword(NamedTuple):
    """A keyword, or the name of a seed."""

    keyword: str
    contribution: float


class Route(NamedTuple):
    """All walks along `steps`, which run from the base set to the target."""

    words: str
    steps: tuple[Channel, ...]
    contribution: float


class Path(NamedTuple):
    nodes: tuple[Node, ...]
    steps: tuple[Channel, ...]
    contribution: float


class FlowEdge(NamedTuple):
    """Authority runs from `source` to `target`: `backward` where the stored edge points back."""

    source: str
    target: str
    type: str
    direction: str
    flow: float


class RouteGap(NamedTuple):
    words: str
    steps: tuple[Channel, ...]
    contribution: float
    other_contribution: float


@dataclass(frozen=True, eq=False)
class Comparison:
    """Another node's score along the same routes, the widest gap first."""

    node: Node
    score: float
    rank: int | None
    reason: str | None
    routes: list[RouteGap]


@dataclass(frozen=True, eq=False, repr=False)
class Explanation(Drawable):
    """Why `node` has its `score`, by source, keyword, route and path.

    Each list with its remainder sums to the score. `reason` says why a score is 0.
    """

    result: SearchResult
    node: Node
    score: float
    rank: int | None
    reason: str | None
    sources: list[Source]
    keywords: list[Keyword]
    routes: list[Route]
    paths: list[Path]
    versus: Comparison | None
    damped: bool
    subgraph: Subgraph
    reach: Floats
    flows: Floats

    @property
    def remainder(self) -> float:
        """What the sources that are not listed contribute."""
        return self._left_by(self.sources)

    @property
    def routes_remainder(self) -> float:
        return self._left_by(self.routes)

    @property
    def paths_remainder(self) -> float:
        return self._left_by(self.paths)

    def edges(self, k: int = 0) -> list[FlowEdge]:
        """The `k` strongest edges of the explaining subgraph, or with 0 all of them."""
        return self._edges(largest(self.flows, k or None).tolist())

    def main_edges(self) -> list[FlowEdge]:
        """The few edges that carry the flow, as the picture shows them."""
        return self._edges(pruning.carrying_arcs(self.subgraph, self.flows))

    def _edges(self, arcs: list[int]) -> list[FlowEdge]:
        graph, subgraph = self.result.graph, self.subgraph
        edges = []
        for arc in arcs:
            channel = graph.schema.channels[subgraph.channels[arc]]
            giver = graph.nodes.ids[subgraph.nodes[subgraph.givers[arc]]]
            receiver = graph.nodes.ids[subgraph.nodes[subgraph.receivers[arc]]]
            flow = float(self.flows[arc])
            edges.append(FlowEdge(giver, receiver, channel.edge.type, channel.direction, flow))
        return edges

    def to_frame(self) -> pd.DataFrame:
        """The sources: `id`, `type`, `name` and `contribution`."""
        import pandas as pd

        return pd.DataFrame(self.sources, columns=list(Source._fields))

    def to_dict(self, edges: int = LISTED_EDGES) -> dict[str, Any]:
        """What `--json` prints, with at most `edges` edges, or with 0 all."""
        return {
            "node": self.node._asdict(),
            "score": self.score,
            "rank": self.rank,
            "reason": self.reason,
            "sources": [source._asdict() for source in self.sources],
            "remainder": self.remainder,
            "keywords": [keyword._asdict() for keyword in self.keywords],
            "routes": [_with_steps(route) for route in self.routes],
            "routes_remainder": self.routes_remainder,
            "paths": [
                _with_steps(path) | {"nodes": [node._asdict() for node in path.nodes]}
                for path in self.paths
            ],
            "paths_remainder": self.paths_remainder,
            "edges": [edge._asdict() for edge in self.edges(edges)],
            "edge_count": len(self.flows),
            "versus": self.versus and {
                "node": self.versus.node._asdict(),
                "score": self.versus.score,
                "rank": self.versus.rank,
                "reason": self.versus.reason,
                "routes": [_with_steps(gap) for gap in self.versus.routes],
            },
            "settings": self.settings,
        }  # fmt: skip

    @property
    def settings(self) -> dict[str, Any]:
        return self.result.settings | {
            "node": self.node.id,
            "radius": self.subgraph.radius,
            "damped": self.damped,
        }

    def __repr__(self) -> str:
        lines = [f"{r.contribution / self.score:>4.0%}: {r.words}" for r in self.routes]
        heading = f"<Explanation: {self.node.name} scores {self.score:.4g}>"
        return "\n".join([heading, *([self.reason] if self.reason else lines)])

    def _left_by(self, parts: Iterable[Source | Route | Path]) -> float:
        return max(self.score - math.fsum(part.contribution for part in parts), 0.0)


def _with_steps(part: Route | Path | RouteGap) -> dict[str, Any]:
    steps = [
        {
            "from": step.giver,
            "type": step.edge.type,
            "direction": step.direction,
            "to": step.receiver,
        }
        for step in part.steps
    ]
    return part._asdict() | {"steps": steps}
