"""Makes a query's readings from its candidates, and scores them. Nothing is looked up here."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

from whyrank.graph.text import tokens
from whyrank.graph.text.candidates import Candidates
from whyrank.graph.text.parts import Keyword, Part

Form = Literal["name", "list", "names and topic", "words"]

# A reading that fits the query scores by how specific its form is. Plain words always fit.
SCORES: dict[Form, float] = {"name": 4, "list": 3, "names and topic": 2, "words": 1}
# A piece with more words that names no node is a clause of a sentence, not an item.
ITEM_WORDS = 4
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


class Scored(NamedTuple):
    """A candidate reading. One that does not fit scores 0. `is_choice` means "or" joins it."""

    form: Form
    parts: Sequence[Part]
    score: float
    is_choice: bool = False

    @property
    def summary(self) -> str:
        return (" or " if self.is_choice else " and ").join(part.summary for part in self.parts)


def readings(found: Candidates) -> list[Scored]:
    """Each way to read the query that its candidates allow."""
    scored = [Scored("words", [found.words], SCORES["words"])]
    if found.name:
        scored.append(Scored("name", [found.name], SCORES["name"]))
    if found.items:
        scored.append(_as_list(found.text, found.items))
    if found.is_scattered:
        scored.append(_as_names_and_topic(found))
    return scored


def _as_list(text: str, items: list[Part]) -> Scored:
    """It fits if most items are names, or if the others are short."""
    others = [item for item in items if not item.nodes]
    fits = 2 * len(others) < len(items) or all(len(i.text.split()) <= ITEM_WORDS for i in others)
    between = " ".join(text.split())
    for item in sorted(items, key=lambda item: -len(item.text)):
        between = between.replace(item.text, " ")
    return Scored("list", items, fits * SCORES["list"], "or" in tokens.words_of(between))


def _as_names_and_topic(found: Candidates) -> Scored:
    """Sets apart the names, and the words that belong to other nodes than the rest do.

    An author is no word of a paper's text, and one symptom none of another's.
    """
    words = [keyword for keyword in found.words.keywords if keyword.word not in _LINKING_WORDS]
    names, topic = found.mentions, _besides(words, found.mentions)
    is_short, main_type = len(topic) <= TOPIC_WORDS, _main_type(topic)
    if len(names) < 2 or 2 * len(topic) >= len(words):  # Not mostly names.
        names = [name for name in names if all(node.type != main_type for node in name.nodes)]
        topic = _besides(words, names)
    groups = _by_type(topic, main_type, _proper_nouns(found.text, topic))
    parts = names + [Part.of_keywords(" ".join(k.word for k in group), group) for group in groups]
    parts[:1] = [replace(part, unmatched=found.words.unmatched) for part in parts[:1]]
    fits = is_short and (bool(names) or len(groups) > 1)
    return Scored("names and topic", parts, fits * SCORES["names and topic"])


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
