"""Scores routes against a question's words: each step takes the word that names it best."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from whyrank.analytics.questions.grammar import Cue
from whyrank.analytics.questions.routes import MOST_STEPS, Routes
from whyrank.analytics.questions.vocabulary import Vocabulary
from whyrank.analytics.questions.words import ASKING
from whyrank.compiled import kernel
from whyrank.graph.arrays import Floats, Ints
from whyrank.graph.lexicon import Leanings

NOBODY = -1
# What a word gains that fits a step which another word names: "release" in "release year".
_ECHO = 0.3
# A word may fit both a step and a type. The lesser of the two counts this much.
_LESSER = 0.25
_TRIED = 3  # So many words compete for a step.
_LEANINGS = len(Leanings._fields)
_IS_SUBJECT, _PLACE, _TURN, _IS_BEFORE, _INSET, _ASKS, _IS_OWNED, _LEADS = range(8)
_STEP, _RETURN, _LEADING, _OWNED, _SWAPPED, _CROSSED, _REPEATED, SPELLING = range(_LEANINGS)


class Alignment(NamedTuple):
    """A row for each route. Its score is linear in the words' gains and in the leanings."""

    namers: Ints  # By step: the cue that names it, or NOBODY.
    columns: Ints  # By cue, four columns of the vocabulary: a step, a type, the last type, TWICE.
    factors: Floats  # How much each of those counts.
    counts: Floats  # By leaning.
    scores: Floats


def traits_of(cues: Sequence[Cue], are_properties: Sequence[bool]) -> Ints:
    """The inset is how far from the ends of a route a word's type must lie."""
    rows = [
        (
            cue.role == "subject",
 cue.place - sum(c.word.text in ASKING for c in cues if c.place < cue.place),
 cue.turn, cue.is_before,
            MOST_STEPS if cue.word.text in ASKING else cue.usage == "verb" and not is_property,
 cue.asks or is_property, cue.role == "owner" and not cue.word.is_filler, cue.leads,
        )
        for cue, is_property in zip(cues, are_properties, strict=True)
    ]  # fmt: skip
    return np.array(rows, np.int64).reshape(-1, _LEADS + 1)


def aligned(
    routes: Routes, traits: Ints, gains: Floats, leanings: Floats, vocabulary: Vocabulary
) -> Alignment:
    """`gains` has a row for each cue, and a column for each of the vocabulary."""
    layout = vocabulary.columns, vocabulary.opposite, vocabulary.first_type
    return Alignment(*_aligned(routes.channels, routes.types, traits, gains, leanings, *layout))


@kernel
def _aligned(
    channels: Ints, types: Ints, traits: Ints, gains: Floats, leanings: Floats,
    step_columns: Ints, opposite: Ints, first_type: int,
) -> tuple[Ints, Ints, Floats, Floats, Floats]:  # fmt: skip
    count, words, back = len(channels), len(traits), gains.shape[1] - 2
    namers, scores = np.full((count, MOST_STEPS), NOBODY), np.zeros(count)
    columns, factors = np.zeros((count, words, 4), np.int32), np.zeros((count, words, 4))
    counts, own = np.zeros((count, _LEANINGS)), np.zeros((words, MOST_STEPS), np.int64)
    lifts, tried = np.zeros((words, MOST_STEPS)), np.zeros((MOST_STEPS, _TRIED + 1), np.int64)
    sizes, trial = np.ones(MOST_STEPS, np.int64), np.zeros(MOST_STEPS, np.int64)
    for at in range(count):
        route, length = channels[at], 0
        while length < MOST_STEPS and route[length] >= 0:
            length += 1
        # What each word gains if it names no step, and how much more for naming each.
        for word in range(words):
            row, chosen, inset = gains[word], columns[at, word], traits[word, _INSET]
            echo = kind = 0.0
            for stop in range(inset, length + 1 - inset):
                if row[first_type + types[at, stop]] > kind:
                    chosen[1] = first_type + types[at, stop]
                    kind = row[chosen[1]]
            for step in range(length):
                channel = opposite[route[step]] if traits[word, _IS_SUBJECT] else route[step]
                column = step_columns[channel]
                if row[back] > row[column] and (
                    _returns(route, step, opposite) or _returns(route, step + 1, opposite)
                ):
                    column = back
                own[word, step] = column
                if row[column] > echo:
                    chosen[0], echo = column, row[column]
            for step in range(length):
                lifts[word, step] = _both(row[own[word, step]], kind) - _both(_ECHO * echo, kind)
            chosen[2], chosen[3] = first_type + types[at, length], back + 1
            factors[at, word, 0], factors[at, word, 1] = _ECHO * (echo > 0), kind > 0
            factors[at, word, 2] = traits[word, _ASKS]
        for step in range(MOST_STEPS):
            sizes[step] = _best_words(lifts[:, step], tried[step]) if step < length else 1
            tried[step, 0] = NOBODY
        best = -np.inf
        for number in range(sizes[0] * sizes[1] * sizes[2]):
            total, rest = 0.0, number
            for step in range(MOST_STEPS):
                word = trial[step] = tried[step, rest % sizes[step]]
                rest //= sizes[step]
                if word == NOBODY:
                    continue
                if step and trial[step - 1] == word and route[step - 1] == route[step]:
                    total += gains[word, back + 1] - (1e9 if step > 1 and trial[0] == word else 0)
                elif (step and trial[step - 1] == word) or (step > 1 and trial[0] == word):
                    total -= 1e9
                else:
                    total += lifts[word, step]
            if total > -1e8:
                total += _leaned(
                    route,
                    length,
                    trial,
                    traits,
                    own,
                    back,
                    step_columns,
                    opposite,
                    leanings,
                    counts[at],
                )
                if total > best:
                    best = total
                    for step in range(MOST_STEPS):
                        namers[at, step] = trial[step]
        scores[at] = _leaned(
            route,
            length,
            namers[at],
            traits,
            own,
            back,
            step_columns,
            opposite,
            leanings,
            counts[at],
        )
        for step in range(length):
            word = namers[at, step]
            if word == NOBODY:
                continue
            if step and namers[at, step - 1] == word:
                factors[at, word, 3] = 1
            else:
                columns[at, word, 0], factors[at, word, 0] = own[word, step], 1
        for word in range(words):
            chosen, weights = columns[at, word], factors[at, word]
            is_step = weights[0] * gains[word, chosen[0]] >= weights[1] * gains[word, chosen[1]]
            weights[1 if is_step else 0] *= _LESSER
            for slot in range(4):
                scores[at] += weights[slot] * gains[word, chosen[slot]]
    return namers, columns, factors, counts, scores


@kernel
def _returns(route: Ints, step: int, opposite: Ints) -> bool:
    return bool(0 < step < MOST_STEPS and route[step] == opposite[route[step - 1]])


@kernel
def _both(step: float, kind: float) -> float:
    return max(step, kind) + _LESSER * min(step, kind)


@kernel
def _best_words(lifts: Floats, best: Ints) -> int:
    """Fills `best` from its second place on, and returns how much of it is in use."""
    size = 1
    for word in range(len(lifts)):
        if lifts[word] > 0 and size < len(best):
            best[size], size = word, size + 1
        elif lifts[word] > 0:
            worst = 1
            for place in range(2, size):
                worst = place if lifts[best[place]] < lifts[best[worst]] else worst
            best[worst] = word if lifts[word] > lifts[best[worst]] else best[worst]
    return size


@kernel
def _leaned(
    route: Ints, length: int, namers: Ints, traits: Ints, own: Ints, back: int,
    step_columns: Ints, opposite: Ints, leanings: Floats, counts: Floats,
) -> float:  # fmt: skip
    """Fills `counts`, and returns what they add to the score."""
    counts[:] = 0
    counts[_STEP] = length
    for step in range(length):
        word = namers[step]
        if word == NOBODY:
            counts[_RETURN] += _returns(route, step, opposite) and namers[step - 1] != NOBODY
            continue
        counts[_LEADING] += traits[word, _LEADS] and step == length - 1
        counts[_OWNED] += traits[word, _IS_OWNED] and (step == 0 or namers[step - 1] != word)
        for earlier in range(step):
            other = namers[earlier]
            if other in (NOBODY, word) or back in (own[word, step], own[other, earlier]):
                continue
            if traits[word, _TURN] < traits[other, _TURN]:
                is_one_side = traits[word, _IS_BEFORE] == traits[other, _IS_BEFORE]
                counts[_SWAPPED if is_one_side else _CROSSED] += 1
            if abs(traits[word, _PLACE] - traits[other, _PLACE]) == 1:
                column = step_columns[route[step]]
                counts[_REPEATED] += column in (
                    step_columns[route[earlier]],
                    step_columns[opposite[route[earlier]]],
                )
    total = 0.0
    for at in range(_LEANINGS):
        total += counts[at] * leanings[at]
    return total
