"""What a question speaks of: nodes by name, by key or by some of their words."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import reduce
from typing import Literal, NamedTuple

import numpy as np

from whyrank.analytics.questions.language.vocabulary import STEP
from whyrank.analytics.questions.language.words import Word
from whyrank.analytics.questions.scene import Scene
from whyrank.graph.arrays import Ints
from whyrank.graph.schema import is_people
from whyrank.graph.text import spans, tokens
from whyrank.graph.text.corpus import Named
from whyrank.graph.text.index import IN_NAME
from whyrank.graph.text.keywords import keywords_in
from whyrank.graph.text.parts import Keyword

Kind = Literal["name", "part of a name", "topic", "value", "all"]
# What a word earns inside a thing, beside the 4 that it would for naming a step.
CAPITAL, PLAIN, TOPIC, LOOSE, FILLER = 4.0, 3.0, 2.5, 1.5, 0.3
BEFORE_A_TOPIC = "on", "about", "regarding", "concerning"


class Thing(NamedTuple):
    """Nodes of one type, which the words in the `span` stand for.

    A value has no `nodes`, but a `condition` on the property that is `tested`. What `is_fallback`
    counts only where the same words are no name.
    """

    span: range
    kind: Kind
    type: int
    credit: float
    label: str
    nodes: Ints | None = None
    named: tuple[Named, ...] = ()
    keywords: tuple[Keyword, ...] = ()
    condition: str = ""
    tested: str = ""
    is_fallback: bool = False

    @property
    def is_name(self) -> bool:
        return self.kind in ("name", "part of a name")


def is_whole(words: Sequence[Word], span: range) -> bool:
    """Whether it cuts no chunk in two."""
    ends = (at for at in (span.start, span.stop) if 0 < at < len(words))
    return all(words[at - 1].start != words[at].start for at in ends)


def names(scene: Scene) -> Iterator[Thing]:
    for (start, stop), nodes in scene.corpus.mentions(tokens.terms_of(scene.text)).items():
        span, own = range(start, stop), scene.words[start:stop]
        if all(w.is_filler and not w.is_capital for w in own) or not is_whole(scene.words, span):
            continue
        by_type = defaultdict[str, list[tuple[float, Named]]](list)
        for node in nodes:
            by_type[node.type].append((_credit(scene, node, own), node))
        for alike in by_type.values():
            best = max(credit for credit, _ in alike)
            chosen = tuple({node.id: node for credit, node in alike if credit == best}.values())
            if best > 0 and not _is_subject(scene, own, chosen):
                yield _of_nodes(scene, span, best, chosen)


def keys(scene: Scene) -> Iterator[Thing]:
    """An id, or a key after its type: "order 10248"."""
    words, corpus = scene.words, scene.corpus
    for at, word in enumerate(words):
        if word.is_filler or (at and words[at - 1].start == word.start):
            continue
        span = range(at, at + sum(each.start == word.start for each in words[at:]))
        noun = at - 1 - (scene.text_at(at - 1) in ("number", "id"))
        is_code = not word.chunk.isdigit() and (word.chunk.isupper() or not word.chunk.isalpha())
        types = scene.vocabulary.types_named(scene.text_at(noun)) or [*corpus.node_types] * is_code
        ids = [word.chunk, *(f"{name}:{word.chunk}" for name in types)] if types else []
        for node in filter(None, map(corpus.with_id, ids)):
            if node.type in types:
                wider = range(min(noun + 1, at), span.stop)
                yield _of_nodes(scene, wider, CAPITAL * len(wider) - 0.1, (node,))


def worded(scene: Scene, unused: Sequence[int]) -> Iterator[Thing]:
    """Runs of words that some nodes hold: a topic after "on" or "about", or a surname."""
    for run in _runs(scene, unused):
        is_topic = scene.text_at(run.start - 1) in BEFORE_A_TOPIC
        capitals = [at for at in run if scene.words[at].is_capital]
        parts = [run] if is_topic else [run, run[1:], run[:-1]]
        parts += [range(capitals[0], capitals[-1] + 1)] if capitals else []
        for span in dict.fromkeys(span for span in parts if span and is_whole(scene.words, span)):
            yield from _holding(scene, span, is_topic)


def either(one: Thing, other: Thing) -> Thing | None:
    """Both as one, where they are alike enough."""
    if len({(each.type, each.is_name, each.nodes is None) for each in (one, other)}) > 1:
        return None
    span, credit = range(one.span.start, other.span.stop), one.credit + other.credit + 1
    both = one._replace(span=span, credit=credit, label=f"{one.label} or {other.label}")
    if one.nodes is None or other.nodes is None:
        return both._replace(condition=both.label)
    kind = one.kind if one.kind == other.kind else "part of a name"
    nodes, named = np.union1d(one.nodes, other.nodes), one.named + other.named
    return both._replace(
        kind=kind, nodes=nodes, named=named, keywords=one.keywords + other.keywords
    )


def _spelled(words: Sequence[Word]) -> str:
    return " ".join({word.start: word.chunk for word in words}.values())


def _credit(scene: Scene, node: Named, words: Sequence[Word]) -> float:
    """A name is likelier for its own capitals, and where its words could be nothing else."""
    has_words = tokens.words_of(node.spelling) == tokens.words_of(_spelled(words))
    is_exact = has_words and node.spelling.removesuffix(".") in scene.text
    if not has_words and node.spelling.isupper():  # A symbol has no endings.
        return 0
    credits = [
        CAPITAL if word.is_capital or (word.chunk[:1].isupper() and is_exact)
        else FILLER if word.is_filler
        else LOOSE if scene.vocabulary.has(word.text)
        else PLAIN
        for word in words
    ]  # fmt: skip
    likeness = 1 if is_exact else 0.9 if has_words else 0.6
    return likeness * sum(credits) - 0.2 * (node.kind != "name")


def _is_subject(scene: Scene, words: Sequence[Word], nodes: tuple[Named, ...]) -> bool:
    """As "query optimization" is, though some paper has that title."""
    if any(word.is_capital for word in words) or nodes[0].spelling in scene.text:
        return False
    span = spans.span_of(_spelled(words), nodes, scene.corpus)
    return span.others > 10 * span.edges and not span.is_term


def _of_nodes(scene: Scene, span: range, credit: float, nodes: tuple[Named, ...]) -> Thing:
    positions, first = scene.corpus.positions([node.id for node in nodes]), nodes[0]
    code = scene.corpus.node_types.index(first.type)
    return Thing(span, "name", code, credit, f"“{first.name.removesuffix('.')}”", positions, nodes)


def _runs(scene: Scene, unused: Sequence[int]) -> list[range]:
    """A word of the schema is part of one only in a topic, as in "on query containment"."""
    runs, is_topic, vocabulary = list[range](), False, scene.vocabulary
    for at in unused:
        word, goes_on = scene.words[at], bool(runs) and runs[-1].stop == at
        is_topic = is_topic if goes_on else scene.text_at(at - 1) in BEFORE_A_TOPIC
        has_use = vocabulary.has(word.text) and not word.is_capital
        is_next = goes_on and (
            word.text.endswith(("ed", "ing")) or vocabulary.types_named(word.text)
        )
        if not (word.is_filler or (has_use and (is_next or not is_topic))):
            runs[len(runs) - goes_on :] = [range(runs[-1].start if goes_on else at, at + 1)]
    return runs


def _holding(scene: Scene, span: range, is_topic: bool) -> Iterator[Thing]:
    words, corpus = scene.words[span.start : span.stop], scene.corpus
    keywords, types = tuple(keywords_in({_spelled(words): 1}, corpus)), corpus.nodes.types
    if not keywords or not all(keyword.holders for keyword in keywords):
        return
    postings = [corpus.postings(keyword.pattern) for keyword in keywords]
    holders = reduce(np.intersect1d, (each.nodes for each in postings))
    by_name = reduce(np.intersect1d, (each.nodes[each.marks & IN_NAME > 0] for each in postings))
    is_capital = all(word.chunk[:1].isupper() for word in words)
    has_people = is_capital and any(
        is_people(corpus.node_types[t]) for t in set(types[by_name].tolist())
    )
    for code in np.flatnonzero(np.bincount(types[holders])).tolist():
        own, named = holders[types[holders] == code], by_name[types[by_name] == code]
        thing = Thing(
            span,
            "topic",
            code,
            0,
            f"“{_spelled(words)}”",
            own,
            (),
            keywords,
            is_fallback=not is_topic,
        )
        if len(named) and not is_topic and (is_capital or len(named) == 1):
            credit = (PLAIN if is_capital else TOPIC) * len(span)
            # "Citing Codd" means him, and not the papers that have his name in their titles.
            credit -= STEP * (has_people and not is_people(corpus.node_types[code]))
            yield thing._replace(kind="part of a name", credit=credit, nodes=named)
        else:  # Of two types, the one that has more of the matches is likelier.
            credit = (TOPIC if is_topic or is_capital else LOOSE) * len(span)
            yield thing._replace(credit=credit + 0.5 * (len(own) / len(holders) - 1))
