"""Diverse representatives, each with the paths that tie it to the query nodes."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from whyrank.graph.lookup import Node
from whyrank.graph.ranking import Ranking


class Link(NamedTuple):
    """An edge, with its ends as the graph stores them."""

    source: str
    target: str
    type: str
    probability: float


class BestPath(NamedTuple):
    """The most probable path from a query node to a pick."""

    nodes: tuple[Node, ...]
    edges: tuple[Link, ...]
    probability: float

    def to_dict(self) -> dict[str, Any]:
        return {
            "nodes": [node._asdict() for node in self.nodes],
            "edges": [edge._asdict() for edge in self.edges],
            "probability": self.probability,
        }


@dataclass(frozen=True, eq=False, repr=False)
class DiverseResult(Ranking):
    """A pick's score is its gain when it was picked. `paths[i]` has one path per query node."""

    log_scores: list[float]
    paths: list[list[BestPath]]

    def to_dict(self) -> dict[str, Any]:
        data = super().to_dict()
        for row, log_score, paths in zip(data["results"], self.log_scores, self.paths, strict=True):
            row |= {"log_score": log_score, "paths": [path.to_dict() for path in paths]}
        return data
