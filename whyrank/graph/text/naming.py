"""Reads a text as the name, a synonym or the id of some nodes."""

from collections.abc import Sequence
from dataclasses import replace

from whyrank.graph.text import parts, tokens
from whyrank.graph.text.corpus import Corpus, Named, Pattern
from whyrank.graph.text.keywords import keywords_in, with_id
from whyrank.graph.text.parts import Part

# The part of a base set that goes to named nodes: where no other node spells the name, where it
# is a proper name, and where it is more of a subject.
UNIQUE_SHARE, PROPER_SHARE, SUBJECT_SHARE = 0.9, 0.5, 0.25


def bearers(text: str, corpus: Corpus, *, any_ending: bool = False) -> tuple[Named, ...]:
    """The nodes that the whole text names. A name beats a synonym, and an exact spelling wins."""
    text, terms = text.strip().strip('"“”'), tokens.terms_of(text)
    if node := corpus.with_id(text):
        return (node._replace(kind="name") if node.name == text else node,)
    if (spelled := corpus.named(terms)) and (
        found := closest(text, spelled, any_ending=any_ending)
    ):
        return found
    return (node,) if (node := with_id(text, corpus)) else ()


def closest(text: str, nodes: Sequence[Named], *, any_ending: bool) -> tuple[Named, ...]:
    """Of nodes that have the text's terms, those that it spells best."""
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


def linked_share(text: str, nodes: Sequence[Named], corpus: Corpus) -> float:
    """How far a text is a name and not a subject: the nodes' edges, against others that spell it.

    Jim Gray has many edges and few mentions. A paper called Data Mining has it the other way.
    """
    keywords, words = keywords_in({text: 1}, corpus), tokens.words_of(text)
    pattern = keywords[0].pattern if len(words) == 1 else Pattern.phrase(words)
    spelling = sum(corpus.holders((pattern,)).values())
    others = max(spelling - sum(node.kind != "id" for node in nodes), 0)
    edges = corpus.edges(tuple(node.id for node in nodes))
    return edges / (edges + others) if others else 1.0


def is_proper(text: str, nodes: Sequence[Named], corpus: Corpus) -> bool:
    return linked_share(text, nodes, corpus) >= 0.5


def of_nodes(text: str, nodes: tuple[Named, ...], corpus: Corpus) -> Part:
    """A part that starts at the nodes alone."""
    kind = "name" if nodes[0].kind == "short name" else nodes[0].kind
    keywords = keywords_in({text: 1}, corpus, tokens.PROSE_STOP_WORDS)
    part = parts.of_keywords(text, keywords, kind)
    return replace(part, nodes=nodes, node_share=1.0, unmatched=())


def of_nodes_and_words(text: str, nodes: tuple[Named, ...], corpus: Corpus) -> Part:
    """The named nodes come first, and the others that match the words follow."""
    named, words = of_nodes(text, nodes, corpus), parts.of_words(text, corpus)
    linked = linked_share(text, nodes, corpus)
    if words.is_empty or (named.kind == "id" and linked == 1):
        return named
    share = UNIQUE_SHARE if linked == 1 else min(max(linked, SUBJECT_SHARE), PROPER_SHARE)
    return replace(words, kind=named.kind, nodes=nodes, node_share=share, unmatched=())
