"""How a query was read, in a few lines for the terminal."""

from whyrank.errors import listed
from whyrank.graph.text.reading import ReadingDescription

_SHOWN_PARTS = 30


def reading_lines(reading: ReadingDescription) -> list[str]:
    """`reading` is that of a result. Seeds that just add up need no word."""
    parts, lines = reading["parts"], []
    if len(parts) == 1 and parts[0]["kind"] not in ("seed", "all"):
        lines.append(f"Read as {parts[0]['matched']}.")
    elif reading["match"] == "all" or any(part["kind"] not in ("seed", "all") for part in parts):
        lines.append(f"Read as {len(parts):,} parts. Results are near {reading['match']} of them.")
        lines += [f"  {part['text']}: {part['matched']}" for part in parts[:_SHOWN_PARTS]]
        if len(parts) > _SHOWN_PARTS:
            lines.append(f"  … and {len(parts) - _SHOWN_PARTS:,} more")
    if reading["types"]:
        lines.append(f"It asks for nodes of the type {listed(reading['types'])}.")
    if excluded := reading["excluded"]:
        words = listed(f"{word['keyword']} ({word['matches']:,})" for word in excluded)
        lines.append(f"Left out the nodes that hold {words}.")
    return lines
