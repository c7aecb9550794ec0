"""The dashboard's reports, and the NeoDash file that lays them out."""

import re
from typing import NamedTuple

from whyrank.graph import quoting
from whyrank.graph.display import JsonObject
from whyrank.queries.catalog import service_lookup
from whyrank.queries.catalog.entry import Entry
from whyrank.queries.procedures.procedures import procedure

_COLUMNS, _HEIGHT = 24, 4


class Report(NamedTuple):
    """`$neodash_query` and `$neodash_node` stand for what the viewer types."""

    title: str
    kind: str
    query: str


def reports(entry: Entry, properties: list[str], service: str, is_vouched: bool) -> list[Report]:
    """Every query only reads, and every number is a float, as Grafana needs.

    If the user has vouched for the `service`, it gets the read token whatever its address.
    """
    own_label = "NOT label STARTS WITH 'Graph_' AND NOT label STARTS WITH '_Whyrank'"
    kind = f"coalesce([label IN labels(node) WHERE {own_label}][0], 'Node')"
    degree = "COUNT { (node)-[edge]-() WHERE @in_graph(edge) }"
    shown = f"@name(node) AS name, {kind} AS type"

    def report(title: str, view: str, query: str, /, **names: str) -> Report:
        # Names go in last, so that nothing in them is taken for part of the query.
        parts = re.split(r"<(\w+)>", query)
        fitted = [names[part] if at % 2 else entry.rendered(part) for at, part in enumerate(parts)]
        return Report(title, view, "".join(fitted))

    nodes = "MATCH (node:@graph)"
    live = procedure("live_search")
    values = live.arguments({"graph": entry.label, "query": "-", "service": service})
    written = {name: quoting.literal(value) for name, value in values.items()} | {
        "query": "$neodash_query"
    }
    if is_vouched and service != service_lookup.USUAL_ADDRESS:
        written["token"] = service_lookup.NEWEST_TOKEN
    body = "".join(
        line for line in live.text.splitlines(keepends=True) if not line.startswith("//")
    )
    body = re.sub(r"\$(\w+)", r"<\1>", body).replace(", row.note AS note", "")
    body = body.replace(
        "RETURN node,", f"RETURN coalesce(row.note, @name(node)) AS name, {kind} AS type,"
    )
    found = [
        report("Live search", "table", body, **written),
        report(
            "Neighbourhood",
            "graph",
            (
                f"{nodes} WHERE @id(node) = $neodash_node OR @name(node) = $neodash_node\n"
                "WITH node LIMIT 1\n"
                f"MATCH (node)-[edge]-(next:@graph) WHERE @in_graph(edge)\n"
                "RETURN node, edge, next ORDER BY coalesce(@probability(edge), 1.0) DESC LIMIT 50"
            ),
        ),
        report(
            "Nodes by type",
            "bar",
            f"{nodes}\nRETURN {kind} AS type, toFloat(count(*)) AS count\nORDER BY count DESC",
        ),
        report(
            "Degree distribution",
            "bar",
            (
                f"{nodes}\nWITH {degree} AS degree\n"
                "WITH CASE degree WHEN 0 THEN 0.0 ELSE 2 ^ floor(log(degree + 0.5) / log(2)) END\n"
                "     AS least, count(*) AS nodes ORDER BY least\n"
                "RETURN toString(toInteger(least)) + '+' AS degree, toFloat(nodes) AS count"
            ),
        ),
    ]
    for name in properties:
        scored = f"{nodes} WHERE node.<p> > 0\nWITH node, toFloat(node.<p>) AS score"
        top = f"{scored} ORDER BY score DESC LIMIT 25\nRETURN {shown}, score"
        spread = (
            f"{scored}\nWITH floor(log10(score)) AS power, count(*) AS nodes ORDER BY power\n"
            "RETURN '1e' + toString(toInteger(power)) AS score, toFloat(nodes) AS count"
        )
        found.append(report(f"Top by {name}", "table", top, p=quoting.readable_name(name)))
        found.append(
            report(f"Distribution of {name}", "bar", spread, p=quoting.readable_name(name))
        )
    return found


def neodash(name: str, found: list[Report], query: str, node: str) -> JsonObject:
    parameters = {"neodash_query": query, "neodash_node": node}
    inputs = [
        {
            "title": title,
            "type": "select",
            "query": "RETURN true;",
            "height": 2,
            "selection": {},
            "settings": {
                "type": "Free Text",
                "entityType": key.removeprefix("neodash_"),
                "parameterName": key,
            },
        }
        for title, key in zip(("Keywords", "Node id or name"), parameters, strict=True)
    ]
    cards = [
        {
            "title": title,
            "type": kind,
            "query": text,
            "height": _HEIGHT,
            "settings": {},
            "selection": _selection(kind, text),
        }
        for title, kind, text in found
    ]
    placed = [
        card
        | {"id": f"whyrank-{at}", "width": _COLUMNS // 2, "x": at % 2 * _COLUMNS // 2}
        | {"y": max(at // 2 * _HEIGHT - 2, 0)}
        for at, card in enumerate(inputs + cards)
    ]
    return {
        "title": f"whyrank: {name}",
        "version": "2.4",
        "settings": {"pagenumber": 0, "editable": True, "parameters": parameters},
        "pages": [{"title": name, "reports": placed}],
        "parameters": {},
        "extensions": {},
    }


def for_grafana(query: str) -> str:
    """Grafana has no Cypher parameters. Its `json` format writes a variable as a quoted string."""
    return re.sub(r"\$neodash_(\w+)", r"${\1:json}", query)


def _selection(kind: str, query: str) -> dict[str, str]:
    """A bar chart's category is the first column."""
    if kind != "bar":
        return {}
    index = re.findall(r" AS (\w+), toFloat", query.rpartition("RETURN")[2])[0]
    return {"index": index, "value": "count", "key": "(none)"}
