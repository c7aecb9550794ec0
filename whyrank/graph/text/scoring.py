"""Makes a query's readings from its candidates, and scores them. Nothing is looked up here.

A score is the odds of a reading against plain words, which always fit and score 1.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

from whyrank.graph.text import syntax, tokens
from whyrank.graph.text.candidates import TOPIC_WORDS, Candidates, Person, Wording
from whyrank.graph.text.corpus import Named
from whyrank.graph.text.parts import Keyword, Part
from whyrank.graph.text.spans import ITEM_WORDS, Span

Form = Literal["name", "subject", "list", "names and topic", "words"]

# The part of a base set that goes to named nodes: where no other node spells the name, where it
# is a proper name, and where it is more of a subject.
UNIQUE_SHARE, PROPER_SHARE, SUBJECT_SHARE = 0.9, 0.5, 0.25
# That a text is a whole name counts as so many edges, and each edge as so many nodes that spell it.
NAME_EDGES, EDGE_WORTH = 10, 3
# A title that is typed with its own capitals is so many times likelier to be meant.
CAPITALS_WORTH = 10
# The odds of a reading that is only there to be chosen.
POSSIBLE = 0.5
# A word is foreign to a type that has at most this part of the nodes that hold it.
FOREIGN, FOREIGN_PROPER_NOUN = 0.1, 0.5
_OFFERED_NAMESAKES = 3


class Scored(NamedTuple):
    """A candidate reading. `is_choice` means "or" joins it."""

    form: Form
    parts: Sequence[Part]
    score: float
    is_choice: bool = False


def readings(found: Candidates) -> list[Scored]:
    """Each way to read the query that its candidates allow, best first."""
    words, name, subject = found.whole
    person = next(
        (p for p in found.people if tokens.words_of(p.span.text) == tokens.words_of(words.text)),
        None,
    )
    scored = [Scored("words", [words], 1.0)]
    if name.nodes:
        # An id has no other meaning.
        scored = [*_as_name(found.whole, person), *scored * (name.nodes[0].kind != "id")]
    if subject:
        scored.append(Scored("subject", [subject], 1 / _odds(name) if name.nodes else POSSIBLE))
    if found.items:
        scored.append(_as_list(found))
    if person:
        scored += _as_people(found, person)
    elif not name.nodes and (found.is_scattered or found.people):
        scored += _as_names_and_topic(found)
    return sorted((each for each in scored if each.score), key=lambda each: -each.score)


def _odds(name: Span) -> float:
    """Its nodes' edges, against the other nodes that spell it."""
    text = name.text.strip().removesuffix(".")
    is_cased = not text.islower() and any(n.spelling.removesuffix(".") == text for n in name.nodes)
    # One word keeps finding the node that it names, as does a term that its kinds spell.
    is_sure = name.is_term or len(tokens.words_of(text)) == 1
    odds = _support(name) * (CAPITALS_WORTH if is_cased else 1) / max(name.others, 1)
    return max(odds, 2.0) if is_sure else odds


def _support(name: Span) -> float:
    return EDGE_WORTH * (name.edges + NAME_EDGES)


def _as_name(whole: Wording, person: Person | None) -> Iterator[Scored]:
    odds = _odds(whole.name)
    if person and " " in person.span.text:
        # Someone far better known may have the name with a middle initial.
        ids = {node.id for node in whole.name.nodes}
        own = sum(node.edges for node in person.span.nodes if node.id in ids)
        rival = max((node.edges for node in person.span.nodes if node.id not in ids), default=0)
        odds = POSSIBLE if rival > EDGE_WORTH * (own + NAME_EDGES) else odds
    yield from _with_namesakes(_named(whole), odds)


def _as_people(found: Candidates, person: Person) -> Iterator[Scored]:
    """One word stays a word, which ranks all that hold it."""
    span, named = person.span, {node.id for node in found.whole.name.nodes}
    if {node.id for node in span.nodes} != named:
        odds = 1 + span.linked if " " in span.text else POSSIBLE
        yield from _with_namesakes(person.words.with_nodes(span.nodes, 1.0), odds)


def _with_namesakes(part: Part, odds: float) -> Iterator[Scored]:
    """All the nodes, and then the best known of those that can be told apart."""
    yield Scored("name", [part], odds)
    groups = defaultdict[tuple[str, str], list[Named]](list)
    for node in part.nodes:
        groups[node.name, node.type].append(node)
    for nodes in list(groups.values())[: _OFFERED_NAMESAKES * (len(groups) > 1)]:
        yield Scored("name", [part.with_nodes(tuple(nodes), 1.0)], odds)


def _named(wording: Wording) -> Part:
    """The named nodes come first, and the others that match the words follow."""
    words, name, _ = wording
    if words.is_empty or (not name.others and name.nodes[0].kind == "id"):
        return words.with_nodes(name.nodes, 1.0)
    share = min(max(name.linked, SUBJECT_SHARE), PROPER_SHARE) if name.others else UNIQUE_SHARE
    return words.with_nodes(name.nodes, share)


def _as_item(item: Wording) -> Part:
    words, name, subject = item
    if not name.nodes:
        return words
    if name.is_proper:
        return words.with_nodes(name.nodes, 1.0)
    return subject if subject and _odds(name) < 1 else _named(item)


def _as_list(found: Candidates) -> Scored:
    """Its signs speak for it if most items are names, or if the others are short.

    They say nothing where they are those of a name.
    """
    others = [item.words for item in found.items if not item.name.nodes]
    named = 1 - len(others) / len(found.items)
    fits = named > 0.5 or all(len(words.text.split()) <= ITEM_WORDS for words in others)
    score = 2 + named if fits and not found.whole.name.nodes else POSSIBLE * named
    is_choice = syntax.is_choice(found.text, [item.name.text for item in found.items])
    return Scored("list", list(map(_as_item, found.items)), score, is_choice)


def _as_names_and_topic(found: Candidates) -> Iterator[Scored]:
    """Sets apart the names, and the words that belong to other nodes than the rest do.

    An author is no word of a paper's text, and one symptom none of another's. A person's
    neighbours that hold the topic speak for it, and the nodes that hold all the words against it.
    """
    whole = found.whole.words
    words = [keyword for keyword in whole.keywords if keyword.word not in tokens.LINKING_WORDS]
    names, topic = found.mentions, _besides(words, found.mentions)
    is_short, main_type = len(topic) <= TOPIC_WORDS, _main_type(topic)
    if len(names) < 2 or 2 * len(topic) >= len(words):  # Not mostly names.
        names = [name for name in names if all(node.type != main_type for node in name.nodes)]
    joined = [person for person in found.people if any(person.joined)]
    topic = _besides(words, names + [person.words for person in joined])
    main_type = _main_type(topic) if joined else main_type
    groups = _by_type(topic, main_type, _proper_nouns(found.text, topic))
    if not (is_short and (names or joined or len(groups) > 1)):
        return
    people = {p.words.text.lower(): p.words.with_nodes(p.span.nodes, 1.0) for p in found.people}
    topics = [Part.of_keywords(" ".join(k.word for k in group), group) for group in groups]
    topics = [people.get(part.text, part) for part in topics]
    for place in range(_OFFERED_NAMESAKES if joined else 1):
        taken = [_namesake(person, place) for person in joined]
        parts = names + [part for part, _ in taken] + topics
        parts[0] = replace(parts[0], unmatched=whole.unmatched)
        support = sum(count for _, count in taken) + found.is_scattered
        yield Scored("names and topic", parts, 2 * support / (support + found.together or 1))


def _namesake(person: Person, place: int) -> tuple[Part, int]:
    """By their neighbours that hold the topic, and then by how well they are known."""
    found = [pair for pair in zip(person.span.nodes, person.joined, strict=True) if pair[1]]
    node, count = sorted(found, key=lambda pair: -pair[1])[min(place, len(found) - 1)]
    return person.words.with_nodes((node,), 1.0), count


def _besides(keywords: list[Keyword], names: list[Part]) -> list[Keyword]:
    taken = {keyword.pattern for name in names for keyword in name.keywords}
    spelled = {term for name in names for term in tokens.terms_of(name.text)}
    return [
        keyword
        for keyword in keywords
        if keyword.pattern not in taken and not spelled.issuperset(keyword.pattern.terms or [""])
    ]


def _main_type(keywords: list[Keyword]) -> str:
    """The type of node that has the largest share of the keywords' matches."""
    shares: Counter[str] = Counter()
    for keyword in keywords:
        total = keyword.matches
        shares.update({kind: count / total for kind, count in keyword.holders.items()})
    return max(sorted(shares), key=shares.__getitem__, default="")


def _proper_nouns(text: str, keywords: list[Keyword]) -> set[str]:
    """The keywords with a capital first letter, unless most have one, as in a title."""
    capitalised = {word for c in text.split() if c[0].isupper() for word in tokens.words_of(c)}
    found = {keyword.word for keyword in keywords} & capitalised
    return found if 2 * len(found) <= len(keywords) else set()


def _by_type(keywords: list[Keyword], main: str, proper_nouns: set[str]) -> list[list[Keyword]]:
    """A keyword that is foreign to the main type goes to the type that has it most."""
    groups = defaultdict[str, list[Keyword]](list)
    for keyword in keywords:
        most = FOREIGN_PROPER_NOUN if keyword.word in proper_nouns else FOREIGN
        is_foreign = keyword.holders.get(main, 0) <= most * keyword.matches
        owner = max(keyword.holders, key=keyword.holders.__getitem__) if is_foreign else main
        groups[owner].append(keyword)
    for owner, group in list(groups.items()):
        if owner != main and all(len(keyword.word) < 3 for keyword in group):  # Only initials.
            groups[main] += groups.pop(owner)
    return list(groups.values())
