"""The typed cells of Parquet, a workbook or a data frame, as a CSV file would hold them."""

import unicodedata
from datetime import datetime, time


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
