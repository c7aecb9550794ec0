"""Results as CSV and as pictures."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

from starlette.responses import Response

from whyrank.render.pictures.draw import svg_text
from whyrank.render.text import csv_text

# What Neo4j's default CSV settings would misread, and the sign that spells them.
_AWKWARD = re.compile(r'[%"\\\r\n]')


def as_csv(header: Sequence[str], rows: Iterable[Sequence[Any]], escape: str) -> Response:
    if escape == "percent":
        rows = ([_percent(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
    return Response(csv_text(header, rows, guard=escape == "spreadsheet"), media_type="text/csv")


def as_svg(result: object) -> Response:
    return Response(svg_text(result), media_type="image/svg+xml")


def _percent(text: str) -> str:
    return _AWKWARD.sub(lambda found: f"%{ord(found[0]):02X}", text)
