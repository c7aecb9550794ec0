"""Ranks the partners that a node does not have yet, by the routes that the graph has taught."""

from collections.abc import Iterable, Iterator

import numpy as np

from whyrank.analytics.recommend.evidence import RouteEvidence
from whyrank.analytics.recommend.listing import Listing
from whyrank.analytics.recommend.result import Recommendations
from whyrank.analytics.routes.ranker import Ranker
from whyrank.analytics.routes.relation import way_from, ways
from whyrank.analytics.routes.store import outgrown, ranker_of
from whyrank.errors import Notice
from whyrank.graph.arrays import Ints
from whyrank.graph.graph import Graph
from whyrank.graph.lookup import references_in
from whyrank.graph.request import Names, SearchRequest
from whyrank.graph.settings import Settings


def recommend(
    graph: Graph,
    node: str,
    relationship: str,
    *,
    k: int | None = 10,
    reverse: bool | None = None,
    types: Names = None,
    where: Names = None,
    show: Names = None,
    diverse: bool = False,
    repulsion: float = 1.0,
    seed: int = 0,
) -> Recommendations:
    """The `k` likeliest partners by a `relationship` that a `node` of the `graph` lacks.

    They are targets of edges from the node. They are sources if its type can only be a target, or
    with `reverse`. The first call learns the `routes` from edges that `seed` draws, and caches
    them. `types`, `where`, `show`, `diverse` and `repulsion` are those of `search`.

    >>> whyrank.recommend(papers, "P1", "CITES", k=1).ids
    ['P6']
    """
    found = recommend_many(
        graph, [node], relationship, k=k, reverse=reverse, types=types, where=where, show=show,
        diverse=diverse, repulsion=repulsion, seed=seed,
    )  # fmt: skip
    return next(found)


def recommend_many(
    graph: Graph,
    nodes: Iterable[str] | None,
    relationship: str,
    *,
    k: int | None = 10,
    reverse: bool | None = None,
    types: Names = None,
    where: Names = None,
    show: Names = None,
    diverse: bool = False,
    repulsion: float = 1.0,
    seed: int = 0,
) -> Iterator[Recommendations]:
    """What `recommend` gives for each of the `nodes` of a `graph`, in order, and much sooner.

    None stands for all that can be a source of the `relationship`, or with `reverse` a target.
    `k`, `types`, `where`, `show`, `diverse`, `repulsion` and `seed` are those of `recommend`.

    >>> [hits.node.id for hits in whyrank.recommend_many(papers, None, "BY")]
    ['P1', 'P4', 'P6', 'P7']
    """
    request = SearchRequest.of(
        k=k, types=types, where=where, show=show, diverse=diverse, repulsion=repulsion
    )
    listing = Listing(graph, request)
    if nodes is None:
        positions = everyone(graph, relationship, reverse)
    else:
        positions = graph.each_position(references_in(nodes))
    kinds, lists = graph.nodes.types[positions], {}
    for kind in np.unique(kinds).tolist():
        way = way_from(graph, relationship, graph.schema.node_types[kind], reverse)
        is_reverse = way[0].direction == "backward"
        settings = Settings(method="recommend", edge=relationship, reverse=is_reverse, seed=seed)
        lists[kind] = _lists(
            ranker_of(graph, way, seed), listing, positions[kinds == kind], settings
        )
    return (next(lists[kind]) for kind in kinds.tolist())


def everyone(graph: Graph, relationship: str, reverse: bool | None) -> Ints:
    """The positions of the nodes that can be a source, or with `reverse` a target."""
    steps = [way[0] for way in ways(graph, relationship)]
    if steps[0].edge.type not in graph.schema.symmetric:
        steps = [step for step in steps if (step.direction == "backward") == bool(reverse)]
    return np.flatnonzero(graph.of_types([step.giver for step in steps]))


def _lists(
    ranker: Ranker, listing: Listing, starts: Ints, settings: Settings
) -> Iterator[Recommendations]:
    graph, relation = listing.graph, ranker.relation
    at, places = graph.adjacency.positions, graph.adjacency.places[starts].astype(np.int64)
    if listing.allowed is not None:
        allowed = listing.allowed[at[relation.first : relation.first + relation.size]]
        ranker = Ranker(relation, ranker.model, allowed=allowed)
    caveats = outgrown(graph, relation.channels)
    best = ranker.best(places, listing.depth)
    for start, place, (scoring, found, scores) in zip(starts.tolist(), places, best, strict=True):
        is_by_popularity = listing.depth and scoring is ranker.popular
        count = np.count_nonzero(scores) if is_by_popularity else len(scores)  # 0 is not popular.
        positions, exact = at[found[:count]].astype(np.int64), scores[:count].astype(np.float64)
        if listing.request.diverse and count:
            picks = listing.picks(positions, np.exp(exact - exact[0]))  # Scores are log odds.
            positions, exact = positions[picks], exact[picks]
        notices = []
        if not len(positions):
            said = f"Nothing points to a new {relation.type} partner of {graph.nodes.names[start]}."
            notices = [Notice("no_results", said)]
        elif scoring is ranker.popular:
            notices = [_popular(graph.nodes.names[start], bool(ranker.arcs.degrees[place]))]
        evidence = RouteEvidence(graph, scoring, int(place))
        yield listing.result(start, positions, exact, evidence, settings, [*notices, *caveats])


def _popular(name: str, has_edges: bool) -> Notice:
    cause = f"No route leads from {name} to a new partner" if has_edges else f"{name} has no edges"
    return Notice("popular", f"{cause}, so these are the most popular.")
