"""What a user asks of an attach."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass

# A property, or several, each perhaps as LABEL=PROPERTY. Or properties by label.
PerLabel = str | Iterable[str] | Mapping[str, str | Iterable[str]]
EVERY_LABEL = "*"


@dataclass(frozen=True)
class Choices:
    """What is empty or None stays as it was before, or is proposed."""

    labels: list[str]
    relationships: list[str]
    key: PerLabel | None
    caption: PerLabel | None
    text: PerLabel | None
    probability: str | None
    weight: str | None
    symmetric: list[str]


def by_label(given: PerLabel | None, labels: Collection[str]) -> dict[str, list[str]]:
    """A property's own name may hold `=`, so only one of the `labels` counts before that.

    >>> by_label(["id", "Film=title", "a=b"], ["Film"])
    {'*': ['id', 'a=b'], 'Film': ['title']}
    """
    if isinstance(given, Mapping):
        return {label: [own] if isinstance(own, str) else list(own) for label, own in given.items()}
    texts = [given] if isinstance(given, str) else list(given or ())
    found: dict[str, list[str]] = {} if texts or given is None else {EVERY_LABEL: []}
    for text in texts:
        label, equals, name = text.partition("=")
        label, name = (label, name) if equals and label in labels else (EVERY_LABEL, text)
        found.setdefault(label, []).extend([name] if name else [])
    return found
