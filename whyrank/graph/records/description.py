"""The text by which a node is found, from its properties."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

_SYNONYM_PROPERTY = re.compile(
    r"(?:[a-z]+_?)?synonyms?|alias(?:es)?|aka|also_?known_?as|abbreviations?|acronyms?"
    r"|(?:alt|alternat(?:iv)?e|other|full)_?(?:name|label|title)s?",
    re.IGNORECASE,
)


def description(name: str, values: Iterable[Any]) -> str:
    """Join a node's descriptive values. A repeat, such as a title that is the name, counts once."""
    parts, seen = [], {name}
    for part in _texts(values):
        if part not in seen:
            parts.append(part)
            seen.update((part, *part.split("\n")) if "\n" in part else (part,))
    return "\n".join(parts)


def synonym_properties(text_properties: Iterable[str]) -> list[str]:
    """Those that give other names of a node, to judge by their own names."""
    return [name for name in text_properties if _SYNONYM_PROPERTY.fullmatch(name)]


def synonym_lines(values: Iterable[Any]) -> str:
    """Each value as it stands in the description, so that an export of both repeats no text."""
    return "\n".join(dict.fromkeys(filter(None, _texts(values))))


def is_numbers(value: Any) -> bool:
    """Whether it is a list of numbers, such as an embedding, or bytes. Those are never text."""
    if isinstance(value, list):
        return bool(value) and all(type(item) in (int, float) for item in value)
    return isinstance(value, bytes | bytearray)


def _texts(values: Iterable[Any]) -> Iterator[str]:
    for value in values:
        if is_numbers(value):
            continue
        if isinstance(value, list):
            yield from (str(part) for part in value if part is not None)
        elif value is not None:
            yield str(value)
