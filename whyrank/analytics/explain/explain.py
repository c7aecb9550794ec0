"""Accounts for a score exactly, with one backward solve and the walks that lead to the node."""

from functools import cached_property

from whyrank import limits
from whyrank.analytics.authority import routes
from whyrank.analytics.authority.base_set import Part
from whyrank.analytics.authority.explanation import (
    Comparison,
    Explanation,
    Keyword,
    Path,
    Route,
    RouteGap,
    Source,
)
from whyrank.analytics.authority.influence import focused, influence
from whyrank.analytics.authority.paths import strongest_paths
from whyrank.analytics.authority.search import SearchResult, is_product
from whyrank.analytics.authority.subgraph import explaining_subgraph
from whyrank.analytics.authority.wording import route_in_words
from whyrank.errors import UsageError
from whyrank.graph.arrays import Floats, largest
from whyrank.graph.ranking import result_limit
from whyrank.graph.schema import Channel

RADIUS = 3
MAX_PATHS = 1000


def explain(
    result: SearchResult,
    node: str,
    *,
    versus: str | None = None,
    radius: int | None = RADIUS,
    k: int = 10,
    damped: bool = True,
) -> Explanation:
    """Say why a node has its score in a search. The node need not be among the results.

    With y = e_v + d·Aᵀ·y, base node u contributes (1 − d)·s(u)·y(u), and these sum to the score.
    Routes, paths and the explaining subgraph cover the walks of at most `radius` edges (None for
    no limit). Each list holds its `k` strongest entries, or with 0 all (but at most 1,000 paths).
    `versus` compares another node route by route. `damped=False` gives the edges the flows of
    the paper's Equation 10, which add up to more than the score.

    >>> import pandas as pd, whyrank
    >>> edges = pd.DataFrame({"source": ["olap cubes"], "target": ["sorting"], "type": "CITES"})
    >>> explain(whyrank.search(whyrank.Graph.from_frames(None, edges), "olap"), "sorting")
    <Explanation: sorting scores 0.08925>
    100%: cited by nodes that match olap
    """
    if is_product(result.settings["method"], result.base):
        raise UsageError(
            "The method 'objectrank' multiplies its keywords' scores, so they have no account by "
            "source. Explain one keyword at a time, or use 'objectrank2'."
        )
    limits.check_steps(radius, "radius")
    limit, graph = result_limit(k), result.graph
    account = _Account(result, node, radius, limit)
    reach = account.subgraph.reach(damped=damped)
    return Explanation(
        result=result,
        node=account.node,
        score=account.score,
        rank=account.rank,
        reason=account.reason,
        sources=[
            Source(*graph.node_at(account.base.nodes[source]), float(account.contributions[source]))
            for source in largest(account.contributions, limit).tolist()
        ],
        keywords=account.keywords(),
        routes=[Route(*account.described(route), part) for route, part in account.strongest_routes],
        paths=account.paths(),
        versus=None if versus is None else account.versus(_Account(result, versus, radius, limit)),
        damped=damped,
        subgraph=account.subgraph,
        reach=reach,
        flows=account.subgraph.flows(reach),
    )


class _Account:
    def __init__(self, result: SearchResult, node: str, radius: int | None, limit: int | None):
        self.result, self.graph, self.limit = result, result.graph, limit
        self.target = self.graph.position(node)
        self.node = self.graph.node_at(self.target)
        self.base, self.places = result.base.merged(), self.graph.adjacency.places
        place = int(self.places[self.target])
        estimate = focused(result.estimates[0], place)
        self.influence = influence(estimate, place, result.settings["tolerance"])
        self.contributions = self._contributions(self.base)
        self.score = float(self.contributions.sum())
        self.subgraph = explaining_subgraph(estimate, self.base, self.target, radius)

    def _contributions(self, part: Part) -> Floats:
        return (1 - self.result.damping) * part.weights * self.influence[self.places[part.nodes]]

    @property
    def rank(self) -> int | None:
        return self.result.rank_of(self.target) if self.score else None

    @property
    def reason(self) -> str | None:
        if self.score > 0:
            return None
        from whyrank.analytics.authority.unreached import why_unreached

        return why_unreached(self.graph, self.base.nodes, self.target, self.result.damping)

    @cached_property
    def strongest_routes(self) -> list[tuple[routes.Route, float]]:
        return routes.strongest_routes(self.subgraph, self.limit) if self.score else []

    def keywords(self) -> list[Keyword]:
        parts = [
            Keyword(part.label, float(self._contributions(part).sum()))
            for part in self.result.base.parts
        ]
        return sorted(parts, key=lambda part: -part.contribution)

    def paths(self) -> list[Path]:
        subgraph, paths = self.subgraph, []
        for arcs, part in strongest_paths(subgraph, self.limit or MAX_PATHS):
            visited = [*subgraph.nodes[subgraph.givers[list(arcs)]].tolist(), self.target]
            _, steps = self.described(tuple(subgraph.channels[list(arcs)].tolist()))
            paths.append(Path(tuple(map(self.graph.node_at, visited)), steps, float(part)))
        return paths if self.score else []

    def described(self, route: routes.Route) -> tuple[str, tuple[Channel, ...]]:
        steps = tuple(self.graph.schema.channels[channel] for channel in route)
        return route_in_words(steps, self.graph.schema, self.result.base), steps

    def versus(self, other: "_Account") -> Comparison:
        gaps = [
            RouteGap(
                *self.described(route),
                routes.contribution(self.subgraph, route),
                routes.contribution(other.subgraph, route),
            )
            for route in dict(self.strongest_routes + other.strongest_routes)
        ]
        gaps.sort(key=lambda gap: -abs(gap.contribution - gap.other_contribution))
        return Comparison(other.node, other.score, other.rank, other.reason, gaps[: self.limit])
