"""Holds one stored value against one that was typed. None means that they cannot be compared."""

import operator
import re
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, datetime
from typing import Any

from whyrank.graph.properties.condition import Value
from whyrank.graph.tables.numbers import number
from whyrank.graph.text.tokens import fold

_ORDERS: dict[str, Callable[[Any, Any], bool]] = {
    "=": operator.eq, "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge,
}  # fmt: skip
_TRUTHS = {"true": True, "false": False}
# A year, a month, a day or a moment, as ISO 8601 writes them.
DATE = re.compile(r"([-+]?\d{4,9})(?:-(\d\d?)(?:-(\d\d?)([T ]\d\d:.*)?)?)?")


class Comparison:
    def __init__(self, sign: str, typed: Value) -> None:
        self._sign, self._typed, self._folded = sign, typed, fold(typed.text)
        self._holds = _ORDERS.get(sign, _ORDERS["="])
        self._number, self._date = as_number(typed.text), DATE.fullmatch(typed.text)

    def __call__(self, value: Any) -> bool | None:
        if isinstance(value, list):  # It holds if it does for any item, taken whole.
            answers = set(map(self._compared, value))
            return True in answers if answers != {None} else None
        if self._sign == "contains" and isinstance(value, str):
            return self._folded in fold(value)
        return self._compared(value)

    def _compared(self, value: Any) -> bool | None:
        if isinstance(value, bool):
            return self._holds(value, _TRUTHS[self._folded]) if self._folded in _TRUTHS else None
        if isinstance(value, int | float):
            return None if self._number is None else self._holds(value, self._number)
        if not isinstance(value, str):
            return None
        if (date := DATE.fullmatch(value)) and date[2]:
            return self._holds(*_as_dates(date, self._date)) if self._date else None
        is_number = self._number is not None and not self._typed.is_quoted
        if is_number and (stored := as_number(value)) is not None:
            return self._holds(stored, self._number)
        if self._holds is not operator.eq and (is_number or self._date):
            return self._holds(*_as_dates(date, self._date)) if date and self._date else None
        return self._holds(fold(value), self._folded)


def as_number(text: str) -> float | None:
    if (exact := number(text, ".")) is None and re.fullmatch(r"[-+]?\.\d+", text):
        return float(text)
    return exact


def _as_dates(stored: re.Match[str], typed: re.Match[str]) -> tuple[Any, Any]:
    """At the precision of the coarser, so that any day of 2015 equals 2015."""
    if stored[4] and typed[4]:
        with suppress(ValueError):
            return _moment(stored[0]), _moment(typed[0])
    parts = [[int(part) for part in date.groups()[:3] if part] for date in (stored, typed)]
    shared = min(map(len, parts))
    return parts[0][:shared], parts[1][:shared]


def _moment(text: str) -> datetime:
    moment = datetime.fromisoformat(text.partition("[")[0])  # Less the name of its time zone.
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)
