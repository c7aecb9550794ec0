"""How far a reading accounts for a question's words. A confident wrong route is worst."""

from collections.abc import Sequence
from typing import Literal

from whyrank.analytics.questions.language.vocabulary import CLEAR
from whyrank.analytics.questions.language.words import ASKING, AUXILIARIES, PREPOSITIONS
from whyrank.analytics.questions.matching import Earned, Matching
from whyrank.analytics.questions.question import Question
from whyrank.analytics.questions.things import TOPIC, Thing
from whyrank.graph.schema import is_people

# A "bare" reading is sure, but its words only ask for a type. A "fair" one is worth offering.
Verdict = Literal["sure", "bare", "fair", "wrong"]
# From this gain on, a word may be meant for the only relationship that joins two types.
_HINT = 1.0
# A guess at a relationship that gains less is worth a warning.
_SAFE = 3.5


class Account:
    """Of one of the `matching`'s routes, with what the words of its `sides` have earned."""

    def __init__(self, matching: Matching, row: int, sides: Sequence[Earned]) -> None:
        self._scene = scene = matching.wording.scene
        self._shown = matching.wording.shown(int(matching.routes.ends[row]))
        asked = {call.word for call in self._shown}
        earned = [e for e in (*matching.earned(row), *sides) if e.cue.word.text not in asked]
        self._has_types = len(scene.graph.schema.node_types) > 1
        is_only = self._has_types and not matching.has_rival(row)
        self._clear = [each for each in earned if _is_clear(each, is_only)]
        unclear = (each.cue for each in earned if each not in self._clear)
        self._missed = [cue for cue in unclear if scene.is_needed(cue.word)]
        self._named = [e for e in self._clear if e.is_step and e.call and e.call.kind != "type"]
        self.passed_over = tuple(cue.word.chunk for cue in self._missed)
        calls = (e.call for e in self._clear if e.call and e.cue.word.text not in ASKING)
        self.calls = (*calls, *self._shown)
        guesses = (e.call for e in self._named if e.gain < _SAFE)
        self.doubts = tuple(call for call in guesses if call and call.source == "meaning")
        route = matching.routes.channels[row, : matching.routes.lengths[row]]
        self._is_side_sure = any(
            e.call and e.call.source != "meaning" for e in sides if e in self._clear
        )
        self._returns = bool((scene.vocabulary.opposite[route[:-1]] == route[1:]).any())
        # Each noun with an owner is a step: the manager of Ann's manager is not her manager.
        owned = (e.call for e in self._clear if e.cue.role == "owner")
        has_too_few = sum(bool(call and call.source == "meaning") for call in owned) > len(route)
        has_type = (scene.vocabulary.types_named(cue.word.text) for cue in self._missed)
        self.falls_short = has_too_few or any(has_type)

    def verdict(self, question: Question) -> Verdict:
        things = [question.start, *(link.thing for link in question.links)]
        is_specific = bool(self._named or self._shown) or any(
            thing.condition or thing.kind == "all" for thing in things
        )
        told = sum(each.is_step or not each.cue.word.is_filler for each in self._clear)
        has_point = is_specific or self._has_route(question, told)
        is_whole = self._is_covered(things, told) and not self.falls_short
        if not (has_point and is_whole) or self._is_far_fetched(question):
            is_near = (self._scene.is_asked or has_point) and len(self._missed) <= 1
            return "fair" if is_near else "wrong"
        # A search for the words also finds what is near a topic, and lets its matches vote.
        if any(thing.kind == "topic" for thing in things):
            if not (len(question.stops[-1]) or question.is_search):
                return "fair"
            if not question.links and all(call.source == "meaning" for call in self.calls):
                is_led = question.start.credit >= TOPIC * len(question.start.span) - 0.5
                return "bare" if is_led else "wrong"
        return "sure" if is_specific or told > 1 else "bare"

    def _has_route(self, question: Question, told: int) -> bool:
        """Where no word names a relationship. "Who is in Alien" has one, and "who is Ann" none."""
        scene = self._scene
        is_tied = any(w.text in PREPOSITIONS - {"of"} for w in scene.words) and not self._missed
        is_shared = any(scene.vocabulary.is_returning(word.text) for word in scene.words)
        is_whole = question.start.kind == "name" or is_people(
            scene.corpus.node_types[question.start.type]
        )
        is_tied = is_shared if question.links else is_tied and is_whole
        has_start = question.start.is_name or told > 1 or bool(question.links)
        return self._has_types and has_start and bool(told or (scene.is_asked and is_tied))

    def _is_covered(self, things: list[Thing], told: int) -> bool:
        """A question may hold a word that adds nothing. Other text must be used in full."""
        scene, missed = self._scene, self._missed
        spare = scene.is_asked * (told + len(self._shown) + 1) // 2
        is_loose = bool(self._named) and (scene.lacks_model or any(c.particle for c in missed))
        is_loose |= any(scene.text_at(cue.place - 1) in ("that", "who") for cue in missed)
        # A time may be of something else than we have: "died in 1967".
        values = {t.span.start for t in things if t.tested}
        is_telling = any(scene.is_telling(cue) or cue.place + 1 in values for cue in missed)
        return (
            len(missed) <= spare + (is_loose and (scene.lacks_model or not spare))
            and not is_telling
        )

    def _is_far_fetched(self, question: Question) -> bool:
        """A mere guess does not send a route out and back, answer "how", or say what nodes lack.

        "Ann's wife" is not her co-star.
        """
        if any(link.thing.kind == "all" for link in question.links):
            return not self._is_side_sure
        calls = [e.call for e in self._clear if e.is_step or not e.cue.word.is_filler]
        is_how = self._scene.text_at(0) == "how" and self._scene.text_at(1) in AUXILIARIES
        is_guess = all(call and call.source == "meaning" for call in calls)
        return is_guess and (self._returns or (is_how and not self._shown))


def _is_clear(earned: Earned, is_only: bool) -> bool:
    """`is_only` says that no other relationship joins the same types."""
    cue, gain, call, is_step = earned
    if not is_step or (call and (cue.word.is_filler or not is_only)):
        return gain >= CLEAR
    # The model knows little of a verb with a particle, such as "works for".
    return not call or gain >= _HINT * (0.4 if cue.particle else 1)
