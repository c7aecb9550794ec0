"""What the spans of a query may stand for: nodes, by name, synonym or id, or else keywords."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from whyrank.graph.text import syntax, tokens
from whyrank.graph.text.corpus import Corpus, Named, Pattern
from whyrank.graph.text.parts import Keyword, Part

# The part of a base set that goes to named nodes: where no other node spells the name, where it
# is a proper name, and where it is more of a subject.
UNIQUE_SHARE, PROPER_SHARE, SUBJECT_SHARE = 0.9, 0.5, 0.25
# A name may hold this many commas: "Epilepsy, progressive myoclonic, 4, with renal failure".
_COMMAS_IN_A_NAME = 5
_EDGE_MARKS = re.compile(r"^[\s(\[]+|[\s,;:.?!)\]]+$")


class Candidates(NamedTuple):
    """All that the readings of a query are made of."""

    text: str  # The query without its exclusions and the type that it asks for.
    words: Part  # The whole text as keywords and phrases.
    name: Part | None  # The whole text as a name, a synonym or an id.
    items: list[Part]  # The text as a list.
    mentions: list[Part]  # The proper names and ids inside the text.
    is_scattered: bool  # Neither names nor any one node account for all the words.
    excluded: tuple[Keyword, ...]
    types: tuple[str, ...]


class _Span(NamedTuple):
    """Some of the query's text, and the nodes that it names.

    `linked` says how far it is a name and not a subject: the nodes' edges, against the other nodes
    that spell it. Jim Gray has many edges and few of those; a paper called Data Mining has not.
    """

    text: str
    nodes: tuple[Named, ...] = ()
    linked: float = 0.0

    @property
    def is_proper(self) -> bool:
        return self.linked >= 0.5


def find(parse: syntax.Parse, corpus: Corpus) -> Candidates:
    subject, exclusions = _subject(parse, corpus)
    text, words = subject.text, _as_words(subject.text, corpus)
    whole = _span(text, _nodes_named(text, corpus), corpus)
    name = _as_nodes_and_words(whole, words, corpus) if whole.nodes else None
    items = [_as_item(span, corpus) for span in _items(subject, corpus)]
    # Mentions cost the most to find, and add nothing where names already cover the text.
    is_covered = name or (items and all(item.nodes for item in items))
    patterns = tuple(keyword.pattern for keyword in words.keywords)
    is_scattered = not is_covered and len(patterns) > 1 and not corpus.holders(patterns)
    mentions = [_as_nodes(span, corpus) for span in _mentions(text, corpus)] if is_scattered else []
    excluded = tuple(_as_one_keyword(exclusion, corpus) for exclusion in exclusions)
    return Candidates(text, words, name, items, mentions, is_scattered, excluded, subject.types)


def of_vector(texts: Mapping[str, float], corpus: Corpus) -> Part:
    """The keywords of a query vector, in which a text in quotes is a phrase."""
    quoted = [t for t in texts if t[:1] == t[-1:] == '"' and len(tokens.words_of(t)) > 1]
    loose = {text: weight for text, weight in texts.items() if text not in quoted}
    phrases = [_phrase(text[1:-1], corpus, texts[text]) for text in quoted]
    return Part.of_keywords(" ".join(texts), keywords_in(loose, corpus) + phrases)


def keywords_in(
    texts: Mapping[str, float],
    corpus: Corpus,
    stop_words: Collection[str] = tokens.STOP_WORDS,
    *,
    heeds_case: bool = True,
) -> list[Keyword]:
    """Each keyword once, with its weights summed. Those that match nothing are included.

    With `heeds_case`, a word in capitals that is a node's name matches only where it is so written.
    """
    weights: dict[str, float] = defaultdict(float)
    patterns: dict[str, Pattern] = {}
    first_spellings: dict[str, str] = {}
    for text, weight in texts.items():
        rest = []
        for chunk in text.split():
            if node := _spelled_id(chunk, corpus):
                weights[chunk] += weight
                patterns[chunk] = Pattern(ids=(node.id,))
            else:
                rest.append(chunk)
        symbols = {
            word for word in tokens.in_capitals(text) if heeds_case and _is_symbol(word, corpus)
        }
        for word in _words(" ".join(rest), corpus, stop_words):
            first = first_spellings.setdefault(term := tokens.term(word), word)
            weights[first] += weight
            patterns.setdefault(first, Pattern((term,), (0,), word, capitals=word in symbols))
    return [Keyword.looked_up(word, patterns[word], w, corpus) for word, w in weights.items()]


def with_id(text: str, corpus: Corpus) -> Named | None:
    return corpus.with_id(text) or corpus.with_id(text.upper())


def ids_spelled(name: str, corpus: Corpus) -> list[str]:
    """Of the nodes whose id, name or synonym it is, those that it spells most closely."""
    if node := with_id(name, corpus):
        return [node.id]
    wanted = tokens.fold(name).removesuffix(".")
    alike = [
        node
        for node in corpus.named(tokens.terms_of(name))
        if tokens.fold(node.spelling).removesuffix(".") == wanted
    ]
    closest = (
        [n for n in alike if n.name == name] or [n for n in alike if n.kind == "name"] or alike
    )
    return sorted({node.id for node in closest})


def _subject(parse: syntax.Parse, corpus: Corpus) -> tuple[syntax.Subject, list[str]]:
    """What the query is about, and its exclusions. No sign counts inside a name."""
    if parse.exclusions:
        spelled = (_plain(node.spelling) for node in _nodes_named(parse.query, corpus))
        if _plain(parse.query) in spelled:
            return syntax.Subject(parse.query), []
    *typed, plain = parse.subjects
    for subject in typed:
        is_name = any(_nodes_named(text, corpus) for text in subject.shortened)
        if not (is_name or _as_words(subject.text, corpus).is_empty):
            return subject, parse.exclusions
    return plain, parse.exclusions


def _items(subject: syntax.Subject, corpus: Corpus) -> list[_Span]:
    """The items, if there are several. Pieces that spell one name stay together."""
    pieces, at, items = subject.pieces, 0, list[_Span]()
    if len(pieces) == 1 and len(pieces[0].conjuncts) < 2:
        return []
    while at < len(pieces):
        for last in range(min(at + _COMMAS_IN_A_NAME, len(pieces) - 1), at - 1, -1):
            item = subject.text[pieces[at].start : pieces[last].end].strip()
            nodes = _nodes_named(item, corpus, any_ending=True)
            if last > at:  # "Seizure, focal" is not the name "Seizure focal" by chance.
                nodes = tuple(node for node in nodes if re.search("[,;]", node.spelling))
            if nodes:
                items.append(_span(item, nodes, corpus))
                break
        else:
            # "And" splits a piece only between proper names. One that leads an item is dropped.
            spans = [
                _span(text, _nodes_named(text, corpus, any_ending=True), corpus)
                for text in pieces[at].conjuncts
            ]
            is_split = len(spans) == 1 or all(span.is_proper for span in spans)
            items += spans if is_split else [_Span(item)]
        at = last + 1
    return items if len(items) > 1 else []


def _mentions(text: str, corpus: Corpus) -> Iterator[_Span]:
    """The proper names and ids in the text, in order. Of two that overlap, the longer stays."""
    chunks = [_EDGE_MARKS.sub("", chunk) for chunk in text.split()]
    sizes = [len(tokens.words_of(chunk)) for chunk in chunks]
    chunk_of = [at for at, size in enumerate(sizes) for _ in range(size)]
    found = {
        at: _Span(chunk, (node,))
        for at, chunk in enumerate(chunks)
        # A bare number in a sentence is seldom meant as an id.
        if not chunk.isdigit() and (node := _spelled_id(chunk, corpus))
    }
    used, runs = set(found), corpus.mentions(tokens.terms_of(text))
    for start, end in sorted(runs, key=lambda run: (run[0] - run[1], run)):
        inside = range(chunk_of[start], chunk_of[end - 1] + 1)
        name = " ".join(chunks[at] for at in inside)
        is_whole = sum(sizes[at] for at in inside) == end - start
        if not is_whole or used.intersection(inside):
            continue
        if not name.isupper() and tokens.PROSE_STOP_WORDS.issuperset(tokens.words_of(name)):
            continue
        span = _span(name, _best_spelled(name, runs[start, end], any_ending=True), corpus)
        if span.is_proper or (name.isupper() and any(n.spelling == name for n in span.nodes)):
            found[inside[0]] = span
            used.update(inside)
    return (found[at] for at in sorted(found))


def _nodes_named(text: str, corpus: Corpus, *, any_ending: bool = False) -> tuple[Named, ...]:
    """The nodes that the whole text names: by an exact id, a name, or an id in another case."""
    text, terms = text.strip().strip('"“”'), tokens.terms_of(text)
    if node := corpus.with_id(text):
        return (node._replace(kind="name") if node.name == text else node,)
    if (named := corpus.named(terms)) and (best := _best_spelled(text, named, any_ending)):
        return best
    return (node,) if (node := with_id(text, corpus)) else ()


def _best_spelled(text: str, nodes: Sequence[Named], any_ending: bool) -> tuple[Named, ...]:
    """Of nodes that have the text's terms. An exact spelling wins, and a name beats a synonym."""
    words = tokens.words_of(text)
    exact = [node for node in nodes if tokens.words_of(node.spelling) == words]
    symbols = [node for node in exact if text.isupper() and node.spelling == text]
    # A symbol has no endings: pig is not the gene PIGS.
    inflected = [node for node in nodes if any_ending and not node.spelling.isupper()]
    # Many a title is a common word and a bracket.
    kinds = ("name", "synonym", "short name") if len(words) > 1 else ("name", "synonym")
    for group in (symbols, exact, inflected):
        for kind in kinds:
            if best := {node.id: node for node in group if node.kind == kind}:
                return tuple(best[id_] for id_ in sorted(best))
    return ()


def _span(text: str, nodes: tuple[Named, ...], corpus: Corpus) -> _Span:
    if not nodes:
        return _Span(text)
    words = tokens.words_of(text)
    is_word = len(words) == 1
    pattern = keywords_in({text: 1}, corpus)[0].pattern if is_word else Pattern.phrase(words)
    others = sum(corpus.holders((pattern,)).values()) - sum(node.kind != "id" for node in nodes)
    if others <= 0:
        return _Span(text, nodes, 1.0)
    edges = corpus.edges(tuple(node.id for node in nodes))
    return _Span(text, nodes, edges / (edges + others))


def _as_item(span: _Span, corpus: Corpus) -> Part:
    if span.is_proper:
        return _as_nodes(span, corpus)
    words = _as_words(span.text, corpus)
    return _as_nodes_and_words(span, words, corpus) if span.nodes else words


def _as_words(text: str, corpus: Corpus) -> Part:
    """The keywords of a text as people type it: with quotes, and perhaps framed as a request."""
    stretches, phrases = syntax.stretches(text), {}
    for quote in (stretch for stretch, is_quoted in stretches if is_quoted):
        if words := tokens.words_of(quote):  # A stop word counts where it is quoted.
            phrases[words] = (
                _phrase(quote, corpus) if len(words) > 1 else keywords_in({quote: 1}, corpus)[0]
            )
    rest = " ".join(stretch for stretch, is_quoted in stretches if not is_quoted)
    if phrases and not any(map(tokens.meaningful(rest), tokens.words_of(rest))):
        rest = ""
    found = [*keywords_in({rest: 1}, corpus, tokens.PROSE_STOP_WORDS), *phrases.values()]
    return Part.of_keywords(text, list({keyword.word: keyword for keyword in found}.values()))


def _as_nodes(span: _Span, corpus: Corpus) -> Part:
    words = keywords_in({span.text: 1}, corpus, tokens.PROSE_STOP_WORDS)
    return Part.of_keywords(span.text, words).with_nodes(span.nodes, 1.0)


def _as_nodes_and_words(span: _Span, words: Part, corpus: Corpus) -> Part:
    """The named nodes come first, and the others that match the words follow."""
    is_unique = span.linked == 1
    if words.is_empty or (is_unique and span.nodes[0].kind == "id"):
        return _as_nodes(span, corpus)
    share = UNIQUE_SHARE if is_unique else min(max(span.linked, SUBJECT_SHARE), PROPER_SHARE)
    return words.with_nodes(span.nodes, share)


def _as_one_keyword(text: str, corpus: Corpus) -> Keyword:
    if len(found := keywords_in({text: 1}, corpus, stop_words=())) == 1:
        return found[0]
    return Keyword.looked_up(text, Pattern.phrase(tokens.words_of(text)), 1.0, corpus)


def _phrase(text: str, corpus: Corpus, weight: float = 1.0) -> Keyword:
    """It weighs what its words would, so that quotes narrow a match and do not weaken it."""
    words = tokens.words_of(text)
    whole = Keyword.looked_up(f'"{" ".join(text.split())}"', Pattern.phrase(words), weight, corpus)
    apart = keywords_in({" ".join(words): 1}, corpus, tokens.PROSE_STOP_WORDS)
    return whole._replace(idf=max(whole.idf, sum(keyword.idf for keyword in apart)))


def _spelled_id(chunk: str, corpus: Corpus) -> Named | None:
    """Ids are not text, but a word that only an id spells, like HP:0001250, finds its node."""
    is_text = corpus.has_term(tokens.term(chunk.lower()))
    return None if is_text else with_id(chunk, corpus)


def _words(text: str, corpus: Corpus, stop_words: Collection[str]) -> list[str]:
    """A compound that the graph has stays whole. Stop words go, unless there is nothing else."""
    folded = tokens.normal(text)
    whole = [symbol for symbol in tokens.symbols(folded) if corpus.has_term(tokens.term(symbol))]
    for symbol in sorted(whole, key=len, reverse=True):
        folded = folded.replace(symbol, " ")
    found = whole + tokens.words(folded)
    return list(filter(tokens.meaningful(text, stop_words), found)) or found


def _is_symbol(word: str, corpus: Corpus) -> bool:
    """Whether a node is called just so, in capitals."""
    return any(node.name == word.upper() for node in corpus.named((tokens.term(word),)))


def _plain(name: str) -> list[str]:
    return name.casefold().removesuffix(".").split()
