"""A question's words, with what their spelling tells of them."""

import re
from functools import lru_cache
from typing import NamedTuple

from whyrank.graph.text import tokens


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


ASKING = _set("who whom whose what which when where why how")
PREPOSITIONS = _set(
    "about at between by during for from in into of on onto out over through to under with within"
)
NEGATIONS = _set("not no without never except excluding nor neither outside besides")
AUXILIARIES = _set("am are be been can could did do does had has have is was were will would")
# They say nothing of a route, so none is missed where a route leaves it unused.
FILLERS = (tokens.PROSE_STOP_WORDS | NEGATIONS | PREPOSITIONS) | _set(
    """all anyone anything else ever every find get give list many much name names number one ones
    show tell"""
)
_VERBS = """
    bind/bound break/broke/broken bring/brought build/built buy/bought choose/chose/chosen
    draw/drew/drawn drive/drove/driven eat/ate/eaten fly/flew/flown give/gave/given grow/grew/grown
    hold/held keep/kept know/knew/known lead/led lend/lent lose/lost make/made meet/met pay/paid
    run/ran see/saw/seen sell/sold send/sent sing/sang/sung speak/spoke/spoken take/took/taken
    teach/taught win/won write/wrote/written
"""
_IRREGULAR = {form: verb.split("/")[0] for verb in _VERBS.split() for form in verb.split("/")[1:]}
_EDGES = re.compile(r"""^["“„'‘(\[]*(.*?)(['’]s\b|(?<=s)['’])?["”'’)\],;:.?!]*$""", re.DOTALL)


class Word(NamedTuple):
    """Words that no space parts, as in co-wrote, share a `chunk`: their text without its marks."""

    text: str
    chunk: str
    start: int  # Of the chunk, in the question.
    is_capital: bool  # Or in quotes. At the start, or where all words have one, it tells nothing.
    is_owner: bool = False

    @property
    def is_filler(self) -> bool:
        return self.text in FILLERS


def words_in(question: str) -> list[Word]:
    """One for each of `tokens.words_of`.

    >>> [(word.text, word.is_owner) for word in words_in("Who isn't Ann's boss?")]
    [('who', False), ('is', False), ('not', False), ('ann', True), ('boss', False)]
    """
    found, text = list[Word](), question.strip()
    quotes = [range(*quote.span()) for quote in re.finditer(r'["“][^"”]*["”]', text)]
    is_titled = not re.search(r"(?<!\S)[a-z]", text) and text.lower().partition(" ")[0] in ASKING
    for piece in re.finditer(r"\S+", text):
        (chunk, texts, is_owner), at = _taken_apart(piece[0]), piece.start()
        is_capital = at > 0 and chunk not in (chunk.lower(), "I") and not is_titled
        is_capital |= any(at in quote for quote in quotes)
        if texts == ("than",) and found and found[-1].text == "other":
            found[-1] = found[-1]._replace(text="except")
        found += [Word(own, chunk, at, is_capital) for own in texts]
        if is_owner and found:
            found[-1] = found[-1]._replace(is_owner=True)
    return found


@lru_cache(maxsize=4096)
def _taken_apart(piece: str) -> tuple[str, tuple[str, ...], bool]:
    marks, texts = _EDGES.match(piece), tokens.words_of(piece)
    assert marks
    if re.fullmatch(r"\w+n['’]t", marks[1]) and len(texts) == 2:
        texts = texts[0][:-1] if texts[0][:-1] in AUXILIARIES else "can", "not"
    is_owner = (marks[2] or piece in ("'s", "’s")) and not ASKING.intersection(texts)
    return marks[1], texts, bool(is_owner)


def stem(word: str) -> str:
    return tokens.term(_IRREGULAR.get(word, word))


@lru_cache(maxsize=4096)
def root(word: str) -> str:
    """What a verb shares with the noun for who does it.

    >>> [root(word) for word in ("wrote", "writers", "shipper", "shipped", "people")]
    ['writ', 'writ', 'ship', 'ship', 'person']
    """
    bare = re.sub(r"(?<=\w{3})(?:e|er|or|at)$", "", "person" if word == "people" else stem(word))
    return re.sub(r"(?<=\w\w)(\w)\1$", r"\1", bare)


def is_past(word: str) -> bool:
    return word in _IRREGULAR or (word.endswith("ed") and len(word) > 3 and word[-3] != "e")


def is_doer(word: str) -> bool:
    return word.removesuffix("s").endswith(("er", "or"))


def is_plural(word: str) -> bool:
    """Or a verb's third person."""
    return word == "people" or (word.endswith("s") and not word.endswith(("ss", "is", "us")))


def name_words(name: str) -> tuple[str, ...]:
    """Those of a type's or a property's name.

    >>> name_words("unitPrice"), name_words("biolink:ACTED_IN"), name_words("orderID")
    (('unit', 'price'), ('acted', 'in'), ('order', 'id'))
    """
    return tokens.words_of(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name.rpartition(":")[2] or name))
