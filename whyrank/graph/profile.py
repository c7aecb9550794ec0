"""What a person has taught the ranking: their judgements, and the rates that learning began at."""

from dataclasses import dataclass, field
from typing import Any, NotRequired, TypedDict

from whyrank.graph.schema import Channel
from whyrank.graph.text.reading import Match

DEFAULT_PROFILE = "default"


class SearchArguments(TypedDict):
    """What repeats a search."""

    query: str | dict[str, float]
    seeds: dict[str, float]
    method: Any  # One of `search`'s.
    types: list[str]
    damping: float
    k: int
    match: NotRequired[Match | None]


class FeedbackOptions(TypedDict, total=False):
    """The method `gradient` has no others."""

    method: str
    decay: float
    expansion: float
    adjustment: float
    radius: int | None
    terms: int
    combine: str


@dataclass(frozen=True)
class Judgement:
    """One round of feedback on one search. Nodes are ids.

    `search` holds the arguments that repeat the search, and `options` those of the feedback.
    `expanded` is the query vector that content feedback made of `text`. Saving gives a `number`.
    """

    search: SearchArguments
    shown: list[str]
    relevant: list[str]
    irrelevant: list[str]
    options: FeedbackOptions = field(default_factory=FeedbackOptions)
    text: str | None = None
    expanded: dict[str, float] | None = None
    number: int | None = None


@dataclass(frozen=True)
class Profile:
    """`version` is the stored one that was read, or 0. No `start` means the current rates."""

    name: str = DEFAULT_PROFILE
    version: int = 0
    start: dict[Channel, float] | None = None
    judgements: tuple[Judgement, ...] = ()

    def expansion(self, text: str) -> dict[str, float] | None:
        """What content feedback last made of this query."""
        wanted = text.casefold().split()
        for judgement in reversed(self.judgements):
            if judgement.expanded and (judgement.text or "").casefold().split() == wanted:
                return judgement.expanded
        return None
