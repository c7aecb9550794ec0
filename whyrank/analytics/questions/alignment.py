"""Scores routes against a question's words: each step takes the word that names it best."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from whyrank.analytics.questions.language.grammar import Cue
from whyrank.analytics.questions.language.vocabulary import CLEAR, Vocabulary
from whyrank.analytics.questions.language.words import ASKING
from whyrank.analytics.questions.routes import MOST_STEPS, Routes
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
FIXED = [_STEP, _RETURN]  # The leanings that training leaves as they are.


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


class _Tables(NamedTuple):
    traits: Ints
    gains: Floats
    leanings: Floats
    step_columns: Ints
    opposite: Ints
    first_type: int
    back: int  # The column of BACK. That of TWICE follows it.


def aligned(
    routes: Routes, traits: Ints, gains: Floats, leanings: Floats, vocabulary: Vocabulary
) -> Alignment:
    """`gains` has a row for each cue, and a column for each of the vocabulary."""
    count, words = len(routes.lengths), len(traits)
    found = Alignment(
        np.full((count, MOST_STEPS), NOBODY), np.zeros((count, words, 4), np.int64),
        np.zeros((count, words, 4)), np.zeros((count, _LEANINGS)), np.zeros(count),
    )  # fmt: skip
    layout = vocabulary.columns, vocabulary.opposite, vocabulary.first_type, vocabulary.back
    scratch = np.zeros((words, MOST_STEPS), np.int64), np.zeros((words, MOST_STEPS))
    _align(routes, _Tables(traits, gains, leanings, *layout), found, *scratch)
    return found


@kernel
def _align(routes: Routes, tables: _Tables, found: Alignment, own: Ints, lifts: Floats) -> None:
    """For a cue and a step, `own` has the column, and `lifts` what naming the step would add."""
    gains = tables.gains
    for at in range(len(routes.lengths)):
        route, length = routes.channels[at], routes.lengths[at]
        namers, columns, factors = found.namers[at], found.columns[at], found.factors[at]
        _without_naming(route, routes.types[at], length, tables, own, lifts, columns, factors)
        _choose_namers(route, length, tables, own, lifts, namers, found.counts[at])
        found.scores[at] = _leaned(route, length, namers, tables, own, found.counts[at])
        for step in range(length):
            word = namers[step]
            if word != NOBODY and step and namers[step - 1] == word:
                factors[word, 3] = 1
            elif word != NOBODY:
                columns[word, 0], factors[word, 0] = own[word, step], 1
        for word in range(len(gains)):
            as_step = factors[word, 0] * gains[word, columns[word, 0]]
            is_step = as_step >= factors[word, 1] * gains[word, columns[word, 1]]
            factors[word, 1 if is_step else 0] *= _LESSER
            for slot in range(4):
                found.scores[at] += factors[word, slot] * gains[word, columns[word, slot]]


@kernel
def _without_naming(
    route: Ints, types: Ints, length: int, tables: _Tables, own: Ints, lifts: Floats,
    columns: Ints, factors: Floats,
) -> None:  # fmt: skip
    """What each word gains if it names no step."""
    traits, gains, _, step_columns, opposite, first_type, back = tables
    for word in range(len(gains)):
        echo = kind = 0.0
        first = max(traits[word, _INSET], traits[word, _IS_OWNED])  # Ann's manager is not Ann.
        for stop in range(first, length + 1 - traits[word, _INSET]):
            if gains[word, first_type + types[stop]] > kind:
                columns[word, 1] = first_type + types[stop]
                kind = gains[word, columns[word, 1]]
        for step in range(length):
            channel = opposite[route[step]] if traits[word, _IS_SUBJECT] else route[step]
            column = step_columns[channel]
            is_return = _returns(route, step, opposite) or _returns(route, step + 1, opposite)
            own[word, step] = (
                back if is_return and gains[word, back] > gains[word, column] else column
            )
            if gains[word, own[word, step]] > echo:
                columns[word, 0], echo = own[word, step], gains[word, own[word, step]]
        for step in range(length):
            lifts[word, step] = _both(gains[word, own[word, step]], kind) - _both(
                _ECHO * echo, kind
            )
        columns[word, 2], columns[word, 3] = first_type + types[length], back + 1
        factors[word, 0], factors[word, 1] = _ECHO * (echo > 0), kind > 0
        factors[word, 2] = traits[word, _ASKS]


@kernel
def _choose_namers(
    route: Ints, length: int, tables: _Tables, own: Ints, lifts: Floats, namers: Ints,
    counts: Floats,
) -> None:  # fmt: skip
    """Tries the few best words for each step. A word names one, or the same one twice in a row."""
    tried, trial = np.full((MOST_STEPS, _TRIED + 1), NOBODY), np.full(MOST_STEPS, NOBODY)
    sizes, best = np.ones(MOST_STEPS, np.int64), -np.inf
    for step in range(length):
        sizes[step] = _best_words(lifts[:, step], tried[step])
    for number in range(sizes[0] * sizes[1] * sizes[2]):
        total, rest = 0.0, number
        for step in range(length):
            word = trial[step] = tried[step, rest % sizes[step]]
            rest //= sizes[step]
            is_again = step > 0 and trial[step - 1] == word
            if word == NOBODY:
                continue
            if (step > 1 and trial[0] == word) or (is_again and route[step - 1] != route[step]):
                total = -np.inf
            else:
                total += tables.gains[word, tables.back + 1] if is_again else lifts[word, step]
        if total > -np.inf:
            total += _leaned(route, length, trial, tables, own, counts)
        if total > best:
            best = total
            for step in range(length):
                namers[step] = trial[step]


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
    route: Ints, length: int, namers: Ints, tables: _Tables, own: Ints, counts: Floats
) -> float:
    """Fills `counts`, and returns what they add to the score."""
    traits, gains, leanings, step_columns, opposite, _, back = tables
    counts[:] = 0
    counts[_STEP] = length
    for step in range(length):
        word = namers[step]
        if word == NOBODY:
            counts[_RETURN] += _returns(route, step, opposite) and namers[step - 1] != NOBODY
            continue
        sureness = min(gains[word, own[word, step]] / CLEAR, 1.0)
        counts[_LEADING] += sureness * traits[word, _LEADS] * (step == length - 1)
        counts[_OWNED] += (
            sureness * traits[word, _IS_OWNED] * (step == 0 or namers[step - 1] != word)
        )
        for earlier in range(step):
            other = namers[earlier]
            if other in (NOBODY, word) or back in (own[word, step], own[other, earlier]):
                continue
            if traits[word, _TURN] < traits[other, _TURN]:
                is_one_side = traits[word, _IS_BEFORE] == traits[other, _IS_BEFORE]
                counts[_SWAPPED if is_one_side else _CROSSED] += 1
            if abs(traits[word, _PLACE] - traits[other, _PLACE]) == 1:
                alike = step_columns[route[earlier]], step_columns[opposite[route[earlier]]]
                counts[_REPEATED] += step_columns[route[step]] in alike
    total = 0.0
    for at in range(_LEANINGS):
        total += counts[at] * leanings[at]
    return total


@kernel
def _returns(route: Ints, step: int, opposite: Ints) -> bool:
    return bool(0 < step < MOST_STEPS and route[step] == opposite[route[step - 1]])


@kernel
def _both(step: float, kind: float) -> float:
    return max(step, kind) + _LESSER * min(step, kind)
