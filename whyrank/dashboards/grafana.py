"""The dashboard as a file for Grafana, with its Neo4j data source."""

import hashlib
import re
from urllib.parse import quote

from whyrank.dashboards.cards import COLUMNS, Board, Card, Dialect, Input, placed
from whyrank.graph.display import JsonObject

_PLUGIN = "kniepdennis-neo4j-datasource"
_SOURCE = {"type": _PLUGIN, "uid": "${neo4j}"}
_ANY = "All types"
# The source takes no parameters, so Grafana writes a variable into the query. Of its formats, only
# percentencode leaves neither a quote nor a backslash. The service takes the value as it comes.
_INPUT = "'${{{}:percentencode}}'"
_DIALECT = Dialect(_INPUT, f"nullIf({_INPUT}, '{quote(_ANY)}')", is_encoded=True, score="score")
# What else Grafana would take for a variable. It can only be in a name or a text.
_LIKE_A_VARIABLE = re.compile(r"(?!\$\{\w+:percentencode\}')\$|\[(?=\[[\w:]+\]\])")
_HEIGHTS = {"row": 1, "note": 4, "table": 18, "graph": 18, "bar": 10}
_PIXELS = 45  # For one unit of a column's width.


def dashboard(board: Board) -> JsonObject:
    sections = board.sections(_DIALECT)
    inputs = [each for section in sections for each in section.inputs]
    panels = list[tuple[JsonObject, int, int]]()
    for title, _, cards in sections:
        row: JsonObject = {"type": "row", "title": title, "collapsed": False, "panels": []}
        panels.append((row, COLUMNS, _HEIGHTS["row"]))
        panels += ((_panel(board, card, inputs), card.width, _HEIGHTS[card.kind]) for card in cards)
    places = placed([(width, height) for _, width, height in panels])
    source = {"type": "datasource", "name": "neo4j", "label": "Neo4j", "query": _PLUGIN}
    return {
        "uid": f"whyrank-{hashlib.sha256(board.entry.name.encode()).hexdigest()[:16]}",
        "title": f"whyrank: {board.entry.name}",
        "tags": ["whyrank"],
        "schemaVersion": 39,
        "editable": True,
        "refresh": "5m",
        "templating": {"list": [source, *map(_variable, inputs)]},
        "panels": [
            {"id": at, **panel, "gridPos": {"h": height, "w": width, "x": x, "y": y}}
            for at, ((panel, width, height), (x, y)) in enumerate(
                zip(panels, places, strict=True), 1
            )
        ],
    }


def _variable(given: Input) -> JsonObject:
    values = [_ANY, *given.choices] if given.choices else [given.value]
    options = [{"text": each, "value": each, "selected": each == values[0]} for each in values]
    listed = ",".join(each.replace(",", "\\,") for each in values)
    return {
        "type": "custom" if given.choices else "textbox",
        "name": given.name,
        "label": given.label,
        "query": listed if given.choices else given.value,
        "current": options[0],
        "options": options,
    }


def _panel(board: Board, card: Card, inputs: list[Input]) -> JsonObject:
    queries, defaults = {"A": card.query}, {"noValue": card.if_empty}
    options: JsonObject = {"showHeader": card.kind == "table", "cellHeight": "sm"}
    kind, custom, overrides = "table", dict[str, object](), list[JsonObject]()
    if card.kind == "graph":
        kind, options, queries = "nodeGraph", {}, _nodes_and_edges(board, card.query)
    elif card.kind == "bar":
        kind, options = "barchart", {"legend": {"showLegend": False}}
    else:
        custom = {"cellOptions": {"type": "auto", "wrapText": True}}
        overrides = _columns(card, inputs)
    targets = [
        {"refId": name, "datasource": _SOURCE, "cypherQuery": _LIKE_A_VARIABLE.sub(_escaped, text)}
        | {"Format": "table"}
        for name, text in queries.items()
    ]
    return {
        "type": kind,
        "title": card.title,
        "datasource": _SOURCE,
        "targets": targets,
        "options": options,
        "fieldConfig": {"defaults": {**defaults, "custom": custom}, "overrides": overrides},
    }


def _escaped(found: re.Match[str]) -> str:
    return f"\\u{ord(found[0]):04x}"


def _nodes_and_edges(board: Board, edges: str) -> dict[str, str]:
    """The panel finds its two tables, and their columns, by these names."""
    look = board.look("node")
    return {
        "nodes": f"{edges}\nUNWIND [startNode(edge), endNode(edge)] AS node WITH DISTINCT node\n"
        f"RETURN elementId(node) AS id, {look['name']} AS title,\n"
        f"  {look['type']} AS subtitle,\n  {look['colour']} AS color",
        "edges": f"{edges}\nRETURN elementId(edge) AS id, elementId(startNode(edge)) AS source,\n"
        "  elementId(endNode(edge)) AS target, type(edge) AS mainstat",
    }


def _columns(card: Card, inputs: list[Input]) -> list[JsonObject]:
    """The widest column takes the room that is left."""
    widest = max(card.columns.values())
    settings: dict[str, dict[str, object]] = {
        name: {"custom.width": (width + 0.5) * _PIXELS}
        for name, width in card.columns.items()
        if width < widest
    }
    if card.is_clickable:
        kept = "&".join(
            f"${{{name}:queryparam}}"
            for name in ("neo4j", *(i.name for i in inputs))
            if name != "node"
        )
        url = f"/d/${{__dashboard.uid}}?{kept}&var-node=${{__data.fields.__id:percentencode}}"
        settings["__id"] = {"custom.hidden": True}
        settings.setdefault("name", {})["links"] = [{"title": "Why?", "url": url}]
    return [
        {
            "matcher": {"id": "byName", "options": name},
            "properties": [{"id": key, "value": value} for key, value in own.items()],
        }
        for name, own in settings.items()
    ]
