"""The nodes most like one: a Jaccard index of their neighbours, where rare ones count more."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from whyrank.analytics.explain.explanation import Path, Route, Shares, Source
from whyrank.analytics.explain.reasons import named
from whyrank.analytics.explain.wording import route_to
from whyrank.analytics.recommend.listing import Listing
from whyrank.analytics.recommend.reasons import called
from whyrank.analytics.recommend.result import Recommendations
from whyrank.analytics.routes.arcs import Arcs
from whyrank.analytics.routes.flows import hops_of
from whyrank.analytics.routes.walks import walks_between
from whyrank.errors import Notice, UsageError
from whyrank.graph import route_model
from whyrank.graph.arrays import Floats, Ints
from whyrank.graph.arrays.indexing import distinct, largest
from whyrank.graph.graph import Graph
from whyrank.graph.request import Names, SearchRequest
from whyrank.graph.schema import nouns
from whyrank.graph.settings import Settings

_LONGEST, _CLAUSES, _NAMES = 3, 3, 2


def similar(
    graph: Graph,
    node: str,
    *,
    k: int | None = 10,
    where: Names = None,
    show: Names = None,
    diverse: bool = False,
    repulsion: float = 1.0,
) -> Recommendations:
    """The `k` nodes of a `graph` that have the type of a `node`, and are most like it.

    The score is the weight of the neighbours that two nodes share, over that of all their
    neighbours. One that m of n nodes have weighs ln(1 + n/m). Neighbours that are never shared,
    such as a customer's orders, stand for their own neighbours. `where`, `show`, `diverse` and
    `repulsion` are those of `search`.

    >>> whyrank.similar(papers, "P4", k=1).ids
    ['P6']
    """
    request = SearchRequest.of(k=k, where=where, show=show, diverse=diverse, repulsion=repulsion)
    listing, start = Listing(graph, request), graph.position(node)
    own = graph.node_at(start)
    traits = graph.derived(("traits", own.type), lambda: Traits(Arcs.of(graph), own.type))
    evidence = Likeness(graph, traits, int(graph.adjacency.places[start]) - traits.first)
    scores = np.zeros(graph.node_count)
    scores[graph.adjacency.positions[traits.first :][: len(traits.sizes)]] = evidence.scores()
    scores[start] = 0
    best = largest(scores if listing.allowed is None else scores * listing.allowed, listing.depth)
    if diverse:
        best = best[listing.picks(best, scores[best])]
    said = f"No other {nouns(own.type)[0]} shares a neighbour with {own.name}."
    notices = [] if len(best) else [Notice("no_results", said)]
    return listing.result(start, best, scores[best], evidence, Settings(method="similar"), notices)


class Traits:
    """A row for each node of one type, and a column for each route with a node at its end."""

    def __init__(self, arcs: Arcs, node_type: str) -> None:
        self.arcs, (self.first, end) = arcs, arcs.spans[node_type]
        self.routes: list[route_model.Route] = []
        owners, cells = (list[Ints]([np.zeros(0, np.int64)]) for _ in range(2))
        count = end - self.first
        for route, rows, ends in self._reached((), np.arange(count), np.arange(self.first, end)):
            owners.append(rows)
            cells.append(len(self.routes) * arcs.node_count + ends)
            self.routes.append(route)
        keys, columns = np.unique(np.concatenate(cells), return_inverse=True)
        self.route_numbers, self.places = np.divmod(keys, arcs.node_count)
        entries = np.ones(len(columns), bool), (np.concatenate(owners), columns)
        self.by_node: Any = sparse.csr_array(entries, (count, len(keys)))
        self.by_trait = self.by_node.T.tocsr()
        self.weights = np.log1p(count / np.diff(self.by_trait.indptr))
        self.sizes = self.by_node @ self.weights

    def of(self, row: int) -> Ints:
        return np.asarray(self.by_node.indices[slice(*self.by_node.indptr[row : row + 2])])

    def _reached(
        self, route: route_model.Route, owners: Ints, places: Ints
    ) -> Iterator[tuple[route_model.Route, Ints, Ints]]:
        arcs, channels = self.arcs, self.arcs.schema.channels
        back = arcs.opposite[arcs.schema.channel_numbers[route[-1]]] if route else None
        rows, runs = arcs.runs_of(places)
        for number in distinct(arcs.channels[runs].astype(np.int64)).tolist():
            if number != back:
                rows, taken = arcs.leaving(places, number)
                onward, ends = (*route, channels[number]), arcs.neighbours[taken].astype(np.int64)
                is_private = len(distinct(ends)) == len(ends)
                if is_private and len(onward) < _LONGEST and onward[-1].receiver != onward[0].giver:
                    yield from self._reached(onward, owners[rows], ends)
                elif not is_private:
                    yield onward, owners[rows], ends


class Likeness(NamedTuple):
    """To the node in this `row` of the traits."""

    graph: Graph
    traits: Traits
    row: int

    def scores(self) -> Floats:
        traits, own = self.traits, self.traits.of(self.row)
        shared = traits.weights[own] @ traits.by_trait[own]
        either = traits.sizes + traits.sizes[self.row] - shared
        return np.asarray(np.divide(shared, either, out=np.zeros(len(shared)), where=shared > 0))

    def reasons(self, positions: Ints) -> list[str]:
        return [self._reason(self._shared(position)) for position in positions.tolist()]

    def account(self, position: int, paths: int) -> tuple[float, Shares]:
        graph, arcs, shared = self.graph, self.traits.arcs, self._shared(position)
        at, start = graph.adjacency.positions, self.traits.first + self.row
        found = Shares([], [], [])
        for half, places, amounts in shared:
            back = (arcs.opposite[graph.schema.channel_numbers[step]] for step in reversed(half))
            route = *half, *(graph.schema.channels[number] for number in back)
            words = route_to(route, graph.schema, called(graph, start))
            found.routes.append(Route(words, route, float(amounts.sum())))
            hops = [hops_of(arcs, half, route_model.Weighting())]
            for place, amount in zip(places.tolist(), amounts.tolist(), strict=True):
                found.sources.append(Source(*graph.node_at(at[place]), amount))
            for place, amount in zip(places[:paths].tolist(), amounts.tolist(), strict=False):
                ours, theirs = (
                    next(walks_between(arcs, int(end), place, hops, np.ones(1))).strongest(1)[0][0]
                    for end in (start, graph.adjacency.places[position])
                )
                nodes = tuple(map(graph.node_at, at[[*ours, *theirs[-2::-1]]]))
                found.paths.append(Path(nodes, route, amount))
        return sum(route.contribution for route in found.routes), found

    def _shared(self, position: int) -> list[tuple[route_model.Route, Ints, Floats]]:
        """By route, the nodes that the two share, with their parts of the score, best first."""
        traits, row = self.traits, int(self.graph.adjacency.places[position]) - self.traits.first
        if row == self.row or not 0 <= row < len(traits.sizes):
            own = self.graph.node_at(self.graph.adjacency.positions[traits.first + self.row])
            raise UsageError(
                f"{self.graph.node_at(position)} is not another {own.type} than {own}."
            )
        both = np.intersect1d(traits.of(row), traits.of(self.row))
        both = both[np.argsort(-traits.weights[both], kind="stable")]
        weights, numbers = traits.weights[both], traits.route_numbers[both]
        amounts = weights / (traits.sizes[[row, self.row]].sum() - weights.sum())
        found = [
            (
                traits.routes[number],
                traits.places[both[numbers == number]],
                amounts[numbers == number],
            )
            for number in distinct(numbers).tolist()
        ]
        return sorted(found, key=lambda each: -each[2].sum())

    def _reason(self, shared: list[tuple[route_model.Route, Ints, Floats]]) -> str:
        names, at = self.graph.nodes.names, self.graph.adjacency.positions
        clauses = [
            f"{named(names.take(at[places[:_NAMES]]), len(places), route[-1].receiver)} "
            f"({route[-1].edge.type})"
            for route, places, _ in shared[:_CLAUSES]
        ]
        return f"shares {'; '.join(clauses) or 'nothing'}"
