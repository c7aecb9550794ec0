"""The age of a graph that is kept as it once was."""

import math
from datetime import UTC, datetime, timedelta

import pytimeparse2

from whyrank.errors import Notice, UsageError

_UNITS = (("days", 86400), ("hours", 3600), ("minutes", 60), ("seconds", 1))


def age(taken: str) -> float:
    """In seconds."""
    return (datetime.now(UTC) - datetime.fromisoformat(taken)).total_seconds()


def is_too_old(taken: str | None, max_age: float | None) -> bool:
    return bool(taken and max_age and not 0 <= age(taken) <= max_age)


def notice(taken: str, max_age: float | None = None) -> Notice:
    renewal = "`whyrank graph refresh` renews it."
    if max_age and is_too_old(taken, max_age):
        renewal = f"It is past its greatest age of {in_words(max_age)}."
    elif max_age:
        renewal = f"It is renewed before it is {in_words(max_age)} old."
    said = f"This comes from a snapshot of {in_words(age(taken))} ago ({taken}). {renewal}"
    return Notice("snapshot", said, {"taken": taken, "max_age": max_age})


def in_words(seconds: float) -> str:
    unit, size = next(((u, size) for u, size in _UNITS if seconds >= 2 * size), _UNITS[-1])
    count = round(seconds / size, 1 if seconds < 2 else None)
    return f"{count:g} {unit.removesuffix('s') if count == 1 else unit}"


def seconds_in(duration: str | float | timedelta) -> float:
    """
    >>> seconds_in("10m"), seconds_in("1h 30min"), seconds_in(45)
    (600.0, 5400.0, 45.0)
    """
    if isinstance(duration, str):
        seconds = float(pytimeparse2.parse(duration) or 0)
    else:
        seconds = duration.total_seconds() if isinstance(duration, timedelta) else float(duration)
    if not 0 < seconds < math.inf:
        raise UsageError(f"{duration!r} is no length of time. Write it like 30s, 10m, 2h or 1d.")
    return seconds
