"""What the spans of a query may stand for: nodes, by name, synonym or id, or else keywords."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from whyrank.graph.text import keywords, syntax, tokens
from whyrank.graph.text.corpus import Corpus, Named, Pattern
from whyrank.graph.text.keywords import Keyword
from whyrank.graph.text.parts import Part

# The part of a base set that goes to named nodes: where no other node spells the name, where it
# is a proper name, and where it is more of a subject.
UNIQUE_SHARE, PROPER_SHARE, SUBJECT_SHARE = 0.9, 0.5, 0.25
# A name may hold this many commas: "Epilepsy, progressive myoclonic, 4, with renal failure".
_COMMAS_IN_A_NAME = 5
_EDGE_MARKS = re.compile(r"^[\s(\[]+|[\s,;:.?!)\]]+$")


class Candidates(NamedTuple):
    """All that the readings of a query are made of."""

    text: str  # The query without its exclusions and the type that it asks for.
    words: Part  # The whole text as keywords and phrases.
    name: Part | None  # The whole text as a name, a synonym or an id.
    items: list[Part]  # The text as a list.
    mentions: list[Part]  # The proper names and ids inside the text.
    is_scattered: bool  # No one node holds all the words.
    excluded: tuple[Keyword, ...]
    types: tuple[str, ...]


class _Span(NamedTuple):
    """Some of the query's text, and the nodes that it names.

    `linked` says how far it is a name and not a subject: the nodes' edges, against the other nodes
    that spell it. Jim Gray has many edges and few of those; a paper called Data Mining has not.
    """

    text: str
    nodes: tuple[Named, ...] = ()
    linked: float = 0.0

    @property
    def is_proper(self) -> bool:
        return self.linked >= 0.5


def find(parse: syntax.Parse, corpus: Corpus) -> Candidates:
    text, exclusions, types = _subject(parse, corpus)
    words = _as_words(text, corpus)
    whole = _span(text, _nodes_named(text, corpus), corpus)
    name = _as_nodes_and_words(whole, words, corpus) if whole.nodes else None
    items = [_as_item(span, corpus) for span in _items(text, corpus)]
    patterns = tuple(keyword.pattern for keyword in words.keywords)
    is_scattered = len(patterns) > 1 and not corpus.holders(patterns)
    # Mentions cost the most to find, and add nothing where names already cover the text.
    is_covered = name or (items and all(item.nodes for item in items))
    spans = _mentions(text, corpus) if is_scattered and not is_covered else []
    mentions = [_as_nodes(span, corpus) for span in spans]
    excluded = tuple(keywords.as_one(exclusion, corpus) for exclusion in exclusions)
    return Candidates(text, words, name, items, mentions, is_scattered, excluded, types)


def _subject(parse: syntax.Parse, corpus: Corpus) -> tuple[str, list[str], tuple[str, ...]]:
    """The text to search for, the exclusions and the types. No sign counts inside a name."""
    if parse.exclusions:
        spelled = (_plain(node.spelling) for node in _nodes_named(parse.query, corpus))
        if _plain(parse.query) in spelled:
            return parse.query, [], ()
    for node_type, rest, shortened in parse.type_requests:
        is_name = any(_nodes_named(text, corpus) for text in shortened)
        if not (is_name or _as_words(rest, corpus).is_empty):
            return rest, parse.exclusions, (node_type,)
    return parse.text, parse.exclusions, ()


def _items(text: str, corpus: Corpus) -> list[_Span]:
    """The items, if there are several. Pieces that spell one name stay together."""
    pieces, at, items = syntax.list_items(text), 0, list[_Span]()
    if len(pieces) < 2 and len(syntax.conjuncts(text)) < 2:
        return []
    while at < len(pieces):
        for last in range(min(at + _COMMAS_IN_A_NAME, len(pieces) - 1), at - 1, -1):
            item = text[pieces[at][0] : pieces[last][1]].strip()
            nodes = _nodes_named(item, corpus, any_ending=True)
            if last > at:  # "Seizure, focal" is not the name "Seizure focal" by chance.
                nodes = tuple(node for node in nodes if re.search("[,;]", node.spelling))
            if nodes:
                items.append(_span(item, nodes, corpus))
                break
        else:
            items += _conjuncts(item, corpus, is_in_list=len(pieces) > 1)
        at = last + 1
    return items if len(items) > 1 else []


def _conjuncts(item: str, corpus: Corpus, *, is_in_list: bool) -> list[_Span]:
    """An "and" or "or" splits an item between proper names. One that leads an item is dropped."""
    texts = syntax.conjuncts(item)
    spans = [_span(text, _nodes_named(text, corpus, any_ending=True), corpus) for text in texts]
    is_split = all(span.is_proper for span in spans) or (is_in_list and len(spans) == 1)
    return spans if is_split else [_Span(item)]


def _mentions(text: str, corpus: Corpus) -> Iterator[_Span]:
    """The proper names and ids in the text, in order. Of two that overlap, the longer stays."""
    chunks = [_EDGE_MARKS.sub("", chunk) for chunk in text.split()]
    sizes = [len(tokens.words_of(chunk)) for chunk in chunks]
    chunk_of = [at for at, size in enumerate(sizes) for _ in range(size)]
    found = {
        at: _Span(chunk, (node,))
        for at, chunk in enumerate(chunks)
        # A bare number in a sentence is seldom meant as an id.
        if not chunk.isdigit() and (node := keywords.spelled_id(chunk, corpus))
    }
    used, runs = set(found), keywords.names_in(text, corpus)
    for start, end in sorted(runs, key=lambda run: (run[0] - run[1], run)):
        inside = range(chunk_of[start], chunk_of[end - 1] + 1)
        name = " ".join(chunks[at] for at in inside)
        is_whole = sum(sizes[at] for at in inside) == end - start
        if not is_whole or used.intersection(inside):
            continue
        if not name.isupper() and tokens.PROSE_STOP_WORDS.issuperset(tokens.words_of(name)):
            continue
        span = _span(name, _best_spelled(name, runs[start, end], any_ending=True), corpus)
        if span.is_proper or (name.isupper() and any(n.spelling == name for n in span.nodes)):
            found[inside[0]] = span
            used.update(inside)
    return (found[at] for at in sorted(found))


def _nodes_named(text: str, corpus: Corpus, *, any_ending: bool = False) -> tuple[Named, ...]:
    """The nodes that the whole text names: by an exact id, a name, or an id in another case."""
    text, terms = text.strip().strip('"“”'), tokens.terms_of(text)
    if node := corpus.with_id(text):
        return (node._replace(kind="name") if node.name == text else node,)
    if (named := corpus.named(terms)) and (best := _best_spelled(text, named, any_ending)):
        return best
    return (node,) if (node := corpus.with_id(text.upper())) else ()


def _best_spelled(text: str, nodes: Sequence[Named], any_ending: bool) -> tuple[Named, ...]:
    """Of nodes that have the text's terms. An exact spelling wins, and a name beats a synonym."""
    words = tokens.words_of(text)
    exact = [node for node in nodes if tokens.words_of(node.spelling) == words]
    symbols = [node for node in exact if text.isupper() and node.spelling == text]
    # A symbol has no endings: pig is not the gene PIGS.
    inflected = [node for node in nodes if any_ending and not node.spelling.isupper()]
    # Many a title is a common word and a bracket.
    kinds = ("name", "synonym", "short name") if len(words) > 1 else ("name", "synonym")
    for group in (symbols, exact, inflected):
        for kind in kinds:
            if best := {node.id: node for node in group if node.kind == kind}:
                return tuple(best[id_] for id_ in sorted(best))
    return ()


def _span(text: str, nodes: tuple[Named, ...], corpus: Corpus) -> _Span:
    if not nodes:
        return _Span(text)
    words = tokens.words_of(text)
    is_word = len(words) == 1
    pattern = keywords.of({text: 1}, corpus)[0].pattern if is_word else Pattern.phrase(words)
    others = sum(corpus.holders((pattern,)).values()) - sum(node.kind != "id" for node in nodes)
    if others <= 0:
        return _Span(text, nodes, 1.0)
    edges = corpus.edges(tuple(node.id for node in nodes))
    return _Span(text, nodes, edges / (edges + others))


def _as_item(span: _Span, corpus: Corpus) -> Part:
    if span.is_proper:
        return _as_nodes(span, corpus)
    words = _as_words(span.text, corpus)
    return _as_nodes_and_words(span, words, corpus) if span.nodes else words


def _as_words(text: str, corpus: Corpus) -> Part:
    return Part.of_keywords(text, keywords.with_phrases(text, corpus))


def _as_nodes(span: _Span, corpus: Corpus) -> Part:
    words = keywords.of({span.text: 1}, corpus, tokens.PROSE_STOP_WORDS)
    return Part.of_keywords(span.text, words).with_nodes(span.nodes, 1.0)


def _as_nodes_and_words(span: _Span, words: Part, corpus: Corpus) -> Part:
    """The named nodes come first, and the others that match the words follow."""
    is_unique = span.linked == 1
    if words.is_empty or (is_unique and span.nodes[0].kind == "id"):
        return _as_nodes(span, corpus)
    share = UNIQUE_SHARE if is_unique else min(max(span.linked, SUBJECT_SHARE), PROPER_SHARE)
    return words.with_nodes(span.nodes, share)


def _plain(name: str) -> list[str]:
    return name.casefold().removesuffix(".").split()
