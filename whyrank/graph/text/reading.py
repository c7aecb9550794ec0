"""What a query means. Every engine reads it this way, against its own `Corpus`."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal, TypedDict

from whyrank.errors import listed
from whyrank.graph.schema import nouns
from whyrank.graph.text import naming, parts, splitting, syntax, tokens
from whyrank.graph.text.corpus import Corpus, Pattern
from whyrank.graph.text.keywords import Keyword, Query, keywords_in, weighted_texts
from whyrank.graph.text.parts import Part

Match = Literal["any", "all"]
# Looking for near words reads the whole vocabulary, so only this many words get suggestions.
_CORRECTED = 5


class ReadingDescription(TypedDict):
    """How a query was read, as results give it."""

    match: Match
    parts: list[parts.PartDescription]
    excluded: list[parts.KeywordDescription]
    unmatched: list[str]
    types: list[str]


@dataclass(frozen=True)
class Reading:
    """How a query was read: its `parts`, and whether a result should be near `any` or `all`.

    `excluded` holds what a result must not, and `unmatched` the words that no node has. `types`
    are those that the query asks for, as in "genes of Marfan syndrome".
    """

    parts: tuple[Part, ...] = ()
    match: Match = "any"
    excluded: tuple[Keyword, ...] = ()
    unmatched: tuple[str, ...] = ()
    types: tuple[str, ...] = ()

    @property
    def keywords(self) -> dict[str, float]:
        """The query vector."""
        vector: dict[str, float] = defaultdict(float)
        for keyword in (keyword for part in self.parts for keyword in part.keywords):
            vector[keyword.word] += keyword.weight
        return dict(vector)

    @property
    def is_linear(self) -> bool:
        """Whether it is what the paper ranks well: seeds, or one word."""
        return self.match == "any" and all(p.kind in ("word", "seed", "all") for p in self.parts)

    def of_parts(self, kept: Sequence[Part]) -> "Reading":
        """With these parts, whose weights are made to sum to 1."""
        total = sum(part.weight for part in kept)
        return replace(self, parts=tuple(replace(p, weight=p.weight / total) for p in kept))

    def notes(self, near_words: Callable[[str], list[str]] = lambda _: []) -> list[str]:
        notes = []
        for word in self.unmatched[:_CORRECTED]:
            if word.startswith('"'):
                notes.append(f"No node contains the phrase {word}. Try it without the quotes.")
            else:
                near = " or ".join(near_words(word))
                notes.append(f"No node contains {word!r}." + (near and f" Did you mean {near}?"))
        if rest := self.unmatched[_CORRECTED:]:
            notes.append(f"Nor does any contain {listed(map(repr, rest))}.")
        return notes

    def why_empty(self, query: Query) -> str:
        if self.excluded:
            return f"The query {query!r} only leaves nodes out. Add a word to search for."
        return f"The query {query!r} has no words."

    def to_dict(self) -> ReadingDescription:
        return {
            "match": self.match,
            "parts": [part.to_dict() for part in self.parts],
            "excluded": [{"keyword": k.word, "matches": k.matches} for k in self.excluded],
            "unmatched": list(self.unmatched),
            "types": list(self.types),
        }


def left_out(part: str) -> str:
    return f"Every node that matches {part} also holds a word that the query leaves out."


def read_keywords(query: Query, corpus: Corpus) -> Reading:
    """The paper's reading: keywords, whose matches add up."""
    texts = weighted_texts(query)
    return _of_parts(
        [parts.of_keywords(" ".join(texts), keywords_in(texts, corpus, heeds_case=False), "word")]
    )


def read(query: Query, corpus: Corpus, match: Match | None = None) -> Reading:
    """Unless `match` says otherwise, a query of several parts asks for all of them."""
    texts = weighted_texts(query)
    if isinstance(query, str):
        [query] = texts
        text, words = syntax.split_exclusions(query)
        if words and any(_same(n.spelling, query) for n in naming.bearers(query, corpus)):
            text, words = query, []
        text, types = _without_type(text, corpus)
        found, is_choice = _parts_of(text, corpus)
        excluded = tuple(_exclusion(word, corpus) for word in words if tokens.words_of(word))
    else:
        found, is_choice, excluded, types = [_of_vector(texts, corpus)], False, (), ()
    if match == "all" and len(found) == 1 and found[0].kind == "words" and found[0].keywords:
        found = splitting.each_keyword(found[0])
    reading = _of_parts(found)
    is_list = len(reading.parts) > 1 and not is_choice
    match = match or ("all" if is_list else "any")
    return replace(reading, match=match, excluded=excluded, types=types)


def expanded(reading: Reading, vector: Mapping[str, float], corpus: Corpus) -> Reading:
    """With the words that content feedback added, as far as `vector` exceeds the query's own."""
    own, found = reading.keywords, list(reading.parts)
    more = {word: w - own.get(word, 0) for word, w in vector.items() if w > own.get(word, 0)}
    added = [keyword for keyword in keywords_in(more, corpus) if keyword.matches]
    if added and len(found) == 1 and not found[0].nodes:
        merged = {keyword.pattern.terms or keyword.word: keyword for keyword in found[0].keywords}
        for keyword in added:
            old = merged.get(key := keyword.pattern.terms or keyword.word)
            merged[key] = old._replace(weight=old.weight + keyword.weight) if old else keyword
        found[0] = replace(found[0], keywords=tuple(merged.values()))
    elif added:
        part = parts.of_keywords(" ".join(more), added)
        found.append(replace(part, weight=min(max(more.values()), 1.0)))
    return replace(reading, parts=tuple(found))


def _without_type(text: str, corpus: Corpus) -> tuple[str, tuple[str, ...]]:
    """The query, less the words that ask for a type of result, and that type."""
    for node_type in corpus.node_types if len(corpus.node_types) > 1 else ():
        rest = syntax.without_wanted(text, *nouns(node_type))
        if rest != text and set(tokens.words_of(rest)) - tokens.PROSE_STOP_WORDS:
            # "Recurrent infectious diseases" may be a name, alone or as the last of a list.
            items = (text[start:end].strip() for start, end in syntax.list_items(text))
            cut = [text, *(item for item in items if item not in rest)]
            is_name = any(naming.bearers(piece, corpus) for piece in cut)
            if not (is_name or parts.of_words(rest, corpus).is_empty):
                return rest, (node_type,)
    return text, ()


def _parts_of(text: str, corpus: Corpus) -> tuple[list[Part], bool]:
    """The parts, and whether "or" joins them."""
    if nodes := naming.bearers(text, corpus):
        return [naming.of_nodes_and_words(text, nodes, corpus)], False
    if items := splitting.listed(text, corpus):
        return items, splitting.offers_a_choice(text, items)
    whole = parts.of_words(text, corpus)
    return splitting.names_and_topic(text, whole, corpus) or [whole], False


def _of_vector(texts: Mapping[str, float], corpus: Corpus) -> Part:
    quoted = {
        text: w
        for text, w in texts.items()
        if text[:1] == text[-1:] == '"' and len(tokens.words_of(text)) > 1
    }
    phrases = [parts.phrase(text[1:-1], corpus)._replace(weight=w) for text, w in quoted.items()]
    loose = {text: weight for text, weight in texts.items() if text not in quoted}
    return parts.of_keywords(" ".join(texts), [*keywords_in(loose, corpus), *phrases])


def _exclusion(text: str, corpus: Corpus) -> Keyword:
    keywords = keywords_in({text: 1}, corpus, stop_words=())
    if len(keywords) == 1:
        return keywords[0]
    return Keyword.looked_up(text, Pattern.phrase(tokens.words_of(text)), 1.0, corpus)


def _of_parts(found: Sequence[Part]) -> Reading:
    """A part that is given twice counts once."""
    distinct: dict[object, Part] = {}
    for part in found:
        if not part.is_empty:
            ids = tuple(node.id for node in part.nodes)
            distinct.setdefault(ids or tuple(keyword.pattern for keyword in part.keywords), part)
    unmatched = dict.fromkeys(word for part in found for word in part.unmatched)
    return Reading(tuple(distinct.values()), unmatched=tuple(unmatched))


def _same(name: str, query: str) -> bool:
    return name.casefold().removesuffix(".").split() == query.casefold().removesuffix(".").split()
