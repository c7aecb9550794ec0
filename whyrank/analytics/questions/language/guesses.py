"""Which relationships and node types a word may mean, to judge by the model."""

from collections.abc import Sequence
from functools import cache, cached_property

import numpy as np

from whyrank.analytics.questions.language.grammar import Usage
from whyrank.analytics.questions.language.meaning import Model
from whyrank.analytics.questions.language.relationships import Relationship
from whyrank.analytics.questions.language.words import is_plural, stem
from whyrank.graph.arrays import Floats
from whyrank.graph.arrays.indexing import largest
from whyrank.graph.graph import Graph
from whyrank.graph.schema import nouns

_SLOPE = 12  # From cosines to gains.
# The cosine from which a word gains, and the gain at which it stops: just under a stem's.
_NEAR_STEP, _MOST_FOR_A_STEP = 0.08, 3.6
_NEAR_KIND, _MOST_FOR_A_KIND = 0.2, 2.7
_COMMON = 0.02  # What e times the edges add to a cosine.
_MEMBERS, _ALL_MEMBERS = 6, 60


class Guesses:
    def __init__(self, graph: Graph, steps: Sequence[Relationship], model: Model) -> None:
        self._graph, self._steps, self._model = graph, steps, model
        self._step_leads = _COMMON * np.log([step.size for step in steps])
        edge_ends = graph.schema.edge_ends(np.diff(graph.edges.starts).tolist())
        self._kind_leads = _COMMON * np.log1p(edge_ends)
        self._names = cache(self._embedded_names)

    def gains(self, word: str, usage: Usage, particle: str, shares: Floats | None) -> Floats:
        """For each relationship and node type. The word's stem has `shares` in their names."""
        [vector], first = self._model.vectors([f"{word} {particle}".strip()]), len(self._steps)
        cosines = self._names(bool(particle), is_plural(word)) @ vector
        cosines[first:] *= len(cosines) > first + 1 and usage != "verb"
        if shares is not None:
            cosines[shares > 0] = 1
        steps, kinds = cosines[:first], cosines[first:]
        least, lead = (0.3, -0.1) if usage == "open" else (0.48, 0.2)
        is_kind = kinds.max() > max(least, steps.max(initial=0) + lead)
        likeliness = steps + self._step_leads
        if usage == "relational":  # It is a noun for one end, and its owner is the other.
            likeliness += 0.5 * np.array([kinds[list(step.ends)].min() for step in self._steps])
        as_steps = np.minimum(gains_of(steps, _NEAR_STEP, likeliness), _MOST_FOR_A_STEP)
        # A word for a type is near all its relationships, and only as a verb tells them apart.
        if is_kind or steps.max(initial=0) == 1:
            as_steps *= 0.1 * (usage == "verb")
        elif usage == "open":  # It may be a noun for anything, so only a close one counts in full.
            as_steps *= as_steps / _MOST_FOR_A_STEP
        if is_kind:  # Its members' names tell a type too: drugs are such as Ibuprofen.
            likeliness = kinds + self._kind_leads + 0.5 * self._members @ vector
            sure = _NEAR_KIND + _MOST_FOR_A_KIND / _SLOPE
            as_kinds = gains_of(np.minimum(kinds, sure), _NEAR_KIND, likeliness)
        else:
            as_kinds = np.minimum(gains_of(kinds, _NEAR_KIND, kinds), _MOST_FOR_A_KIND) / 3
        return np.append(as_steps, as_kinds * (is_kind or shares is None))

    def _embedded_names(self, has_particle: bool, is_many: bool) -> Floats:
        """A name has the word's shape. That of a relationship is averaged with a sentence."""
        vectors = self._model.vectors
        names = [
            ("" if has_particle else self._doer(step)) or " ".join(step.words).removeprefix("has ")
            for step in self._steps
        ]
        steps = (vectors(names) + vectors([step.sentence for step in self._steps])) / 2
        kinds = vectors([nouns(name)[is_many] for name in self._graph.schema.node_types])
        return np.vstack([steps.reshape(-1, kinds.shape[1]), kinds])

    def _doer(self, step: Relationship) -> str:
        """The model tells an actor from a director better than "acted in" from "directed"."""
        spellings = (f"{stem(step.verb).removesuffix('e')}{ending}" for ending in ("or", "er"))
        has_one = step.verb and step.doers is not None
        return next(filter(self._model.knows, spellings), "") if has_one else ""

    @cached_property
    def _members(self) -> Floats:
        """For each type, the direction of its best known nodes' names."""
        nodes, count = self._graph.nodes, len(self._kind_leads)
        degrees = self._graph.adjacency.degrees(np.arange(len(nodes.types))) + 1.0
        most = min(_MEMBERS, max(_ALL_MEMBERS // count, 1))
        best = (largest(degrees * (nodes.types == code), most) for code in range(count))
        means = np.array(
            [self._model.vectors(nodes.names.take(own) or [""]).mean(0) for own in best]
        )
        return np.asarray(means / np.linalg.norm(means, axis=1, keepdims=True))


def gains_of(cosines: Floats, least: float, likeliness: Floats) -> Floats:
    """The likeliest gains by how far the nearest exceeds `least`, and the others less."""
    behind = likeliness.max(initial=-1) - likeliness
    return np.asarray(_SLOPE * np.maximum(cosines.max(initial=0) - least - 1.2 * behind, 0))
