"""How strongly a word calls for a schema's steps and types: by stem, meaning or training."""

from functools import cache, lru_cache, partial
from typing import Literal, NamedTuple

import numpy as np

from whyrank.analytics.questions.language.grammar import Usage
from whyrank.analytics.questions.language.guesses import Guesses
from whyrank.analytics.questions.language.meaning import Model
from whyrank.analytics.questions.language.relationships import relationships
from whyrank.analytics.questions.language.words import (
    FILLERS,
    is_doer,
    is_past,
    name_words,
    root,
    stem,
)
from whyrank.graph.arrays import Floats
from whyrank.graph.arrays.adjacency import opposite_channels
from whyrank.graph.graph import Graph
from whyrank.graph.lexicon import BACK, TWICE, Lexicon
from whyrank.graph.paths.syntax import spelled
from whyrank.graph.schema import is_people

Source = Literal["stem", "meaning", "training"]
# For a word that has the stem of a relationship type, or of a node type. A step costs 2.
STEP, KIND = 4.0, 3.0
# A word that gains this much is accounted for.
CLEAR = 1.5
# A guess at the direction leaves this much to the other one.
_DOUBT = 0.6
# Even a word that calls for nothing says which way, should the schema choose the relationship.
_FAINT, _FAINT_WITH_PARTICLE = 0.35, 0.47
_RETURNING = (
    {"co": 3.5}
    | dict.fromkeys(("same", "share", "together", "fellow", "common"), 2.5)
    | dict.fromkeys(("also", "other", "else", "with", "alongside"), 1.2)
)
_ASKED = {"when": "year date time", "where": "place location", "why": "cause reason"}
_REMEMBERED = 4096


class Calls(NamedTuple):
    gains: Floats  # By column of the vocabulary.
    source: Source


class Vocabulary:
    """Its columns are the `steps`, the node types, BACK and TWICE. `columns` has each channel's."""

    def __init__(self, graph: Graph) -> None:
        self.schema, types = graph.schema, graph.schema.node_types
        self.steps, self.columns = relationships(graph)
        self.opposite = opposite_channels(graph.schema)
        self.first_type, self.back = len(self.steps), len(self.steps) + len(types)
        steps = (spelled(step.name, bool(step.is_reverse)) for step in self.steps)
        self.keys = [*steps, *(f":{name}" for name in types), BACK, TWICE]
        sizes = np.array([step.size for step in self.steps])
        # By channel, and 0 for the -1 that fills up a route.
        self.commonness = np.append(np.log(sizes / sizes.max(initial=1))[self.columns], 0)
        # With one node type, no word tells of a type.
        names = [step.words for step in self.steps] + [
            name_words(t) * bool(types[1:]) for t in types
        ]
        self._roots = [{root(word) for word in name if word not in FILLERS} for name in names]
        self._are_people = np.array([bool(types[1:]) and is_people(name) for name in types])
        self._learned: tuple[Lexicon, dict[str, Calls]] = Lexicon(), {}
        self._guesses = cache(partial(Guesses, graph, self.steps))
        self._shares = lru_cache(_REMEMBERED)(self._by_stem)
        self.prior = lru_cache(_REMEMBERED)(self._prior)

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
        return word not in FILLERS and self._shares(word) is not None

    def types_named(self, word: str, *, any_ending: bool = False) -> list[str]:
        """The node types for which it is the noun."""
        is_noun = word not in FILLERS and (any_ending or not is_past(word))
        if not is_noun or (shares := self._shares(word)) is None:
            return []
        return [self.schema.node_types[code] for code in np.flatnonzero(shares[self.first_type :])]

    def names_a_step(self, word: str) -> bool:
        shares = None if word in FILLERS else self._shares(word)
        return shares is not None and bool(shares[: self.first_type].any())

    def is_returning(self, word: str) -> bool:
        return word not in FILLERS and (word in _RETURNING or stem(word) in _RETURNING)

    def _by_stem(self, word: str) -> Floats | None:
        """How far it stands for each name, if for any."""
        own = root(word)
        # A compound is a kind of its last part: screenwriter, coauthor.
        shares = np.array([
            (own in roots) * (1 if len(roots) == 1 else 0.85)
            or 0.8 * any(len(r) > 3 and len(own) > len(r) + 1 and own.endswith(r) for r in roots)
            for roots in self._roots
        ])  # fmt: skip
        return shares if shares.any() else None

    def _prior(self, word: str, usage: Usage, particle: str, model: Model | None) -> Calls:
        """Where the node that the route comes from is the word's object or owner."""
        gains, shares = np.zeros(len(self.keys)), self._shares(word)
        named, kinds = gains[: self.back], gains[self.first_type : self.back]
        gains[self.back] = _RETURNING.get(word) or _RETURNING.get(stem(word), 0)
        if (word in FILLERS or gains[self.back]) and not (word == "like" and shares is not None):
            named[:] = self._of_filler(word)
            return Calls(gains, "stem")
        if model and model.has_a_sense(word):
            named[:] = self._guesses(model).gains(word, usage, particle, shares)
        if shares is not None:
            np.maximum(
                named,
                np.where(np.arange(self.back) < self.first_type, STEP, KIND) * shares,
                out=named,
            )
        for at, step in enumerate(self.steps):
            is_stem = shares is not None and bool(shares[at])
            # "Orders" are first of all a type, unless it is where the relationship leads.
            if is_stem and usage != "verb" and kinds.max() >= KIND > kinds[step.ends[1]]:
                gains[at] /= 2
            if is_stem and step.doers is not None and is_doer(word):
                kinds[step.doers] = max(kinds[step.doers], KIND / 3)
            if step.is_reverse is None:
                continue
            if shares is None and usage != "open":
                gains[at] = max(
                    gains[at], _FAINT_WITH_PARTICLE if particle and step.preposition else _FAINT
                )
            is_reverse, is_sure = step.direction(word, particle, usage == "relational", is_stem)
            gains[at] *= 1 if is_reverse == step.is_reverse else 0 if is_sure else _DOUBT
        return Calls(gains, "meaning" if model and shares is None else "stem")

    def _of_filler(self, word: str) -> Floats:
        """A word that asks stands for a type, and a type such as BY is itself a filler."""
        wanted, first = set(map(root, _ASKED.get(word, "").split())), self.first_type
        gains = np.array([KIND * bool(wanted & roots) for roots in self._roots])
        gains[:first] = gains[:first] / 3 + [step.words == (word,) for step in self.steps]
        if word in ("who", "whom", "whose"):
            gains[first:] = KIND * self._are_people
        elif word == "what":
            gains[first:] = 0.3 * ~self._are_people
        return gains
