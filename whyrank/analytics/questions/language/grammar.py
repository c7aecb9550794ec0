"""What the order of a question's words says of its route, once the start is known.

Nothing here knows a graph. English names the steps outward from the start: first what is bound to
it on the right (*Ann's boss*), then what stands before it, and last what ends the question.
"""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from whyrank.analytics.questions.language.words import (
    ASKING,
    AUXILIARIES,
    FILLERS,
    PREPOSITIONS,
    Word,
    is_doer,
    is_past,
    is_plural,
)

# In a noun's place, the node that the route comes from is its owner. A verb has it as one of two.
Role = Literal["owner", "subject", "object"]
# A relational noun has an owner: "the manager of Ann". Any other word may be a noun for a type.
Usage = Literal["verb", "relational", "open"]
_DO, _ARTICLES = {"do", "does", "did"}, {"the", "a", "an"}


class Cue(NamedTuple):
    """A word that may call for a step or a type."""

    word: Word
    role: Role
    usage: Usage
    particle: str  # The preposition after a verb, as in "works for".
    place: int  # In the question.
    turn: int  # A word for a later step has a greater one.
    is_before: bool  # It stands before the start.
    asks: bool  # It says what type the answer has.
    leads: bool  # It names the last step, if any.
    or_else: Word | None = None  # As in "written or directed".


def cues(words: Sequence[Word], start: range, free: Sequence[int], is_name: bool) -> list[Cue]:
    """For the `free` words, which belong to neither the `start` nor another thing."""
    sentence = _Sentence(words, start, free, is_name)
    bound = sentence.bound()
    before = [at for at in free if at < start.start]
    loose = [at for at in free if at >= start.stop and at not in bound]
    turns = {at: turn for turn, at in enumerate([*bound, *reversed(before), *loose])}
    asking, leading = sentence.head(bound, loose)
    return [
        Cue(
            words[at], sentence.role(at), sentence.usage(at), sentence.particle(at), at, turns[at],
            at < start.start, at in asking, at in leading,
        )
        for at in free
    ]  # fmt: skip


class _Sentence:
    def __init__(
        self, words: Sequence[Word], start: range, free: Sequence[int], is_name: bool
    ) -> None:
        self.words, self.start, self.free, self.is_name = words, start, free, is_name
        self.texts = {at: words[at].text for at in free}
        self.content = [at for at in free if not words[at].is_filler]
        self.after = [at for at in self.content if at >= start.stop]
        has_do = any(self.texts[at] in _DO for at in free if at < start.start)
        self.main_verb = self.after[-1] if has_do and self.after else None

    def text(self, at: int) -> str:
        return self.texts.get(at, "")

    def bound(self) -> list[int]:
        """The words after the start that come before all others."""
        first, after = self.start.stop, self.after
        if not after:
            return []
        if self.words[first - 1].is_owner:
            last_owner = max(at for at in [first - 1, *after] if self.words[at].is_owner)
            end = next((at for at in after if at > last_owner), last_owner)
            return [at for at in self.free if first <= at <= end]
        earlier = [at for at in range(self.start.start) if self.text(at) not in _ARTICLES]
        if any(
            self.text(at) in PREPOSITIONS
            for at in earlier[-1 - self._is_apposition(self.start.start - 1) :]
        ):
            # "Directed by the Alien director", but "the films by Ann starred whom".
            is_predicate = first == self.main_verb or (
                is_past(self.text(first)) and first + 1 not in self.content
            )
            return [first] if after[0] == first and not is_predicate else []
        between = range(first, after[0])  # "films that Ann has also directed"
        is_clause = all(self.text(at) in AUXILIARIES or self.text(at) == "also" for at in between)
        is_predicate = bool(
            between
            and self.text(after[0] + 1) == "by"
            and any(at < self.start.start for at in self.content)
        )
        return [*between, after[0]] if is_clause and not is_predicate else []

    def head(self, bound: list[int], loose: list[int]) -> tuple[list[int], list[int]]:
        """The words that give the answer's type, and those that may name the last step."""
        asking = [at for at in self.free if self._is_asking(at)][:1]
        begin, word = (asking[0] + 1, self.text(asking[0])) if asking else (0, "")
        ending = [at for at in loose if at in self.content][-1:]
        if word in ("who", "what") and begin in self.content and self.is_verb(begin):
            return asking, [begin, begin + 1][: 1 + (self.text(begin) == "co")]
        # The verb comes last: "what did Ann direct", "who was Alien written by".
        is_inverted = self.text(begin) in _DO or (self.text(begin) in AUXILIARIES and ending)
        if word in ("when", "where", "why", "whom") or (word and is_inverted):
            return asking, ending
        if (first := next((at for at in self.content if at >= begin), None)) is None:
            return asking, ending
        nouns = self._nouns_from(bound[-1] if first in bound else first)
        # "Alien is a film by this person", "the film Alien stars these people".
        is_statement = first >= self.start.stop or self._is_apposition(first)
        is_statement |= not word and any(is_plural(self.text(at)) for at in ending)
        if is_statement and first not in bound and not (word and first == begin):
            nouns = self._nouns_from(self.after[-1]) if self.after else []
        return asking + nouns, nouns

    def role(self, at: int) -> Role:
        if self.usage(at) == "relational":  # But "what is Ann the manager of" turns it around.
            is_free = at >= self.start.stop and not self.words[self.start.stop - 1].is_owner
            is_turned = is_free and self.text(at + 1) == "of" and self.text(at + 2) in ("", *ASKING)
            return "subject" if is_turned else "owner"
        return "subject" if (at >= self.start.stop) != (self.text(at + 1) == "by") else "object"

    def usage(self, at: int) -> Usage:
        is_relational = (
            self.text(at + 1) == "of"
            or (self.text(at + 1) == "for" and [at] == self.content[:1])
            or (at > 0 and self.words[at - 1].is_owner)
            or (
                self.text(at + 1) in _DO
                and any(w.text == "have" for w in self.words[at:])
                and not self.main_verb
            )
            or (at >= self.start.stop and self.words[self.start.stop - 1].is_owner)
            or self.text(at - 1) in ("whose", "their", "his", "her", "its")
            or (at == self.start.stop and is_doer(self.text(at)))
        )
        return "verb" if self.is_verb(at) else "relational" if is_relational else "open"

    def particle(self, at: int) -> str:
        following = self.text(at + 1)
        return following if self.is_verb(at) and following in PREPOSITIONS - {"by", "of"} else ""

    def is_verb(self, at: int) -> bool:
        text, previous = self.text(at), self.text(at - 1)
        if self.words[at].is_owner or (at > 0 and self.words[at - 1].is_owner):
            return False
        follows_noun = at - 1 in self.content and not is_past(previous) and previous != "co"
        return (
            is_past(text)
            or at == self.main_verb
            or previous in ("who", "that")
            or (text.endswith("ing") and (follows_noun or at + 1 == self.start.start))
            or (follows_noun and is_plural(previous) and not is_plural(text))
            or (
                is_plural(text)
                and at + 1 == self.start.start
                and (follows_noun or previous == "what")
            )
            or (
                at == self.start.stop
                and self.start.start == 0
                and self.text(at + 1) in PREPOSITIONS
                and self.text(at + 2) in ASKING
            )
        )

    def _is_asking(self, at: int) -> bool:
        """One inside a sentence mostly opens a clause instead: "people who acted"."""
        if self.text(at) not in ASKING:
            return False
        is_first = all(self.text(earlier) in FILLERS for earlier in range(at))
        later = sum(other > at for other in self.content)
        return is_first or (at >= self.start.stop and later <= (self.text(at) != "who"))

    def _is_apposition(self, at: int) -> bool:
        """As "film" in "the film Alien"."""
        return self.is_name and at + 1 == self.start.start and not is_plural(self.text(at))

    def _nouns_from(self, first: int) -> list[int]:
        """The content words from here on, as far as a filler or a verb."""
        run = list[int]()
        while first in self.content and not (self.is_verb(first) or self._is_apposition(first)):
            run.append(first)
            first += 1
        return run
