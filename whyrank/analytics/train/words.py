"""Learns from questions and their answers which words call for which steps.

No route is given. Those whose ends best match a question's answers all count as right, and their
summed likelihood is raised by gradient steps, through the word that best names each step.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from whyrank.analytics.evaluate.cases import Case
from whyrank.analytics.questions import things
from whyrank.analytics.questions.alignment import FIXED, SPELLING, aligned, traits_of
from whyrank.analytics.questions.language import grammar, meaning
from whyrank.analytics.questions.language.grammar import Cue
from whyrank.analytics.questions.language.vocabulary import STEP, Vocabulary
from whyrank.analytics.questions.language.words import ASKING, AUXILIARIES, stem
from whyrank.analytics.questions.mentions import may_be_a_question
from whyrank.analytics.questions.routes import MOST_STEPS, Routes, RouteTable
from whyrank.analytics.questions.scene import Scene
from whyrank.graph.arrays import Floats, Ints, Mask
from whyrank.graph.arrays.indexing import places_in
from whyrank.graph.arrays.steps import by_channel
from whyrank.graph.graph import Graph
from whyrank.graph.hierarchy import hierarchy_channels, with_kinds
from whyrank.graph.lexicon import Leanings, Lexicon

# A question teaches if some route's ends and its answers have this much in common (Jaccard).
_LEAST_FIT = 0.3
# They are in questions of every kind, so what a few examples taught of them would harm the others.
_UNLEARNED = (AUXILIARIES | ASKING | {"the", "a", "an", "of"}) - {
    "do",
    "how",
    "when",
    "where",
    "why",
}
_MOST_STARTS, _MOST_ROUTES = 5, 400
# A walk goes on from no more nodes than this, or than ten times the answers.
_WIDEST = 2000
_PASSES, _LEAST_STEPS, _RATE, _LEANING_RATE = 10, 1500, 0.8, 0.2
# How hard a gain is drawn back to what stem and meaning say, and the least that is stored.
_PULL, _LEAST_GAIN = 0.002, 0.2


class _Start(NamedTuple):
    """The routes that lead anywhere from one name in a question."""

    credit: float
    cues: list[Cue]
    priors: Floats
    routes: Routes
    fits: Floats


class Lesson(NamedTuple):
    starts: list[_Start]
    is_right: Mask  # For the routes of all its starts, in turn.


def lesson_of(graph: Graph, case: Case) -> Lesson | None:
    """None where the query is no name among other words, or no route leads to its answers."""
    scene = Scene(graph, graph.corpus(), case.text)
    is_list = "," in case.text and not scene.is_asked
    scene.is_asked, answers = True, np.array([n for n, grade in case.grades.items() if grade > 0])
    if is_list or not (may_be_a_question(scene) and len(answers)):
        return None
    names = sorted([*things.names(scene), *things.keys(scene)], key=lambda thing: -thing.credit)
    names = [thing for thing in names if thing.credit > names[0].credit - 1.5 * STEP]
    walked = [(thing, *_routes(graph, thing, answers)) for thing in names[:_MOST_STARTS]]
    if (best := max((fits.max(initial=0) for _, _, fits in walked), default=0)) < _LEAST_FIT:
        return None
    scene.model, starts = meaning.model(), []
    for thing, routes, fits in walked:
        free = [at for at in range(len(scene.words)) if at not in thing.span]
        cues = grammar.cues(scene.words, thing.span, free, True)
        priors = np.array([scene.calls(cue).gains for cue in cues])
        starts += [_Start(thing.credit, cues, priors, routes, fits)] if cues and len(fits) else []
    is_right = np.concatenate([[], *(start.fits for start in starts)]) >= 0.9 * best
    return Lesson(starts, is_right) if is_right.any() else None


def learned(graph: Graph, lessons: Sequence[Lesson], seed: int) -> Lexicon:
    """On top of the profile's."""
    vocabulary, known = Vocabulary.of(graph), graph.profile.lexicon
    spellings, priors = _words(lessons, vocabulary)
    rows = {word: row for row, word in enumerate(spellings)}
    lifts, is_seen = _associations(lessons, rows, vocabulary)
    # The model's guess at a step is dropped if no right route bears it out.
    has_stem = np.array(list(map(vocabulary.has, spellings.values())), bool)
    priors[:, : vocabulary.first_type] *= is_seen | has_stem[:, None]
    gains, usual = np.maximum(priors, lifts), np.array(Leanings())
    leanings, may_change = usual.copy(), np.ones(gains.shape, bool)
    # A verb, or a noun with an owner, stands for a step, even if a type would fit the examples.
    usages = Counter((_key(c), c.usage == "open") for s, _ in map(_right, lessons) for c in s.cues)
    is_open = [usages[key, True] >= usages[key, False] for key in rows]
    may_change[:, vocabulary.first_type : vocabulary.back] = np.array(is_open)[:, None]
    # Of the squares of all slopes so far, by which each step is scaled (AdaGrad).
    sums, leaning_sums = np.full(gains.shape, 0.1), np.ones(len(leanings))
    prepared = [_Prepared(lesson, rows, vocabulary) for lesson in lessons]
    random = np.random.default_rng(seed)
    for _ in range(max(_PASSES, _LEAST_STEPS // len(lessons))):
        for each in map(prepared.__getitem__, random.permutation(len(lessons))):
            slopes, leaning_slopes = each.slopes(gains, leanings)
            slopes *= may_change[each.rows]
            slopes -= _PULL * (gains[each.rows] - priors[each.rows])
            sums[each.rows] += slopes**2
            gains[each.rows] = np.maximum(
                gains[each.rows] + _RATE * slopes / np.sqrt(sums[each.rows]), 1e-3
            )
            # A step keeps its cost, or words that no question had could not pay for one.
            leaning_slopes[FIXED] = 0
            leaning_slopes -= _PULL * (leanings - usual)
            leaning_sums += leaning_slopes**2
            leanings += _LEANING_RATE * leaning_slopes / np.sqrt(leaning_sums)
    calls = {word: own for word, own in known.calls.items() if stem(word) not in rows}
    for word, row in zip(spellings.values(), gains.round(2).tolist(), strict=True):
        calls[word] = {k: g for k, g in zip(vocabulary.keys, row, strict=True) if g >= _LEAST_GAIN}
    return Lexicon(dict(sorted(calls.items())), Leanings(*leanings.round(2).tolist()))


class _Prepared:
    def __init__(self, lesson: Lesson, rows: dict[str, int], vocabulary: Vocabulary) -> None:
        self.lesson, self.vocabulary = lesson, vocabulary
        # A word that is not learned is in no row, and keeps its prior.
        own = [np.array([rows.get(_key(cue), -1) for cue in start.cues]) for start in lesson.starts]
        self.rows = np.setdiff1d(np.concatenate(own), -1)
        self._places = [
            np.where(each < 0, len(self.rows), self.rows.searchsorted(each)) for each in own
        ]
        self._fixed = [
            start.priors * (each < 0)[:, None]
            for start, each in zip(lesson.starts, own, strict=True)
        ]
        self._traits = [traits_of(start.cues, [False] * len(start.cues)) for start in lesson.starts]

    def slopes(self, gains: Floats, leanings: Floats) -> tuple[Floats, Floats]:
        """Of the logarithm of the right routes' likelihood."""
        table, starts = np.vstack([gains[self.rows], np.zeros(gains.shape[1])]), self.lesson.starts
        alignments = [
            aligned(start.routes, traits, table[places] + fixed, leanings, self.vocabulary)
            for start, traits, places, fixed in zip(
                starts, self._traits, self._places, self._fixed, strict=True
            )
        ]
        scores = np.concatenate(
            [
                a.scores + leanings[SPELLING] * s.credit
                for a, s in zip(alignments, starts, strict=True)
            ]
        )
        pulls = _softmax(np.where(self.lesson.is_right, scores, -np.inf)) - _softmax(scores)
        by_start = np.split(pulls, np.cumsum([len(each.scores) for each in alignments])[:-1])
        slopes, leaning_slopes = np.zeros(table.size), np.zeros(len(leanings))
        for start, each, places, pull in zip(
            starts, alignments, self._places, by_start, strict=True
        ):
            cells = places[:, None] * table.shape[1] + each.columns
            slopes += np.bincount(
                cells.ravel(), (each.factors * pull[:, None, None]).ravel(), table.size
            )
            leaning_slopes += pull @ each.counts
            leaning_slopes[SPELLING] += pull.sum() * start.credit / STEP
        return slopes.reshape(table.shape)[:-1], leaning_slopes


def _routes(graph: Graph, thing: things.Thing, answers: Ints) -> tuple[Routes, Floats]:
    """Those that fit the answers best, and else the shortest, with how well each fits."""
    assert thing.nodes is not None
    subject, widest = thing.nodes, max(_WIDEST, 10 * len(answers))
    is_answer = np.zeros(graph.node_count, bool)
    is_answer[answers] = True
    answer_count = len(np.setdiff1d(answers, subject))
    is_hierarchy = hierarchy_channels(graph.schema)
    of_kinds = dict(by_channel(graph.adjacency, with_kinds(graph, subject)))

    def walks(route: tuple[int, ...], nodes: Ints) -> Iterator[tuple[tuple[int, ...], float]]:
        for channel, reached in by_channel(graph.adjacency, nodes):
            if not route and not is_hierarchy[channel]:
                reached = of_kinds[channel]
            if len(ends := reached[~places_in(subject, reached)[1]]):
                hits = np.count_nonzero(is_answer[ends])
                yield (*route, channel), hits / (len(ends) + answer_count - hits)
            if len(route) + 1 < MOST_STEPS and len(reached) <= widest:
                yield from walks((*route, channel), ends if len(ends) else reached)

    found = sorted(walks((), subject), key=lambda walk: (-walk[1], len(walk[0])))[:_MOST_ROUTES]
    channels = np.array([(*route, -1, -1)[:MOST_STEPS] for route, _ in found], np.int64)
    routes = RouteTable.of(graph).of_channels(thing.type, channels.reshape(-1, MOST_STEPS))
    return routes, np.array([fit for _, fit in found])


def _key(cue: Cue) -> str:
    return "" if cue.word.is_capital or cue.word.text in _UNLEARNED else stem(cue.word.text)


def _right(lesson: Lesson) -> tuple[_Start, Mask]:
    """The likeliest start that has right routes, and which those are."""
    masks = np.split(lesson.is_right, np.cumsum([len(start.fits) for start in lesson.starts])[:-1])
    return next(
        (start, mask) for start, mask in zip(lesson.starts, masks, strict=True) if mask.any()
    )


def _words(lessons: Sequence[Lesson], vocabulary: Vocabulary) -> tuple[dict[str, str], Floats]:
    """By stem, the commonest spelling. For each, what it calls for before training."""
    counts, rows = Counter[str](), defaultdict[str, list[Floats]](list)
    for start, _ in map(_right, lessons):
        for cue, prior in zip(start.cues, start.priors, strict=True):
            if key := _key(cue):
                counts[cue.word.text] += 1
                rows[key].append(prior)
    spellings = {stem(word): word for word, _ in reversed(counts.most_common())}
    priors = [np.mean(rows[key], axis=0) for key in spellings]
    return spellings, np.array(priors).reshape(-1, len(vocabulary.keys))


def _associations(
    lessons: Sequence[Lesson], rows: dict[str, int], vocabulary: Vocabulary
) -> tuple[Floats, Mask]:
    """By how much more often a right route has a step, given the word, and whether one ever has."""
    width = len(vocabulary.keys)
    together, counts, overall = np.zeros((len(rows), width)), np.zeros(len(rows)), np.zeros(width)
    for start, is_right in map(_right, lessons):
        lengths = start.routes.lengths
        channels = start.routes.channels[is_right & (lengths == lengths[is_right].min())]
        has = np.zeros((2, len(channels), width))
        which, steps = np.nonzero(channels >= 0)
        has[0, which, vocabulary.columns[channels[which, steps]]] = 1
        has[1, which, vocabulary.columns[vocabulary.opposite[channels[which, steps]]]] = 1
        overall += has[0].mean(axis=0)
        for row, cue in {rows[key]: cue for cue in start.cues if (key := _key(cue))}.items():
            together[row] += has[int(cue.role == "subject")].mean(axis=0)
            counts[row] += 1
    usual = overall / len(lessons)
    lift = (together - counts[:, None] * usual) / ((counts[:, None] + 1) * (1.05 - usual))
    guess = np.maximum(0.6 * STEP * np.maximum(lift, 0) ** 2, 1e-3)
    return guess, together[:, : vocabulary.first_type] > 0


def _softmax(scores: Floats) -> Floats:
    weights = np.exp(scores - scores.max())
    return np.asarray(weights / weights.sum())
