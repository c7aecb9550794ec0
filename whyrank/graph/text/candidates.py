"""Looks up all that a query's readings are made of: names, items, people and keywords."""

from typing import NamedTuple

from whyrank.graph.text import keywords, resolver, spans, syntax, tokens
from whyrank.graph.text.corpus import Corpus, Pattern
from whyrank.graph.text.keywords import keywords_in as keywords_in
from whyrank.graph.text.parts import Keyword, Part
from whyrank.graph.text.spans import ITEM_WORDS, Span

# A longer request mentions people in passing, and is about its topic.
TOPIC_WORDS = 8
# Words that so many nodes hold side by side are a subject.
_SUBJECT_HOLDERS = 10


class Wording(NamedTuple):
    """A text as keywords and phrases, as the `name` of some nodes, and as a subject."""

    words: Part
    name: Span
    subject: Part | None = None


class Person(NamedTuple):
    """For each of the span's nodes, `joined` counts the neighbours that hold the other words."""

    span: Span
    words: Part
    joined: list[int]


class Candidates(NamedTuple):
    text: str  # The query without its exclusions and the type that it asks for.
    whole: Wording
    items: list[Wording]  # The text as a list.
    mentions: list[Part]  # The proper names and ids inside the text.
    people: list[Person]  # The parts of people's names inside it.
    together: int  # How many nodes hold all the words.
    is_scattered: bool  # Neither names nor any one node account for all the words.
    excluded: tuple[Keyword, ...] = ()
    types: tuple[str, ...] = ()


def find(parse: syntax.Parse, corpus: Corpus) -> Candidates:
    subject, exclusions = _subject(parse, corpus)
    text, words = subject.text, keywords.as_words(subject.text, corpus)
    name = spans.span_of(text, resolver.nodes_named(text, corpus), corpus)
    items = [_item(span, corpus) for span in spans.items(subject, corpus)]
    # Mentions cost the most to find, and add nothing where names already cover the text.
    is_list = bool(items) and all(item.name.nodes for item in items)
    patterns = tuple(keyword.pattern for keyword in words.keywords)
    is_open = not (name.nodes or is_list) and len(patterns) > 1
    together = sum(corpus.holders(patterns).values()) if is_open else 0
    is_scattered = is_open and not together
    found = spans.mentions(text, corpus) if is_scattered else ()
    mentions = [_words(span, corpus).with_nodes(span.nodes, 1.0) for span in found]
    is_short = not is_list and len(patterns) <= ITEM_WORDS + TOPIC_WORDS
    has_people = _has_namesakes(name, patterns, corpus) if name.nodes else is_short
    people = _people(words, mentions, corpus) if has_people else []
    whole = Wording(words, name, _as_subject(words, corpus) if together or name.others else None)
    excluded = tuple(keywords.as_one(exclusion, corpus) for exclusion in exclusions)
    return Candidates(
        text, whole, items, mentions, people, together, is_scattered, excluded, subject.types
    )


def _subject(parse: syntax.Parse, corpus: Corpus) -> tuple[syntax.Subject, list[str]]:
    """What the query is about, and its exclusions. No sign counts inside a name."""
    named = resolver.nodes_named(parse.query, corpus) if parse.exclusions else ()
    if any(resolver.is_spelled(parse.query, node) for node in named):
        return syntax.Subject(parse.query), []
    *typed, plain = parse.subjects
    for subject in typed:
        is_name = any(resolver.nodes_named(text, corpus) for text in subject.shortened)
        if not (is_name or keywords.as_words(subject.text, corpus).is_empty):
            return subject, parse.exclusions
    return plain, parse.exclusions


def _item(span: Span, corpus: Corpus) -> Wording:
    if span.is_proper:
        return Wording(_words(span, corpus), span)
    words = keywords.as_words(span.text, corpus, is_item=True)
    return Wording(words, span, _as_subject(words, corpus) if span.nodes else None)


def _words(span: Span, corpus: Corpus) -> Part:
    return Part.of_keywords(span.text, keywords_in({span.text: 1}, corpus, tokens.PROSE_STOP_WORDS))


def _as_subject(words: Part, corpus: Corpus) -> Part | None:
    if not 1 < len(words.keywords) <= ITEM_WORDS or any(sign in words.text for sign in '"“,'):
        return None
    holders = corpus.holders((Pattern.phrase(tokens.words_of(words.text)),))
    return keywords.as_subject(words, corpus) if sum(holders.values()) >= _SUBJECT_HOLDERS else None


def _has_namesakes(name: Span, patterns: tuple[Pattern, ...], corpus: Corpus) -> bool:
    """Whether more people hold its words than it names."""
    if not (patterns and (named := sum(n.type in corpus.people_types for n in name.nodes))):
        return False
    return sum(corpus.holders(patterns).get(kind, 0) for kind in corpus.people_types) > named


def _people(words: Part, mentions: list[Part], corpus: Corpus) -> list[Person]:
    taken = {term for mention in mentions for term in tokens.terms_of(mention.text)}
    found = [s for s in spans.people(words, corpus) if taken.isdisjoint(tokens.terms_of(s.text))]
    if not found:
        return []
    taken.update(term for span in found for term in tokens.terms_of(span.text))
    topic = tuple(
        keyword.pattern
        for keyword in words.keywords
        if keyword.word not in tokens.LINKING_WORDS and not taken.issuperset(keyword.pattern.terms)
    )
    return [Person(span, _words(span, corpus), _joined(span, topic, corpus)) for span in found]


def _joined(span: Span, topic: tuple[Pattern, ...], corpus: Corpus) -> list[int]:
    ids = tuple(node.id for node in span.nodes)
    return corpus.joined(ids, topic) if topic else [node.edges for node in span.nodes]
