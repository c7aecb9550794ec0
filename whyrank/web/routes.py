"""The routes under /api. Each plain function runs in a thread of its own."""

from collections.abc import Callable
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Path, Query, Request

from whyrank.analytics.between.between import between
from whyrank.analytics.centrality import centrality, paths
from whyrank.analytics.diverse.diverse import diverse
from whyrank.analytics.explain.explain import explain
from whyrank.analytics.feedback.feedback import feedback
from whyrank.analytics.search.asking import may_ask
from whyrank.analytics.search.search import answer
from whyrank.analytics.shared.ends import Nodes
from whyrank.analytics.shared.node_sets import typed_members, typed_sets
from whyrank.errors import UsageError, noted
from whyrank.graph.display import JsonObject
from whyrank.graph.graph import Graph
from whyrank.graph.lookup import SHOWN
from whyrank.graph.ranking import Ranking
from whyrank.graph.request import SearchRequest
from whyrank.graph.text.syntax import list_items
from whyrank.limits import SERVED_NODES, SERVED_PICKS, SERVED_TEXT
from whyrank.queries.catalog.catalog import check_name
from whyrank.render.cards import node_page
from whyrank.render.pictures.draw import shapes_of
from whyrank.web import cypher_rows, models, typeahead
from whyrank.web.details import brief, result_details
from whyrank.web.marks import marks_of, under_marks
from whyrank.web.middleware.fallback import OFFLINE
from whyrank.web.middleware.guard import MAY_WRITE, require_full_token
from whyrank.web.models import MAX_RESULTS
from whyrank.web.overview import overview
from whyrank.web.responses import PICTURES, as_csv, as_picture
from whyrank.web.service import Service
from whyrank.web.unsaved import key_of, under_key

# Sources times edges: a few seconds of shortest paths. Beyond it, sources are sampled.
PATH_WORK = 400_000_000
# Each part takes a solve of its own.
QUICK_PARTS, QUEUED_PARTS = 2, 20
# More words may hold many names, and more results take long to prove and to write.
QUICK_WORDS, QUICK_RESULTS = 8, 100
QUICK_DAMPING = 0.9

PROBLEMS: Any = {code: {"model": models.Problem} for code in (400, 401, 403, 404, 409, 429, 503)}
ALSO_CSV: Any = {200: {"content": {"text/csv": {}}}}
_ALSO_DRAWN: Any = {200: {"content": {kind: {} for kind in ("text/csv", *PICTURES.values())}}}
router = APIRouter(prefix="/api", responses=PROBLEMS)


async def _service(request: Request) -> Service:
    state = request.app.state
    service: Service = state.offline_service if OFFLINE in request.scope else state.service
    return service


Served = Annotated[Service, Depends(_service)]
GraphName = Annotated[str, Path(description="The name of a stored graph.")]


@router.get("/graphs", response_model=models.Graphs)
def list_graphs(service: Served, request: Request) -> Any:
    """The stored graphs, as the catalog describes them."""
    return {"graphs": service.db.graphs(), "may_write": request.scope[MAY_WRITE]}


@router.get("/graphs/{name}", response_model=models.GraphFacts)
def show_graph(
    service: Served,
    name: GraphName,
    profile: Annotated[str | None, Query(max_length=100, description=models.PROFILE)] = None,
) -> Any:
    """Its counts of nodes and edges by type, one profile's rates, and the names of all profiles."""
    graph = service.graph(name, profile=profile)
    profiles = sorted({"default", *(v["profile"] for v in service.db.rates_history(name))})
    return graph.counts() | {"rates": graph.rates.to_list(), "profiles": profiles}


@router.get("/graphs/{name}/overview", response_model=models.Overview)
def show_overview(service: Served, name: GraphName) -> Any:
    """The schema with its counts and colours, and example queries."""
    graph = service.graph(name)
    return overview(graph) | noted(graph.with_caveats())


@router.get("/graphs/{name}/properties", response_model=models.PropertyNames)
def list_properties(service: Served, name: GraphName) -> Any:
    """The names of the nodes' properties, for `where` and `show`."""
    return {"properties": service.graph(name).properties.names()}


@router.get("/graphs/{name}/node", response_model=models.NodePage)
def show_node(service: Served, name: GraphName, asked: Annotated[models.NodeQuery, Query()]) -> Any:
    """A node's properties, and its neighbours by relationship, the best connected first."""
    graph = service.graph(name)
    if asked.format == "cypher":
        return cypher_rows.of_node(service, graph, graph.node(asked.id))
    page = node_page(graph, graph.position(asked.id), asked.relationship, asked.offset, asked.k)
    around = (node["id"] for group in page["neighbours"] for node in group["nodes"])
    return service.viewable(graph, page, [page["id"], *around])


@router.get("/graphs/{name}/scores", response_model=models.Scores)
def list_scores(
    service: Served, name: GraphName, asked: Annotated[models.ScoresQuery, Query()]
) -> Any:
    """The written scores. One is `outdated` if the graph has changed since."""
    written = service.db.scores(name)
    return cypher_rows.of_scores(written) if asked.format == "cypher" else {"scores": written}


@router.get("/graphs/{name}/nodes", response_model=models.Nodes, responses=ALSO_CSV)
def find_nodes(
    service: Served, name: GraphName, asked: Annotated[models.NodesQuery, Query()]
) -> Any:
    """Nodes by id, synonym or a part of their name, for autocompletion."""
    found = service.graph(name).finder().suggestions(asked.q, asked.k)
    if asked.format != "json":
        return as_csv(("id", "type", "name"), found, asked.escape)
    return {"results": [node._asdict() for node in found]}


@router.get("/graphs/{name}/typed", response_model=models.Nodes, include_in_schema=False)
def offer_nodes(
    service: Served, name: GraphName, asked: Annotated[models.TypedQuery, Query()]
) -> Any:
    graph = service.graph(name)
    if asked.id:
        known = (at for at in graph.nodes.ids.find_each(asked.id).tolist() if at >= 0)
        return {"results": typeahead.described(graph, map(graph.node_at, known))}
    offered = typeahead.suggested(graph, asked.q, SHOWN) if len(asked.q) <= SERVED_TEXT else []
    return {"results": offered, "list": typeahead.as_list(graph, asked.q)}


@router.get("/graphs/{name}/search", response_model=models.Ranking, responses=ALSO_CSV)
async def search_graph(
    service: Served, name: GraphName, asked: Annotated[models.SearchQuery, Query()]
) -> Any:
    """Rank nodes by authority flow."""
    request = asked.request(asked.method)

    def ranked(graph: Graph) -> Any:
        hits = answer(under_marks(graph, asked, request), request)
        if not (asked.details and asked.format == "json"):
            return _ranking(service, hits, asked)
        # The explorer shows the earlier pages too.
        data: Any = service.viewable(graph, hits.to_dict(), graph.nodes.ids.take(hits.seen))
        for row, more in zip(data["results"], result_details(hits), strict=True):
            row |= more
        return data | {"marks": marks_of(hits, graph, asked)}

    has_reasons = asked.details or asked.format == "cypher"
    is_long = asked.offset > MAX_RESULTS or (has_reasons and asked.k > SERVED_PICKS)
    queue = "marks" if asked.has_marks else "search"
    return await _in_turn(
        service, name, asked.profile, request, ranked, queue=queue, is_slow=is_long
    )


@router.get("/graphs/{name}/pattern", response_model=models.Pattern)
async def show_pattern(
    service: Served, name: GraphName, asked: Annotated[models.PatternQuery, Query()]
) -> Any:
    """The Cypher that a question stands for. It returns all the answers, unranked."""
    request = asked.request("auto")

    def written(graph: Graph) -> Any:
        hits = answer(under_key(graph, asked.rates, request), request)
        return {"cypher": hits.to_cypher(), "reading": hits.reading, **noted(hits.notices)}

    return await _in_turn(service, name, asked.profile, request, written)


@router.get("/graphs/{name}/explain", response_model=models.Explanation, responses=_ALSO_DRAWN)
async def explain_node(
    service: Served, name: GraphName, asked: Annotated[models.ExplainQuery, Query()]
) -> Any:
    """Say why a node has its score. The CSV lists the sources."""
    request = asked.request(asked.method)

    def explained(graph: Graph) -> Any:
        hits = answer(under_marks(graph, asked, request), request)
        why = explain(
            hits, asked.node, versus=asked.versus, radius=asked.radius or "auto", k=asked.k
        )
        if asked.format in PICTURES:
            return as_picture(why, asked.format)
        if asked.format == "csv":
            return as_csv(("id", "type", "name", "contribution"), why.sources, asked.escape)
        if asked.format == "cypher":
            return cypher_rows.of_explanation(service, graph, why)
        shown = [
            *(node.id for node in (why.node, *([why.versus.node] if why.versus else ()))),
            *(source.id for source in why.sources),
            *(node.id for path in why.paths for node in path.nodes),
            *(end for edge in why.main_edges() for end in edge[:2]),
        ]
        data = brief(why) if asked.brief else why.to_dict(edges=100)
        return service.viewable(hits.graph, data | _picture(why, asked), shown)

    return await _in_turn(
        service,
        name,
        asked.profile,
        request,
        explained,
        queue="marks" if asked.has_marks else "explain",
    )


@router.post("/graphs/{name}/feedback", response_model=models.Feedback)
def give_feedback(
    service: Served, request: Request, name: GraphName, asked: models.FeedbackRequest
) -> Any:
    """Learn from marked results. Only `save` changes anything."""
    if asked.save:
        require_full_token(request)
        if asked.profile is not None:  # An empty name must not come to mean the default profile.
            check_name(asked.profile, "profile")
    search = asked.request(asked.search_method)
    with service.slow_lane():
        graph = service.graph(name, asked.profile, new=True)
        hits = answer(under_key(graph, asked.rates, search), search)
        changed = feedback(hits, asked.relevant, asked.irrelevant, method=asked.method)
        changed = service.db.save_feedback(changed) if asked.save else changed
    stored = changed.rates if asked.save else graph.rates
    data = changed.to_dict() | {"rates_key": key_of(changed, stored)}
    return service.viewable(graph, data, changed.after.ids)


@router.get("/graphs/{name}/diverse", response_model=models.Ranking, responses=_ALSO_DRAWN)
def pick_diverse(
    service: Served, name: GraphName, asked: Annotated[models.DiverseQuery, Query()]
) -> Any:
    """Nodes that each stand for a different connection between the query nodes."""
    with service.slow_lane():
        graph = service.graph(name)
        picks = diverse(
            graph, _ends(graph, asked), avoid=asked.avoid, not_through=asked.not_through,
            types=asked.type, k=asked.k, refine=asked.refine, group=asked.group,
            discount_hubs=asked.discount_hubs,
        )  # fmt: skip
    if asked.format == "cypher":
        return cypher_rows.of_ranking(service, picks)
    if asked.format == "csv":
        return as_csv(*picks.as_table(), asked.escape)
    if asked.format in PICTURES:
        return as_picture(picks, asked.format)
    on_paths = (node.id for paths_ in picks.paths for path in paths_ for node in path.nodes)
    return service.viewable(picks.graph, {**picks.to_dict(), **_picture(picks, asked)}, on_paths)


@router.get("/graphs/{name}/between", response_model=models.Between, responses=_ALSO_DRAWN)
def find_between(
    service: Served, name: GraphName, asked: Annotated[models.BetweenQuery, Query()]
) -> Any:
    """The small subgraph that connects the query nodes most reliably. The CSV lists its edges."""
    with service.slow_lane():
        graph = service.graph(name)
        found = between(
            graph,
            _ends(graph, asked),
            not_through=asked.not_through,
            budget=asked.budget,
            group=asked.group,
            discount_hubs=asked.discount_hubs,
        )
    if asked.format in PICTURES:
        return as_picture(found, asked.format)
    if asked.format == "cypher":
        return cypher_rows.of_subgraph(service, found)
    if asked.format == "csv":
        return as_csv(("source", "target", "type", "probability"), found.edges(), asked.escape)
    return service.viewable(graph, found.to_dict() | _picture(found, asked), found.graph.nodes.ids)


@router.get("/graphs/{name}/centrality", response_model=models.Ranking, responses=ALSO_CSV)
def rank_central(
    service: Served, name: GraphName, asked: Annotated[models.CentralityQuery, Query()]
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


async def _in_turn(
    service: Service,
    name: str,
    profile: str | None,
    request: SearchRequest,
    work: Callable[[Graph], Any],
    *,
    queue: str = "search",
    is_slow: bool = False,
) -> Any:
    """A request waits among those of its own cost. That is a guess: only reading it would tell."""
    words = len((text := request.text or "").split())
    parts = len(request.seeds) + words if request.match == "all" else len(list_items(text))
    if is_slow or request.diverse or parts > QUEUED_PARTS or (request.damping or 0) > QUICK_DAMPING:
        queue = "slow"
    elif (
        parts > QUICK_PARTS
        or words > QUICK_WORDS
        or (request.depth or 0) > QUICK_RESULTS
        or request.tolerance
        or request.via
        or request.not_through
    ):
        queue = "long"
    if queue == "slow":
        return await service.queued(queue, name, profile, work)

    def unless_asking(graph: Graph) -> Any:
        return None if may_ask(graph, request) else work(graph)

    # A question may have to wait for the model, or for kernels that no other search needs.
    found = await service.queued(queue, name, profile, unless_asking)
    return await service.queued("question", name, profile, work) if found is None else found


def _ends(graph: Graph, asked: models.Connecting) -> Nodes:
    if not asked.sets:
        return asked.node or None
    if asked.node:
        raise UsageError("Give either query nodes or sets, not both.")
    sets = {name: typed_members(text, graph) for name, text in typed_sets(asked.sets).items()}
    # Each member takes a search of its own.
    if sum(map(len, sets.values())) > SERVED_NODES:
        raise UsageError(f"The service takes sets of at most {SERVED_NODES} members in all.")
    return sets


def _picture(result: object, asked: models.Pictured) -> JsonObject:
    return {"picture": shapes_of(result, asked.width)} if asked.picture else {}


def _ranking(service: Service, ranking: Ranking, asked: models.Formatted) -> Any:
    if asked.format == "cypher":
        return cypher_rows.of_ranking(service, ranking)
    if asked.format == "csv":
        return as_csv(*ranking.as_table(), asked.escape)
    return service.viewable(ranking.graph, ranking.to_dict(), ranking.ids)
