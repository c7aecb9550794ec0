"""What `Database.write` stores of each kind of result."""

from typing import Any, NamedTuple

from whyrank.errors import UsageError
from whyrank.graph.graph import Graph
from whyrank.graph.ranking import Ranking


class StoredForm(NamedTuple):
    """Either `scores` by node id, or `edges` of the relationship type `overlay`."""

    graph: Graph
    settings: dict[str, Any]
    scores: dict[str, Any]
    overlay: str | None
    edges: list[list[Any]]


def stored_form(result: object) -> StoredForm:
    if isinstance(result, Ranking):
        scores = dict(zip(result.ids, result.scores.tolist(), strict=True))
        return StoredForm(result.graph, result.settings, scores, None, [])

    from whyrank.analytics.authority.explanation import Explanation
    from whyrank.analytics.diverse.between import Subgraph

    if isinstance(result, Explanation):
        flows = [
            [
                source,
                target,
                {"type": kind, "direction": way, "flow": flow, "share": flow / result.score},
            ]
            for source, target, kind, way, flow in (result.main_edges() if result.score else [])
        ]
        return StoredForm(result.result.graph, result.settings, {}, "_WHYRANK_FLOW", flows)
    if isinstance(result, Subgraph):
        links = [[s, t, {"type": kind, "probability": p}] for s, t, kind, p in result.edges()]
        return StoredForm(result.graph, result.settings, {}, "_WHYRANK_PATH", links)
    raise UsageError(f"A {type(result).__name__} cannot be written to the database.")
