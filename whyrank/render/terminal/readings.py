"""How a query was read, in a few lines for the terminal."""

from textwrap import shorten

from whyrank.errors import Spelling, as_keywords, listed
from whyrank.graph.text.parts import QuestionDescription
from whyrank.graph.text.reading import ReadingDescription

_SHOWN_PARTS = 30
_SHOWN_OTHERS, _SUMMARY = 2, 90


def reading_lines(reading: ReadingDescription) -> list[str]:
    """`reading` is that of a result. Seeds that just add up need no word."""
    if question := reading.get("question"):
        return [f"Read as {reading['summary']}.", *_question_lines(question)]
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
    if held := [word for word in reading["excluded"] if "nodes" not in word]:
        words = listed(f"{word['keyword']} ({word['matches']:,})" for word in held)
        lines.append(f"Left out the nodes that hold {words}.")
    for word in (word for word in reading["excluded"] if "nodes" in word):
        names = listed(dict.fromkeys(f"{n['name']} ({n['type']})" for n in word["nodes"]), 3)
        kinds = " or a kind of it" * bool(word["kinds"])
        lines.append(f"Left out the nodes that are or have {names}{kinds}: {word['matches']:,}.")
    return lines


def in_one_line(lines: list[str]) -> str:
    return " ".join(line.strip() + "." * (not line.endswith(".")) for line in lines)


def _question_lines(question: QuestionDescription) -> list[str]:
    words = [f"{each['word']}: {each['means']} (by {each['by']})" for each in question["words"]]
    rows = {
        "Route": question["path"],
        "Where": " and ".join(question["conditions"]),
        "Words": ", ".join(dict.fromkeys(words)),
        "Passed over": listed(question["passed_over"]),
        "Answers": f"{question['answers']:,}",
    }
    return [f"  {title}: {said}" for title, said in rows.items() if said]


def other_readings(reading: ReadingDescription, spelling: Spelling = as_keywords) -> list[str]:
    """The next best, each with how to choose it."""
    return [
        f"With {spelling({'reading': other['number']})}: "
        + shorten(other["summary"], _SUMMARY, placeholder=" …")
        for other in reading["others"][:_SHOWN_OTHERS]
    ]
