"""The stretches of a query that name nodes, each with the evidence that it is meant so."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from whyrank.graph.text import resolver, syntax, tokens
from whyrank.graph.text.corpus import Corpus, Named, Pattern
from whyrank.graph.text.keywords import keywords_in, spelled_id
from whyrank.graph.text.parts import Part

# A piece with more words that names no node is a clause of a sentence, not an item.
ITEM_WORDS = 4
# A name may hold this many commas: "Epilepsy, progressive myoclonic, 4, with renal failure".
COMMAS_IN_A_NAME = 5
_EDGE_MARKS = re.compile(r"^[\s(\[]+|[\s,;:.?!)\]]+$")


class Span(NamedTuple):
    """Some of the query's text, the nodes that it names, and how many `others` spell it.

    Jim Gray has many edges and few such others. A paper called Data Mining has not.
    """

    text: str
    nodes: tuple[Named, ...] = ()
    others: int = 0
    is_term: bool = False  # Of a hierarchy, where those that spell a name are mostly its kinds.

    @property
    def edges(self) -> int:
        return sum(node.edges for node in self.nodes)

    @property
    def linked(self) -> float:
        """From 0 to 1, how far it is a name and not a subject."""
        return self.edges / (self.edges + self.others) if self.others else float(bool(self.nodes))

    @property
    def is_proper(self) -> bool:
        return self.linked >= 0.5


def span_of(text: str, nodes: tuple[Named, ...], corpus: Corpus) -> Span:
    if not nodes:
        return Span(text)
    holders = corpus.holders((_spelling(text, corpus),))
    others = sum(holders.values()) - sum(node.kind != "id" for node in nodes)
    if others > 0 or len(nodes) > 1:
        nodes = resolver.best_known_first(nodes, corpus)
    return Span(text, nodes, max(others, 0), nodes[0].type in corpus.term_types)


def of_people(text: str, corpus: Corpus) -> Span:
    """As a part of people's names, such as a surname."""
    if len(text.split()) > ITEM_WORDS or not (nodes := resolver.people_called(text, corpus)):
        return Span(text)
    holders = corpus.holders((_spelling(text, corpus),))
    others = sum(count for kind, count in holders.items() if kind not in corpus.people_types)
    return Span(text, resolver.best_known_first(nodes, corpus), others)


def of_item(text: str, corpus: Corpus) -> Span:
    if nodes := resolver.nodes_named(text, corpus, loosely=True):
        return span_of(text, nodes, corpus)
    return span if (span := of_people(text, corpus)).is_proper else Span(text)


def with_commas(text: str, corpus: Corpus) -> tuple[Named, ...]:
    """The list "Seizure, focal" is not the name "Seizure focal" by chance."""
    nodes = resolver.nodes_named(text, corpus, loosely=True)
    return tuple(node for node in nodes if re.search("[,;]", node.spelling))


def items(subject: syntax.Subject, corpus: Corpus) -> list[Span]:
    """The items, if there are several. Pieces that spell one name stay together."""
    pieces, at, found = subject.pieces, 0, list[Span]()
    if len(pieces) == 1 and len(pieces[0].conjuncts) < 2:
        return []
    while at < len(pieces):
        for last in range(min(at + COMMAS_IN_A_NAME, len(pieces) - 1), at - 1, -1):
            item = subject.text[pieces[at].start : pieces[last].end].strip()
            if last == at:
                found += _of_piece(item, pieces[at].conjuncts, at == len(pieces) - 1, corpus)
            elif nodes := with_commas(item, corpus):
                found.append(span_of(item, nodes, corpus))
                break
        at = last + 1
    return found if len(found) > 1 else []


def mentions(text: str, corpus: Corpus) -> Iterator[Span]:
    """The proper names and ids in the text, in order. Of two that overlap, the longer stays."""
    chunks = _chunks(text)
    sizes = [len(tokens.words_of(chunk)) for chunk in chunks]
    chunk_of = [at for at, size in enumerate(sizes) for _ in range(size)]
    found = {
        at: Span(chunk, (node,))
        for at, chunk in enumerate(chunks)
        # A bare number in a sentence is seldom meant as an id.
        if not chunk.isdigit() and (node := spelled_id(chunk, corpus))
    }
    used, runs = set(found), corpus.mentions(tokens.terms_of(text))
    for start, end in sorted(runs, key=lambda run: (run[0] - run[1], run)):
        inside = range(chunk_of[start], chunk_of[end - 1] + 1)
        name = " ".join(chunks[at] for at in inside)
        is_whole = sum(sizes[at] for at in inside) == end - start
        if not is_whole or used.intersection(inside):
            continue
        if not name.isupper() and tokens.PROSE_STOP_WORDS.issuperset(tokens.words_of(name)):
            continue
        span = span_of(name, resolver.best_spelled(name, runs[start, end], True), corpus)
        if span.is_proper or (name.isupper() and any(n.spelling == name for n in span.nodes)):
            found[inside[0]] = span
            used.update(inside)
    return (found[at] for at in sorted(found))


def people(words: Part, corpus: Corpus) -> Iterator[Span]:
    """The longest runs of the words that are in people's names."""
    borne = {k.word for k in words.keywords if not corpus.people_types.isdisjoint(k.holders)}
    chunks, at = _chunks(words.text) if borne else [], 0
    borne.update(chunk.lower() for chunk in chunks if len(chunk) == 1)
    while at < len(chunks):
        end = at
        while end < len(chunks) and borne.issuperset(tokens.words_of(chunks[end]) or [""]):
            end += 1
        runs = (of_people(" ".join(chunks[at:last]), corpus) for last in range(end, at, -1))
        span = next((span for span in runs if span.nodes), Span(chunks[at]))
        if span.is_proper and '"' not in span.text:
            yield span
        at += len(span.text.split()) or 1


def _of_piece(text: str, conjuncts: list[str], is_last: bool, corpus: Corpus) -> list[Span]:
    """An "and" splits only proper names, and a closing "or" also topics."""
    if conjuncts != [text] and (nodes := resolver.nodes_named(text, corpus, loosely=True)):
        return [span_of(text, nodes, corpus)]
    found = [of_item(conjunct, corpus) for conjunct in conjuncts]
    if len(found) == 1 or all(span.is_proper for span in found):
        return found
    is_short = all(span.nodes or len(span.text.split()) <= ITEM_WORDS for span in found)
    if not (is_last and is_short and syntax.is_choice(text, conjuncts)):
        return [Span(text)]
    return [_completed(span, found[-1], corpus) for span in found[:-1]] + found[-1:]


def _completed(span: Span, last: Span, corpus: Corpus) -> Span:
    """In "parallel or distributed databases", both are databases, if some node says so."""
    text = " ".join([span.text, *last.text.split()[1:]])
    if span.is_proper or " " in span.text or text == span.text:
        return span
    is_held = corpus.holders((Pattern.phrase(tokens.words_of(text)),))
    return of_item(text, corpus) if is_held else span


def _spelling(text: str, corpus: Corpus) -> Pattern:
    words = tokens.words_of(text)
    return keywords_in({text: 1}, corpus)[0].pattern if len(words) == 1 else Pattern.phrase(words)


def _chunks(text: str) -> list[str]:
    return [_EDGE_MARKS.sub("", chunk) for chunk in text.split()]
