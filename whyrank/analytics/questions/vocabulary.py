"""How strongly a word calls for a schema's steps and types: by stem, meaning or training."""

from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np

from whyrank.analytics.questions import meaning
from whyrank.analytics.questions.grammar import Usage
from whyrank.analytics.questions.words import (
    FILLERS,
    PREPOSITIONS,
    is_doer,
    is_past,
    is_plural,
    name_words,
    root,
    stem,
)
from whyrank.graph.arrays import Floats
from whyrank.graph.arrays.adjacency import opposite_channels
from whyrank.graph.graph import Graph
from whyrank.graph.hierarchy import narrowing_channels
from whyrank.graph.lexicon import BACK, TWICE, Lexicon
from whyrank.graph.paths.syntax import spelled
from whyrank.graph.schema import is_people, nouns

Source = Literal["stem", "meaning", "training"]
# For a word that has the stem of a relationship type, or of a node type. A step costs 2.
STEP, KIND = 4.0, 3.0
# A word that gains this much is accounted for.
CLEAR = 1.5
# The cosines from which a word begins to call for a relationship, and for a node type.
_NEAR_STEP, _NEAR_KIND, _SLOPE = 0.08, 0.2, 12
# A guess at the direction leaves this much to the other one.
_DOUBT, _FAINT = 0.6, 0.35
_RETURNING = (
    {"co": 3.5}
    | dict.fromkeys(("same", "share", "together", "fellow", "common"), 2.5)
    | dict.fromkeys(("also", "other", "else", "with", "alongside"), 1.2)
)
_ASKED = {"when": "year date time", "where": "place location", "why": "cause reason"}


class Calls(NamedTuple):
    gains: Floats  # By column of the vocabulary.
    source: Source


class _Step(NamedTuple):
    """A relationship type. One that joins a node type to itself has a column for each direction."""

    name: str
    words: tuple[str, ...]
    is_reverse: bool | None
    sentence: str
    ends: tuple[int, ...]  # The codes of the node types of its first schema edge.
    doers: int | None  # The type of the people that it joins to something else.


class Vocabulary:
    """Its columns are the steps, the node types, BACK and TWICE."""

    def __init__(self, graph: Graph) -> None:
        self.schema = schema = graph.schema
        self.opposite, narrowing = opposite_channels(schema), narrowing_channels(schema)
        one_type = {e.type for e in schema.edges if e.source == e.target} - schema.symmetric
        steps, columns = dict[tuple[str, bool | None], _Step](), []
        for at, (edge, direction) in enumerate(schema.channels):
            key = edge.type, direction == "backward" if edge.type in one_type else None
            is_narrower = narrowing[at if direction == "backward" else self.opposite[at]]
            words = ("kind", "of") if is_narrower else name_words(edge.type)
            sentence = " ".join([*name_words(edge.source), *words, *name_words(edge.target)])
            people = list(filter(is_people, (edge.source, edge.target)))
            steps.setdefault(
                key,
                _Step(
                    edge.type,
                    words,
                    key[1],
                    sentence,
                    tuple(schema.type_codes((edge.source, edge.target))),
                    schema.node_types.index(people[0]) if len(people) == 1 else None,
                ),
            )
            columns.append(list(steps).index(key))
        self.steps, self.columns = list(steps.values()), np.array(columns, np.int64)
        self.first_type, self.back = len(self.steps), len(self.steps) + len(schema.node_types)
        self.keys = [
            *(spelled(step.name, bool(step.is_reverse)) for step in self.steps),
            *(f":{name}" for name in schema.node_types), BACK, TWICE,
        ]  # fmt: skip
        arcs = graph.adjacency
        sizes = np.bincount(self.columns[arcs.channels], np.diff(arcs.first_arcs), len(steps))
        runs = np.bincount(self.columns[arcs.channels], minlength=len(steps))
        self.sizes, self._fan_outs = np.maximum(sizes, 1), sizes / np.maximum(runs, 1)
        # By channel, and 0 for the -1 that fills up a route.
        self.commonness = np.append(np.log(self.sizes / self.sizes.max(initial=1))[self.columns], 0)
        self._turned = np.zeros(len(steps), np.int64)
        self._turned[self.columns] = self.columns[self.opposite]
        # With one node type, no word tells of a type.
        self._kinds = [
            name_words(name) * (len(schema.node_types) > 1) for name in schema.node_types
        ]
        self._roots = [_roots(each) for each in (*(s.words for s in self.steps), *self._kinds)]
        self._learned: tuple[Lexicon, dict[str, Calls]] = Lexicon(), {}
        self.by_stem = lru_cache(maxsize=4096)(self._by_stem)
        self._vectors = lru_cache(maxsize=4)(self._embedded)
        self.prior = lru_cache(maxsize=4096)(self._prior)

    @classmethod
    def of(cls, graph: Graph) -> "Vocabulary":
        return graph.derived("vocabulary", lambda: cls(graph))

    def learned(self, lexicon: Lexicon) -> dict[str, Calls]:
        """By stem."""
        known, rows = self._learned
        if known is not lexicon:
            rows = {
                stem(word): Calls(np.array([calls.get(key, 0.0) for key in self.keys]), "training")
                for word, calls in lexicon.calls.items()
            }
            self._learned = lexicon, rows
        return rows

    def has(self, word: str) -> bool:
        """Whether it has the stem of a relationship type or a node type."""
        return word not in FILLERS and self.by_stem(word) is not None

    def types_named(self, word: str, *, any_ending: bool = False) -> list[str]:
        """The node types for which it is the noun."""
        shares = (
            None if word in FILLERS or (is_past(word) and not any_ending) else self.by_stem(word)
        )
        own = [] if shares is None else np.flatnonzero(shares[self.first_type :]).tolist()
        return [self.schema.node_types[code] for code in own]

    def names_a_step(self, word: str) -> bool:
        shares = None if word in FILLERS else self.by_stem(word)
        return shares is not None and bool(shares[: self.first_type].any())

    def is_returning(self, word: str) -> bool:
        return word not in FILLERS and (word in _RETURNING or stem(word) in _RETURNING)

    def _by_stem(self, word: str) -> Floats | None:
        own = root(word)
        # A compound is a kind of its last part: screenwriter, coauthor.
        shares = np.array([
            (own in roots) * (1 if len(roots) == 1 else 0.85)
            or 0.8 * any(len(r) > 3 and len(own) > len(r) + 1 and own.endswith(r) for r in roots)
            for roots in self._roots
        ])  # fmt: skip
        return shares if shares.any() else None

    def _prior(self, word: str, usage: Usage, particle: str, model: meaning.Model | None) -> Calls:
        """Where the node that the route comes from is the word's object or owner."""
        gains, first = np.zeros(len(self.keys)), self.first_type
        steps, kinds, shares = gains[:first], gains[first:-2], self.by_stem(word)
        gains[-2] = _RETURNING.get(word) or _RETURNING.get(stem(word), 0)
        if word in FILLERS or gains[-2]:
            gains[:-2] = self._of_filler(word)
            return Calls(gains, "stem")
        if model:
            steps[:], kinds[:] = self._by_meaning(
                f"{word} {particle}".strip(), usage, model, shares
            )
        if shares is not None:
            np.maximum(steps, STEP * shares[:first], out=steps)
            np.maximum(kinds, KIND * shares[first:], out=kinds)
        for at, step in enumerate(self.steps):
            if step.doers is not None and is_doer(word) and shares is not None and shares[at]:
                kinds[step.doers] = max(kinds[step.doers], KIND / 3)
            if step.is_reverse is not None:
                # Even a word that calls for nothing says which way, should the schema choose this.
                steps[at] = max(
                    steps[at],
                    _FAINT
                    * (usage != "open" and shares is None)
                    * (
                        1
                        + (
                            bool(particle)
                            and step.words[-1:] != ()
                            and step.words[-1] in PREPOSITIONS
                        )
                        / 3
                    ),
                )
                is_stem = shares is not None and bool(shares[at])
                is_reverse, is_sure = self._direction(
                    at, word, particle, usage == "relational", is_stem
                )
                steps[at] *= 1 if is_reverse == step.is_reverse else 0 if is_sure else _DOUBT
        return Calls(gains, "meaning" if model and shares is None else "stem")

    def _of_filler(self, word: str) -> Floats:
        wanted, first = set(map(root, _ASKED.get(word, "").split())), self.first_type
        gains = np.array([bool(wanted & roots) for roots in self._roots]) * KIND
        gains[:first] = gains[:first] / 3 + [step.words == (word,) for step in self.steps]
        people = np.array(
            [
                bool(w) and is_people(n)
                for w, n in zip(self._kinds, self.schema.node_types, strict=True)
            ]
        )
        if word in ("who", "whom", "whose"):
            gains[first:] = KIND * people
        elif word == "what":
            gains[first:] = 0.3 * ~people
        return np.asarray(gains)

    def _by_meaning(
        self, text: str, usage: Usage, model: meaning.Model, shares: Floats | None
    ) -> tuple[Floats, Floats]:
        """The schema's names compete for a word."""
        cosines, first = (
            self._vectors(model, " " in text) @ model.vectors([text])[0],
            self.first_type,
        )
        cosines[first:] *= len(self._kinds) > 1 and usage != "verb"
        if shares is not None:
            cosines[shares > 0] = 1
        steps, kinds = cosines[:first], cosines[first:]
        # Of two relationships that are as near, the commoner is likelier.
        likeliness = steps + 0.02 * np.log(self.sizes)
        if usage == "relational":  # It is a noun for one end, and its owner is the other.
            likeliness += 0.5 * np.array([kinds[list(step.ends)].min() for step in self.steps])
        behind = likeliness.max(initial=0) - likeliness
        # A word for a type is near all its relationships, and only as a verb tells them apart.
        least, lead = (0.3, -0.1) if usage == "open" else (0.48, 0.1)
        is_kind = kinds.max() > max(least, steps.max(initial=0) + lead)
        step_gains = np.minimum(
            gain_of(steps.max(initial=0) - behind, _NEAR_STEP, behind), 0.9 * STEP
        )
        kind_gains = gain_of(kinds, _NEAR_KIND, 3 * ((kinds if is_kind else cosines).max() - kinds))
        kind_gains *= 1 if is_kind else 0.3
        is_settled = is_kind or steps.max(initial=0) == 1
        return step_gains * (0.1 * (usage == "verb") if is_settled else 1), np.minimum(
            kind_gains, 0.9 * KIND
        )

    def _embedded(self, model: meaning.Model, has_particle: bool) -> Floats:
        """A relationship is the mean of a sentence and of a name that has the word's shape."""
        names = [" ".join(w for w in step.words if w != "has") for step in self.steps]
        if not has_particle:
            names = [_doer(s, model) or name for s, name in zip(self.steps, names, strict=True)]
        steps = model.vectors(names) + model.vectors([step.sentence for step in self.steps])
        kinds = model.vectors([nouns(name)[0] for name in self.schema.node_types])
        return np.vstack([steps.reshape(-1, kinds.shape[1]) / 2, kinds])

    def _direction(
        self, at: int, word: str, particle: str, is_noun: bool, is_stem: bool
    ) -> tuple[bool, bool]:
        """Whether the word leads against the edges, and whether that is sure."""
        own = self.steps[at].words
        ending = own[-1] if own and own[-1] in PREPOSITIONS else ""
        is_verb = bool(own) and own[0] != "has" and (own[0].endswith("s") or is_past(own[0]))
        is_derived = is_stem and word.removesuffix("s") not in [w.removesuffix("s") for w in own]
        if not is_noun or is_derived or ending == "of":
            # Who manages Ann is whom she works for: a preposition turns a verb around.
            is_converse = (
                not is_stem
                and is_verb
                and ending != "of"
                and bool(particle) != (ending not in ("", "by"))
            )
            return (ending != "by") != is_converse, is_stem and not (
                is_noun and word.endswith(("ion", "ions"))
            )
        own_way, other_way = self._fan_outs[[at, self._turned[at]]]
        forward, backward = (
            (other_way, own_way) if self.steps[at].is_reverse else (own_way, other_way)
        )
        is_uneven = max(forward, backward) > 1.5 * min(forward, backward)
        if ending or (is_verb and not is_stem and is_uneven):
            # One has a manager, and many reports.
            return (backward > forward) == is_plural(word), False
        return False, is_stem


def gain_of(cosines: Floats, least: float, behind: Floats) -> Floats:
    return np.asarray(_SLOPE * np.maximum(cosines - least - behind / 2, 0))


def _doer(step: _Step, model: meaning.Model) -> str:
    """The model tells an actor from a director better than "acted in" from "directed"."""
    verb = step.words[0] if step.words and step.doers is not None else "has"
    spellings = (f"{stem(verb).removesuffix('e')}{ending}" for ending in ("or", "er"))
    is_verb = verb != "has" and (is_past(verb) or is_plural(verb))
    return next(filter(model.knows, spellings), "") if is_verb else ""


def _roots(words: tuple[str, ...]) -> set[str]:
    return {root(word) for word in words if word not in FILLERS}
