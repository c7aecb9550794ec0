"""A question as it was read, and the nodes at each stop of its route."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import zip_longest
from typing import Literal, NamedTuple

import numpy as np

from whyrank.analytics.questions.language.vocabulary import Source
from whyrank.analytics.questions.things import Thing
from whyrank.graph.arrays import Ints, Mask
from whyrank.graph.arrays.indexing import places_in
from whyrank.graph.arrays.steps import closure, stepped
from whyrank.graph.graph import Graph
from whyrank.graph.hierarchy import narrowing_channels
from whyrank.graph.paths.automaton import step_of
from whyrank.graph.properties.selection import those_meeting
from whyrank.graph.schema import Schema


class Step(NamedTuple):
    """An arc in any of the channels. With a `repeat` of + or *, as a path has them, several."""

    channels: tuple[int, ...]
    repeat: str = ""


class Link(NamedTuple):
    """The nodes at a `stop` of the route must be reached from the `thing`, or must not be."""

    thing: Thing
    steps: tuple[Step, ...]
    stop: int
    is_negated: bool


class Call(NamedTuple):
    """A word, and the step, the node type or the property that it stands for."""

    word: str
    name: str
    kind: Literal["relationship", "type", "property"]
    source: Source


@dataclass(frozen=True, eq=False)
class Question:
    """`has_model` says that words met by meaning too."""

    graph: Graph
    start: Thing
    steps: tuple[Step, ...]
    links: tuple[Link, ...] = ()
    calls: tuple[Call, ...] = ()
    passed_over: tuple[str, ...] = ()
    doubts: tuple[Call, ...] = ()  # Those of the calls that are loose guesses.
    has_model: bool = False

    @property
    def is_search(self) -> bool:
        """Whether it is a topic under conditions, so that what is near the topic counts too."""
        is_plain = not self.steps and all(link.thing.condition for link in self.links)
        return is_plain and self.start.kind == "topic"

    @cached_property
    def origins(self) -> Ints:
        """The nodes from which authority starts."""
        start = self.start._replace(nodes=None) if self.is_search else self.start
        return self._narrowed(_nodes_of(self.graph, start), 0)

    @property
    def stops(self) -> list[Ints]:
        """The nodes at the start, with their kinds, and after each step."""
        return self._walked[0]

    @property
    def passes_subject(self) -> bool:
        """A question's subject is not its answer, and a walk returns through it only if all do."""
        return self._walked[1]

    @cached_property
    def _walked(self) -> tuple[list[Ints], bool]:
        subject = self.origins if self.start.is_name else self.origins[:0]
        for passes in (False, True):
            stops, has_met = [_with_kinds(self.graph, self.origins, self.start, self.steps)], False
            for stop, step in enumerate(self.steps, 1):
                nodes = self._narrowed(_after(self.graph, stops[-1], step), stop)
                is_subject, is_last = places_in(subject, nodes)[1], stop == len(self.steps)
                stops.append(nodes if passes and not is_last else nodes[~is_subject])
                has_met |= not is_last and bool(is_subject.any())
            if len(stops[-1]) or not has_met:
                break
        return stops, passes

    @property
    def asked(self) -> list[str]:
        """The properties whose values it asks for."""
        return list(dict.fromkeys(call.name for call in self.calls if call.kind == "property"))

    @property
    def shown(self) -> list[str]:
        """Those, and the properties that it tests its answers by."""
        last = [
            link.thing for link in self.links if link.stop == len(self.steps) and not link.steps
        ]
        tested = (thing.tested for thing in ([] if self.steps else [self.start]) + last)
        return [name for name in dict.fromkeys([*self.asked, *tested]) if name not in ("", "name")]

    @property
    def types(self) -> list[str]:
        schema = self.graph.schema
        if not self.steps:
            return [schema.node_types[self.start.type]]
        return sorted({schema.channels[at].receiver for at in self.steps[-1].channels})

    @cached_property
    def path(self) -> str:
        steps = _walk_from(self.graph, self.start, self.steps)
        return "/".join(_spelled(step, self.graph.schema) for step in steps)

    def _narrowed(self, nodes: Ints, stop: int) -> Ints:
        graph = self.graph
        for thing, steps, _, is_negated in (link for link in self.links if link.stop == stop):
            if thing.condition and not steps:
                condition = f"not ({thing.condition})" if is_negated else thing.condition
                nodes = those_meeting(
                    graph, condition, nodes[graph.nodes.types[nodes] == thing.type]
                )
                continue
            reached = own = _nodes_of(graph, thing)
            for step in _walk_from(graph, thing, steps):
                reached = _after(graph, reached, step)
            if is_negated and thing.is_name:
                reached = np.union1d(reached, own)
            nodes = nodes[places_in(reached, nodes)[1] != is_negated]
        return nodes


def steps_over(graph: Graph, channels: Sequence[Sequence[int]]) -> tuple[Step, ...]:
    """The kinds of a thing include the kinds of those."""
    narrowing, steps = narrowing_channels(graph.schema), []
    for own, following in zip_longest(channels, channels[1:], fillvalue=()):
        is_last_way_down = narrowing[list(own)].all() and not narrowing[list(following)].any()
        steps.append(Step(tuple(own), "+" if is_last_way_down else ""))
    return tuple(steps)


def kinds_step(graph: Graph, thing: Thing, steps: Sequence[Step]) -> Step | None:
    """What has a kind of a thing has the thing: a route out of a hierarchy first goes down it."""
    schema = graph.schema
    narrower = [
        at
        for at in np.flatnonzero(narrowing_channels(schema)).tolist()
        if schema.givers[at] == thing.type
    ]
    hierarchies = {schema.channels[at].edge.type for at in narrower}
    first = {schema.channels[at].edge.type for at in steps[0].channels} if steps else hierarchies
    return (
        Step(tuple(narrower), "*")
        if narrower and thing.is_name and not first & hierarchies
        else None
    )


def _walk_from(graph: Graph, thing: Thing, steps: Sequence[Step]) -> list[Step]:
    return list(filter(None, [kinds_step(graph, thing, steps), *steps]))


def _spelled(step: Step, schema: Schema) -> str:
    names = sorted({step_of(schema.channels[at], schema) for at in step.channels})
    return (f"({'|'.join(names)})" if names[1:] else names[0]) + step.repeat


def _nodes_of(graph: Graph, thing: Thing) -> Ints:
    if thing.nodes is not None:
        return thing.nodes
    nodes = np.flatnonzero(graph.nodes.types == thing.type)
    return those_meeting(graph, thing.condition, nodes) if thing.condition else nodes


def _with_kinds(graph: Graph, nodes: Ints, thing: Thing, steps: Sequence[Step]) -> Ints:
    step = kinds_step(graph, thing, steps)
    return _after(graph, nodes, step) if step else nodes


def _after(graph: Graph, nodes: Ints, step: Step) -> Ints:
    channels: Mask = np.zeros(len(graph.schema.channels), bool)
    channels[list(step.channels)] = True
    nodes = nodes if step.repeat == "*" else stepped(graph.adjacency, nodes, channels)
    return closure(graph.adjacency, nodes, channels) if step.repeat else nodes
