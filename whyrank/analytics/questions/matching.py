"""The routes from one thing, scored against the words that go with it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from whyrank.analytics.questions.alignment import NOBODY, aligned, traits_of
from whyrank.analytics.questions.language.grammar import Cue
from whyrank.analytics.questions.language.vocabulary import CLEAR
from whyrank.analytics.questions.question import Call, Step, steps_over
from whyrank.analytics.questions.routes import RouteTable
from whyrank.analytics.questions.scene import Scene
from whyrank.analytics.questions.things import Thing
from whyrank.graph.arrays import Floats
from whyrank.graph.paths.automaton import step_of

# Routes that score this close are one, as far as no word tells them apart.
_TIE = 0.1
# Of two namesakes the better known is likelier: this much for e times the edges.
_FAME = 0.15


class Earned(NamedTuple):
    """What a word stands for on a route, if anything, and what it gains by that."""

    cue: Cue
    gain: float
    call: Call | None
    is_step: bool


class Wording:
    """Cues, with what each calls for. A property's word calls for the types that have it."""

    def __init__(self, scene: Scene, cues: Sequence[Cue]) -> None:
        self.scene, self.cues, rows = scene, cues, [scene.calls(cue).gains for cue in cues]
        self.gains = np.array(rows).reshape(-1, len(scene.vocabulary.keys))
        self.properties = [scene.properties_named(cue) for cue in cues]
        for row, named in zip(self.gains, self.properties, strict=True):
            for each, gain in named:
                column = scene.vocabulary.first_type + each.type
                row[column] = max(row[column], gain)
        self.traits = traits_of(cues, list(map(bool, self.properties)))

    def shown(self, end: int) -> list[Call]:
        """The properties of this type that the words ask for: all of them, or else "when"."""
        named = [
            (cue.word.text, [each.name for each, _ in properties if each.type == end])
            for cue, properties in zip(self.cues, self.properties, strict=True)
        ]
        common = set.intersection(*[set(names) for _, names in named if names] or [set()])
        facts = self.scene.facts
        return [
            Call(
                word,
                name,
                "property",
                "stem" if facts and facts.has(word) else "meaning",
            )
            for word, names in named
            for name in names
            if name in common or not (common or word == "when")
        ]

    def favour(self, table: RouteTable) -> Floats:
        """By channel: what its name and the types at its ends gain, and else how common it is."""
        vocabulary, most = self.scene.vocabulary, self.gains.max(axis=0, initial=0)
        own, types = (
            vocabulary.columns,
            vocabulary.first_type + np.c_[table.givers, table.receivers],
        )
        named = np.maximum(most[own], most[own[vocabulary.opposite]])
        return np.asarray(named + 0.3 * most[types].sum(axis=1) + 1e-3 * vocabulary.commonness[:-1])


class Matching:
    def __init__(self, thing: Thing, wording: Wording) -> None:
        self.thing, self.wording, graph = thing, wording, wording.scene.graph
        self.vocabulary, table = wording.scene.vocabulary, RouteTable.of(graph)
        favour = wording.favour(table) if table.is_wide(thing.type) else None
        self.routes, leanings = table.from_type(thing.type, favour), graph.profile.lexicon.leanings
        given = self.routes, wording.traits, wording.gains, np.array(leanings), self.vocabulary
        self.alignment = aligned(*given)
        # Of two routes that the words leave open, that of the commoner relationships is likelier.
        commonness = self.vocabulary.commonness[self.routes.channels].sum(axis=1)
        self.scores: Floats = (
            self.alignment.scores + leanings.spelling * thing.credit + 0.01 * commonness
        )
        if thing.kind == "name" and thing.nodes is not None:
            self.scores += _FAME * np.log1p(graph.adjacency.degrees(thing.nodes).sum())

    def steps(self, row: int) -> tuple[Step, ...]:
        """The route's, with at each step the channels that do as well."""
        routes, scores, length = self.routes, self.alignment.scores, self.routes.lengths[row]
        tied = np.flatnonzero((np.abs(scores - scores[row]) <= _TIE) & (routes.lengths == length))
        if len(tied) > 1:
            is_fixed, columns = self._fixed_steps(row), self.vocabulary.columns
            has_name = columns[routes.channels[tied]] == columns[routes.channels[row]]
            has_type = (routes.types[tied] == routes.types[row])[:, 1:]
            tied = tied[np.where(is_fixed, has_name[:, :length], has_type[:, :length]).all(axis=1)]
        channels = [sorted(set(own)) for own in routes.channels[tied, :length].T.tolist()]
        return steps_over(self.wording.scene.graph, channels)

    def has_rival(self, row: int) -> bool:
        """Whether other relationships join the same types."""
        routes, steps = self.routes, self.vocabulary.steps
        alike = routes.channels[
            (routes.types == routes.types[row]).all(axis=1), : routes.lengths[row]
        ]
        return any(
            len({steps[at].name for at in own}) > 1 for own in self.vocabulary.columns[alike].T
        )

    def earned(self, row: int) -> list[Earned]:
        found, vocabulary, scene = [], self.vocabulary, self.wording.scene
        namers = self.alignment.namers[row].tolist()
        for at, cue in enumerate(self.wording.cues):
            gains = [self._gain(row, at, slot) for slot in range(3)]
            column, call = int(self.alignment.columns[row, at, gains.index(max(gains))]), None
            if max(gains) and column < vocabulary.first_type:
                name = vocabulary.steps[column].name
                if at in namers and vocabulary.steps[column].is_reverse is not None:
                    channel = self.routes.channels[row, namers.index(at)]
                    name = step_of(scene.graph.schema.channels[channel], scene.graph.schema)
                call = Call(cue.word.text, name, "relationship", scene.calls(cue).source)
            elif max(gains) and column < vocabulary.back:
                name = scene.graph.schema.node_types[column - vocabulary.first_type]
                call = Call(cue.word.text, name, "type", scene.calls(cue).source)
            is_step = at in namers and gains[0] >= max(gains) / 2
            found.append(Earned(cue, max(gains), call, is_step))
        return found

    def nouns(self, row: int) -> list[tuple[int, int]]:
        """The place of each word for a type, and the stop that it stands for."""
        found, last = [], int(self.routes.lengths[row])
        columns = self.vocabulary.first_type + self.routes.types[row, : last + 1]
        for cue, gains in zip(self.wording.cues, self.wording.gains[:, columns], strict=True):
            if gains.max() >= CLEAR and not (cue.word.is_filler or cue.usage == "verb"):
                fitting = np.flatnonzero(gains == gains.max()).tolist()
                inner = [stop for stop in fitting if 0 < stop < last]
                found.append((cue.place, fitting[-1] if cue.asks or not inner else inner[0]))
        return found

    def _fixed_steps(self, row: int) -> list[bool]:
        """Whether a word names each. "Who worked with Ann" goes out and back by any."""
        vocabulary, named = self.vocabulary, list[int | None]()
        for word in self.alignment.namers[row, : self.routes.lengths[row]].tolist():
            if word == NOBODY or self.wording.cues[word].or_else:
                named.append(None)
                continue
            column = int(self.alignment.columns[row, word, 0])
            has_direction = (
                column < vocabulary.first_type and vocabulary.steps[column].is_reverse is not None
            )
            named.append(column if has_direction or self._gain(row, word, 0) >= CLEAR / 3 else None)
        return [each is not None and bool(set(named) - {None, vocabulary.back}) for each in named]

    def _gain(self, row: int, cue: int, slot: int) -> float:
        is_used = self.alignment.factors[row, cue, slot] > 0
        return float(self.wording.gains[cue, self.alignment.columns[row, cue, slot]] * is_used)
