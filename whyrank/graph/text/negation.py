"""What a query says that a result must not have: "no cataract", "but not Tom Hanks"."""

import re
from typing import NamedTuple

from whyrank.graph.text import keywords, spans, syntax, tokens
from whyrank.graph.text.corpus import Corpus, Pattern
from whyrank.graph.text.parts import Keyword

# A capital inside a text marks a title, and NO is a gas. "With or without" denies nothing.
_SIGN = re.compile(
    rf"""{syntax.QUOTED} | \bor\s+(?:not|without)\b | \bnot\s+only\b
    | (?P<sign> (?<![^\s,;(]) (?:(?:but|and|AND|with|that|which|who|is|are|do|does|has|have)\s+)*
        (?P<word> no|not|neither|nor|NOT|without|except|excluding
        | (?:^|(?<=[,;\n])|(?<=[,;][ ]))(?:No|Not|Without) ) (?=\s+[^\s,;]) )""",
    re.VERBOSE,
)
_ANY_SIGN = re.compile(r"\b(?:no[tr]?|neither|without|except|excluding)\s", re.IGNORECASE)
_LEAD = re.compile(r"^(?:(?:about|an?|any|by|for|from|ha(?:s|ve|ving)|in|on|the|with)\s+)+")
# More words that name no node are a clause.
_MOST_WORDS = 3


class Negation(NamedTuple):
    """The `rest` of the text, and what is `denied`.

    `is_wording` if a node's text runs just so, as in "concurrency control without locking".
    """

    rest: str
    denied: tuple[Keyword, ...]
    is_wording: bool


def find(text: str, corpus: Corpus) -> Negation | None:
    signs = _signs(text, corpus)
    rest, denied, is_wording, at = "", list[Keyword](), False, 0
    for sign, later in zip(signs, [*signs[1:], None], strict=False):
        scope = _scope(text[sign.end() : later.start() if later else None], corpus)
        if not (found := _denied(scope, corpus)):
            continue
        rest += text[at : sign.start()]
        at, denied = sign.end() + len(scope), denied + found
        before = tokens.words_of(text[: sign.start()])[-1:]
        wording = Pattern.phrase([*before, *tokens.words_of(sign[0]), tokens.words_of(scope)[0]])
        is_wording |= not found[0].nodes and bool(corpus.holders((wording,)))
    rest = (rest + text[at:]).strip(" ,;(")
    return Negation(rest, tuple(denied), is_wording) if denied else None


def _signs(text: str, corpus: Corpus) -> list[re.Match[str]]:
    """None counts inside a name, such as Migraine without aura."""
    if not _ANY_SIGN.search(text):
        return []
    runs = [range(*run) for run in corpus.mentions(tokens.terms_of(text))]
    in_names = {place for run in runs if len(run) > 1 for place in run}
    return [
        sign
        for sign in _SIGN.finditer(text)
        if sign["sign"] and len(tokens.words_of(text[: sign.start("word")])) not in in_names
    ]


def _scope(text: str, corpus: Corpus) -> str:
    """Up to the end of the item."""
    first, *longer = [text[:end] for _, end in syntax.list_items(text)] or [""]
    names = (each for each in longer[: spans.COMMAS_IN_A_NAME] if spans.with_commas(each, corpus))
    return max(names, key=len, default=first)


def _denied(scope: str, corpus: Corpus) -> list[Keyword]:
    """Nothing, if it is a clause."""
    whole = _one(scope, corpus)
    if whole and whole.nodes:
        return [whole]
    found = [_one(conjunct, corpus) for conjunct in syntax.conjuncts(scope)]
    return [each for each in found if each] if all(found) else []


def _one(text: str, corpus: Corpus) -> Keyword | None:
    text = text.strip().rstrip("?!")
    for name in dict.fromkeys([text, text := _LEAD.sub("", text).rstrip(".)")]):
        if (span := spans.of_item(name, corpus)).is_proper or span.is_term:
            ids = tuple(node.id for node in span.nodes)
            return Keyword(name, Pattern(ids=ids), 1.0, 0.0, {"": len(ids)}, span.nodes)
    words = tokens.words_of(text)
    if words and re.fullmatch(syntax.QUOTED, text):
        return keywords.as_one(text[1:-1], corpus)
    if not 0 < len(text.split()) <= _MOST_WORDS or not words:
        return None
    if not all(map(tokens.meaningful(text), tokens.words_of(text.replace("-", "")))):
        return None
    return keywords.as_one(text, corpus, adjacent=" " not in text)
