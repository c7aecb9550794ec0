"""The base set: where authority starts, for each part of a query."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal, NamedTuple, get_args

import numpy as np

from whyrank.analytics.search import formulas
from whyrank.analytics.search.seeds import Seeds, seed_weights
from whyrank.errors import NoMatchError, UsageError, listed
from whyrank.graph.arrays import Floats, Ints
from whyrank.graph.arrays.indexing import merged_runs, places_in
from whyrank.graph.graph import Graph
from whyrank.graph.labels import PlacedSeeds
from whyrank.graph.text import reading as readings
from whyrank.graph.text.corpus import IndexedCorpus, Named
from whyrank.graph.text.matching import excluded_by, matches
from whyrank.graph.text.parts import Part
from whyrank.graph.text.reading import Match, Reading
from whyrank.graph.text.syntax import Query

Method = Literal["auto", "objectrank2", "objectrank", "global"]


class Weighted(NamedTuple):
    """Nodes, in the graph's order, with a number for each."""

    nodes: Ints
    weights: Floats

    def times(self, factor: float) -> "Weighted":
        return Weighted(self.nodes, factor * self.weights)

    def at(self, node: int) -> float:
        return float(self.weights[places_in(self.nodes, np.array([node]))[0]].sum())


NOBODY = Weighted(np.zeros(0, np.int32), np.zeros(0))


def summed(terms: Sequence[Weighted]) -> Weighted:
    if len(terms) == 1:
        return terms[0]
    nodes, owners = merged_runs(np.concatenate([term.nodes for term in terms]))
    weights = np.bincount(owners, np.concatenate([term.weights for term in terms]))
    return Weighted(nodes, weights.astype(np.float64))


class PartBase(NamedTuple):
    """One part's base set, which sums to 1, and the same by the keyword or name behind it."""

    part: Part
    whole: Weighted
    origins: dict[str, Weighted]
    boosts: Weighted = NOBODY


@dataclass(frozen=True, eq=False)
class BaseSet:
    """The parts' weights sum to 1. `excluded` lists the nodes that hold an excluded word.

    There may be thousands of seeds whose scores just add up. Those are `planted`, in the order
    given, and become parts only when someone asks. The `outline` lacks them.
    """

    graph: Graph
    outline: Reading
    listed_parts: list[PartBase]
    seeds: dict[str, float]
    excluded: Ints
    notes: list[str]
    planted: Weighted = NOBODY

    @cached_property
    def parts(self) -> list[PartBase]:
        return [*self.listed_parts, *_of_seeds(self.graph, self.planted)]

    @cached_property
    def reading(self) -> Reading:
        return replace(self.outline, parts=tuple(base.part for base in self.parts))

    @property
    def keywords(self) -> dict[str, float]:
        return self.outline.keywords

    def merged(self) -> Weighted:
        return summed([base.whole.times(base.part.weight) for base in self.parts])

    def vector(self, node_count: int) -> Floats:
        return np.bincount(*self.merged(), node_count).astype(np.float64)


def everyone(graph: Graph) -> BaseSet:
    count, part = graph.node_count, Part("all nodes", "all")
    whole = Weighted(np.arange(count), np.full(count, 1 / count))
    return BaseSet(
        graph, Reading((part,)), [PartBase(part, whole, {part.text: whole})], {}, NOBODY.nodes, []
    )


class CloseInMeaning(dict[str, float]):
    """Seeds that an embedding puts nearest to a query. Together they get a `share` of it.

    `text` is the base set of the query alone under `auto`, if that is known already.
    """

    def __init__(self, graph: Graph, nearest: Weighted, share: float, text: BaseSet | None) -> None:
        weights = nearest.weights.tolist()
        super().__init__(zip(graph.nodes.ids.take(nearest.nodes), weights, strict=True))
        self.nearest, self.share, self.text = nearest, share, text


def base_set(
    graph: Graph,
    query: Query | None,
    seeds: Seeds | None,
    method: str = "objectrank2",
    match: Match | None = None,
    expansion: Mapping[str, float] | None = None,
) -> BaseSet:
    """The query's parts and the seeds. Where any will do and both are given, each has half."""
    _check(graph, bool(query), bool(seeds), method)
    if isinstance(seeds, CloseInMeaning):
        return _with_meaning(graph, query, seeds, method, match, expansion)
    if method == "global":
        return everyone(graph)
    reading, bases, excluded, notes = Reading(match=match or "any"), [], NOBODY.nodes, []
    if query:
        corpus = graph.corpus()
        reading = _read(query, corpus, method, match, expansion)
        notes = reading.notes(graph.text_index.near_words)
        if not reading.parts and (notes or not (seeds and reading.excluded)):
            raise NoMatchError("\n".join(notes) or reading.why_empty(query))
        excluded = excluded_by(reading.excluded, corpus)
        bases = [_of_part(graph, corpus, part, excluded) for part in reading.parts]
    planted = Weighted(*seed_weights(graph, seeds)) if seeds else NOBODY
    ids = graph.nodes.ids.take(planted.nodes)
    weights_by_id = dict(zip(ids, planted.weights.tolist(), strict=True))
    notes += seeds.notes if isinstance(seeds, PlacedSeeds) else []
    emptied = [base.part.text for base in bases if not len(base.whole.nodes)]
    bases = [base for base in bases if len(base.whole.nodes)]
    if len(excluded) and (is_out := np.isin(planted.nodes, excluded)).any():
        emptied += graph.nodes.names.take(planted.nodes[is_out])
        planted = Weighted(planted.nodes[~is_out], planted.weights[~is_out])
    if emptied:
        notes.append(readings.left_out(listed(emptied)))
        if not (bases or len(planted.nodes)):
            raise NoMatchError("\n".join(notes))

    if reading.match == "all":
        bases, planted = [*bases, *_of_seeds(graph, planted)], NOBODY
    share = 0.5 if bases and len(planted.nodes) else 1.0
    total = sum(base.part.weight for base in bases) / share
    bases = [b._replace(part=replace(b.part, weight=b.part.weight / total)) for b in bases]
    if len(planted.nodes):
        planted = Weighted(planted.nodes, share * planted.weights / planted.weights.sum())
    reading = replace(reading, parts=tuple(base.part for base in bases))
    return BaseSet(graph, reading, bases, weights_by_id, excluded, notes, planted)


def _with_meaning(graph: Graph, query: Query | None, close: CloseInMeaning, *how: Any) -> BaseSet:
    """They are one more part, beside whatever the text matches."""
    try:
        known = close.text if how == ("auto", None, None) else None
        text = known or base_set(graph, query, None, *how)
    except NoMatchError as error:
        text = BaseSet(graph, Reading(), [], {}, NOBODY.nodes, [str(error)])
    whole = close.nearest.times(1 / close.nearest.weights.sum())
    share = close.share if text.listed_parts else 1.0
    bases = [
        base._replace(part=replace(base.part, weight=(1 - share) * base.part.weight))
        for base in text.listed_parts
    ]
    part = Part("close in meaning", "meaning", weight=share)
    bases.append(PartBase(part, whole, {part.text: whole}))
    outline = replace(text.outline, parts=tuple(base.part for base in bases))
    return replace(text, outline=outline, listed_parts=bases)


def check_method(method: str, match: str | None) -> None:
    if method not in get_args(Method):
        raise UsageError(f"There is no method {method!r}. There are: {listed(get_args(Method))}.")
    if match not in (None, *get_args(Match)):
        raise UsageError(f"A result can match 'any' or 'all' of the parts, not {match!r}.")
    if match == "all" and method != "auto":
        raise UsageError(f"Only the method 'auto' can match all parts, not {method!r}.")


def _check(graph: Graph, has_query: bool, has_seeds: bool, method: str) -> None:
    if graph.node_count == 0:
        raise UsageError("The graph has no nodes.")
    if method == "global" and (has_query or has_seeds):
        raise UsageError("The method 'global' starts from every node: give no query or seed.")
    if method == "objectrank" and has_seeds:
        raise UsageError("The method 'objectrank' takes keywords. For seeds, use 'objectrank2'.")
    if method != "global" and not (has_query or has_seeds):
        raise UsageError("Give a query or a seed node, or rank all nodes with the method 'global'.")


def _read(
    query: Query,
    corpus: IndexedCorpus,
    method: str,
    match: Match | None,
    expansion: Mapping[str, float] | None,
) -> Reading:
    if method != "auto":
        return readings.read_keywords(expansion or query, corpus)
    reading = readings.read(query, corpus, match)
    return readings.expanded(reading, expansion, corpus) if expansion else reading


def _of_part(graph: Graph, corpus: IndexedCorpus, part: Part, excluded: Ints) -> PartBase:
    origins, boosts, groups, tuning = {}, NOBODY, [], graph.profile.tuning
    named = corpus.positions([node.id for node in part.nodes]) if part.nodes else NOBODY.nodes
    if len(named) and len(named := named[~places_in(excluded, named)[1]]):
        groups.append(Weighted(named, np.full(len(named), part.node_share / len(named))))
        origins[part.keywords[0].word if len(part.keywords) == 1 else part.text] = groups[0]
    if part.node_share < 1:
        nodes, strengths, by_keyword = matches(part, corpus)
        if len(excluded):
            strengths[places_in(nodes, excluded)[0]] = 0
        if strengths.any():
            strengths /= strengths.max()
            weights = formulas.sharpened(part, strengths, tuning)
            weights = weights * ((1 - part.node_share) / weights.sum())
            kept = weights > 0
            groups.append(Weighted(nodes[kept], weights[kept]))
            for keyword, (at, shares) in zip(part.keywords, by_keyword, strict=True):
                brought = Weighted(nodes[at], weights[at] * shares)
                same = [origins[keyword.word]] if keyword.word in origins else []
                origins[keyword.word] = summed([*same, brought])
            if part.is_sharpened:
                by_type = np.maximum(text_lengths(graph), formulas.SHORTEST_TEXT)
                lengths = by_type[graph.nodes.types[nodes[kept]]]
                boosts = Weighted(
                    nodes[kept], formulas.boost(part, strengths[kept], lengths, tuning)
                )
    if not groups:
        return PartBase(part, NOBODY, {})
    whole = summed(groups)
    scale = 1 / whole.weights.sum()  # An exclusion may have taken the names or the words.
    whole = whole.times(scale)
    scaled = {key: whole if len(origins) == 1 else v.times(scale) for key, v in origins.items()}
    return PartBase(part, whole, scaled, boosts)


def _of_seeds(graph: Graph, seeds: Weighted) -> list[PartBase]:
    pairs = zip(seeds.nodes.tolist(), seeds.weights.tolist(), strict=True)
    return [_of_seed(graph, node, weight) for node, weight in pairs]


def _of_seed(graph: Graph, node: int, weight: float) -> PartBase:
    id_, node_type, name = graph.node_at(node)
    part = Part(
        name, "seed", nodes=(Named(id_, node_type, name, "id", id_),), node_share=1.0, weight=weight
    )
    whole = Weighted(np.array([node]), np.ones(1))
    return PartBase(part, whole, {name: whole})


def text_lengths(graph: Graph) -> Floats:
    """The mean number of words in a text of each node type."""

    def by_type() -> Floats:
        types = graph.nodes.types
        return np.asarray(np.bincount(types, graph.text_index.lengths) / np.bincount(types))

    return graph.derived("text lengths", by_type)
