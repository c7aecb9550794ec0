"""The few signs that mean something in a query. Where one does not fit, it is plain text."""

import re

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


def split_exclusions(text: str) -> tuple[str, list[str]]:
    """The text without its exclusions, and the words or phrases that they name.

    >>> split_exclusions('IL-6 -mouse -"cell line" at -5')
    ('IL-6     at -5', ['mouse', 'cell line'])
    """
    excluded: list[str] = []

    def taken_out(found: re.Match[str]) -> str:
        if not found[0].startswith("-"):
            return found[0]
        excluded.append(found[1] or found[2] or "")
        return " "

    return _EXCLUSION.sub(taken_out, text), excluded


def split_phrases(text: str) -> list[tuple[str, bool]]:
    """The stretches of a text, each with whether it is in quotes.

    >>> split_phrases('the "data cube" of 5" disks')
    [('the ', False), ('data cube', True), (' of 5" disks', False)]
    """
    return [(piece, at % 2 == 1) for at, piece in enumerate(_PHRASE.split(text)) if piece.strip()]


def list_items(text: str) -> list[tuple[int, int]]:
    """Where the pieces between commas, semicolons and line breaks begin and end."""
    return _between(_SEPARATOR, text)


def conjuncts(text: str) -> list[str]:
    """
    >>> conjuncts("and seizure or ataxia")
    ['seizure', 'ataxia']
    """
    return [text[start:end].strip() for start, end in _between(_CONJUNCTION, text)]


def without_request(text: str) -> str:
    """
    >>> without_request("I'd like to find papers on type I errors").split()
    ['papers', 'on', 'type', 'I', 'errors']
    """
    rest = _REQUEST.sub(" ", text)
    return rest if any(map(str.isalnum, rest)) else text


def without_wanted(text: str, singular: str, plural: str) -> str:
    """Takes out the kind of thing that is asked for, where a text begins or ends with it.

    >>> [without_wanted(text, "gene", "genes") for text in ("Which gene is it", "genes of the eye")]
    ['is it', 'the eye']
    >>> [without_wanted(text, "gene", "genes") for text in ("eye genes", "gene therapy")]
    ['eye', 'gene therapy']
    """
    if singular.lower() not in text.lower() and plural.lower() not in text.lower():
        return text
    one, many = re.escape(singular), re.escape(plural)
    asking = rf"(?:which|what)\s+(?:are\s+the\s+)?(?:{many}|{one})\s+(?:{_LINK}\s+)?"
    naming = rf"(?:all\s+)?{many}\s+{_LINK}\s+"
    shorter = re.sub(
        rf"^\s*(?:{asking}|{naming})|\s+{many}[\s?.]*$",
        "",
        without_request(text),
        count=1,
        flags=re.IGNORECASE,
    )
    return text if shorter == without_request(text) else shorter


def _between(signs: re.Pattern[str], text: str) -> list[tuple[int, int]]:
    cuts = [at for found in signs.finditer(text) if found["sign"] for at in found.span()]
    spans = zip([0, *cuts[1::2]], [*cuts[::2], len(text)], strict=True)
    return [(start, end) for start, end in spans if any(map(str.isalnum, text[start:end]))]
