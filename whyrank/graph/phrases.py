"""Reads a relationship type as English where its grammar is plain, and otherwise as an arrow."""

import re
from functools import lru_cache
from typing import NamedTuple

from whyrank.graph.schema import Channel, Schema, SchemaEdge, nouns, relationship_type

# What an edge's target is to its source, and what its source is to its target.
_PHRASES = {
    "CITES": ("cited by", "citing"),
    "BY": ("author of", "written by"),
    "CONTAINS": ("in", "containing"),
    "HAS_EDITION": ("edition of", "venue of"),
    "IS_A": ("broader than", "narrower than"),
    "HAS_PHENOTYPE": ("seen in", "with"),
    "ASSOCIATED_WITH": ("associated with", "associated with"),
    "DESCRIBES": ("described in", "describing"),
    "PARTICIPATES_IN": ("involving", "taking part in"),
    "HAS_FUNCTION": ("function of", "with"),
    "IS_LOCATED_IN": ("location of", "located in"),
    "AFFECTS": ("affected by", "affecting"),
    "CODES_FOR": ("coded by", "coding for"),
    "INTERACTS_WITH": ("interacting with", "interacting with"),
    "FUNCTIONALLY_ASSOCIATED_TO": ("functionally associated to", "functionally associated to"),
    "IS_HOMOLOGOUS_TO": ("homologous to", "homologous to"),
    "RELATED_TO": ("linked from", "linking to"),
    "PART_OF": ("containing", "that are part of"),
    "FROM_CHUNK": ("mentioning", "mentioned in"),
    "NEXT": ("after", "before"),
    "PREVIOUS": ("before", "after"),
}
_PREPOSITIONS = frozenset({"in", "on", "at", "to", "for", "from", "with", "into", "about", "of"})


class _Verb(NamedTuple):
    past: str
    participle: str
    gerund: str


# A word in -s may be a noun, so only a known verb is bent. The irregular ones have their forms.
_VERBS = """
    answer approve author bind/bound buy/bought call cause contain
    control/controlled/controlled/controlling cover create define describe develop direct discuss
    employ extend follow host implement import include influence inhibit know/knew/known lead/led
    like love make/made manage mention order own place precede produce provide publish purchase rate
    read/read receive recommend reference regulate replace require review run/ran/run/running
    sell/sold send/sent supply support teach/taught treat use view visit watch win/won/won/winning
    write/wrote/written
"""
# Their past is active before a preposition: people act in films, but towns are located in lands.
_ACTIVE = """
    act appear belong comment contribute depend invest live participate play reply report
    star/starred/starred/starring study subscribe vote work
"""


def _forms(listed: str) -> dict[str, _Verb]:
    """By the third person and by the past."""
    forms = {}
    for base, *given in (entry.split("/") for entry in listed.split()):
        stem = re.sub(r"(?<=[^aeiou])y$", "i", base).removesuffix("e")
        past = given[0] if given else f"{stem}ed"
        gerund = given[2] if given[2:] else f"{base.removesuffix('e')}ing"
        third = f"{stem}es" if stem.endswith(("i", "ch", "sh")) else f"{base}s"
        forms[third] = forms[past] = _Verb(past, given[1] if given[1:] else past, gerund)
    return forms


_TRANSITIVE, _INTRANSITIVE = _forms(_VERBS), _forms(_ACTIVE)
_BY_PARTICIPLE = {verb.participle: verb for verb in _TRANSITIVE.values()}
_OF_PHRASES = _forms("affect cite code interact involve link resemble take/took")
THIRD_PERSON = {
    verb.gerund: form
    for form, verb in (_TRANSITIVE | _INTRANSITIVE | _OF_PHRASES).items()
    if form != verb.past
}


def step_in_words(channel: Channel, schema: Schema) -> str:
    """What the receiver of authority is to its giver, to follow the receiver's plural."""
    kind = channel.edge.type
    forward, backward = _PHRASES.get(kind) or _phrases(channel.edge)
    if kind in schema.symmetric:
        return backward if backward and forward == backward else f"–{kind}–"
    if channel.direction == "forward":
        return forward or f"←{kind}–"
    return backward or f"–{kind}→"


def step_in_a_chain(channel: Channel, schema: Schema) -> str:
    """As `step_in_words`, where the receiver's plural stands right before it."""
    phrase = step_in_words(channel, schema)
    if phrase == f"{nouns(channel.receiver)[0]} of":
        return "of"  # "written by authors of papers", not "authors author of papers".
    is_noun = phrase.endswith(" of") and not phrase.startswith("that ")
    return f"that are the {phrase}" if is_noun else phrase


@lru_cache(maxsize=1024)
def _phrases(edge: SchemaEdge) -> tuple[str, str]:
    """As in _PHRASES. One that is not sure to be English is empty."""
    kind = relationship_type(edge.type).removeprefix("IS_").removeprefix("WAS_")
    if kind in _PHRASES:
        return _PHRASES[kind]
    if not re.fullmatch("[A-Z_]+", kind):
        return "", ""
    match kind.lower().split("_"):
        case ["has", *rest] if rest and (
            " ".join(rest) in nouns(edge.target) or not _is_verbal(rest)
        ):
            noun = " ".join(rest)
            is_its_type = noun in nouns(edge.target) or noun == nouns(edge.target)[0].split()[-1]
            return f"{nouns(edge.target)[0] if is_its_type else noun} of", (
                "with" if is_its_type else f"with {nouns(noun)[1]} among"
            )
        case ["in" | "from" as word, *rest] if " ".join(rest) == nouns(edge.target)[0]:
            return f"{nouns(edge.target)[0]} of", word
        case ["next" | "previous" as word, _]:
            return _PHRASES[word.upper()]
        case ["friend" | "friends"] | ["friend" | "friends", "of" | "with"]:
            return "that are friends with", "that are friends with"
        case ["resembles"]:
            return "resembling", "resembling"
        case ["similar"] | ["similar", "to"]:
            return "similar to", "similar to"
        case [word, "by"] if word.endswith("ed") or word in _BY_PARTICIPLE:
            past = _BY_PARTICIPLE[word].past if word in _BY_PARTICIPLE else word
            return f"that {past}", f"{word} by"
        case [word, then] if then in _PREPOSITIONS and word in _INTRANSITIVE:
            verb = _INTRANSITIVE[word]
            active = f"that {word}" if word == verb.past else verb.gerund
            return f"{verb.participle} {then} by", f"{active} {then}"
        case [word, then] if then in _PREPOSITIONS and word.endswith("ed"):
            return "", f"{word} {then}"
        case [noun, "of"] if not _is_verbal([noun]):
            return f"with {nouns(noun)[1]} among", f"{noun} of"
        case [word] if word in _TRANSITIVE:
            verb = _TRANSITIVE[word]
            return f"{verb.participle} by", f"that {word}" if word == verb.past else verb.gerund
    return "", ""


def past_tense(edge: SchemaEdge) -> str:
    """What an edge's source did to its target, as in "liked". Empty where that is not known."""
    word, *rest = relationship_type(edge.type).lower().split("_")
    if not rest and (verb := _TRANSITIVE.get(word) or _OF_PHRASES.get(word)):
        return verb.past
    is_active = len(rest) == 1 and rest[0] in _PREPOSITIONS and word in _INTRANSITIVE
    return f"{_INTRANSITIVE[word].past} {rest[0]}" if is_active else ""


def _is_verbal(words: list[str]) -> bool:
    return any(
        word.endswith(("ed", "s")) or word in _PREPOSITIONS or word in _BY_PARTICIPLE
        for word in words
    )
