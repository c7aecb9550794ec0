"""Parts a question into the things that it speaks of, and the words that are left to join them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from whyrank.analytics.questions import grammar, meaning, things, values
from whyrank.analytics.questions.facts import Facts
from whyrank.analytics.questions.grammar import Cue
from whyrank.analytics.questions.things import Thing
from whyrank.analytics.questions.vocabulary import CLEAR, KIND, STEP, Calls, Vocabulary
from whyrank.analytics.questions.words import (
    ASKING, NEGATIONS, PREPOSITIONS, Word, is_past, stem, words_in,
)
from whyrank.graph.arrays import Floats
from whyrank.graph.graph import Graph
from whyrank.graph.text import tokens
from whyrank.graph.text.corpus import IndexedCorpus

# A longer text is prose, and so is one that leaves more words to account for.
_MOST_WORDS, _MOST_CUES, _MOST_UNASKED_CUES = 40, 9, 5
_MOST_THINGS, _MOST_STARTS = 5, 4
_JOINING = NEGATIONS | PREPOSITIONS | {"and", "or", "but", "both", "also", "the"}

# What one span of words may stand for, the likeliest first.
Mention = list[Thing]


class Side(NamedTuple):
    """A thing that narrows the route. One that `follows` another is listed with it, by "and"."""

    mention: Mention
    cues: list[Cue]
    is_negated: bool
    follows: range | None


class Attempt(NamedTuple):
    """One choice of the start."""

    mention: Mention
    cues: list[Cue]
    sides: list[Side]


class Scene:
    """It has no attempts where the text is no question."""

    def __init__(self, graph: Graph, corpus: IndexedCorpus, text: str) -> None:
        self.graph, self.corpus, self.text = graph, corpus, text.strip()
        self.vocabulary = Vocabulary.of(graph)
        self.learned = self.vocabulary.learned(graph.profile.lexicon)
        self.model: meaning.Model | None = None
        self.facts: Facts | None = None
        self.words = words_in(text) if 1 < len(text.split()) <= _MOST_WORDS else []
        first, last = ({word.text for word in ends} for ends in (self.words[:2], self.words[-2:]))
        self.is_asked = bool(self.words) and (bool(ASKING & (first | last)) or "?" in text)
        self.mentions = self._mentions() if self._may_be_a_question() else []

    def attempts(self) -> Iterator[Attempt]:
        sure = self._sure(self.mentions)
        rivals = [m for m in self.mentions if m not in sure]
        worth = sum(mention[0].credit for mention in sure)
        for start in [*sure, *rivals][: len(sure) + _MOST_STARTS]:
            others = [m for m in sure if not _overlap(m[0].span, start[0].span)]
            is_close = start[0].credit + sum(m[0].credit for m in others) > worth - 1.5 * STEP
            if is_close and (attempt := self._attempt(start, others)):
                yield attempt
        # "Films not directed by Ann" has nothing else to start from.
        if sure and NEGATIONS & {word.text for word in self.words}:
            yield from filter(None, [self._attempt(self._everyone(sure), sure)])

    def calls(self, cue: Cue) -> Calls:
        word = cue.word
        if word.is_capital and not (word.is_filler or self.vocabulary.has(word.text)):
            return Calls(np.zeros(len(self.vocabulary.keys)), "stem")
        return self.learned.get(stem(word.text)) or self.vocabulary.prior(
            word.text, cue.particle, cue.role == "owner", self.model
        )

    def gains(self, cues: Sequence[Cue]) -> Floats:
        rows = [self.calls(cue).gains for cue in cues]
        return np.array(rows).reshape(-1, len(self.vocabulary.keys))

    def property_gains(self, cue: Cue) -> Floats:
        """For each of the facts' properties, what the word gains by asking for its value."""
        assert self.facts
        word, properties = cue.word, self.facts.properties
        if word.text == "when":
            return np.array([CLEAR * (p.kind == "time" and p.name != "name") for p in properties])
        if word.is_filler or word.is_capital or self._is_known(word):
            return np.zeros(len(properties))
        is_own = np.array([p.name != "name" for p in properties], bool)
        return np.asarray(self.facts.gains([word.text], self.model) * is_own * KIND / STEP)

    def _may_be_a_question(self) -> bool:
        """A quick look, which spares a plain query all the rest."""
        words, corpus = self.words, self.corpus
        has_sign = self.is_asked or values.has_number(self.text) or any(
            word.is_owner or word.is_filler or self._is_known(word) for word in words
        )
        # "Tom Hanks films", where no node's text has that word.
        is_open = bool(words) and words[-1].text.endswith("s") and not corpus.has_term(stem(words[-1].text))
        if not words or not (has_sign or is_open) or not (self.is_asked or ("," not in self.text or any(map(self._is_known, words)))):
            return False
        own = tokens.words_of(self.text)
        return not any(tokens.words_of(n.spelling) == own for n in corpus.named(tokens.terms_of(self.text)))

    def _mentions(self) -> list[Mention]:
        words, corpus, vocabulary = self.words, self.corpus, self.vocabulary
        found = [*things.names(self.text, words, corpus, vocabulary), *things.keys(words, corpus, vocabulary)]
        named = self._sure(_grouped(found))
        unused = [at for at in range(len(words)) if not any(at in m[0].span for m in named)]
        left = [words[at] for at in unused if not words[at].is_filler]
        unknown = [word for word in left if not self._is_known(word)]
        has_number = values.has_number(self.text)
        has_capital = any(word.is_capital for word in unknown)
        is_tied = any(word.is_owner or word.is_filler for word in words)
        has_type = any(vocabulary.types_named(word.text) for word in left)
        if self.is_asked:
            is_question = len(left) <= _MOST_CUES
        elif len(unknown) > _MOST_UNASKED_CUES or len(left) > _MOST_CUES:
            is_question = False
        else:
            is_question = has_number or bool(left and (named or len(left) > len(unknown) or (has_capital and is_tied and len(left) < 4)))
        if not is_question:
            return []
        topical = list(things.worded(words, unused, corpus, vocabulary))
        covered = {at for thing in topical if thing.credit >= things.TOPIC * len(thing.span) - 0.5 for at in thing.span}
        open_words = [at for at in unused if at not in covered and not (words[at].is_filler or words[at].text.isdigit() or self._is_known(words[at]))]
        is_framed = self.is_asked or named or has_capital or (has_number and is_tied) or (has_type and is_tied)
        # A verb that has only a type's stem, as in "who ordered", leaves the relationship open.
        is_verb_open = any(is_past(w.text) and vocabulary.types_named(w.text, any_ending=True) for w in left)
        if (open_words and is_framed) or is_verb_open:
            self.model = meaning.model()
        is_placed = any(words[m[0].span.start - 1].text in ("in", "from") for m in named if m[0].span.start)
        if has_number or is_placed or "when" in {w.text for w in words} or any(not self._is_topic(at) for at in unused if words[at] in unknown):
            self.facts = Facts.of(self.graph)
            reader = values.Values(words, self.facts, vocabulary, self.model)
            found += [*reader.numbers(self.text), *reader.texts(), *reader.flags()]
        return self._with_choices(_grouped([*found, *topical]))

    def _is_topic(self, at: int) -> bool:
        while at and not self.words[at - 1].is_filler:
            at -= 1
        return at > 0 and self.words[at - 1].text in things.BEFORE_A_TOPIC

    def _is_known(self, word: Word) -> bool:
        return self.vocabulary.has(word.text) or stem(word.text) in self.learned or self.vocabulary.is_returning(word.text)

    def _sure(self, mentions: Iterable[Mention]) -> list[Mention]:
        """Those that no reading can pass over, in the question's order."""
        chosen = list[Mention]()
        for mention in mentions:
            if self._is_sure(mention[0]) and not any(_overlap(mention[0].span, m[0].span) for m in chosen):
                chosen.append(mention)
        return sorted(chosen[:_MOST_THINGS], key=lambda mention: mention[0].span.start)

    def _is_sure(self, thing: Thing) -> bool:
        own = [self.words[at] for at in thing.span]
        content = [word for word in own if not (word.is_filler or self._is_known(word))]
        before = self.words[thing.span.start - 1].text if thing.span.start else ""
        if any(word.is_capital for word in own) or thing.kind == "value":
            return True
        if thing.kind != "name":
            return before in things.BEFORE_A_TOPIC and not self.words[thing.span.stop - 1].is_filler
        is_led = before in _JOINING - {"the"} or own[-1].is_owner or thing.span.stop == len(self.words)
        return len(content) > 1 or thing.credit >= things.CAPITAL - 0.2 or (bool(content) and is_led and thing.credit >= 0.8 * things.PLAIN)

    def _with_choices(self, mentions: list[Mention]) -> list[Mention]:
        """Things that "or" joins become one, as do two values of a property."""
        sure = self._sure(mentions)
        is_open = False
        for at in range(len(sure) - 1, 0, -1):
            one, other = sure[at - 1], sure[at]
            between = {w.text for w in self.words[one[0].span.stop : other[0].span.start]}
            is_value = one[0].kind == other[0].kind == "value" and '"' in one[0].condition
            is_open = between <= _JOINING - NEGATIONS and ("or" in between or (is_open and not between) or (is_value and "and" in between))
            pairs = ((a, b) for a in one for b in other if a.condition.split()[:1] == b.condition.lstrip("(").split()[:1] or "or" in between)
            if is_open and (both := list(filter(None, (things.either(a, b) for a, b in pairs)))):
                sure[at - 1] = _grouped(both)[0]
                mentions = [sure[at - 1], *(m for m in mentions if not _overlap(m[0].span, both[0].span))]
        return mentions

    def _everyone(self, sure: list[Mention]) -> Mention:
        free = [at for at in range(sure[0][0].span.start) if not self.words[at].is_filler][:1]
        span = range(at := free[0] + 1 if free else 1, at)
        return [Thing(span, "all", code, 0, "") for code in range(len(self.graph.schema.node_types))]

    def _attempt(self, start: Mention, others: list[Mention]) -> Attempt | None:
        words, span, sides = self.words, start[0].span, []
        ordered = sorted([start, *others], key=lambda mention: (mention[0].span.start, len(mention[0].span)))
        free = set(range(len(words))).difference(*(mention[0].span for mention in ordered))
        taken, previous = set[int](), None
        for mention in ordered:
            here = mention[0].span
            own = self._own_words(mention[0], free - taken)
            gap = range(previous.stop, here.start) if previous else None
            is_listed = gap is not None and all(words[at].text in _JOINING for at in gap) and (
                not gap or any(words[at].text not in PREPOSITIONS | {"the"} for at in gap))
            is_negated = any(words[at].text in NEGATIONS for at in own)
            if mention is start and (is_negated or (is_listed and gap)) and start[0].kind != "all":
                return None
            if mention is not start:
                cues = grammar.cues(words, here, own, True)
                cues = [cue._replace(asks=False, leads=False) for cue in cues]
                sides.append(Side(mention, cues, is_negated, previous if is_listed else None))
                free -= set(own)
            taken |= set(own) if start[0].kind != "all" or mention is not start else set()
            previous = here
        if any(words[at].text in NEGATIONS for at in free):
            return None
        return Attempt(start, grammar.cues(words, span, sorted(free), start[0].is_name), sides)

    def _own_words(self, thing: Thing, free: set[int]) -> list[int]:
        """Those that tie it to the rest: "not directed by Ann", or "that Ann directed"."""
        words, own, has_verb = self.words, list[int](), False
        for at in range(thing.span.start - 1, -1, -1):
            word = words[at]
            if at not in free or word.text in ASKING:
                break
            if not word.is_filler:
                is_head = at == 0 or words[at - 1].text in ASKING
                is_apposition = at == thing.span.start - 1 and thing.is_name and not word.text.endswith("s")
                if self._is_noun(word):
                    if not is_apposition or is_head:
                        break
                elif has_verb or is_head or thing.kind == "value" or (own and words[at + 1].text in NEGATIONS | {"but", "and"}):
                    break
                else:
                    has_verb = True
            own.insert(0, at)
        is_governed = any(words[at].text in PREPOSITIONS for at in own)
        if thing.is_name and not (has_verb or is_governed):
            for at in range(thing.span.stop, len(words)):
                if at not in free or words[at].text in ASKING or self._is_noun(words[at]):
                    break
                if not words[at].is_filler:
                    is_passive = [word.text for word in words[at + 1 : at + 2]] == ["by"]
                    return own if is_passive else [*own, *range(thing.span.stop, at + 1)]
        return own

    def _is_noun(self, word: Word) -> bool:
        """Whether it stands for a node type."""
        if word.is_filler or is_past(word.text) or word.text.endswith("ing"):
            return False
        calls = self.learned.get(stem(word.text)) or self.vocabulary.prior(word.text, "", True, self.model)
        first = self.vocabulary.first_type
        return bool(calls.gains[first:-2].max() >= max(CLEAR, 0.7 * calls.gains[:first].max(initial=0)))


def _grouped(found: Iterable[Thing]) -> list[Mention]:
    """By span, the likeliest first."""
    by_span = defaultdict[range, Mention](list)
    for thing in sorted(found, key=lambda thing: -thing.credit):
        by_span[thing.span].append(thing)
    return list(by_span.values())


def _overlap(one: range, other: range) -> bool:
    return one.start < other.stop and other.start < one.stop
