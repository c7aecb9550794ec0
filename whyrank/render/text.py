"""Keeps users' text as text: no markup, no terminal escapes, no spreadsheet formulas."""

import csv
import io
import json
import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from rich import box
from rich.table import Column, Table
from rich.text import Text

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ufffe\uffff]+")
_WIDE = 160
_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")


def one_line(value: object) -> str:
    return _CONTROL.sub(" ", str(value))


def plain(value: object, style: str = "") -> Text:
    return Text(one_line(value), style)


def shortened(name: str, most: int) -> str:
    name = one_line(name)
    return name if len(name) <= most else name[: most - 1].rstrip() + "…"


def in_brief(value: object, most: int = 60) -> str:
    """A property, for a cell.

    >>> in_brief(["Drama", "Crime"]), in_brief(None), in_brief(True)
    ('Drama, Crime', '', 'true')
    """
    if isinstance(value, list):
        return shortened(", ".join(map(in_brief, value[:most])), most)
    return (
        ""
        if value is None
        else shortened(str(value).lower() if type(value) is bool else str(value), most)
    )


def number(value: float) -> str:
    """Four significant digits.

    >>> number(0.0047291), number(12345.6), number(3e-9), number(0)
    ('0.004729', '12,346', '3.000e-09', '0')
    """
    if value == 0 or abs(value) >= 1000:
        return f"{value:,.0f}"
    return f"{value:#.4g}".rstrip(".")


def chance(probability: float) -> str:
    """
    >>> chance(0.456), chance(0.997), chance(1)
    ('0.46', '0.997', '1')
    """
    return f"{probability:.{2 if probability < 0.99 else 4}g}"


def from_log(log: float) -> str:
    """A number given as its natural log, which may be too small for a float.

    >>> from_log(-1), from_log(-2000)
    ('0.3679', '2.577e-869')
    """
    if log > -700 or log == -math.inf:
        return number(math.exp(log))
    exponent, fraction = divmod(log / math.log(10), 1)
    return f"{10**fraction:.3f}e{exponent:.0f}"


def table(*headers: str, right: Iterable[int] = (), rows: Iterable[Sequence[Any]] = ()) -> Table:
    """A light table. Cells wrap and are never cut, since ids are there to be copied."""
    aligned = set(right)
    columns = [
        Column(plain(header), justify="right", no_wrap=True)
        if position in aligned
        else Column(plain(header), overflow="fold")
        for position, header in enumerate(headers)
    ]
    made = Table(
        *columns, box=box.SIMPLE_HEAD, show_header=any(headers), show_edge=False, pad_edge=False
    )
    for row in rows:
        made.add_row(*(cell if isinstance(cell, Text) else plain(cell) for cell in row))
    return made


def in_lines(*lines: Text) -> Text:
    return Text("\n").join(lines)


@dataclass
class ByWidth:
    """A pipe counts as wide, so there a row stays one line."""

    wide: Table
    narrow: Table

    def __rich_console__(self, _: object, options: Any) -> Iterable[Table]:
        yield self.wide if options.max_width >= _WIDE else self.narrow


def csv_cell(value: Any) -> Any:
    """A list is written as JSON."""
    return json.dumps(value, ensure_ascii=False) if isinstance(value, list) else value


def csv_text(header: Sequence[str], rows: Iterable[Sequence[Any]], *, guard: bool = True) -> str:
    """With `guard`, text that a spreadsheet would run as a formula gets a leading apostrophe.

    >>> print(csv_text(["name", "score"], [["=cmd()", -1.5]]), end="")
    name,score
    '=cmd(),-1.5
    """
    buffer = io.StringIO()
    # Python quotes a carriage return only if the line ending holds one.
    writer = csv.writer(buffer, lineterminator="\r\n")
    lines = []
    for row in (header, *rows):
        writer.writerow(
            f"'{cell}" if guard and isinstance(cell, str) and _FORMULA.match(cell) else cell
            for cell in map(csv_cell, row)
        )
        lines.append(buffer.getvalue().removesuffix("\r\n") + "\n")
        buffer.seek(0)
        buffer.truncate()
    return "".join(lines)


def score_state(outdated: bool | None, as_of: str | None) -> str:
    """Of written scores, compared with the graph, or with its copy `as_of` that time."""
    if outdated is False:
        return f"up to date as of the copy of {as_of}" if as_of else "up to date"
    return "the graph or its rates have changed since" if outdated else "unknown"
