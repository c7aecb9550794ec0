"""Finds the parts of a query that has several: a list, or names beside a topic."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace

from whyrank.graph.text import naming, parts, syntax, tokens
from whyrank.graph.text.corpus import Corpus, Named
from whyrank.graph.text.keywords import Keyword, spelled_id
from whyrank.graph.text.parts import Part

# A piece with more words that names no node is a clause of a sentence, not an item.
ITEM_WORDS = 4
# A name may hold this many commas: "Epilepsy, progressive myoclonic, 4, with renal failure".
_COMMAS_IN_A_NAME = 5
# A longer request mentions people in passing, and is about its topic.
TOPIC_WORDS = 8
# A word is foreign to a type that has at most this part of the nodes that hold it.
FOREIGN, FOREIGN_PROPER_NOUN = 0.1, 0.5
# Beside a name, these ask for its links, which the graph has and no text does.
_LINKING_WORDS = frozenset(
    re.findall(
        r"\w+",
        """articles associated behind cause caused causes causing common connect connected connects
        directed involved linked papers publications published related responsible share starring
        write writes written wrote""",
    )
)
_EDGE_MARKS = re.compile(r"^[\s(\[]+|[\s,;:.?!)\]]+$")


def listed(text: str, corpus: Corpus) -> list[Part]:
    """The items, if most of them are names, or if all are short. Otherwise nothing."""
    if len(syntax.list_items(text)) < 2 and len(syntax.conjuncts(text)) < 2:
        return []
    items = list(_items(text, corpus))
    names = sum(bool(nodes) for _, nodes in items)
    are_short = all(nodes or len(item.split()) <= ITEM_WORDS for item, nodes in items)
    if len(items) < 2 or not (2 * names > len(items) or are_short):
        return []
    return [_item(item, nodes, corpus) for item, nodes in items]


def names_and_topic(text: str, whole: Part, corpus: Corpus) -> list[Part]:
    """Where no node holds all the words, those that belong to other nodes than the rest do.

    An author is no word of a paper's text, and one symptom none of another's.
    """
    patterns = tuple(keyword.pattern for keyword in whole.keywords)
    if len(patterns) < 2 or corpus.holders(patterns):
        return []
    names = list(_proper_names(text, corpus))
    keywords = [keyword for keyword in whole.keywords if keyword.word not in _LINKING_WORDS]
    topic = _besides(keywords, names)
    if len(topic) > TOPIC_WORDS:
        return []
    home = _home_type(topic)
    if len(names) < 2 or 2 * len(topic) >= len(keywords):  # Not mostly names.
        names = [name for name in names if all(node.type != home for node in name.nodes)]
        topic = _besides(keywords, names)
    by_type = _by_type(topic, home, _proper_nouns(text, topic))
    if not names and len(by_type) < 2:
        return []
    found = names + [_subset(whole, group) for group in by_type.values()]
    return [replace(found[0], unmatched=whole.unmatched), *found[1:]]


def offers_a_choice(text: str, items: list[Part]) -> bool:
    """Whether "or" joins the items of a list."""
    between = " ".join(text.split())
    for item in sorted(items, key=lambda item: -len(item.text)):
        between = between.replace(item.text, " ")
    return "or" in tokens.words_of(between)


def each_keyword(part: Part) -> list[Part]:
    found = [parts.of_keywords(keyword.word, [keyword]) for keyword in part.keywords]
    weighted = [replace(p, weight=p.keywords[0].weight) for p in found]
    return [replace(weighted[0], unmatched=part.unmatched), *weighted[1:]]


def _items(text: str, corpus: Corpus) -> Iterator[tuple[str, tuple[Named, ...]]]:
    """Neighbouring pieces that spell one name stay together, the longest run first."""
    spans, at = syntax.list_items(text), 0
    while at < len(spans):
        for last in range(min(at + _COMMAS_IN_A_NAME, len(spans) - 1), at - 1, -1):
            item = text[spans[at][0] : spans[last][1]].strip()
            nodes = naming.bearers(item, corpus, any_ending=True)
            if last > at:  # "Seizure, focal" is not the name "Seizure focal" by chance.
                nodes = tuple(node for node in nodes if re.search("[,;]", node.spelling))
            if nodes:
                break
        if nodes:
            yield item, nodes
        else:
            pieces = [
                (p, naming.bearers(p, corpus, any_ending=True)) for p in syntax.conjuncts(item)
            ]
            are_names = all(found and naming.is_proper(p, found, corpus) for p, found in pieces)
            is_split = are_names or (len(spans) > 1 and len(pieces) == 1)
            yield from pieces if is_split else [(item, ())]
        at = last + 1


def _item(text: str, nodes: tuple[Named, ...], corpus: Corpus) -> Part:
    if not nodes:
        return parts.of_words(text, corpus)
    if naming.is_proper(text, nodes, corpus):
        return naming.of_nodes(text, nodes, corpus)
    return naming.of_nodes_and_words(text, nodes, corpus)


def _proper_names(text: str, corpus: Corpus) -> Iterator[Part]:
    """The names and ids that the text spells, the longest first, none overlapping."""
    chunks = [_EDGE_MARKS.sub("", chunk) for chunk in text.split()]
    sizes = [len(tokens.words_of(chunk)) for chunk in chunks]
    chunk_of = [at for at, size in enumerate(sizes) for _ in range(size)]
    spans = parts.by_span(corpus.mentions(tokens.terms_of(text)))
    found, used = {}, set[int]()
    for at, chunk in enumerate(chunks):
        # A bare number in a sentence is seldom meant as an id.
        if not chunk.isdigit() and (node := spelled_id(chunk, corpus)):
            found[at] = naming.of_nodes(chunk, (node,), corpus)
            used.add(at)
    for start, end in sorted(spans, key=lambda span: (span[0] - span[1], span)):
        inside = range(chunk_of[start], chunk_of[end - 1] + 1)
        name = " ".join(chunks[at] for at in inside)
        is_whole = sum(sizes[at] for at in inside) == end - start
        if not is_whole or used.intersection(inside) or _are_stop_words(name):
            continue
        nodes = naming.closest(name, spans[start, end], any_ending=True)
        is_symbol = name.isupper() and any(node.spelling == name for node in nodes)
        if is_symbol or (nodes and naming.is_proper(name, nodes, corpus)):
            found[inside[0]] = naming.of_nodes(name, nodes, corpus)
            used.update(inside)
    return (found[at] for at in sorted(found))


def _are_stop_words(text: str) -> bool:
    return not text.isupper() and set(tokens.words_of(text)) <= tokens.PROSE_STOP_WORDS


def _besides(keywords: list[Keyword], names: list[Part]) -> list[Keyword]:
    taken = {keyword.pattern for name in names for keyword in name.keywords}
    spelled = {term for name in names for term in tokens.terms_of(name.text)}
    return [
        keyword
        for keyword in keywords
        if keyword.pattern not in taken and not spelled.issuperset(keyword.pattern.terms or [""])
    ]


def _home_type(keywords: list[Keyword]) -> str | None:
    """The type of node that the keywords are most at home in."""
    shares: Counter[str] = Counter()
    for keyword in keywords:
        shares.update({kind: count / keyword.matches for kind, count in keyword.holders.items()})
    return max(sorted(shares), key=shares.__getitem__, default=None)


def _proper_nouns(text: str, keywords: list[Keyword]) -> set[str]:
    """The keywords with a capital first letter, unless most have one, as in a title."""
    capitalised = {word for c in text.split() if c[0].isupper() for word in tokens.words_of(c)}
    found = {keyword.word for keyword in keywords} & capitalised
    return found if 2 * len(found) <= len(keywords) else set()


def _by_type(
    keywords: list[Keyword], home: str | None, proper_nouns: set[str]
) -> dict[str | None, list[Keyword]]:
    """A keyword that is foreign to the home type goes to the type that has it most."""
    groups = defaultdict[str | None, list[Keyword]](list)
    for keyword in keywords:
        most = FOREIGN_PROPER_NOUN if keyword.word in proper_nouns else FOREIGN
        is_foreign = keyword.holders.get(home or "", 0) <= most * keyword.matches
        groups[
            max(keyword.holders, key=keyword.holders.__getitem__) if is_foreign else home
        ].append(keyword)
    for owner, group in list(groups.items()):
        if owner != home and all(len(keyword.word) < 3 for keyword in group):  # Only initials.
            groups[home] += groups.pop(owner)
    return groups


def _subset(whole: Part, keywords: list[Keyword]) -> Part:
    part = parts.of_keywords(" ".join(keyword.word for keyword in keywords), keywords)
    return replace(part, bonuses=whole.bonuses) if part.is_sharpened else part
