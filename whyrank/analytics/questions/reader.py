"""Scores every start and route that a question could mean, and builds the best few."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from whyrank.analytics.questions.account import Account, Verdict
from whyrank.analytics.questions.attempts import Attempt, attempts, variants
from whyrank.analytics.questions.language.vocabulary import CLEAR
from whyrank.analytics.questions.language.words import is_doer
from whyrank.analytics.questions.matching import Matching, Wording
from whyrank.analytics.questions.mentions import Mention
from whyrank.analytics.questions.question import Question, Step
from whyrank.analytics.questions.scene import Scene
from whyrank.analytics.questions.sides import Sides
from whyrank.errors import UsageError

# A route that reaches nothing loses this much: less than a step, more than a guess gains.
# Where only the further things leave nothing, that says less against it.
_EMPTY = 1.8
# What a route loses that stops short of a noun of the question.
_SHORT = 2.0
# Readings this far behind the best are not offered, and only so many are built.
_BEHIND, _MOST_OFFERED, _MOST_BUILT = 2.0, 3, 8


class Read(NamedTuple):
    question: Question
    score: float
    verdict: Verdict


class _Route(NamedTuple):
    score: float
    matching: Matching
    row: int
    sides: Sides


def questions(scene: Scene, mentions: list[Mention], types: Sequence[int] = ()) -> list[Read]:
    """The best first. One that ends at none of the `types`, if any are given, is wrong."""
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
    found.sort(key=lambda read: -read.score)
    others = (read for read in found[1:] if read.score > found[0].score - _BEHIND)
    return [*found[:1], *(read for read in others if len(read.question.stops[-1]))][:_MOST_OFFERED]


def _routes(scene: Scene, mentions: list[Mention], types: Sequence[int]) -> Iterator[_Route]:
    for attempt in attempts(scene, mentions):
        wording, sides = Wording(scene, attempt.cues), Sides(scene, attempt.sides)
        is_everyone = attempt.start[0].kind == "all"
        for thing in variants(attempt.start):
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
    if not (linked := sides.linked(matching, row, steps)):
        return None
    account = Account(matching, row, linked[1])
    question = Question(
        scene.graph, matching.thing, steps, linked[0], account.calls, account.passed_over,
        account.doubts, has_model=scene.model is not None,
    )  # fmt: skip
    score -= _SHORT * account.falls_short
    try:
        if not len(question.stops[-1]):
            is_open = question.links and len(replace(question, links=()).stops[-1])
            score -= _EMPTY / 3 if is_open else _EMPTY
    except UsageError:  # The sample misjudged what a property's values can be compared with.
        return None
    if types and matching.routes.ends[row] not in types:
        return Read(question, score, "wrong")
    return Read(question, score, account.verdict(question))
