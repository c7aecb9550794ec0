"""What the order of a question's words says of its route, once the start is known.

Nothing here knows a graph. English names the steps outward from the start: first what is bound to it
on the right (*Ann's boss*), then what stands before it, and last what ends the question.
"""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from whyrank.analytics.questions.words import ASKING, AUXILIARIES, PREPOSITIONS, Word, is_past

# In a noun's place, the node that the route comes from is its owner. A verb has it as one of two.
Role = Literal["owner", "subject", "object"]
_DO, _ARTICLES = {"do", "does", "did"}, {"the", "a", "an", "whose", "their", "his", "her", "its"}


class Cue(NamedTuple):
    """A word that may call for a step or a type."""

    word: Word
    role: Role
    particle: str  # The preposition after a verb, as in "works for".
    place: int  # In the question.
    turn: int  # A word for a later step has a greater one.
    is_before: bool  # It stands before the start.
    is_verb: bool  # For sure, so it is no type at an end of the route.
    asks: bool  # It says what type the answer has.
    leads: bool  # It names the last step, if any.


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
            words[at], role := sentence.role(at), sentence.particle(at, role), at, turns[at],
            at < start.start, sentence.is_verb(at), at in asking, at in leading,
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
        if self.text(self.start.start - 1) in PREPOSITIONS:  # "directed by the Alien director"
            is_predicate = first == self.main_verb or (
                is_past(self.text(first)) and first + 1 not in self.content
            )
            return [first] if after[0] == first and not is_predicate else []
        between = range(first, after[0])  # "films that Ann has also directed"
        is_clause = all(self.text(at) in AUXILIARIES or self.text(at) == "also" for at in between)
        is_predicate = between and self.text(self.start.start - 2) in PREPOSITIONS
        return [*between, after[0]] if is_clause and not is_predicate else []

    def head(self, bound: list[int], loose: list[int]) -> tuple[list[int], list[int]]:
        """The words that give the answer's type, and those that may name the last step."""
        # One inside a sentence mostly opens a clause: "people who acted", "films which won".
        asking = [
            at
            for at in self.free
            if self.text(at) in ASKING
            and (
                not any(self.texts.get(earlier) is None or earlier in self.content for earlier in range(at))
                or (at >= self.start.stop and sum(later > at for later in self.content) <= (self.text(at) != "who"))
            )
        ][:1]
        begin, word = (asking[0] + 1, self.text(asking[0])) if asking else (0, "")
        ending = [at for at in loose if at in self.content][-1:]
        if word in ("who", "what") and begin in self.content and self.is_verb(begin):
            return asking, self._run(begin)[: 1 + (self.text(begin) == "co")]
        is_inverted = self.text(begin) in _DO or (self.text(begin) in AUXILIARIES and ending)
        if word in ("when", "where", "why", "whom") or (asking and (is_inverted or begin == len(self.words))):
            return asking, ending
        first = next((at for at in self.content if at >= begin), None)
        if first is None:
            return asking, []
        nouns = [at for at in self._run(first) if not self.is_verb(at)]
        if first in bound:
            nouns = [at for at in self._run(bound[-1]) if not self.is_verb(at)]
        elif not (asking and first == begin) and (
            first >= self.start.stop or (self.is_name and nouns[-1:] == [self.start.start - 1])
        ):  # "Alien is a film by this person", "the film Alien stars these people"
            nouns = [at for at in self.after[-1:] if not self.is_verb(at)]
        return asking + nouns, nouns

    def role(self, at: int) -> Role:
        text, following = self.text(at), self.text(at + 1)
        is_noun = (
            following == "of"
            or self.words[at].is_owner
            or (at > 0 and self.words[at - 1].is_owner)
            or (following == "for" and at == 0)
            or self.text(at - 1) in _ARTICLES
            or text.removesuffix("s").endswith(("er", "or"))
        )
        if is_noun and not self.is_verb(at):
            return "owner"
        return "subject" if (at >= self.start.stop) != (following == "by") else "object"

    def particle(self, at: int, role: Role) -> str:
        following = self.text(at + 1)
        return following if role != "owner" and following in PREPOSITIONS - {"by", "of"} else ""

    def is_verb(self, at: int) -> bool:
        text = self.text(at)
        is_participle = text.endswith("ing") and at - 1 in self.content
        is_main = at == self.main_verb and not self.words[at - 1].is_owner
        return is_past(text) or is_participle or is_main or self.text(at - 1) in ("who", "that")

    def _run(self, first: int) -> list[int]:
        """The content words from here on, as far as a filler or a verb."""
        run = [first]
        while run[-1] + 1 in self.content and (self.text(run[-1]) == "co" or not self.is_verb(run[-1] + 1)):
            run.append(run[-1] + 1)
        return run
