"""What a question speaks of: nodes by name, by key or by some of their words."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import reduce
from typing import Literal, NamedTuple

import numpy as np

from whyrank.analytics.questions.vocabulary import Vocabulary
from whyrank.analytics.questions.words import Word
from whyrank.graph.arrays import Ints
from whyrank.graph.text import tokens
from whyrank.graph.text.keywords import keywords_in
from whyrank.graph.text.corpus import IndexedCorpus, Named
from whyrank.graph.text.index import IN_NAME
from whyrank.graph.text.parts import Keyword

Kind = Literal["name", "part of a name", "topic", "value", "all"]
# What a word earns inside a thing, beside the 4 that it would for naming a step.
CAPITAL, PLAIN, TOPIC, LOOSE, FILLER = 4.0, 3.0, 2.5, 1.5, 0.3
BEFORE_A_TOPIC = "on", "about", "regarding", "concerning"


class Thing(NamedTuple):
    """Nodes of one type, which the words in the `span` stand for. A value has only a `condition`."""

    span: range
    kind: Kind
    type: int
    credit: float
    label: str
    nodes: Ints | None = None
    named: tuple[Named, ...] = ()
    keywords: tuple[Keyword, ...] = ()
    condition: str = ""

    @property
    def is_name(self) -> bool:
        return self.kind in ("name", "part of a name")


def spelled(words: Sequence[Word], span: range) -> str:
    return " ".join({words[at].start: words[at].chunk for at in span}.values())


def is_whole(words: Sequence[Word], span: range) -> bool:
    """Whether it cuts no chunk in two."""
    return all(
        not 0 < at < len(words) or words[at - 1].start != words[at].start
        for at in (span.start, span.stop)
    )


def names(
    text: str, words: Sequence[Word], corpus: IndexedCorpus, vocabulary: Vocabulary
) -> Iterator[Thing]:
    for (start, stop), nodes in corpus.mentions(tokens.terms_of(text)).items():
        span = range(start, stop)
        is_bare = all(words[at].is_filler and not words[at].is_capital for at in span)
        if is_bare or not is_whole(words, span):
            continue
        by_type = defaultdict[str, list[tuple[float, Named]]](list)
        for node in nodes:
            by_type[node.type].append((_credit(node, text, words[start:stop], vocabulary), node))
        for alike in by_type.values():
            if (best := max(credit for credit, _ in alike)) > 0:
                chosen = {node.id: node for credit, node in alike if credit == best}
                yield _of_nodes(span, best, tuple(chosen.values()), corpus)


def keys(words: Sequence[Word], corpus: IndexedCorpus, vocabulary: Vocabulary) -> Iterator[Thing]:
    """An id, or a key after its type: "order 10248"."""
    for at, word in enumerate(words):
        if word.is_filler or (at and words[at - 1].start == word.start):
            continue
        span = range(at, at + sum(each.start == word.start for each in words[at:]))
        before = at - 1 - (at > 1 and words[at - 1].text in ("number", "no", "id"))
        types = vocabulary.types_named(words[before].text) if before >= 0 else []
        is_code = not word.chunk.isdigit() and (word.chunk.isupper() or not word.chunk.isalpha())
        ids = [f"{name}:{word.chunk}" for name in types or (corpus.node_types if is_code else ())]
        for node in filter(
            None, map(corpus.with_id, [word.chunk, *ids] if types or is_code else ())
        ):
            if node.type in types:
                span = range(before + 1, span.stop)
            if node.type in types or is_code:
                yield _of_nodes(span, CAPITAL * len(span) - 0.1, (node,), corpus)


def worded(
    words: Sequence[Word], unused: Sequence[int], corpus: IndexedCorpus, vocabulary: Vocabulary
) -> Iterator[Thing]:
    """Runs of words that some nodes hold: a topic after "on" or "about", or a surname."""
    for run in _runs(words, unused, vocabulary):
        is_topic = run.start > 0 and words[run.start - 1].text in BEFORE_A_TOPIC
        capitals = [at for at in run if words[at].is_capital]
        spans = [run] if is_topic else [run, run[1:], run[:-1]]
        spans += [range(capitals[0], capitals[-1] + 1)] if capitals else []
        for span in dict.fromkeys(span for span in spans if span and is_whole(words, span)):
            yield from _holding(words, span, is_topic, corpus)


def either(one: Thing, other: Thing) -> Thing | None:
    """Both as one, where they are alike enough."""
    span, credit = range(one.span.start, other.span.stop), one.credit + other.credit + 1
    if (
        one.type != other.type
        or one.is_name != other.is_name
        or (one.nodes is None) != (other.nodes is None)
    ):
        return None
    both = one._replace(span=span, credit=credit, label=f"{one.label} or {other.label}")
    if one.nodes is None or other.nodes is None:
        return both._replace(condition=f"({one.condition}) or ({other.condition})")
    nodes, named = np.union1d(one.nodes, other.nodes), one.named + other.named
    return both._replace(nodes=nodes, named=named, keywords=one.keywords + other.keywords)


def _credit(node: Named, text: str, words: Sequence[Word], vocabulary: Vocabulary) -> float:
    """A name is likelier for its own capitals, and where its words could be nothing else."""
    has_words = tokens.words_of(node.spelling) == tokens.words_of(spelled(words, range(len(words))))
    is_exact = has_words and node.spelling.removesuffix(".") in text
    if not has_words and node.spelling.isupper():  # A symbol has no endings.
        return 0
    credits = [
        CAPITAL if word.is_capital or (word.chunk[:1].isupper() and is_exact)
        else FILLER if word.is_filler
        else LOOSE if vocabulary.has(word.text)
        else PLAIN
        for word in words
    ]  # fmt: skip
    likeness = 1 if is_exact else 0.9 if has_words else 0.6
    return likeness * sum(credits) - 0.2 * (node.kind != "name")


def _of_nodes(span: range, credit: float, nodes: tuple[Named, ...], corpus: IndexedCorpus) -> Thing:
    positions, first = corpus.positions([node.id for node in nodes]), nodes[0]
    code = corpus.node_types.index(first.type)
    return Thing(span, "name", code, credit, f"“{first.name.removesuffix('.')}”", positions, nodes)


def _runs(words: Sequence[Word], unused: Sequence[int], vocabulary: Vocabulary) -> list[range]:
    runs, is_topic = list[range](), False
    for at in unused:
        word, goes_on = words[at], bool(runs) and runs[-1].stop == at
        is_topic = is_topic if goes_on else at > 0 and words[at - 1].text in BEFORE_A_TOPIC
        has_use = vocabulary.has(word.text) and not word.is_capital
        ends_topic = goes_on and (
            word.text.endswith(("ed", "ing")) or vocabulary.types_named(word.text)
        )
        if not (word.is_filler or (has_use and (ends_topic or not is_topic))):
            runs[len(runs) - goes_on :] = [range(runs[-1].start if goes_on else at, at + 1)]
    return runs


def _holding(
    words: Sequence[Word], span: range, is_topic: bool, corpus: IndexedCorpus
) -> Iterator[Thing]:
    text = spelled(words, span)
    keywords = tuple(keywords_in({text: 1}, corpus))
    if not keywords or not all(keyword.holders for keyword in keywords):
        return
    postings = [corpus.postings(keyword.pattern) for keyword in keywords]
    holders = reduce(np.intersect1d, (each.nodes for each in postings))
    by_name = reduce(np.intersect1d, (each.nodes[each.marks & IN_NAME > 0] for each in postings))
    is_capital = all(words[at].chunk[:1].isupper() for at in span)
    for code in np.flatnonzero(np.bincount(corpus.nodes.types[holders])).tolist():
        own, named = (nodes[corpus.nodes.types[nodes] == code] for nodes in (holders, by_name))
        if len(named) and not is_topic and (is_capital or len(named) == 1):
            credit, kind, own = PLAIN if is_capital else TOPIC, "part of a name", named
        else:
            credit, kind = TOPIC if is_topic or is_capital else LOOSE, "topic"
        # Of two types, the one that has more of the matches is likelier.
        credit = credit * len(span) + 0.5 * (len(own) / len(holders) - 1) * (kind == "topic")
        yield Thing(span, kind, code, credit, f"“{text}”", own, keywords=keywords)  # type: ignore[arg-type]
