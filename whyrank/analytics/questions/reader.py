"""Scores every start and route that a question could mean, and builds the best few."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from whyrank.analytics.questions.attempts import Attempt, attempts
from whyrank.analytics.questions.matching import Earned, Matching, Wording
from whyrank.analytics.questions.mentions import Mention
from whyrank.analytics.questions.question import Question, Step
from whyrank.analytics.questions.scene import Scene
from whyrank.analytics.questions.sides import VARIANTS, Sides
from whyrank.analytics.questions.vocabulary import CLEAR
from whyrank.analytics.questions.words import ASKING, is_doer
from whyrank.errors import UsageError

# A route that reaches nothing loses this much: less than a word's stem gains, more than a guess.
_EMPTY = 2.5
# Readings this far behind the best are not offered, and only so many are built.
_BEHIND, _MOST_OFFERED, _MOST_BUILT = 2.0, 3, 8
# From this gain on, a word may be meant for a relationship that has no rival.
_HINT = 0.4


class Read(NamedTuple):
    """It `is_sure` if it accounts for the words. It `is_bare` if they only ask for a type."""

    question: Question
    score: float
    is_sure: bool
    is_bare: bool
    is_fair: bool  # It is worth offering.


class _Route(NamedTuple):
    score: float
    matching: Matching
    row: int
    sides: Sides


def questions(scene: Scene, mentions: list[Mention], types: Sequence[int] = ()) -> list[Read]:
    """The best first. One that ends at none of the `types`, if any are given, is not sure."""
    found, seen = list[Read](), set[object]()
    # A score only falls as a reading is built, so the best are found without building all.
    for route in sorted(_routes(scene, mentions, types), key=lambda each: -each.score)[
        :_MOST_BUILT
    ]:
        scores = sorted((read.score for read in found), reverse=True)
        if scores and route.score <= max([scores[0] - _BEHIND, *scores[_MOST_OFFERED - 1 :][:1]]):
            break
        thing, steps = route.matching.thing, route.matching.steps(route.row)
        if (key := (thing.label, thing.type, steps)) not in seen:
            seen.add(key)
            found += filter(None, [_built(scene, route, steps, types)])
    best, *others = sorted(found, key=lambda read: -read.score) or [None]
    if best is None:
        return []
    others = [r for r in others if len(r.question.stops[-1]) and r.score > best.score - _BEHIND]
    return [best, *others][:_MOST_OFFERED]


def _routes(scene: Scene, mentions: list[Mention], types: Sequence[int]) -> Iterator[_Route]:
    for attempt in attempts(scene, mentions):
        wording, sides = Wording(scene, attempt.cues), Sides(scene, attempt.sides)
        is_everyone = attempt.start[0].kind == "all"
        for thing in attempt.start if is_everyone else attempt.start[:VARIANTS]:
            matching = Matching(thing, wording)
            routes, scores = matching.routes, matching.scores + sides.worth(matching)
            if not _may_stay(attempt, matching):
                scores[0] = -np.inf
            if is_everyone:  # Only a noun for those who do something takes a step: "directors".
                nouns = (cue.word for cue in attempt.cues if is_doer(cue.word.text))
                scores[routes.lengths > (not all(map(scene.is_noun, nouns)))] = -np.inf
            if types:
                scores += CLEAR * np.isin(routes.ends, types)
            for row in np.argsort(-scores, kind="stable")[:_MOST_BUILT].tolist():
                if scores[row] > -np.inf:
                    yield _Route(float(scores[row]), matching, row, sides)


def _may_stay(attempt: Attempt, matching: Matching) -> bool:
    """Whether the start can be the answer: as a value, a key, or for its properties."""
    thing, content = matching.thing, [cue for cue in attempt.cues if not cue.word.is_filler]
    is_key = thing.named and thing.named[0].kind == "id" and len(attempt.cues) == len(content) == 1
    is_narrowed = attempt.sides and not thing.is_name
    return bool(thing.condition or is_narrowed or is_key or matching.wording.shown(thing.type))


def _built(
    scene: Scene, route: _Route, steps: tuple[Step, ...], types: Sequence[int]
) -> Read | None:
    score, matching, row, sides = route
    if types and matching.routes.ends[row] not in types:
        return Read(Question(scene.graph, matching.thing, steps), score, False, False, False)
    if not (linked := sides.linked(matching, row, steps)):
        return None
    shown = matching.wording.shown(int(matching.routes.ends[row]))
    asked = {call.word for call in shown}
    earned = [
        each for each in (*matching.earned(row), *linked[1]) if each.cue.word.text not in asked
    ]
    least = CLEAR if matching.has_rival(row) else _HINT
    clear = [
        each
        for each in earned
        if each.gain >= (least if each.is_step and not each.cue.word.is_filler else CLEAR)
        or (each.is_step and not each.call)
    ]
    missed = [each.cue for each in earned if each not in clear and scene.is_needed(each.cue.word)]
    calls = [each.call for each in clear if each.call and each.cue.word.text not in ASKING]
    question = Question(
        scene.graph, matching.thing, steps, linked[0], (*calls, *shown),
        tuple(cue.word.chunk for cue in missed), scene.model is not None,
    )  # fmt: skip
    try:
        score -= _EMPTY * (not len(question.stops[-1]))
    except UsageError:  # The sample misjudged what a property's values can be compared with.
        return None
    things = [question.start, *(link.thing for link in question.links)]
    is_specific = bool(shown) or any(t.condition for t in things) or any(map(_names_a_step, clear))
    told = [each for each in clear if not each.cue.word.is_filler or each.is_step]
    # A question may hold a word that adds nothing. Other text must be accounted for in full.
    is_covered = (
        not any(map(scene.is_telling, missed))
        and len(missed) <= scene.is_asked * (len(told) + len(shown) + 1) // 2
    )
    has_point = is_specific or (
        bool(told or (clear and scene.is_asked))
        and (question.start.is_name or len(told) > 1 or bool(question.links))
    )
    return Read(
        question,
        score,
        is_covered and has_point,
        not is_specific and len(told) <= 1,
        is_covered or (has_point and len(missed) <= 1),
    )


def _names_a_step(earned: Earned) -> bool:
    return earned.is_step and earned.call is not None and earned.call.kind == "relationship"
