"""The few signs that mean something in a query. Where one does not fit, it is plain text."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from whyrank.graph.schema import nouns
from whyrank.graph.text import tokens

_QUOTED = r'["“„]([^"“”„]*)["”“]'
_PHRASE = re.compile(_QUOTED)
# A minus inside a word or a phrase, before a number or on its own excludes nothing.
_EXCLUSION = re.compile(rf"(?<![^\s,;])-(?:{_QUOTED}|([^\W\d_][^\s,;]*))|{_QUOTED}")
# A comma between digits is part of a symbol or a number: 3',5'-cyclic, 1,000.
_SEPARATOR = re.compile(rf"{_QUOTED}|(?<=[\d'’′]),(?=\d)|(?P<sign>[,;\n])")
_CONJUNCTION = re.compile(rf"{_QUOTED}|(?P<sign>(?<!\S)(?:and|AND|&|or|OR)(?=\s))")
_LINK = (
    r"(?:that\s+|which\s+)?(?:about|by|for|from|in|of|on|with|ha(?:ve|s)|caus(?:es?|ing)|starring"
    r"|(?:(?:is|are)\s+)?(?:associated|linked|related|written|involved)\s+(?:with|to|by|in))"
)
# How a request is framed, which says nothing of its subject.
_REQUEST = re.compile(
    r"""\b(?:I|we)(?:['’](?:m|d|re|ve)|\s+(?:am|are|would|want|need|have))\b
        (?:\s+(?:\w+ly|also|like|interested|looking|to|find|see|know))*\b
    | (?:^|(?<=[.?!]))\s*(?:find|list|show|give|tell)\s+(?:me|all|any)\b
    | \binterested\s+in\b | \b[a-z]+n['’]t\b | (?<=[a-z])['’](?:ll|re|ve)\b""",
    re.IGNORECASE | re.VERBOSE,
)


class TypeRequest(NamedTuple):
    """The text may ask for nodes of this type, near the `rest`.

    That would cut the `shortened` texts, one of which may be a name: "Recurrent diseases".
    """

    node_type: str
    rest: str
    shortened: list[str]


class Parse(NamedTuple):
    """`text` is the `query` without its `exclusions`."""

    query: str
    text: str
    exclusions: list[str]
    type_requests: list[TypeRequest]


def parse(query: str, node_types: Sequence[str]) -> Parse:
    """
    >>> parse('IL-6 -mouse -"cell line" at -5', [])[1:3]
    ('IL-6     at -5', ['mouse', 'cell line'])
    """
    signs = (found for found in _EXCLUSION.finditer(query) if found[0].startswith("-"))
    exclusions = [words for s in signs if tokens.words_of(words := s[1] or s[2] or "")]
    text = _EXCLUSION.sub(lambda found: " " if found[0].startswith("-") else found[0], query)
    requests = []
    for node_type in node_types if len(node_types) > 1 else ():
        rest = _without_type(text, *nouns(node_type))
        if rest != text and set(tokens.words_of(rest)) - tokens.PROSE_STOP_WORDS:
            items = (text[start:end].strip() for start, end in list_items(text))
            shortened = [text, *(item for item in items if item not in rest)]
            requests.append(TypeRequest(node_type, rest, shortened))
    return Parse(query, text, exclusions, requests)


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
    """
    >>> conjuncts("and seizure or ataxia")
    ['seizure', 'ataxia']
    """
    return [text[start:end].strip() for start, end in _between(_CONJUNCTION, text)]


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
    """
    if singular.lower() not in text.lower() and plural.lower() not in text.lower():
        return text
    one, many = re.escape(singular), re.escape(plural)
    asking = rf"(?:which|what)\s+(?:are\s+the\s+)?(?:{many}|{one})\s+(?:{_LINK}\s+)?"
    naming = rf"(?:all\s+)?{many}\s+{_LINK}\s+"
    asked, pattern = _without_request(text), rf"^\s*(?:{asking}|{naming})|\s+{many}[\s?.]*$"
    shorter = re.sub(pattern, "", asked, count=1, flags=re.IGNORECASE)
    return text if shorter == asked else shorter


def _between(signs: re.Pattern[str], text: str) -> list[tuple[int, int]]:
    cuts = [at for found in signs.finditer(text) if found["sign"] for at in found.span()]
    spans = zip([0, *cuts[1::2]], [*cuts[::2], len(text)], strict=True)
    return [(start, end) for start, end in spans if any(map(str.isalnum, text[start:end]))]
