"""What the graph suggests for one node, and the learned routes behind that."""

import threading
from collections.abc import Callable, Sequence
from typing import Annotated, Any

from fastapi import APIRouter, Query

from whyrank.analytics.explain.explain import explain
from whyrank.analytics.recommend.recommend import recommend
from whyrank.analytics.recommend.result import Recommendations
from whyrank.analytics.recommend.similar import similar
from whyrank.analytics.routes.relation import way_from, ways
from whyrank.analytics.routes.routes import routes
from whyrank.graph.graph import Graph
from whyrank.graph.route_model import Route
from whyrank.limits import SERVED_PICKS
from whyrank.web import cypher_rows, details, models
from whyrank.web.responses import as_csv
from whyrank.web.routes import ALSO_CSV, PROBLEMS, GraphName, Served
from whyrank.web.service import Service

router = APIRouter(prefix="/api/graphs/{name}", responses=PROBLEMS | ALSO_CSV)


class _UnlearnedError(Exception):
    """The request may have to learn, which it must not do where others wait behind it."""


@router.get("/recommend", response_model=models.Recommendations)
async def recommend_partners(
    service: Served, name: GraphName, asked: Annotated[models.RecommendQuery, Query()]
) -> Any:
    """The likeliest partners that a node lacks. The first request for a relationship learns."""
    return await _listed(service, name, asked)


@router.get("/recommend/explain", response_model=models.RouteExplanation)
async def explain_recommendation(
    service: Served, name: GraphName, asked: Annotated[models.RecommendExplainQuery, Query()]
) -> Any:
    """Split one recommendation's score by route, source and path. The CSV lists the sources."""
    return await _explained(service, name, asked)


@router.get("/similar", response_model=models.Recommendations)
async def find_similar(
    service: Served, name: GraphName, asked: Annotated[models.SimilarQuery, Query()]
) -> Any:
    """The nodes of a node's type that are most like it, with what they share."""
    return await _listed(service, name, asked)


@router.get("/similar/explain", response_model=models.RouteExplanation)
async def explain_similarity(
    service: Served, name: GraphName, asked: Annotated[models.SimilarExplainQuery, Query()]
) -> Any:
    """Split one similarity by route, shared node and path. The CSV lists the shared nodes."""
    return await _explained(service, name, asked)


@router.get("/routes", response_model=models.LearnedRoutes)
async def list_routes(
    service: Served, name: GraphName, asked: Annotated[models.RoutesQuery, Query()]
) -> Any:
    """The routes that predict a relationship, each way round, as `recommend` uses them."""

    def described(graph: Graph) -> Any:
        found = routes(graph, asked.relationship)
        if asked.format == "cypher":
            return cypher_rows.of_routes(found)
        return as_csv(*found.as_table(), asked.escape) if asked.format == "csv" else found.to_dict()

    def needed(graph: Graph) -> list[Route]:
        return ways(graph, asked.relationship)

    return await _in_turn(service, name, asked.profile, needed, described, is_slow=True)


async def _listed(service: Service, name: str, asked: models.SimilarQuery) -> Any:
    def shown(hits: Recommendations) -> Any:
        if asked.format == "cypher":
            return cypher_rows.of_ranking(service, hits)
        if asked.format == "csv":
            return as_csv(*hits.as_table(), asked.escape)
        data: Any = service.viewable(hits.graph, hits.to_dict(), [hits.node.id, *hits.ids])
        if asked.details:
            for row, facts in zip(data["results"], details.facts(hits), strict=True):
                row["facts"] = facts
        return data

    # Each result's reason takes walks of its own.
    return await _with_list(service, name, asked, shown, is_slow=asked.k > SERVED_PICKS)


async def _explained(service: Service, name: str, asked: models.SimilarExplainQuery) -> Any:
    def shown(hits: Recommendations) -> Any:
        graph, why = hits.graph, explain(hits, asked.result, k=asked.entries)
        if asked.format == "cypher":
            return cypher_rows.of_explanation(service, graph, why)
        if asked.format == "csv":
            return as_csv(("id", "type", "name", "contribution"), why.sources, asked.escape)
        data = why.to_dict()
        if asked.details:
            data["routes"] = details.with_clauses(why.routes, graph.schema)
        on_paths = (node.id for path in why.paths for node in path.nodes)
        return service.viewable(graph, data, [why.start.id, why.node.id, *on_paths])

    return await _with_list(service, name, asked, shown, is_slow=False)


async def _with_list(
    service: Service,
    name: str,
    asked: models.SimilarQuery,
    shown: Callable[[Recommendations], Any],
    *,
    is_slow: bool,
) -> Any:
    options = asked.options()

    def needed(graph: Graph) -> list[Route]:
        if not isinstance(asked, models.RecommendQuery):
            return []
        return [way_from(graph, asked.relationship, graph.node(asked.node).type, asked.reverse)]

    def work(graph: Graph) -> Any:
        listing = recommend if isinstance(asked, models.RecommendQuery) else similar
        return shown(listing(graph, asked.node, **options))

    is_slow = is_slow or asked.diverse
    return await _in_turn(service, name, asked.profile, needed, work, is_slow=is_slow)


async def _in_turn(
    service: Service,
    name: str,
    profile: str | None,
    needed: Callable[[Graph], Sequence[Route]],
    work: Callable[[Graph], Any],
    *,
    is_slow: bool,
) -> Any:
    """Work waits among the learners, until some has succeeded with the ways that it has `needed`.

    There a retry holds no thread, and finds the routes that the first request has left.
    """

    def flags(graph: Graph) -> list[threading.Event]:
        keys = (("served", way, graph.profile.name) for way in needed(graph))
        return [graph.derived(key, threading.Event) for key in keys]

    def if_learned(graph: Graph) -> Any:
        if not all(flag.is_set() for flag in flags(graph)):
            raise _UnlearnedError
        return work(graph)

    def learning(graph: Graph) -> Any:
        answer = work(graph)
        for flag in flags(graph):
            flag.set()
        return answer

    try:
        return await service.queued("slow" if is_slow else "recommend", name, profile, if_learned)
    except _UnlearnedError:
        return await service.queued("learn", name, profile, learning)
