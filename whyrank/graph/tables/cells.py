"""The typed cells of Parquet, a workbook or a data frame, as a CSV file would hold them."""

import re
import unicodedata
from datetime import datetime, time

# What `str.strip` removes. The ideographic space is the last of them.
SPACES = "".join(filter(str.isspace, map(chr, range(0x3001))))
_ITEM = re.compile(r"""'((?:[^'\\]|\\.)*)'|"((?:[^"\\]|\\.)*)"|(-?\d+)""")
_LIST = re.compile(rf"\[\s*(?:(?>{_ITEM.pattern})\s*+,?\s*+)*+\]")


class TypedCell(str):
    """A cell's text, with a `value` that text would not give back, such as a list."""

    value: object


def cell_text(value: object) -> str:
    """
    >>> [cell_text(value) for value in (None, float("nan"), 2.0, ["a", 0.5], datetime(2000, 1, 2))]
    ['', '', '2', 'a; 0.5', '2000-01-02']
    """
    if isinstance(value, str):
        return value
    if value is None or value != value:
        return ""
    if isinstance(value, float) and value.is_integer():
        return str(int(value))  # pandas makes floats of integers as soon as one is missing.
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    if isinstance(value, list):
        return "; ".join(map(cell_text, value))
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


def clean_cell(value: object) -> str:
    """As a file's reader leaves it: in composed Unicode, with no space around it."""
    return unicodedata.normalize("NFC", cell_text(value)).strip()


def items_of(cell: str) -> list[str] | None:
    """The items of a list as Python, NumPy or JSON print it, or None for any other cell.

    >>> items_of("['a', 'b']"), items_of("[1 2]"), items_of("[3H]water")
    (['a', 'b'], ['1', '2'], None)
    """
    if not (cell.startswith("[") and _LIST.fullmatch(cell)):
        return None
    items = (_unescaped("".join(groups)).strip() for groups in _ITEM.findall(cell))
    return [item for item in items if item]


def _unescaped(text: str) -> str:
    def character(escape: re.Match[str]) -> str:
        return chr(int(escape[1][1:], 16)) if len(escape[1]) > 1 else escape[1]

    spelled = re.sub(r"\\(u[0-9a-fA-F]{4}|x[0-9a-fA-F]{2}|[^nt])", character, text)
    return spelled.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
