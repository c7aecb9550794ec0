"""Parts a question into the things that it speaks of, and the words that are left to join them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from whyrank.analytics.questions import grammar, meaning, things, values
from whyrank.analytics.questions.facts import Facts, Property
from whyrank.analytics.questions.grammar import Cue
from whyrank.analytics.questions.things import Thing
from whyrank.analytics.questions.vocabulary import CLEAR, KIND, STEP, Calls, Vocabulary
from whyrank.analytics.questions.words import (
    ASKING,
    AUXILIARIES,
    NEGATIONS,
    PREPOSITIONS,
    Word,
    is_past,
    is_plural,
    stem,
    words_in,
)
from whyrank.graph.arrays import Floats
from whyrank.graph.graph import Graph
from whyrank.graph.text import tokens
from whyrank.graph.text.corpus import IndexedCorpus

# A longer text is prose, and so is one that leaves more words to account for.
_MOST_WORDS, _MOST_CUES = 40, 9
_MOST_UNASKED_WORDS, _MOST_UNASKED_CUES = 8, 5
_CATEGORY = 12  # A word before a noun stands for at least so many nodes.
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
        self.lacks_model = False  # Some word had need of one.
        is_open = self._may_be_a_question()
        self.is_asked &= is_open
        self.mentions = self._mentions() if is_open else []

    @property
    def wants_a_route(self) -> bool:
        """Whether it asks for nodes, unlike "how do b-trees work", or names a relationship."""
        if not self.mentions and not self.is_asked:
            return False
        first = self.vocabulary.first_type
        shares = (
            self.vocabulary.by_stem(w.text) for w in self.words if not (w.is_filler or w.is_capital)
        )
        is_named = any(m[0].is_name for m in self.mentions) and any(
            s is not None and s[:first].any() for s in shares
        )
        return is_named or (self.is_asked and self.words[0].text not in ("how", "why"))

    def attempts(self) -> Iterator[Attempt]:
        sure = self._sure(self.mentions)
        # Beside a name, only another way to cut it can be the start.
        spans = [m[0].span for m in sure if m[0].is_name]
        is_plain = not any(self.words[at].is_capital for span in spans for at in span)
        rivals = [
            m for m in self.mentions
            if m[0].span not in [s[0].span for s in sure]
            and (not spans or (is_plain and m[0].kind == "name") or any(_overlap(m[0].span, span) for span in spans))
        ]  # fmt: skip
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
        word, vocabulary = cue.word, self.vocabulary
        if word.is_capital and not (word.is_filler or vocabulary.has(word.text)):
            return Calls(np.zeros(len(vocabulary.keys)), "stem")
        if learned := self.learned.get(stem(word.text)):
            return learned
        is_property = self.facts and not vocabulary.has(word.text) and self.facts.has(word.text)
        calls = vocabulary.prior(
            word.text, cue.usage, cue.particle, None if is_property else self.model
        )
        if calls.source == "meaning" and cue.usage == "open" and not self.is_asked:
            # Outside a question, such a word is more likely a topic than a relationship.
            is_step = np.arange(len(calls.gains)) < vocabulary.first_type
            return calls._replace(gains=np.where(is_step, 0.1, 1) * calls.gains)
        return calls

    def gains(self, cues: Sequence[Cue]) -> Floats:
        rows = [self.calls(cue).gains for cue in cues]
        return np.array(rows).reshape(-1, len(self.vocabulary.keys))

    def properties_named(self, cue: Cue) -> list[tuple[Property, float]]:
        """Those whose value the word more likely asks for than for a step, with its gains."""
        if not (self.facts and self.facts.properties):
            return []
        word, properties = cue.word, self.facts.properties
        if word.text == "when":
            return [
                (each, CLEAR) for each in properties if each.kind == "time" and each.name != "name"
            ]
        if word.is_filler or word.is_capital or self.is_known(word):
            return []
        gains = self.facts.gains([word.text], self.model) * KIND / STEP
        least = max(CLEAR, 0.8 * gains.max(), self.calls(cue).gains.max())
        pairs = zip(properties, gains.tolist(), strict=True)
        return [(each, gain) for each, gain in pairs if gain >= least and each.name != "name"]

    def names_a_property(self, cue: Cue) -> bool:
        return cue.word.text == "when" or bool(self.facts and self.facts.has(cue.word.text))

    def is_needed(self, cue: Cue) -> bool:
        """Whether a reading that has no use for the word may have missed the point."""
        word = cue.word
        is_idle = (learned := self.learned.get(stem(word.text))) and learned.gains.max() < STEP
        return not (word.is_filler or is_idle or self.vocabulary.is_returning(word.text))

    def _may_be_a_question(self) -> bool:
        """A quick look, which spares a plain query all the rest."""
        words, text = self.words, self.text
        if not words or not (self.is_asked or self._has_a_sign()):
            return False
        named, own = self.corpus.named(tokens.terms_of(text)), tokens.words_of(text)
        return not any(tokens.words_of(node.spelling) == own for node in named)

    def _has_a_sign(self) -> bool:
        content = [word for word in self.words if not word.is_filler]
        if values.has_number(self.text) or any(
            w.is_owner or (not w.is_capital and self.is_known(w)) for w in content
        ):
            return True
        if not content or len(self.words) > _MOST_UNASKED_WORDS or "," in self.text:
            return False
        # "Cures for asthma", or "Tom Hanks films" where no node's text has that word.
        if len(content) < len(self.words):
            return not (
                content[0].chunk[0].isupper()
                and all(w.is_capital for w in content[1:])
                and not is_plural(content[0].text)
            )
        return is_plural(content[-1].text) and not self.corpus.has_term(stem(content[-1].text))

    def _mentions(self) -> list[Mention]:
        """The model and the properties are loaded only for words that nothing else explains."""
        words, corpus, vocabulary = self.words, self.corpus, self.vocabulary
        found = [
            *things.names(self.text, words, corpus, vocabulary),
            *things.keys(words, corpus, vocabulary),
        ]
        named = [mention[0].span for mention in self._sure(_grouped(found))]
        # Beside another name, a word in lower case that names a node may as well be a type's.
        named = [s for s in named if len(s) > 1 or words[s.start].is_capital or len(named) == 1]
        unused = [at for at in range(len(words)) if not any(at in span for span in named)]
        left = [at for at in unused if not words[at].is_filler]
        unknown = [at for at in left if not (self.is_known(words[at]) or self._is_topic(at))]
        known = [words[at].text for at in left if self.is_known(words[at])]
        has_number = values.has_number(self.text)
        is_tied = any(words[at].is_filler for at in unused) or any(word.is_owner for word in words)
        has_start = named or (
            is_tied and any(words[at].is_capital or words[at].is_owner for at in unknown)
        )
        # One word for a type, and a topic, is a plain query that lists that type.
        has_route = len(known) > 1 or (
            known and is_tied and (unknown or not vocabulary.types_named(known[0]))
        )
        is_question = self.is_asked or has_number or (left and has_start) or has_route
        if (
            not is_question
            or len(left) > _MOST_CUES
            or (not self.is_asked and len(unknown) > _MOST_UNASKED_CUES)
        ):
            return []
        is_open = any(not (words[at].is_capital or words[at].text.isdigit()) for at in unknown)
        # A verb that has only a type's stem, as in "who ordered", leaves the relationship open.
        is_open |= any(
            is_past(word) and vocabulary.types_named(word, any_ending=True) for word in known
        )
        if is_open and (self.is_asked or has_start or is_tied):
            self.model = meaning.model()
            self.lacks_model = self.model is None
        is_placed = any(
            words[span.start - 1].text in ("in", "from") for span in named if span.start
        )
        if has_number or is_placed or unknown or words[0].text == "when":
            self.facts = Facts.of(self.graph)
            reader = values.Values(words, self.facts, vocabulary, self.model)
            found += [*reader.numbers(self.text), *reader.texts(), *reader.flags()]
        found += things.worded(words, unused, corpus, vocabulary)
        return self._with_choices(_grouped(found))

    def _is_topic(self, at: int) -> bool:
        while at and not self.words[at - 1].is_filler:
            at -= 1
        return at > 0 and self.words[at - 1].text in things.BEFORE_A_TOPIC

    def is_known(self, word: Word) -> bool:
        return (
            self.vocabulary.has(word.text)
            or stem(word.text) in self.learned
            or self.vocabulary.is_returning(word.text)
        )

    def _sure(self, mentions: Iterable[Mention]) -> list[Mention]:
        """Those that no reading can pass over, in the question's order."""
        chosen = list[Mention]()
        for mention in mentions:
            if self._is_sure(mention[0]) and not any(
                _overlap(mention[0].span, m[0].span) for m in chosen
            ):
                chosen.append(mention)
        return sorted(chosen[:_MOST_THINGS], key=lambda mention: mention[0].span.start)

    def _is_sure(self, thing: Thing) -> bool:
        own = [self.words[at] for at in thing.span]
        content = [word for word in own if not (word.is_filler or self.is_known(word))]
        before = self.words[thing.span.start - 1].text if thing.span.start else ""
        if any(word.is_capital for word in own) or thing.kind == "value":
            return True
        following = self.words[thing.span.stop :][:1]
        if (
            content == own
            and following
            and is_plural(following[0].text)
            and self._is_noun(following[0])
        ):
            # "Comedy films" and "olap papers", but not "main genres".
            if thing.kind == "name":
                return self.corpus.edges(tuple(node.id for node in thing.named)) >= _CATEGORY
            return (
                self.corpus.node_types[thing.type] in self.vocabulary.types_named(following[0].text)
                and len(thing.nodes) >= _CATEGORY
            )
        if thing.kind != "name":
            return before in things.BEFORE_A_TOPIC and not self.words[thing.span.stop - 1].is_filler
        if (
            len(own) == 1
            and self._is_noun(own[0], (KIND + CLEAR) / 2)
            and self._is_like_a_type(thing)
        ):
            return False
        is_led = (
            before in _JOINING - {"the"} or own[-1].is_owner or thing.span.stop == len(self.words)
        )
        return (
            len(content) > 1
            or thing.credit >= things.CAPITAL - 0.2
            or (bool(content) and is_led and thing.credit >= 0.8 * things.PLAIN)
        )

    def _is_like_a_type(self, thing: Thing) -> bool:
        """Whether it stands where the word for a type would: "which film", "the kind of film is"."""
        before, after = self.words[: thing.span.start][-1:], self.words[thing.span.stop :][:1]
        return (
            any(w.text in ASKING for w in before)
            or any(w.text in AUXILIARIES or w.is_capital or is_past(w.text) for w in after)
            or not before
        )

    def _with_choices(self, mentions: list[Mention]) -> list[Mention]:
        """Things that "or" joins become one, as do two values of a property."""
        sure = self._sure(mentions)
        is_open = False
        for at in range(len(sure) - 1, 0, -1):
            one, other = sure[at - 1], sure[at]
            between = {w.text for w in self.words[one[0].span.stop : other[0].span.start]}
            is_value = one[0].kind == other[0].kind == "value" and '"' in one[0].condition
            is_open = between <= _JOINING - NEGATIONS and (
                "or" in between or (is_open and not between) or (is_value and "and" in between)
            )
            pairs = (
                (a, b)
                for a in one
                for b in other
                if a.condition.split()[:1] == b.condition.lstrip("(").split()[:1] or "or" in between
            )
            if is_open and (both := list(filter(None, (things.either(a, b) for a, b in pairs)))):
                sure[at - 1] = _grouped(both)[0]
                mentions = [
                    sure[at - 1],
                    *(m for m in mentions if not _overlap(m[0].span, both[0].span)),
                ]
        return mentions

    def _everyone(self, sure: list[Mention]) -> Mention:
        free = [at for at in range(sure[0][0].span.start) if not self.words[at].is_filler][:1]
        span = range(at := free[0] + 1 if free else 1, at)
        return [
            Thing(span, "all", code, 0, "") for code in range(len(self.graph.schema.node_types))
        ]

    def _attempt(self, start: Mention, others: list[Mention]) -> Attempt | None:
        words, span, sides = self.words, start[0].span, []
        ordered = sorted(
            [start, *others], key=lambda mention: (mention[0].span.start, len(mention[0].span))
        )
        free = set(range(len(words))).difference(*(mention[0].span for mention in ordered))
        taken, previous = set[int](), None
        for mention in ordered:
            here = mention[0].span
            own = self._own_words(mention[0], free - taken)
            gap = range(previous.stop, here.start) if previous else None
            is_listed = (
                gap is not None
                and all(words[at].text in _JOINING for at in gap)
                and (not gap or any(words[at].text not in PREPOSITIONS | {"the"} for at in gap))
            )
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
                is_apposition = (
                    at == thing.span.start - 1 and thing.is_name and not word.text.endswith("s")
                )
                if self._is_noun(word):
                    if not is_apposition or is_head:
                        break
                elif (
                    has_verb
                    or is_head
                    or thing.kind == "value"
                    or (own and words[at + 1].text in NEGATIONS | {"but", "and"})
                ):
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

    def _is_noun(self, word: Word, least: float = CLEAR) -> bool:
        """Whether it stands for a node type."""
        if word.is_filler or is_past(word.text) or word.text.endswith("ing"):
            return False
        calls = self.learned.get(stem(word.text)) or self.vocabulary.prior(
            word.text, "open", "", self.model
        )
        first = self.vocabulary.first_type
        return bool(
            calls.gains[first:-2].max() >= max(least, 0.7 * calls.gains[:first].max(initial=0))
        )


def _grouped(found: Iterable[Thing]) -> list[Mention]:
    """By span, the likeliest first."""
    by_span = defaultdict[range, Mention](list)
    for thing in sorted(found, key=lambda thing: -thing.credit):
        by_span[thing.span].append(thing)
    return list(by_span.values())


def _overlap(one: range, other: range) -> bool:
    return one.start < other.stop and other.start < one.stop
