"""Predicts missing edges of one schema edge, each with its evidence."""

from whyrank.analytics.links.by_pairs import by_pairs
from whyrank.analytics.links.by_routes import by_routes
from whyrank.analytics.links.classifier import LEAST_EDGES
from whyrank.analytics.links.features import SCORES
from whyrank.analytics.links.result import Links
from whyrank.analytics.links.task import Task, schema_edge
from whyrank.errors import Notice, UsageError, listed
from whyrank.graph.graph import Graph
from whyrank.graph.settings import Settings
from whyrank.limits import result_limit

METHODS = ("routes", "classifier", *SCORES)


def links(
    graph: Graph,
    edge: str | None = None,
    *,
    node: str | None = None,
    k: int | None = 10,
    method: str | None = None,
    seed: int = 0,
) -> Links:
    """The `k` likeliest edges that a `graph` lacks.

    `edge` is their kind: a relationship type, or `Source.TYPE.Target`. With a `node`, they are its
    own. The `method` defaults to the learned "routes", as in `recommend`, or on a tiny graph to a
    neighbourhood score. `seed` draws the examples that are learned from.

    >>> whyrank.links(papers, "CITES", node="P1", k=1).predictions[0].target.name
    'Modeling Multidimensional Databases'
    """
    limit, task = result_limit(k), Task(graph, schema_edge(graph, edge))
    by_neighbours = "adamic-adar" if task.edge.source == task.edge.target else "paths"
    method = method or ("routes" if len(task.rows) >= LEAST_EDGES else by_neighbours)
    check_method(method)
    position = None if node is None else graph.position(node)
    if position is not None and not (task.is_source[position] or task.is_target[position]):
        raise UsageError(f"{graph.node_at(position)} cannot be an end of {task.edge}.")
    if method == "routes":
        predictions = by_routes(task, position, limit, seed)
    else:
        predictions = by_pairs(task, method, position, limit, seed)
    settings: Settings = {
        "method": method,
        "edge": str(task.edge),
        "node": node,
        "k": k or 0,
        "seed": seed,
    }
    notices = () if predictions else (Notice("no_results", f"No pair scores above 0 by {method}."),)
    return Links(graph, task.edge.type, predictions, settings, notices)


def check_method(method: str) -> None:
    if method not in METHODS:
        raise UsageError(f"There is no method {method!r}. There are: {listed(METHODS)}.")
