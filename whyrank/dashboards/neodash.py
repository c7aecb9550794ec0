"""The dashboard as a file for NeoDash 2.4."""

import json

from whyrank.dashboards.cards import COLUMNS, Board, Card, Dialect, Input, placed
from whyrank.graph import quoting
from whyrank.graph.display import JsonObject

# NeoDash rounds a number to three decimals, so a score goes as text, with three digits.
_SCORE = (
    "CASE WHEN 0 < score < 100 THEN toString(round(score, toInteger(2 - floor(log10(score)))))\n"
    "    ELSE toString(round(score)) END"
)
_DIALECT = Dialect("$neodash_{}", "$neodash_{}", is_encoded=False, score=_SCORE)
# A compact table of this height has room for 17 rows.
_HEIGHTS = {"select": 2, "note": 2, "table": 6, "graph": 6, "bar": 6}
_REFRESH_SECONDS = 300
_CLICK = {
    "condition": "Click",
    "field": "name",
    "value": "__id",
    "customization": "set variable",
    "customizationValue": "node",
}


def dashboard(board: Board) -> JsonObject:
    sections, reports = board.sections(_DIALECT), list[tuple[JsonObject, int, int]]()
    for _, inputs, cards in sections:
        reports += ((_select(each), COLUMNS // len(inputs), _HEIGHTS["select"]) for each in inputs)
        reports += ((_report(board, card), card.width, _HEIGHTS[card.kind]) for card in cards)
    places = placed([(width, height) for _, width, height in reports])
    page = [
        {"id": f"whyrank-{at}", **report, "width": width, "height": height, "x": x, "y": y}
        for at, ((report, width, height), (x, y)) in enumerate(zip(reports, places, strict=True))
    ]
    parameters = {f"neodash_{i.name}": i.value for section in sections for i in section.inputs}
    return {
        "title": f"whyrank: {board.entry.name}",
        "version": "2.4",
        "settings": {"pagenumber": 0, "editable": True, "parameters": parameters},
        "pages": [{"title": board.entry.name, "reports": page}],
        "parameters": {},
        "extensions": {"active": True, "activeReducers": [], "actions": {"active": True}},
    }


def _select(given: Input) -> JsonObject:
    choices = f"UNWIND {quoting.literal(given.choices)} AS value RETURN value, value AS display"
    settings = {
        "type": "Custom Query" if given.choices else "Free Text",
        "entityType": given.name,
        "parameterName": f"neodash_{given.name}",
        "helperText": given.label,
    }
    query = choices if given.choices else "RETURN true"
    return {
        "title": given.label,
        "type": "select",
        "query": query,
        "selection": {},
        "settings": settings,
    }


def _report(board: Board, card: Card) -> JsonObject:
    query, selection = card.query, dict[str, str]()
    settings: JsonObject = {"noDataMessage": card.if_empty, "refreshRate": _REFRESH_SECONDS}
    if card.kind == "graph":
        query += (
            "\nWITH edge, startNode(edge) AS one, endNode(edge) AS other\n"
            f"RETURN {_drawn(board, 'one')} AS source,\n  edge,\n"
            f"  {_drawn(board, 'other')} AS target"
        )
        selection = dict.fromkeys(board.graph.schema.node_types, "name")
        settings |= {"nodeColorProp": "color", "hideSelections": True}
    elif card.kind == "bar":
        selection = {"index": card.category, "value": "count", "key": "(none)"}
        settings |= {"hideSelections": True}
    elif card.kind == "table":
        settings |= {"compact": True, "columnWidths": json.dumps(list(card.columns.values()))}
        settings |= {"actionsRules": [_CLICK]} if card.is_clickable else {}
    else:
        settings |= {"fontSize": 16}
    kind = "value" if card.kind == "note" else card.kind
    return {
        "title": card.title,
        "type": kind,
        "query": query,
        "selection": selection,
        "settings": settings,
    }


def _drawn(board: Board, node: str) -> str:
    """NeoDash colours and names a node by its last label, which may be a tier. It also draws a
    map that is shaped like a node, and this one has only the type.
    """
    look = board.look(node)
    properties = f"{{name: {look['name']}, color: {look['colour']}}}"
    return f"{{identity: id({node}), labels: [{look['type']}], properties: {properties}}}"
