"""Lists the routes that predict a relationship, each way round."""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from whyrank.analytics.explain.wording import steps_in_words
from whyrank.analytics.routes.examples import batches, folds
from whyrank.analytics.routes.flows import Walker
from whyrank.analytics.routes.ranker import Ranker
from whyrank.analytics.routes.relation import ways
from whyrank.analytics.routes.scores import SCALES
from whyrank.analytics.routes.store import outgrown, ranker_of, saved_model
from whyrank.analytics.routes.walks import walks_between
from whyrank.errors import HasNotices, Notice, noted
from whyrank.graph.display import JsonObject, Tabular, as_json
from whyrank.graph.graph import Graph
from whyrank.graph.lookup import Node
from whyrank.graph.paths.automaton import step_of
from whyrank.graph.phrases import step_in_words
from whyrank.graph.route_model import Quality, Route, RouteModel, Term
from whyrank.graph.schema import Schema, nouns
from whyrank.graph.settings import Settings

if TYPE_CHECKING:
    import pandas as pd

_STARTS_OF_EXAMPLES = 200


class LearnedRoute(NamedTuple):
    """A usual flow along the `path` adds `weight` to a score.

    It joined the share `reach` of the hidden pairs. The ends of the `example` are true partners.
    """

    words: str
    path: str
    steps: Route
    weight: float
    reach: float
    example: tuple[Node, ...]


class Direction(NamedTuple):
    """The routes from nodes of the type `start` to their partners, the most telling first."""

    start: str
    ends: list[str]
    reverse: bool
    routes: list[LearnedRoute]
    quality: Quality | None
    saved: bool


@dataclass(frozen=True, eq=False, repr=False)
class Routes(HasNotices, Tabular):
    """What predicts the relationship `type`, in each of its `directions`.

    `graph` is the same graph, whose profile now has these routes.
    """

    graph: Graph
    type: str
    directions: list[Direction]
    models: tuple[RouteModel, ...]
    settings: Settings
    notices: tuple[Notice, ...]

    def as_table(self) -> tuple[list[str], list[tuple[object, ...]]]:
        header = ["start", "reverse", "words", "path", "weight", "reach", "example"]
        return header, [
            (way.start, way.reverse, r.words, r.path, r.weight, r.reach, in_a_line(r.example))
            for way in self.directions
            for r in way.routes
        ]

    def to_frame(self) -> pd.DataFrame:
        """A row for each route: `start`, `reverse`, `words`, `path`, `weight`, `reach`, `example`.

        >>> ring = whyrank.read("examples/ring.csv")
        >>> whyrank.routes(ring, "RELATED_TO").to_frame()["reverse"].unique().tolist()
        [False, True]
        """
        import pandas as pd

        header, rows = self.as_table()
        return pd.DataFrame(rows, columns=header)

    def to_dict(self) -> JsonObject:
        """The result as JSON.

        >>> whyrank.routes(papers, "BY").to_dict()["directions"][0]["ends"]
        ['Author']
        """
        found = {"type": self.type, "directions": as_json(self.directions)}
        return {**found, "settings": self.settings, **noted(self.notices)}

    def __repr__(self) -> str:
        lines = [f"{r.weight:<7.2f} {r.words}" for way in self.directions for r in way.routes[:5]]
        return "\n".join([f"<Routes: {self.type}>", *lines])


def routes(graph: Graph, relationship: str, *, relearn: bool = False, seed: int = 0) -> Routes:
    """The routes that predict a `relationship`, as the `graph`'s own edges teach them.

    They are those that `recommend` and `links` use: saved in the profile, cached, or else learned
    now. With `relearn` they are learned in any case. `seed` draws the edges that are hidden from
    the learner, and on which it is then tested.

    >>> ring = whyrank.read("examples/ring.csv")
    >>> whyrank.routes(ring, "RELATED_TO").directions[0].routes[0].path
    'RELATED_TO/RELATED_TO/^RELATED_TO'
    """
    rankers = [ranker_of(graph, way, seed, relearn=relearn) for way in ways(graph, relationship)]
    models, kind = tuple(ranker.model for ranker in rankers), rankers[0].relation.type
    directions = [
        Direction(
            each.relation.start_type,
            [channel.receiver for channel in each.relation.channels],
            graph.schema.is_reverse(each.relation.channels[0]),
            _described(graph, each),
            each.model.quality,
            each.model == saved_model(graph, each.relation.channels),
        )
        for each in rankers
    ]
    settings = Settings(method="routes", edge=relationship, seed=seed, profile=graph.profile.name)
    taught = graph.with_profile(graph.profile.with_routes(models))
    notices = [
        Notice(
            "no_routes",
            f"No route was found to predict {each.relation}. "
            "A node is offered what those with the same partners have, or else the popular ones.",
        )
        for each in rankers
        if not each.usual.scorer.terms
    ]
    notices += {n.cause: n for r in rankers for n in outgrown(graph, r.relation.channels)}.values()
    return Routes(taught, kind, directions, models, settings, graph.with_caveats(notices))


def as_path(route: Route, schema: Schema) -> str:
    """As `via` takes it."""
    return "/".join(step_of(channel, schema) for channel in route)


def in_a_line(nodes: tuple[Node, ...]) -> str:
    return " → ".join(node.name for node in nodes)


def _described(graph: Graph, ranker: Ranker) -> list[LearnedRoute]:
    terms, examples, found = defaultdict[Route, list[Term]](list), _examples(graph, ranker), []
    for term in ranker.usual.scorer.terms:
        terms[term.route].append(term)
    for route, own in terms.items():
        low, high = map(math.log1p, SCALES)
        weight = sum(term.low * low + term.high * high for term in own)
        start = f"the {nouns(route[0].giver)[0]}"
        rest = steps_in_words(route, graph.schema)[1:-1]
        first = nouns(route[-1].receiver)[1], step_in_words(route[-1], graph.schema)
        words = " ".join([*first, *rest, start])
        path, example = as_path(route, graph.schema), examples.get(route, ())
        found.append(LearnedRoute(words, path, route, weight, own[0].reach, example))
    return sorted(found, key=lambda route: -route.weight * route.reach)


def _examples(graph: Graph, ranker: Ranker) -> dict[Route, tuple[Node, ...]]:
    """For each route, a path between two partners that does not use their own edge."""
    relation, scoring, found = ranker.relation, ranker.usual, dict[Route, tuple[Node, ...]]()
    terms, walker = scoring.scorer.terms, Walker(relation.arcs, is_wide=True)
    at = graph.adjacency.positions
    some = folds(relation, _STARTS_OF_EXAMPLES, np.random.default_rng(ranker.model.seed))
    for walker.arcs, starts, (lanes, ends) in batches(relation, some):
        flows = walker.flows_at(scoring.walks, starts, lanes, ends)
        for term, hops, row in zip(terms, scoring.walks, flows, strict=True):
            if term.route not in found and row[pair := row.argmax()]:
                both = starts[lanes[pair]], ends[pair]
                *_, walks = walks_between(walker.arcs, *both, [hops], np.ones(1))
                places = max((walk for walk, _ in walks.strongest(20)), key=lambda w: len(set(w)))
                if len(set(places)) > len(hops):
                    found[term.route] = tuple(map(graph.node_at, at[places]))
        if all(term.route in found for term in terms):
            break
    return found
