"""Splits one node's score by part, source, keyword, route and path."""

from collections.abc import Callable
from functools import cached_property, partial

import numpy as np

from whyrank.analytics.explain import routes
from whyrank.analytics.explain.explanation import (
    Comparison,
    Keyword,
    PartAccount,
    PartGap,
    Path,
    Route,
    RouteGap,
    Source,
)
from whyrank.analytics.explain.feed import Feed, Feeds
from whyrank.analytics.explain.influence import influence
from whyrank.analytics.explain.paths import strongest_paths
from whyrank.analytics.explain.subgraph import Subgraph
from whyrank.analytics.explain.unreached import why_unreached
from whyrank.analytics.explain.wording import route_in_words, route_of_part
from whyrank.analytics.search.result import SearchResult
from whyrank.errors import listed
from whyrank.graph.arrays import Floats
from whyrank.graph.arrays.indexing import largest, places_in
from whyrank.graph.schema import Channel

MAX_PATHS = 1000
# Of thousands of seeds, only so many get routes and paths of their own.
DETAILED_PARTS = 100

Wording = Callable[[tuple[Channel, ...]], str]
Lists = tuple[list[Source], list[Route], list[Path]]


class Account:
    def __init__(self, result: SearchResult, node: str, radius: int | None, limit: int | None):
        self.result, self.graph, self.limit = result, result.graph, limit
        self.target = self.graph.position(node)
        self.node, self.places = self.graph.node_at(self.target), self.graph.adjacency.places
        self.feeds = feeds = Feeds(result, self.target)
        place, tolerance = int(self.places[self.target]), result.settings["tolerance"]
        self.influence = influence(feeds.estimate, place, feeds.score, tolerance)
        self.score = float(self._contributions(feeds.whole).sum())
        self.subgraph = feeds.subgraph(radius)
        self.routes = routes.Routes(self.subgraph)
        parts = result.base.reading.parts
        self.wording: Wording = partial(route_in_words, schema=self.graph.schema, parts=parts)

    @property
    def rank(self) -> int | None:
        return self.result.rank_of(self.target) if self.score else None

    @property
    def reason(self) -> str | None:
        if self.score > 0:
            return None
        if self.target in self.result.base.excluded:
            words = listed(keyword.word for keyword in self.result.base.reading.excluded)
            return f"The query leaves out the nodes that hold {words}."
        nodes = self.feeds.whole.base.nodes
        return why_unreached(self.graph, nodes, self.target, self.result.damping)

    def shares(self) -> Lists:
        found = self._strongest_routes
        return self._lists(self.feeds.whole, self.subgraph, found, self.wording)

    def keywords(self) -> list[Keyword]:
        found = [
            Keyword(label, float(self._contributions(self.feeds.of(number, base)).sum()))
            for number, part in enumerate(self.result.base.parts)
            for label, base in part.origins.items()
        ]
        return sorted(found, key=lambda keyword: -keyword.contribution)

    def parts(self) -> list[PartAccount]:
        accounts, amounts = list[PartAccount](), self._by_part
        for number in sorted(range(len(amounts)), key=lambda number: -amounts[number]):
            part, feed = self.result.base.parts[number].part, self.feeds.parts[number]
            lists: Lists = [], [], []
            if amounts[number] and len(accounts) < DETAILED_PARTS:
                fed = self.subgraph.fed_by(*feed)
                wording = partial(route_of_part, schema=self.graph.schema, part=part)
                lists = self._lists(feed, fed, self.routes.strongest(fed, self.limit), wording)
            accounts.append(PartAccount(*lists, part.label, amounts[number]))
        return accounts

    def versus(self, other: "Account") -> Comparison:
        labels = (base.part.label for base in self.result.base.parts)
        by_part = list(map(PartGap, labels, self._by_part, other._by_part))
        by_route = [
            RouteGap(
                self.wording(steps := self._steps(route)),
                steps,
                *(a.routes.contribution(a.subgraph, route) for a in (self, other)),
            )
            for route in dict(self._strongest_routes + other._strongest_routes)
        ]
        for gaps in (by_part, by_route):
            gaps.sort(key=lambda gap: -abs(gap.contribution - gap.other_contribution))
        facts = other.node, other.score, other.rank, other.reason
        return Comparison(*facts, by_part, by_route[: self.limit])

    @cached_property
    def _strongest_routes(self) -> list[tuple[routes.Route, float]]:
        return self.routes.strongest(self.subgraph, self.limit) if self.score else []

    @cached_property
    def _by_part(self) -> list[float]:
        return [float(self._contributions(feed).sum()) for feed in self.feeds.parts]

    def _contributions(self, feed: Feed) -> Floats:
        nodes, weights = feed.base
        own = (1 - self.result.damping) * weights
        contributions = own * self.influence[self.places[nodes]]
        itself = places_in(nodes, np.array([self.target]))[0]
        contributions[itself] += feed.direct - own[itself]
        return contributions

    def _lists(
        self, feed: Feed, fed: Subgraph, found: list[tuple[routes.Route, float]], wording: Wording
    ) -> Lists:
        contributions = self._contributions(feed)
        sources = [
            Source(*self.graph.node_at(feed.base.nodes[at]), float(contributions[at]))
            for at in largest(contributions, self.limit).tolist()
        ]
        worded = [Route(wording(s := self._steps(route)), s, amount) for route, amount in found]
        return sources, worded, self._paths(fed) if self.score else []

    def _paths(self, fed: Subgraph) -> list[Path]:
        paths = []
        for arcs, amount in strongest_paths(fed, self.limit or MAX_PATHS):
            visited = [*fed.nodes[fed.givers[list(arcs)]].tolist(), self.target]
            steps = self._steps(tuple(fed.channels[list(arcs)].tolist()))
            paths.append(Path(tuple(map(self.graph.node_at, visited)), steps, float(amount)))
        return paths

    def _steps(self, route: routes.Route) -> tuple[Channel, ...]:
        return tuple(self.graph.schema.channels[channel] for channel in route)
