"""What the ranking has been taught: a person's judgements, and what training found."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, Self, TypedDict

from whyrank.graph.lexicon import Lexicon
from whyrank.graph.request import SearchRequest
from whyrank.graph.route_model import RouteModel
from whyrank.graph.schema import Channel

DEFAULT_PROFILE = "default"


class FeedbackOptions(TypedDict, total=False):
    """The method `gradient` has no others."""

    method: str
    decay: float
    expansion: float
    adjustment: float
    radius: int | None
    terms: int
    combine: str


class Tuning(NamedTuple):
    """The constants of the method `auto` that training fits to a graph."""

    # For seeds, or one word.
    damping: float = 0.85
    # A query that says more needs less of the graph, whose far reaches belong to the hubs.
    near_damping: float = 0.5
    # A match of half the best one's strength gets 1/32 of its weight.
    sharpness: float = 5.0
    # A text of this many words is as good a witness as the links to its node.
    boost: float = 100.0
    # A score is divided by the node's global authority to this power. That removes hubs, but known
    # answers are often hubs too, so it is 0 until training shows a gain.
    specificity: float = 0.0

    def as_stored(self) -> dict[str, float]:
        """Without a specificity of 0, as earlier releases wrote it."""
        return {k: v for k, v in self._asdict().items() if v or k != "specificity"}


class Marks(NamedTuple):
    """All that is marked for one query, by id. The `relevant` are in the order of the ranking."""

    relevant: tuple[str, ...] = ()
    irrelevant: tuple[str, ...] = ()

    def followed_by(self, later: "Marks") -> "Marks":
        """A node's last mark counts, and one that stays relevant keeps its place."""
        relevant = dict.fromkeys(self.relevant + later.relevant)
        irrelevant = dict.fromkeys(self.irrelevant + later.irrelevant)
        return Marks(
            tuple(id_ for id_ in relevant if id_ not in later.irrelevant),
            tuple(id_ for id_ in irrelevant if id_ not in later.relevant),
        )


def query_key(
    query: str | Mapping[str, float] | None, seeds: Iterable[str], reading: int = 1
) -> str:
    """The same for two searches of one query in one reading, however cased, spaced or limited."""
    if isinstance(query, str):
        return json.dumps([query.casefold().split(), sorted(seeds), *[reading] * (reading > 1)])
    return json.dumps(
        [sorted((word, float(w)) for word, w in (query or {}).items()), sorted(seeds)]
    )


def short_key(query_key: str) -> str:
    """For a URL or a command."""
    return hashlib.sha256(query_key.encode()).hexdigest()[:8]


@dataclass(frozen=True)
class Judgement:
    """One round of feedback on one search. Nodes are ids.

    `search` repeats the search, with its seeds by id, and `options` the feedback.
    `expanded` is the query vector that content feedback made of `text`. Saving gives a `number`.
    `pinned` has the relevant nodes in the order of the ranking. It is None where the marks do not
    shape their query: under the paper's rules, and as the first release stored them.
    """

    search: SearchRequest
    shown: list[str]
    relevant: list[str]
    irrelevant: list[str]
    options: FeedbackOptions = field(default_factory=FeedbackOptions)
    text: str | None = None
    expanded: dict[str, float] | None = None
    number: int | None = None
    pinned: list[str] | None = None

    @cached_property
    def query_key(self) -> str:
        return query_key(self.text or self.search.query, self.search.seeds, self.search.reading)

    def renamed(self, ids: Mapping[str, str]) -> Self:
        """The same judgement, where some nodes have other ids."""

        def now(earlier: Iterable[str]) -> list[str]:
            return [ids.get(id_, id_) for id_ in earlier]

        assert isinstance(self.search.seeds, Mapping)
        seeds = {ids.get(id_, id_): weight for id_, weight in self.search.seeds.items()}
        closed, among = (
            tuple(now(nodes)) for nodes in (self.search.not_through, self.search.among)
        )
        search = replace(self.search, seeds=seeds, not_through=closed, among=among)
        return replace(
            self, search=search, shown=now(self.shown), relevant=now(self.relevant),
            irrelevant=now(self.irrelevant), pinned=self.pinned and now(self.pinned),
        )  # fmt: skip


@dataclass(frozen=True)
class Profile:
    """`version` is the stored one that was read, or 0. No `start` means the current rates."""

    name: str = DEFAULT_PROFILE
    version: int = 0
    start: dict[Channel, float] | None = None
    judgements: tuple[Judgement, ...] = ()
    tuning: Tuning = field(default_factory=Tuning)
    routes: tuple[RouteModel, ...] = ()
    lexicon: Lexicon = field(default_factory=Lexicon)

    def with_routes(self, models: Iterable[RouteModel]) -> Self:
        """They take the place of any that predict the same."""
        by_way = {model.way: model for model in (*self.routes, *models)}
        return replace(self, routes=tuple(by_way.values()))

    def expansion(self, text: str, reading: int = 1) -> dict[str, float] | None:
        """What content feedback last made of this query."""
        wanted = text.casefold().split()
        for judgement in reversed(self.judgements):
            is_same = judgement.expanded and judgement.search.reading == reading
            if is_same and (judgement.text or "").casefold().split() == wanted:
                return judgement.expanded
        return None

    def marks(self, key: str) -> Marks:
        """For the query with this `query_key`."""
        marks = Marks()
        for judgement in self.marked_queries.get(key, ()):
            later = Marks(tuple(judgement.pinned or ()), tuple(judgement.irrelevant))
            marks = marks.followed_by(later)
        return marks

    @cached_property
    def marked_queries(self) -> dict[str, list[Judgement]]:
        """The judgements that shape each query. The one that was judged last comes last."""
        found: dict[str, list[Judgement]] = {}
        for judgement in self.judgements:
            if judgement.pinned is not None:
                earlier = found.pop(judgement.query_key, [])
                earlier.append(judgement)
                found[judgement.query_key] = earlier
        return found
