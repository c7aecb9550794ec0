"""Results for LOAD CSV. A row names its node by element id, so that Cypher needs no scan."""

import re
from collections.abc import Iterable, Mapping, Sequence

from starlette.responses import Response

from whyrank.analytics.between.between import Subgraph
from whyrank.analytics.diverse.result import DiverseResult, Link
from whyrank.analytics.explain.explanation import Explanation
from whyrank.analytics.explain.reasons import reasons
from whyrank.analytics.search.result import SearchResult
from whyrank.graph.graph import Graph
from whyrank.graph.lookup import Node
from whyrank.graph.ranking import Ranking
from whyrank.graph.settings import made_by
from whyrank.queries.catalog.rows import WrittenProperty
from whyrank.render.terminal.readings import reading_lines
from whyrank.render.text import csv_text, number, score_state
from whyrank.web.service import Service

Row = dict[str, object]
# A server with default settings misreads a backslash, and `@cell` reads these back.
_AWKWARD = re.compile(r"[%\\]")


def of_ranking(service: Service, ranking: Ranking) -> Response:
    """Diverse picks are followed by the edges of their paths."""
    whys, reading, edges = [""] * len(ranking), "", list[Row]()
    if isinstance(ranking, SearchResult):
        whys = [reason.line for reason in reasons(ranking, ranking.positions)]
        reading = " ".join(map(str.strip, reading_lines(ranking.reading)))
    elif isinstance(ranking, DiverseResult):
        whys = [
            "; ".join(" – ".join(node.name for node in path.nodes) for path in paths)
            for paths in ranking.paths
        ]
        ends = (ranking.graph.node(id_).name for id_ in ranking.settings["nodes"])
        reading = f"Each result stands for another connection between {' and '.join(ends)}."
        links = (link for paths in ranking.paths for path in paths for link in path.edges)
        edges = _of_edges(service, ranking.graph, list(dict.fromkeys(links)))
    rows: list[Row] = [
        {**hit._asdict(), "rank": rank, "why": why}
        for rank, (hit, why) in enumerate(zip(ranking, whys, strict=True), 1)
    ]
    # How probabilities are made up is for the manual, and not for a wall.
    notices = [each for each in ranking.notices if each.code != "probabilities_filled"]
    return _located(service, ranking.graph, rows + edges, notices, reading)


def of_explanation(service: Service, why: Explanation) -> Response:
    """The sources, and then the routes, which have no node."""
    place = f"ranks #{why.rank:,} with score" if why.rank else "scores"
    reading = f"{why.node.name} ({why.node.type}) {place} {number(why.score)}. {why.reason or ''}"
    rows: list[Row] = [
        *(s._asdict() | {"by": "source", "why": f"{s.name} ({s.type})"} for s in why.sources),
        *({"contribution": r.contribution, "by": "route", "why": r.words} for r in why.routes),
    ]
    for row, entry in zip(rows, [*why.sources, *why.routes], strict=True):
        row["share"] = f"{entry.contribution / (why.score or 1):.1%}"  # type: ignore[attr-defined]
    return _located(service, why.result.graph, rows, why.result.notices, reading.strip())


def of_subgraph(service: Service, found: Subgraph) -> Response:
    rows = _of_edges(service, found.graph, found.edges())
    return answer(rows, found.graph.with_caveats(found.notices))


def of_node(service: Service, graph: Graph, node: Node) -> Response:
    return _located(service, graph, [dict(node._asdict())], ())


def of_scores(written: Sequence[WrittenProperty]) -> Response:
    rows: list[Row] = [
        {"property": each["name"], "about": made_by(each["settings"])}
        | {"written_at": each["written_at"], "state": score_state(each.get("outdated"))}
        for each in written
    ]
    return answer(rows, [] if rows else ["No scores are written yet."])


def answer(rows: Sequence[Row], notes: Iterable[object], reading: str = "") -> Response:
    """The first row also has the `note` and the `reading`. There always is one."""
    note = " ".join(" ".join(map(str, notes)).split()) or ("" if rows else "Nothing was found.")
    first = {**(rows[0] if rows else {}), "note": note, "reading": reading}
    header = list({key: None for row in (first, *rows) for key in row})
    cells = (_cells(row, header) for row in (first, *rows[1:]))
    return Response(csv_text(header, cells, guard=False), media_type="text/csv")


def _of_edges(service: Service, graph: Graph, edges: Sequence[Link]) -> list[Row]:
    elements = service.element_ids(graph, {end for edge in edges for end in edge[:2]})
    return [
        {"one": elements.get(one), "other": elements.get(other), "relationship": kind}
        for one, other, kind, _ in edges
    ]


def _located(
    service: Service, graph: Graph, rows: list[Row], notes: Iterable[object], reading: str = ""
) -> Response:
    elements = service.element_ids(graph, [str(row["id"]) for row in rows if "id" in row])
    located = [{"element": elements.get(str(row.get("id"))), **row} for row in rows]
    return answer(located, notes, reading)


def _cells(row: Mapping[str, object], header: list[str]) -> list[object]:
    return [
        _AWKWARD.sub(lambda at: f"%{ord(at[0]):X}", cell) if isinstance(cell, str) else cell
        for cell in map(row.get, header)
    ]
