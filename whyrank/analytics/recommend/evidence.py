"""Splits a recommendation's score by route, source and path, and gives its reason in a line."""

from collections import Counter, defaultdict
from typing import NamedTuple

import numpy as np

from whyrank.analytics.explain.explanation import Path, Route, Shares, Source
from whyrank.analytics.explain.wording import route_to
from whyrank.analytics.recommend.reasons import by_itself, by_route, called
from whyrank.analytics.recommend.result import MOST_PATHS
from whyrank.analytics.routes.flows import Walker
from whyrank.analytics.routes.scores import Scoring, amounts
from whyrank.analytics.routes.walks import Walks, walks_between
from whyrank.errors import UsageError
from whyrank.graph import route_model
from whyrank.graph.arrays import Floats, Ints
from whyrank.graph.graph import Graph


class RouteEvidence(NamedTuple):
    """`start` is a place."""

    graph: Graph
    scoring: Scoring
    start: int

    def reasons(self, positions: Ints) -> list[str]:
        ends, found = self.graph.adjacency.places[positions].astype(np.int64), []
        for end, parts in zip(ends.tolist(), self.by_route(ends), strict=True):
            if parts:
                found.append(by_route(self.graph, *self.strongest(parts, end)))
            else:
                own = by_itself(self.graph, self.scoring.relation, end)
                found.append(f"no route speaks for it; {own}")
        return found

    def account(self, position: int, paths: int) -> tuple[float, Shares]:
        graph, relation = self.graph, self.scoring.relation
        at, end = graph.adjacency.positions, int(graph.adjacency.places[position])
        score, prior = self._score(end), float(self.scoring.prior[end - relation.first])
        [parts] = self.by_route(np.array([end]))
        # The score was added up in single precision. Its parts share that rounding.
        rounding = score / (prior + sum(each.sum() for each in parts.values())) if score else 0.0
        groups = defaultdict[route_model.Route, list[Walks]](list)
        for route, own in parts.items():
            for steps, walks in self._walks(route, end, own * rounding):
                groups[steps].append(walks)
        routes = [Route(f"by itself: {by_itself(graph, relation, end)}", (), prior * rounding)]
        sources, found = Counter[int](), list[Path]()
        for steps, group in groups.items():
            words = route_to(steps, graph.schema, called(graph, self.start))
            routes.append(Route(words, steps, sum(walks.amount for walks in group)))
            merged = Counter[tuple[int, ...]]()
            for walks in group:
                nodes, through = walks.through(1)
                sources.update(dict(zip(at[nodes].tolist(), through.tolist(), strict=True)))
                strongest = walks.strongest(MOST_PATHS if group[1:] else paths)
                merged.update({tuple(at[places]): amount for places, amount in strongest})
            for positions, amount in merged.most_common(paths):
                found.append(Path(tuple(map(graph.node_at, positions)), steps, amount))
        firsts = [Source(*graph.node_at(node), amount) for node, amount in sources.items()]
        return score, Shares(firsts, routes, found)

    def by_route(self, ends: Ints) -> list[dict[route_model.Route, Floats]]:
        """For each end, what each route that reaches it adds, under each of its weightings."""
        scoring, terms = self.scoring, self.scoring.scorer.terms
        walker, lanes = Walker(scoring.arcs, is_wide=False), np.zeros(len(ends), np.int64)
        flows = walker.flows_at(scoring.walks, np.array([self.start]), lanes, ends)
        added = np.array([*map(amounts, terms, flows)], float).reshape(len(terms), len(ends))
        found = [dict[route_model.Route, Floats]() for _ in ends]
        for route, numbers in scoring.routes.items():
            for at in np.flatnonzero(added[numbers].any(axis=0)).tolist():
                found[at][route] = added[numbers, at]
        return found

    def strongest(
        self, parts: dict[route_model.Route, Floats], end: int
    ) -> tuple[route_model.Route, Walks]:
        route = max(parts, key=lambda route: parts[route].sum())
        return max(self._walks(route, end, parts[route]), key=lambda group: group[1].amount)

    def _walks(
        self, route: route_model.Route, end: int, added: Floats
    ) -> list[tuple[route_model.Route, Walks]]:
        hops = [self.scoring.walks[number] for number in self.scoring.routes[route]]
        groups = walks_between(self.scoring.arcs, self.start, end, hops, added)
        return [(route[: len(walks.layers)], walks) for walks in groups]

    def _score(self, end: int) -> float:
        scoring, relation = self.scoring, self.scoring.relation
        node, start = map(self.graph.node_at, self.graph.adjacency.positions[[end, self.start]])
        if node.type not in (channel.receiver for channel in relation.channels) or node == start:
            raise UsageError(f"{node} is no candidate for {relation.type} with {start}.")
        whole = Scoring(relation, scoring.scorer)  # Whatever the list's conditions.
        board = whole.board(Walker(scoring.arcs, is_wide=False), np.array([self.start]), None)
        if (score := float(board.scores[board.places.searchsorted(end), 0])) < 0:
            raise UsageError(f"{start} and {node} are joined by {relation.type} already.")
        return score
