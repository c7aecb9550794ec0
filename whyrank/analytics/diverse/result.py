"""Diverse representatives, each with the paths that tie it to the query nodes."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from whyrank.graph.display import Drawable, as_json
from whyrank.graph.lookup import Node
from whyrank.graph.ranking import Ranking, RankingData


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


class Objective(NamedTuple):
    """Equation 1 for a set of picks, in natural logs, since the plain products can underflow.

    The positive part is the picks' closeness to the query nodes. The negative part is their
    distance from each other and from the avoided nodes.
    """

    log_positive: float
    log_negative: float

    @property
    def log_value(self) -> float:
        return self.log_positive + self.log_negative

    def to_dict(self) -> dict[str, float | None]:
        logs = {
            "value": self.log_value,
            "positive": self.log_positive,
            "negative": self.log_negative,
        }
        finite = {f"log_{name}": log if log > -math.inf else None for name, log in logs.items()}
        return {**{name: math.exp(log) for name, log in logs.items()}, **finite}


@dataclass(frozen=True, eq=False, repr=False)
class DiverseResult(Drawable, Ranking):
    """A pick's score is Equation 2: its gain, given the picks before it.

    `paths[i]` has one path per query node. `objective` is Equation 1 for the whole list.
    """

    log_scores: list[float]
    paths: list[list[BestPath]]
    objective: Objective

    def to_dict(self) -> RankingData:
        """The result as JSON, with each pick's `paths`.

        >>> len(whyrank.diverse(papers, ["P1", "A5"]).to_dict()["results"][0]["paths"])
        2
        """
        data = super().to_dict()
        for row, log_score, paths in zip(data["results"], self.log_scores, self.paths, strict=True):
            row |= {"log_score": log_score, "paths": as_json(paths)}
        return data | {"objective": self.objective.to_dict()}
