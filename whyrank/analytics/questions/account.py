"""How far a reading accounts for a question's words. A confident wrong route is worst."""

from collections.abc import Sequence
from typing import Literal

from whyrank.analytics.questions.language.vocabulary import CLEAR
from whyrank.analytics.questions.language.words import ASKING
from whyrank.analytics.questions.matching import Earned, Matching
from whyrank.analytics.questions.question import Question
from whyrank.analytics.questions.things import TOPIC

# A "bare" reading is sure, but its words only ask for a type. A "fair" one is worth offering.
Verdict = Literal["sure", "bare", "fair", "wrong"]
# From this gain on, a word may be meant for the only relationship that joins two types.
_HINT = 0.4


class Account:
    """Of one of the `matching`'s routes, with what the words of its `sides` have earned."""

    def __init__(self, matching: Matching, row: int, sides: Sequence[Earned]) -> None:
        self._scene = scene = matching.wording.scene
        self._shown = matching.wording.shown(int(matching.routes.ends[row]))
        asked = {call.word for call in self._shown}
        earned = [e for e in (*matching.earned(row), *sides) if e.cue.word.text not in asked]
        self._has_types = len(scene.graph.schema.node_types) > 1
        least = _HINT if self._has_types and not matching.has_rival(row) else CLEAR
        self._clear = [each for each in earned if _is_clear(each, least)]
        self._missed = [
            e.cue for e in earned if e not in self._clear and scene.is_needed(e.cue.word)
        ]
        self.passed_over = tuple(cue.word.chunk for cue in self._missed)
        calls = (e.call for e in self._clear if e.call and e.cue.word.text not in ASKING)
        self.calls = (*calls, *self._shown)

    def verdict(self, question: Question) -> Verdict:
        scene, clear, missed = self._scene, self._clear, self._missed
        things = [question.start, *(link.thing for link in question.links)]
        named = sum(e.is_step and bool(e.call and e.call.kind == "relationship") for e in clear)
        is_specific = bool(named or self._shown) or any(thing.condition for thing in things)
        told = sum(each.is_step or not each.cue.word.is_filler for each in clear)
        has_start = question.start.is_name or told > 1 or bool(question.links)
        is_shared = question.links and any(
            scene.vocabulary.is_returning(w.text) for w in scene.words
        )
        # Where all nodes are alike, no type can stand in for a step's name.
        has_route = self._has_types and bool(told or (scene.is_asked and (clear or is_shared)))
        has_point = is_specific or (has_start and has_route)
        # A question may hold a word that adds nothing. Other text must be accounted for in full.
        spare = scene.is_asked * (told + len(self._shown) + 1) // 2 + (
            scene.lacks_model and named > 0
        )
        is_covered = len(missed) <= spare and not any(map(scene.is_telling, missed))
        if is_covered and has_point and any(thing.kind == "topic" for thing in things):
            # A search for the words also finds what is near a topic, and lets its matches vote.
            is_guess = all(call.source == "meaning" for call in self.calls) and not things[1:]
            if not len(question.stops[-1]) and not question.is_search:
                return "fair"
            if is_guess and question.start.credit < TOPIC * len(question.start.span) - 0.5:
                return "wrong"  # Nothing but a guess makes these words a topic.
            if is_guess:
                return "bare"
        if is_covered and has_point:
            return "sure" if is_specific or told > 1 else "bare"
        return "fair" if (scene.is_asked or has_point) and not missed[1:] else "wrong"


def _is_clear(earned: Earned, least: float) -> bool:
    if not earned.is_step:
        return earned.gain >= CLEAR
    return not earned.call or earned.gain >= (CLEAR if earned.cue.word.is_filler else least)
