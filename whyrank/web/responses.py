"""Results as CSV and as pictures."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

from starlette.responses import Response

from whyrank.render.pictures.draw import svg_text
from whyrank.render.text import csv_cell, csv_text

# What Neo4j's default CSV settings would misread, and the sign that spells them.
_AWKWARD = re.compile(r'[%"\\\r\n]')


def as_csv(header: Sequence[str], rows: Iterable[Sequence[Any]], escape: str) -> Response:
    if escape == "percent":
        rows = (list(map(_percent, row)) for row in rows)
    return Response(csv_text(header, rows, guard=escape == "spreadsheet"), media_type="text/csv")


def as_note(message: str) -> Response:
    """One row, which every server's CSV settings read alike."""
    readable = " ".join(message.replace('"', "'").replace("\\", "/").split())
    return as_csv(["note"], [[readable]], "none")


def as_svg(result: object) -> Response:
    return Response(svg_text(result), media_type="image/svg+xml")


def _percent(cell: Any) -> Any:
    text = csv_cell(cell)
    if not isinstance(text, str):
        return cell
    return _AWKWARD.sub(lambda found: f"%{ord(found[0]):02X}", text)
