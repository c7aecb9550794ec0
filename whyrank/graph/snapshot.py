"""What results say of a graph that is kept as it once was."""

from datetime import UTC, datetime

PREFIX = "This comes from a snapshot"
_UNITS = (("days", 86400), ("hours", 3600), ("minutes", 60), ("seconds", 1))


def note(taken: str) -> str:
    age = (datetime.now(UTC) - datetime.fromisoformat(taken)).total_seconds()
    unit, size = next(((u, size) for u, size in _UNITS if age >= 2 * size), _UNITS[-1])
    return f"{PREFIX} of {age // size:.0f} {unit} ago ({taken}). `whyrank graph refresh` renews it."
