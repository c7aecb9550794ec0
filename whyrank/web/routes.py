"""The routes under /api. Each plain function runs in a thread of its own."""

from collections.abc import Callable
from itertools import islice
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Query, Request
from starlette.concurrency import run_in_threadpool

from whyrank.analytics.between.between import between
from whyrank.analytics.centrality import centrality, paths
from whyrank.analytics.diverse.diverse import diverse
from whyrank.analytics.explain.explain import explain
from whyrank.analytics.feedback.feedback import feedback
from whyrank.errors import UsageError
from whyrank.graph.graph import Graph
from whyrank.graph.lookup import Completer
from whyrank.graph.ranking import Hit, Ranking
from whyrank.graph.text.syntax import list_items
from whyrank.limits import SERVED_PICKS
from whyrank.render.cards import node_page
from whyrank.render.pictures.draw import shapes_of
from whyrank.web import models
from whyrank.web.details import brief, result_details
from whyrank.web.models import MAX_RESULTS
from whyrank.web.overview import overview
from whyrank.web.responses import as_csv, as_svg
from whyrank.web.service import Service, search_as_asked
from whyrank.web.unsaved import key_of

# Sources times edges: a few seconds of shortest paths. Beyond it, sources are sampled.
PATH_WORK = 400_000_000
# Each part takes a solve of its own.
QUICK_PARTS, QUEUED_PARTS = 2, 20
# More words may hold many names, and more results take long to prove and to write.
QUICK_WORDS, QUICK_RESULTS = 8, 100

router = APIRouter(
    prefix="/api",
    responses={code: {"model": models.Problem} for code in (400, 401, 403, 404, 409, 429, 503)},
)
_ALSO_CSV: Any = {200: {"content": {"text/csv": {}}}}
_ALSO_SVG: Any = {200: {"content": {"text/csv": {}, "image/svg+xml": {}}}}


async def _service(request: Request) -> Service:
    service: Service = request.app.state.service
    return service


Served = Annotated[Service, Depends(_service)]


@router.get("/health")
async def health() -> dict[str, str]:
    """Answers without a token, and says nothing of the data."""
    return {"status": "ok"}


@router.get("/graphs", response_model=models.Graphs)
def list_graphs(service: Served) -> Any:
    return {"graphs": service.db.graphs()}


@router.get("/graphs/{name}", response_model=models.GraphFacts)
def show_graph(
    service: Served, name: str, profile: Annotated[str | None, Query(max_length=100)] = None
) -> Any:
    graph = service.graph(name, profile=profile)
    profiles = sorted({"default", *(v["profile"] for v in service.db.rates_history(name))})
    return graph.counts() | {"rates": graph.rates.to_list(), "profiles": profiles}


@router.get("/graphs/{name}/overview", response_model=models.Overview)
def show_overview(service: Served, name: str) -> Any:
    """The schema with its counts and colours, and example queries."""
    return overview(service.graph(name))


@router.get("/graphs/{name}/properties", response_model=models.PropertyNames)
def list_properties(service: Served, name: str) -> Any:
    """Those of the nodes, for `where` and `show`."""
    return {"properties": service.graph(name).properties.names()}


@router.get("/graphs/{name}/node", response_model=models.NodePage)
def show_node(service: Served, name: str, asked: Annotated[models.NodeQuery, Query()]) -> Any:
    """A node's properties, and its neighbours by relationship, the best connected first."""
    graph = service.graph(name)
    page = node_page(graph, graph.position(asked.id), asked.relationship, asked.offset, asked.k)
    return service.viewable(graph, page, [page["id"]])


@router.get("/graphs/{name}/nodes", response_model=models.Nodes, responses=_ALSO_CSV)
def find_nodes(service: Served, name: str, asked: Annotated[models.NodesQuery, Query()]) -> Any:
    """Nodes by id or by a part of their name, for autocompletion."""
    graph = service.graph(name)
    completer = graph.derived("completer", lambda: Completer(graph.nodes))
    found = map(graph.node_at, completer.completions(asked.q, asked.k))
    if asked.format == "csv":
        return as_csv(("id", "type", "name"), found, asked.escape)
    return {"results": [node._asdict() for node in found]}


@router.get("/graphs/{name}/search", response_model=models.Ranking, responses=_ALSO_CSV)
async def search_graph(
    service: Served, name: str, asked: Annotated[models.SearchQuery, Query()]
) -> Any:
    """Rank nodes by authority flow."""
    if asked.offset:
        asked = asked.model_copy(update={"k": asked.offset + asked.k})
    _check_diverse(asked)

    def ranked(graph: Graph) -> Any:
        hits = search_as_asked(graph, asked, method=asked.method, diverse=asked.diverse)
        answer = _ranking(service, hits, asked, asked.offset)
        if asked.details and asked.format == "json":
            for row, more in zip(
                answer["results"], result_details(hits, asked.offset), strict=True
            ):
                row |= more
        return answer

    is_long = asked.offset > MAX_RESULTS or (
        asked.details and asked.k - asked.offset > SERVED_PICKS
    )
    return await _in_turn(service, name, asked, ranked, is_slow=asked.diverse or is_long)


@router.get("/graphs/{name}/explain", response_model=models.Explanation, responses=_ALSO_SVG)
async def explain_node(
    service: Served, name: str, asked: Annotated[models.ExplainQuery, Query()]
) -> Any:
    """Say why a node has its score. The CSV lists the sources."""

    def explained(graph: Graph) -> Any:
        hits = search_as_asked(graph, asked, method=asked.method)
        why = explain(hits, asked.node, versus=asked.versus, radius=asked.radius, k=asked.k)
        if asked.format == "svg":
            return as_svg(why)
        if asked.format == "csv":
            return as_csv(("id", "type", "name", "contribution"), why.sources, asked.escape)
        shown = [why.node.id, *(edge.source for edge in why.main_edges())]
        data = brief(why) if asked.brief else why.to_dict(edges=100)
        return service.viewable(hits.graph, data | _picture(why, asked), shown)

    return await _in_turn(service, name, asked, explained, queue="explain")


@router.post("/graphs/{name}/feedback", response_model=models.Feedback)
def give_feedback(service: Served, name: str, asked: models.FeedbackRequest) -> Any:
    """Learn from marked results. Only `save` changes anything."""
    _check_diverse(asked)
    with service.slow_lane():
        graph = service.graph(name, asked.profile, new=True)
        hits = search_as_asked(graph, asked, method=asked.search_method, diverse=asked.diverse)
        changed = feedback(hits, asked.relevant, asked.irrelevant, method=asked.method)
        changed = service.db.save_feedback(changed) if asked.save else changed
    data = changed.to_dict() | {"rates_key": key_of(changed)}
    return service.viewable(graph, data, changed.after.ids)


@router.get("/graphs/{name}/diverse", response_model=models.Ranking, responses=_ALSO_SVG)
def pick_diverse(service: Served, name: str, asked: Annotated[models.DiverseQuery, Query()]) -> Any:
    """Nodes that each stand for a different connection between the query nodes."""
    with service.slow_lane():
        picks = diverse(
            service.graph(name), asked.node or None, avoid=asked.avoid, types=asked.type,
            k=asked.k, refine=asked.refine, group=asked.group,
        )  # fmt: skip
    if asked.format != "json":
        return as_svg(picks) if asked.format == "svg" else as_csv(Hit._fields, picks, asked.escape)
    on_paths = (node.id for paths_ in picks.paths for path in paths_ for node in path.nodes)
    return service.viewable(picks.graph, picks.to_dict() | _picture(picks, asked), on_paths)


@router.get("/graphs/{name}/between", response_model=models.Between, responses=_ALSO_SVG)
def find_between(service: Served, name: str, asked: Annotated[models.BetweenQuery, Query()]) -> Any:
    """The small subgraph that connects the query nodes most reliably. The CSV lists its edges."""
    with service.slow_lane():
        graph = service.graph(name)
        found = between(graph, asked.node or None, budget=asked.budget, group=asked.group)
    if asked.format == "svg":
        return as_svg(found)
    if asked.format == "csv":
        return as_csv(("source", "target", "type", "probability"), found.edges(), asked.escape)
    return service.viewable(graph, found.to_dict() | _picture(found, asked), found.graph.nodes.ids)


@router.get("/graphs/{name}/centrality", response_model=models.Ranking, responses=_ALSO_CSV)
def rank_central(
    service: Served, name: str, asked: Annotated[models.CentralityQuery, Query()]
) -> Any:
    """The most central nodes. On a large graph, path measures are sampled, and `notes` says so."""
    with service.slow_lane():
        graph = service.graph(name)
        affordable = PATH_WORK // max(graph.edge_count * (1 + 4 * asked.weighted), 1)
        samples = (
            max(affordable, centrality.LEAST_SAMPLES) if asked.measure in paths.MEASURES else None
        )
        ranked = centrality.centrality(
            graph, asked.measure, k=asked.k, query=asked.q, undirected=asked.undirected,
            weighted=asked.weighted, normalized=asked.normalized, samples=samples,
        )  # fmt: skip
    return _ranking(service, ranked, asked)


def _check_diverse(asked: models.SearchQuery | models.FeedbackRequest) -> None:
    if asked.diverse and asked.k > SERVED_PICKS:
        raise UsageError(f"A diverse search returns at most {SERVED_PICKS} results.")


async def _in_turn(
    service: Service,
    name: str,
    asked: models.Searching,
    work: Callable[[Graph], Any],
    *,
    queue: str = "search",
    is_slow: bool = False,
) -> Any:
    """A request waits among those of its own cost. That is a guess: only reading it would tell."""
    words = len(asked.q.split())
    parts = len(asked.seed) + words if asked.match == "all" else len(list_items(asked.q))

    def slowly() -> Any:
        with service.slow_lane():
            return work(service.graph(name, asked.profile))

    if is_slow or parts > QUEUED_PARTS:
        return await run_in_threadpool(slowly)
    if parts > QUICK_PARTS or words > QUICK_WORDS or asked.k > QUICK_RESULTS:
        queue = "long"
    return await service.queued(queue, name, asked.profile, work)


def _picture(result: object, asked: models.Pictured) -> dict[str, Any]:
    return {"picture": shapes_of(result)} if asked.picture else {}


def _ranking(service: Service, ranking: Ranking, asked: models.Formatted, offset: int = 0) -> Any:
    if asked.format == "csv":
        header, rows = ranking.as_table()
        return as_csv(header, islice(rows, offset, None), asked.escape)
    data = ranking.to_dict()
    del data["results"][:offset]
    return service.viewable(ranking.graph, data, ranking.ids[offset:])
