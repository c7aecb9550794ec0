"""Scores every start and route that a question could mean, and builds the best few."""

import heapq
from collections.abc import Collection, Iterator, Sequence
from itertools import count
from typing import NamedTuple

import numpy as np

from whyrank.analytics.questions.alignment import NOBODY, Alignment, aligned, traits_of
from whyrank.analytics.questions.grammar import Cue
from whyrank.analytics.questions.question import Call, Link, Question, steps_over
from whyrank.analytics.questions.routes import Routes, RouteTable
from whyrank.analytics.questions.scene import Attempt, Scene, Side
from whyrank.analytics.questions.things import Thing
from whyrank.analytics.questions.vocabulary import CLEAR
from whyrank.analytics.questions.words import ASKING
from whyrank.errors import UsageError
from whyrank.graph.arrays import Floats, Ints
from whyrank.graph.paths.automaton import step_of

# A route that reaches nothing loses this much: less than a word's stem gains, and more than a guess.
_EMPTY = 2.5
# Routes this close are one, as far as no word tells them apart.
_TIE = 0.2
# Readings this far behind the best are not offered, and only so many are built.
_BEHIND, _MOST_OFFERED, _MOST_BUILT = 2.5, 3, 12
_VARIANTS, _LINK_STEPS = 6, 2


class Read(NamedTuple):
    """It `is_sure` if it accounts for the words. It `is_bare` if they only ask for a type."""

    question: Question
    score: float
    is_sure: bool
    is_bare: bool


class _Scored(NamedTuple):
    """The routes from one thing."""

    thing: Thing
    cues: Sequence[Cue]
    gains: Floats
    routes: Routes
    alignment: Alignment


def questions(scene: Scene, types: Collection[int] = ()) -> list[Read]:
    """The best first. Their routes end at one of the `types`, if any are given."""
    return _Reader(scene, types).best() if scene.mentions else []


class _Reader:
    def __init__(self, scene: Scene, types: Collection[int]) -> None:
        self.scene, self.graph, self.types = scene, scene.graph, list(types)
        self.table, self.vocabulary = RouteTable.of(scene.graph), scene.vocabulary
        self.leanings = scene.graph.profile.lexicon.leanings
        self._sides: dict[int, list[_Scored]] = {}

    def best(self) -> list[Read]:
        """A score only falls as a reading is built, so the best is found without building all."""
        found, seen = list[Read](), set[object]()
        ranked = heapq.merge(*self._ranked(), key=lambda each: -each[0])
        for _, (ceiling, attempt, scored, row) in zip(range(_MOST_BUILT), ranked, strict=False):
            if found and ceiling < max(read.score for read in found) - _BEHIND:
                break
            steps = self._with_ties(scored, row)
            if (key := (scored.thing.span, scored.thing.label, scored.thing.type, steps)) not in seen:
                seen.add(key)
                found += self._built(attempt, scored, row, steps, ceiling)
            if len(found) >= _MOST_OFFERED and sorted(r.score for r in found)[-_MOST_OFFERED] >= ceiling:
                break
        found.sort(key=lambda read: -read.score)
        others = [r for r in found[1:] if len(r.question.stops[-1]) and r.score > found[0].score - _BEHIND]
        return [*found[:1], *others][:_MOST_OFFERED]

    def _ranked(self) -> Iterator[list[tuple[float, Attempt, _Scored, int]]]:
        for attempt in self.scene.attempts():
            gains = self._gains(attempt.cues)
            for thing in attempt.mention[: None if attempt.mention[0].kind == "all" else _VARIANTS]:
                scored = self._scored(thing, attempt.cues, gains)
                routes, scores = scored.routes, scored.alignment.scores + self.leanings.spelling * thing.credit
                lengths = routes.lengths
                is_possible = lengths == 0 if thing.kind == "all" else np.ones(len(scores), bool)
                if self.types:
                    is_possible &= np.isin(routes.types[np.arange(len(scores)), lengths], self.types)
                # A name alone answers only for its properties, and a topic only under a condition.
                is_possible[0] &= bool(self._shown(attempt.cues, thing.type)) or thing.kind == "value" or (not thing.is_name and bool(attempt.sides))
                for side in attempt.sides:
                    scores = scores + self._worth(side, routes)
                rows = np.flatnonzero(is_possible & np.isfinite(scores))
                # Of two that the words leave open, the commoner relationships are likelier.
                sizes = np.r_[np.log(self.vocabulary.sizes[self.vocabulary.columns] / self.vocabulary.sizes.max(initial=1)), 0]
                scores = scores[rows] + 0.01 * sizes[routes.channels[rows]].sum(axis=1)
                best = np.argsort(-scores, kind="stable")[:_MOST_BUILT].tolist()
                yield [(float(scores[at]), attempt, scored, int(rows[at])) for at in best]

    def _gains(self, cues: Sequence[Cue]) -> Floats:
        """A word for a property also calls for the types that have it."""
        gains, facts = self.scene.gains(cues), self.scene.facts
        if facts and facts.properties:
            columns = self.vocabulary.first_type + np.array([p.type for p in facts.properties])
            for row, cue in zip(gains, cues, strict=True):
                np.maximum.at(row, columns, self.scene.property_gains(cue))
        return gains

    def _scored(self, thing: Thing, cues: Sequence[Cue], gains: Floats) -> _Scored:
        vocabulary, favour = self.vocabulary, None
        if self.table.is_wide(thing.type):
            most = gains.max(axis=0, initial=0)
            favour = np.maximum(most[vocabulary.columns], most[vocabulary.columns[vocabulary.opposite]])
            favour += 0.3 * most[vocabulary.first_type + np.c_[self.table.givers, self.table.receivers]].sum(axis=1)
            favour += 1e-3 * np.log(vocabulary.sizes[vocabulary.columns])
        routes = self.table.from_type(thing.type, favour)
        traits = traits_of(cues, [bool(self._properties(cue)) for cue in cues])
        return _Scored(thing, cues, gains, routes, aligned(routes, traits, gains, np.array(self.leanings), vocabulary))

    def _properties(self, cue: Cue) -> list[tuple[int, str]]:
        """The types and names of those that the word more likely asks for than for a step."""
        if not (facts := self.scene.facts) or not facts.properties:
            return []
        gains = self.scene.property_gains(cue)
        least = max(CLEAR, gains.max() - _TIE, self.scene.calls(cue).gains.max())
        return [(facts.properties[at].type, facts.properties[at].name) for at in np.flatnonzero(gains >= least)]

    def _shown(self, cues: Sequence[Cue], end: int) -> list[Call]:
        calls = [Call(c.word.text, name, "stem") for c in cues for code, name in self._properties(c) if code == end]
        return [call for call in calls if call.word != "when"] or calls

    def _side_routes(self, side: Side) -> list[_Scored]:
        """Each variant's routes, with its credit in their scores."""
        if id(side) not in self._sides:
            gains, found = self.scene.gains(side.cues), []
            for thing in side.mention[:_VARIANTS]:
                scored = self._scored(thing, side.cues, gains)
                scores, lengths = scored.alignment.scores, scored.routes.lengths
                scores += self.leanings.spelling * thing.credit
                is_year = thing.condition.startswith("name ")
                scores[lengths > (_LINK_STEPS if not thing.condition else is_year)] = -np.inf
                # A name is seldom given to pick itself out of the answers.
                scores[0] -= 3 * (thing.is_name and not side.is_negated)
                found.append(scored)
            self._sides[id(side)] = found
        return self._sides[id(side)]

    def _worth(self, side: Side, routes: Routes) -> Floats:
        """For each route, the most that the side can add at one of its stops."""
        by_type = np.full(len(self.graph.schema.node_types) + 1, -np.inf)
        for scored in self._side_routes(side):
            ends = scored.routes.types[np.arange(len(scored.routes.types)), scored.routes.lengths]
            np.maximum.at(by_type, ends, scored.alignment.scores)
        if side.follows:
            return np.full(len(routes.types), by_type.max())
        return np.asarray(by_type[routes.types].max(axis=1))

    def _with_ties(self, scored: _Scored, row: int) -> tuple[tuple[int, ...], ...]:
        """The route's channels, and at each step those that do as well."""
        channels, types = scored.routes
        scores, namers, own = scored.alignment.scores, scored.alignment.namers[row], channels[row]
        tied = np.flatnonzero(np.abs(scores - scores[row]) <= _TIE)
        tied = tied[((channels[tied] >= 0) == (own >= 0)).all(axis=1)]
        columns = np.r_[self.vocabulary.columns, -1]
        is_clear = np.array([
            word != NOBODY and scored.alignment.columns[row, word, 0] < self.vocabulary.first_type and scored.gains[word, scored.alignment.columns[row, word, 0]] > 0.5
            for word in namers.tolist()
        ])  # fmt: skip
        is_alike = np.where(is_clear, columns[channels[tied]] == columns[own], (types[tied] == types[row])[:, 1:])
        alike = channels[tied[is_alike.all(axis=1)]]
        return tuple(tuple(sorted(set(alike[:, step].tolist()))) for step in np.flatnonzero(own >= 0))

    def _built(
        self, attempt: Attempt, scored: _Scored, row: int, channels: Sequence[Sequence[int]], score: float
    ) -> list[Read]:
        graph, stops = self.graph, scored.routes.types[row, : len(channels) + 1]
        steps, nouns = steps_over(graph, channels), self._nouns(scored, row, stops)
        earned = [self._earned(scored, row)]
        links: dict[range, Link] = {}
        for side in attempt.sides:
            leader = links.get(side.follows) if side.follows else None
            if side.follows == scored.thing.span and steps:
                stop = min((at for _, at in nouns if at), default=len(steps))
                leader = Link(scored.thing, steps[:stop], stop, False)
            alike = [t for t in side.mention if leader and (t.type, t.kind == "value") == (leader.thing.type, leader.thing.kind == "value")]
            if leader and alike and not all(c.word.is_filler for c in side.cues) is False:
                is_negated = side.is_negated or (leader.is_negated and not any(c.word.text == "but" for c in side.cues))
                links[side.mention[0].span] = leader._replace(thing=alike[0], is_negated=is_negated)
            elif linked := self._linked(side, stops, nouns, scored.thing):
                links[side.mention[0].span], own = linked
                earned.append(own)
            else:
                return []
        shown = self._shown(scored.cues, int(stops[-1]))
        asked = {call.word for call in shown}
        words = [(cue, gain, call) for each in earned for cue, gain, call in each]
        content = [(cue, CLEAR if cue.word.text in asked else gain) for cue, gain, _ in words if not cue.word.is_filler and not (self.scene.calls(cue).source == "training" or self.vocabulary.is_returning(cue.word.text))]
        calls = [call for cue, gain, call in words if call and cue.word.text not in asked and gain >= (CLEAR if cue.word.is_filler else CLEAR / 2) and cue.word.text not in ASKING]
        tested = [link.thing for link in links.values() if link.stop == len(steps) and not link.steps] + [scored.thing] * (not steps)
        question = Question(
            graph, scored.thing, steps, tuple(links.values()), tuple(dict.fromkeys(call.name for call in shown)),
            (*calls, *shown), tuple(cue.word.chunk for cue, gain in content if gain < CLEAR / 2), bool(self.scene.model),
        )  # fmt: skip
        try:
            is_empty = not len(question.stops[-1])
        except UsageError:  # The sample misjudged a property's values.
            return []
        missing = sum((1 - min(gain / CLEAR, 1)) * (1 + 2 * cue.word.is_capital) for cue, gain in content)
        clear = [cue for cue, gain, call in words if call and gain >= CLEAR / 2 and (cue.word.text not in ASKING or self.scene.calls(cue).source == "training")]
        is_named = any(call and not call.name.startswith(":") and gain >= (CLEAR if cue.word.is_filler else CLEAR / 2) for cue, gain, call in words)
        is_open = any(len(step.channels) > 1 for step in steps)
        has_value = any(thing.kind == "value" for thing in [scored.thing, *(link.thing for link in links.values())])
        is_asked_for = self.scene.is_asked and any(gain >= CLEAR for _, gain, _ in words)
        allowed = 0.5 if not self.scene.is_asked else max(1.0, len(clear) / 2) if is_named or not is_open else 0.5
        is_vague = scored.thing.kind == "topic" and not (is_named or has_value or links)
        is_sure = missing <= allowed and bool(clear or has_value or shown or is_asked_for) and not is_vague
        is_bare = len(clear) <= 1 and not (is_named or has_value or shown)
        return [Read(question, score - _EMPTY * is_empty, is_sure, is_bare)]

    def _nouns(self, scored: _Scored, row: int, stops: Ints) -> list[tuple[int, int]]:
        """The place of each word for a type, and the stop that it stands for."""
        found, last = [], len(stops) - 1
        for cue, gains in zip(scored.cues, scored.gains, strict=True):
            own = gains[self.vocabulary.first_type + stops]
            if own.max() >= CLEAR and not (cue.word.is_filler or cue.is_verb):
                fitting = np.flatnonzero(own == own.max()).tolist()
                inner = [stop for stop in fitting if 0 < stop < last]
                found.append((cue.place, fitting[-1] if cue.asks or not inner else inner[0]))
        return found

    def _linked(
        self, side: Side, stops: Ints, nouns: list[tuple[int, int]], start: Thing
    ) -> tuple[Link, list[tuple[Cue, float, Call | None]]] | None:
        """It belongs to the nearest noun before it, or else to the answers, if it can."""
        place = side.mention[0].span.start
        nearest = max(((at < place, -abs(at - place), stop) for at, stop in nouns), default=(0, 0, len(stops) - 1))[2]
        options = []
        for scored, number in zip(self._side_routes(side), count()):
            ends = scored.routes.types[np.arange(len(scored.routes.types)), scored.routes.lengths]
            for stop, code in enumerate(stops.tolist()):
                scores = np.where(ends == code, scored.alignment.scores, -np.inf)
                row = int(scores.argmax())
                lean = 1.5 * (stop == nearest) + 0.1 * stop - 4 * (stop == 0 and start.is_name and len(stops) > 1)
                options.append((scores[row] + lean, -number, stop, row))
        score, number, stop, row = max(options)
        if not np.isfinite(score):
            return None
        scored = self._side_routes(side)[-number]
        steps = steps_over(self.graph, self._with_ties(scored, row))
        return Link(scored.thing, steps, stop, side.is_negated), self._earned(scored, row)

    def _earned(self, scored: _Scored, row: int) -> list[tuple[Cue, float, Call | None]]:
        """For each word, its greatest gain on the route, and what for."""
        found, schema, alignment = [], self.graph.schema, scored.alignment
        namers = alignment.namers[row].tolist()
        for at, (cue, gains) in enumerate(zip(scored.cues, scored.gains, strict=True)):
            columns, factors = alignment.columns[row, at, :3], alignment.factors[row, at, :3]
            own = gains[columns] * (factors > 0)
            column, call = int(columns[own.argmax()]), None
            if own.max() > 0:
                name = self.vocabulary.keys[column]
                if column < self.vocabulary.first_type:
                    name = self.vocabulary.steps[column].name
                    name = step_of(schema.channels[scored.routes.channels[row, namers.index(at)]], schema) if at in namers else name
                call = Call(cue.word.text, name, self.scene.calls(cue).source)
            found.append((cue, float(own.max()), call))
        return found
