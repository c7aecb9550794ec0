"""The few signs that mean something in a query. Where one does not fit, it is plain text."""

import math
import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from whyrank import limits
from whyrank.errors import UsageError
from whyrank.graph.schema import is_people, nouns
from whyrank.graph.text import tokens

Query = str | Mapping[str, float]

QUOTED = r'["“„]([^"“”„]*)["”“]'
_PHRASE = re.compile(QUOTED)
# A minus inside a word or a phrase, before a number or on its own excludes nothing.
_EXCLUSION = re.compile(rf"(?<![^\s,;])-(?:{QUOTED}|([^\W\d_][^\s,;]*))|{QUOTED}")
# A comma between digits is part of a symbol or a number: 3',5'-cyclic, 1,000.
_SEPARATOR = re.compile(rf"{QUOTED}|(?<=[\d'’′]),(?=\d)|(?P<sign>[,;\n])")
_CONJUNCTION = re.compile(rf"{QUOTED}|(?P<sign>(?<!\S)(?:and|AND|&|or|OR)(?=\s))")
_LINK = (
    r"(?:that\s+|which\s+)?(?:about|by|for|from|in|of|on|with|ha(?:ve|s)|caus(?:es?|ing)|starring"
    r"|(?:(?:is|are)\s+)?(?:associated|linked|related|written|involved)\s+(?:with|to|by|in))"
)
# Asks for what a ranking gives anyway.
PRAISE = "top", "best", "key", "classic", "seminal", "foundational", "influential", "important"
_PRAISE = "|".join([*PRAISE, r"most\s+\w+"])
# Asks for the people behind a topic.
_EXPERTS = re.compile(
    r"""\s*(?:
        who(?:['’]s|\s+(?:is|are|has|have))?\s+(?:work|publish|writ|wrote|know)\w*
            (?:\s+(?:the\s+)?most|\s+a\s+lot)?\s+(?:on|about)
        | who\s+(?:knows|researches|studies|speciali[sz]es\s+in)
        | whom?\s+(?:should|can|do)\s+(?:I|we)\s+(?:ask|talk\s+to)\s+about
        | (?:who(?:['’]s|\s+is|\s+are)\s+|find\s+)?(?:(?:the|an?|top|leading|main)\s+)*
            (?:experts?|specialists?|researchers?|authorit(?:y|ies))\s+(?:on|in|for|about)
        | (?:people|researchers)\s+(?:who\s+)?(?:work|know)\w*\s+(?:on|about)
    )\s+""",
    re.IGNORECASE | re.VERBOSE,
)
# How a request is framed, which says nothing of its subject.
_REQUEST = re.compile(
    r"""\b(?:I|we)(?:['’](?:m|d|re|ve)|\s+(?:am|are|would|want|need|have))\b
        (?:\s+(?:\w+ly|also|like|interested|looking|to|find|see|know))*\b
    | (?:^|(?<=[.?!]))\s*(?:find|list|show|give|tell)\s+(?:me|all|any)\b
    | \binterested\s+in\b | \b[a-z]+n['’]t\b | (?<=[a-z])['’](?:ll|re|ve)\b""",
    re.IGNORECASE | re.VERBOSE,
)


class Piece(NamedTuple):
    """Where a text has a stretch between list signs, and what "and" or "or" joins in it."""

    start: int
    end: int
    conjuncts: list[str]


class Subject(NamedTuple):
    """What a query may be about, once the words that ask for the `types` are taken out.

    That cuts the `shortened` texts, one of which may be a name: "Recurrent diseases".
    """

    text: str
    pieces: Sequence[Piece] = ()
    types: tuple[str, ...] = ()
    shortened: Sequence[str] = ()


class Parse(NamedTuple):
    """The last of the `subjects` asks for no type."""

    query: str
    subjects: list[Subject]
    exclusions: list[str]


def encodable(text: str) -> str:
    """A terminal in another encoding passes on bytes that are no characters."""
    return text.encode(errors="replace").decode()


def positive(given: Mapping[str, float]) -> dict[str, float]:
    for key, weight in given.items():
        if not (hasattr(weight, "__float__") and 0 < float(weight) < math.inf):
            raise UsageError(f"The weight of {key!r} is {weight}; it must be a positive number.")
    return {key: float(weight) for key, weight in given.items()}


def weighted_texts(query: Query) -> dict[str, float]:
    given = positive({query: 1} if isinstance(query, str) else query)
    texts = {encodable(text): weight for text, weight in given.items()}
    if (length := sum(map(len, texts))) > limits.QUERY:
        raise UsageError(f"The query has {length:,} characters; the limit is {limits.QUERY:,}.")
    return texts


def parse(query: str, node_types: Sequence[str]) -> Parse:
    """
    >>> _, [subject], exclusions = parse('IL-6 -mouse -"cell line" at -5', [])
    >>> subject.text.split(), exclusions
    (['IL-6', 'at', '-5'], ['mouse', 'cell line'])
    """
    signs = (found for found in _EXCLUSION.finditer(query) if found[0].startswith("-"))
    exclusions = [words for s in signs if tokens.words_of(words := s[1] or s[2] or "")]
    text = _EXCLUSION.sub(lambda found: " " if found[0].startswith("-") else found[0], query)
    plain, typed = Subject(text, _pieces(text)), []
    asked: list[tuple[tuple[str, ...], str]]
    asked = [((kind,), _without_type(text, *nouns(kind))) for kind in node_types]
    if people := tuple(filter(is_people, node_types)):
        asked.append((people, _without_experts(text)))
    for types, rest in asked if len(node_types) > 1 else ():
        if rest != text and set(tokens.words_of(rest)) - tokens.PROSE_STOP_WORDS:
            items = (text[start:end].strip() for start, end, _ in plain.pieces)
            shortened = [text, *(item for item in items if item not in rest)]
            typed.append(Subject(rest, _pieces(rest), types, shortened))
    return Parse(query, [*typed, plain], exclusions)


def stretches(text: str) -> list[tuple[str, bool]]:
    """The text between and within quotes, without the frame of a request. True means quoted.

    >>> stretches('show me the "data cube" of 5" disks')
    [('  the ', False), ('data cube', True), (' of 5" disks', False)]
    """
    pieces = _PHRASE.split(_without_request(text))
    return [(piece, at % 2 == 1) for at, piece in enumerate(pieces) if piece.strip()]


def list_items(text: str) -> list[tuple[int, int]]:
    """Where the pieces between commas, semicolons and line breaks begin and end."""
    return _between(_SEPARATOR, text)


def conjuncts(text: str) -> list[str]:
    """What "and" or "or" joins."""
    text = text.strip()
    return [text[start:end].strip() for start, end in _between(_CONJUNCTION, text)]


def is_choice(text: str, items: Sequence[str]) -> bool:
    """Whether an "or" stands between the items, and not only inside one."""
    inside = sum(tokens.words_of(item).count("or") for item in items)
    return tokens.words_of(text).count("or") > inside


def _pieces(text: str) -> list[Piece]:
    return [Piece(start, end, conjuncts(text[start:end])) for start, end in list_items(text)]


def _without_experts(text: str) -> str:
    """
    >>> [_without_experts(text) for text in ("Who works on joins?", "expert systems")]
    ['joins', 'expert systems']
    """
    asked = _without_request(text).rstrip("?. ")
    if found := _EXPERTS.match(asked):
        return asked[found.end() :]
    rest, _, last = asked.rpartition(" ")
    return rest if last.lower() in ("experts", "specialists", "researchers") else text


@lru_cache(maxsize=16)
def _without_request(text: str) -> str:
    """
    >>> _without_request("I'd like to find papers on type I errors").split()
    ['papers', 'on', 'type', 'I', 'errors']
    """
    rest = _REQUEST.sub(" ", text)
    return rest if any(map(str.isalnum, rest)) else text


def _without_type(text: str, singular: str, plural: str) -> str:
    """Takes out the kind of thing that is asked for, where a text begins or ends with it.

    >>> [_without_type(text, "gene", "genes") for text in ("Which gene is it", "genes of the eye")]
    ['is it', 'the eye']
    >>> [_without_type(text, "gene", "genes") for text in ("eye genes", "gene therapy")]
    ['eye', 'gene therapy']
    >>> _without_type("the most cited papers on joins", "paper", "papers")
    'joins'
    >>> [_without_type(f"{a} papers on joins", "paper", "papers") for a in ("top", "seminal")]
    ['joins', 'joins']
    """
    if singular.lower() not in text.lower() and plural.lower() not in text.lower():
        return text
    one, many = re.escape(singular), re.escape(plural)
    asking = rf"(?:which|what)\s+(?:are\s+the\s+)?(?:{many}|{one})\s+(?:{_LINK}\s+)?"
    naming = rf"(?:all\s+|(?:the\s+)?(?:{_PRAISE})\s+)?{many}\s+{_LINK}\s+"
    asked, pattern = _without_request(text), rf"^\s*(?:{asking}|{naming})|\s+{many}[\s?.]*$"
    shorter = re.sub(pattern, "", asked, count=1, flags=re.IGNORECASE)
    return text if shorter == asked else shorter


def _between(signs: re.Pattern[str], text: str) -> list[tuple[int, int]]:
    cuts = [at for found in signs.finditer(text) if found["sign"] for at in found.span()]
    spans = zip([0, *cuts[1::2]], [*cuts[::2], len(text)], strict=True)
    return [(start, end) for start, end in spans if any(map(str.isalnum, text[start:end]))]
