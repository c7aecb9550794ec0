"""Splits one node's score by part, source, keyword, route and path."""

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import NamedTuple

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
from whyrank.analytics.explain.holdings import holdings, in_words
from whyrank.analytics.explain.non_answers import why_no_answer
from whyrank.analytics.explain.paths import strongest_paths
from whyrank.analytics.explain.relationships import MatchingEdges, Relationship
from whyrank.analytics.explain.subgraph import Subgraph
from whyrank.analytics.explain.unreached import why_no_walk, why_unreached
from whyrank.analytics.explain.wording import (
    EFFECTS,
    HAS_TERMS,
    route_in_words,
    route_of_mark,
    route_of_part,
    route_of_type,
    route_of_voters,
)
from whyrank.analytics.search.base_set import NOBODY
from whyrank.analytics.search.marks.scoring import MarkedScoring
from whyrank.analytics.search.result import SearchResult
from whyrank.analytics.search.votes import Voted
from whyrank.errors import listed
from whyrank.graph.arrays import Floats
from whyrank.graph.arrays.indexing import largest, places_in
from whyrank.graph.schema import Channel
from whyrank.graph.text.parts import Part

MAX_PATHS = 1000
# Of thousands of seeds, only so many get routes and paths of their own.
DETAILED_PARTS = 100
_NO_FEED = Feed(NOBODY, 0.0)

Wording = Callable[[tuple[Channel, ...]], str]
Lists = tuple[list[Source], list[Route], list[Path]]


class Origin(NamedTuple):
    """Where some of a score comes from: the query, a part of it, or an effect of the marks."""

    label: str
    feed: Feed
    wording: Wording


class Account:
    def __init__(self, result: SearchResult, node: str, radius: int | None, limit: int | None):
        self.result, self.graph, self.limit = result, result.graph, limit
        self.target = self.graph.position(node)
        self.node, self.places = self.graph.node_at(self.target), self.graph.adjacency.places
        self.feeds = feeds = Feeds(result, self.target)
        self.influence = feeds.influence(result.settings["tolerance"])
        self.score = self._amount(feeds.whole)
        self.subgraph = feeds.subgraph(radius)
        self.routes = routes.Routes(self.subgraph)
        schema = self.graph.schema
        self._marks = {
            effect: Origin(
                EFFECTS[effect], feed, partial(route_of_mark, schema=schema, effect=effect)
            )
            for effect, feed in feeds.marks.items()
        }
        parts = result.base.reading.parts
        self._edges = MatchingEdges(self.graph, parts)
        [self.holdings] = holdings(result.scoring, np.array([self.target]))
        wording = partial(route_in_words, schema=schema, parts=parts, on=self._edges.where(parts))
        if (question := result.base.question) and question.start.kind == "all":
            is_narrowed = any(link.stop == 0 for link in question.links)
            wording = partial(route_of_type, schema=schema, is_narrowed=is_narrowed)
        elif question and len(parts[0].nodes) == 1:
            wording = partial(route_of_part, schema=schema, part=parts[0])
        self._query = Origin("", feeds.query, self._worded(wording, range(len(parts))))

    @property
    def rank(self) -> int | None:
        return self.result.rank_of(self.target) if self.score else None

    @property
    def reason(self) -> str | None:
        if (question := self.result.base.question) and (
            said := why_no_answer(question, self.target)
        ):
            return said
        if self.score > 0:
            return None
        if self.target in self.result.base.excluded:
            words = listed(keyword.word for keyword in self.result.base.reading.excluded)
            return f"The query leaves out the nodes that hold {words}."
        if self.target in self.result.scoring.left_out:
            return "You marked it irrelevant for this query."
        nodes, guide = self.feeds.whole.base.nodes, self.result.scoring.guide
        if guide and self.result.damping:
            return why_no_walk(guide)
        return why_unreached(self.graph, nodes, self.target, self.result.damping)

    @property
    def lowered(self) -> float:
        scoring = self.result.scoring
        kept = scoring.effects.kept[self.target] if isinstance(scoring, MarkedScoring) else 1
        return float(self.score / kept - self.score) if self.score else 0.0

    def shares(self) -> Lists:
        found = [self._route(*route) for route in self._strongest_routes]
        return self._lists(self.feeds.whole, self.subgraph, found)

    def keywords(self) -> list[Keyword]:
        held = dict(self.feeds.held)  # A part's first origin is the term that it names.
        found = [
            Keyword(label, self._amount(self.feeds.of(number, base)) + held.pop(number, 0))
            for number, part in enumerate(self.result.base.parts)
            for label, base in part.origins.items()
        ]
        found += [Keyword(mark.label, self._amount(mark.feed)) for mark in self._marks.values()]
        return sorted(found, key=lambda keyword: -keyword.contribution)

    def relationships(self) -> list[Relationship]:
        feed = self.feeds.query
        return self._edges.strongest(feed.base.nodes, self._contributions(feed), self.limit)

    def parts(self) -> list[PartAccount]:
        accounts = list[PartAccount]()
        for origin, amount in sorted(self._by_part, key=lambda part: -part[1]):
            lists: Lists = [], [], []
            if amount and len(accounts) < DETAILED_PARTS:
                fed = self.subgraph.fed_by(*origin.feed)
                found = [self._route(origin, *r) for r in self.routes.strongest(fed, self.limit)]
                lists = self._lists(origin.feed, fed, found)
            accounts.append(PartAccount(*lists, origin.label, amount))
        return accounts

    def part_amounts(self) -> list[float]:
        """In the order of the query's parts."""
        return list(map(self._amount, self.feeds.parts))

    def versus(self, other: "Account") -> Comparison:
        both, count = (self, other), len(self.feeds.parts)
        by_part = [
            PartGap(origin.label, mine, theirs)
            for (origin, mine), (_, theirs) in zip(*(a._by_part[:count] for a in both), strict=True)
        ]
        by_part += [
            PartGap(EFFECTS[e], *(a._amount(a.feeds.marks.get(e, _NO_FEED)) for a in both))
            for e in self._marks | other._marks
        ]
        found = {(o.label, route): o for a in both for o, route, _ in a._strongest_routes}
        # A line is for both nodes, and what each has of the terms differs.
        has_terms = bool(self.feeds.held or other.feeds.held)
        by_route = [
            RouteGap(
                HAS_TERMS
                if has_terms and not (label or route)
                else origin.wording(self._steps(route)),
                self._steps(route),
                *(a._along(label, route) for a in both),
            )
            for (label, route), origin in found.items()
        ]
        for gaps in (by_part, by_route):
            gaps.sort(key=lambda gap: -abs(gap.contribution - gap.other_contribution))
        facts = other.node, other.score, other.rank, other.reason
        return Comparison(*facts, by_part, by_route[: self.limit])

    @cached_property
    def _fed(self) -> dict[str, tuple[Origin, Subgraph]]:
        """A route from the query and the same from a marked node are two lines."""
        origins = self._query, *self._marks.values()
        return {origin.label: (origin, self.subgraph.fed_by(*origin.feed)) for origin in origins}

    @cached_property
    def _strongest_routes(self) -> list[tuple[Origin, routes.Route, float]]:
        found = [
            (origin, *route)
            for origin, fed in (self._fed.values() if self.score else ())
            for route in self.routes.strongest(fed, self.limit)
        ]
        return sorted(found, key=lambda route: -route[2])[: self.limit]

    def _along(self, label: str, route: routes.Route) -> float:
        return self.routes.contribution(self._fed[label][1], route) if label in self._fed else 0.0

    @cached_property
    def _by_part(self) -> list[tuple[Origin, float]]:
        def wording(number: int, part: Part) -> Wording:
            if self.result.base.question:  # It has only one part.
                return self._query.wording
            on = self._edges.where([part])
            plain = partial(route_of_part, schema=self.graph.schema, part=part, on=on)
            return self._worded(plain, [number])

        origins = [
            Origin(base.part.label, feed, wording(at, base.part))
            for at, (base, feed) in enumerate(
                zip(self.result.base.parts, self.feeds.parts, strict=True)
            )
        ]
        return [(each, self._amount(each.feed)) for each in (*origins, *self._marks.values())]

    def _worded(self, plain: Wording, numbers: Sequence[int]) -> Wording:
        """For these parts. The route of no step also has what the node gains by having a term."""
        scoring, parts = self.result.scoring, self.result.base.parts
        if isinstance(getattr(scoring, "unmarked", scoring), Voted):
            return partial(route_of_voters, schema=self.graph.schema, part=parts[0].part)
        if not (held := [self.holdings[at] for at in numbers if at in self.feeds.held]):
            return plain
        clauses = list(in_words(self.node, held))
        is_term = any(each.has == "it" and each.through == self.node for each in held)
        if not is_term and any(parts[at].whole.at(self.target) for at in numbers):
            clauses.append(plain(()))
        return lambda steps: plain(steps) if steps else ", and ".join(clauses)

    def _amount(self, feed: Feed) -> float:
        return float(self._contributions(feed).sum())

    def _route(self, origin: Origin, route: routes.Route, amount: float) -> Route:
        return Route(origin.wording(steps := self._steps(route)), steps, amount)

    def _contributions(self, feed: Feed) -> Floats:
        nodes, weights = feed.base
        contributions = (1 - self.result.damping) * weights * self.influence[self.places[nodes]]
        itself = places_in(nodes, np.array([self.target]))[0]
        contributions[itself] += feed.direct - self.feeds.own_share * weights[itself]
        return contributions

    def _lists(self, feed: Feed, fed: Subgraph, found: list[Route]) -> Lists:
        contributions = self._contributions(feed)
        sources = [
            Source(*self.graph.node_at(feed.base.nodes[at]), float(contributions[at]))
            for at in largest(contributions, self.limit).tolist()
        ]
        return sources, found, self._paths(fed) if self.score else []

    def _paths(self, fed: Subgraph) -> list[Path]:
        paths = []
        for arcs, amount in strongest_paths(fed, self.limit or MAX_PATHS):
            visited = [*fed.nodes[fed.givers[list(arcs)]].tolist(), self.target]
            steps = self._steps(tuple(fed.channels[list(arcs)].tolist()))
            paths.append(Path(tuple(map(self.graph.node_at, visited)), steps, float(amount)))
        return paths

    def _steps(self, route: routes.Route) -> tuple[Channel, ...]:
        return tuple(self.graph.schema.channels[channel] for channel in route)
