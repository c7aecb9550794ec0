"""Things and steps as the clauses of a query."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from whyrank.analytics.questions.question import Step
from whyrank.analytics.questions.things import Thing
from whyrank.analytics.search.cypher.conditions import any_of, one_of, written
from whyrank.graph.arrays import Ints
from whyrank.graph.graph import Graph
from whyrank.graph.properties.condition import parsed
from whyrank.graph.properties.values import values_of
from whyrank.graph.quoting import literal, readable_name
from whyrank.graph.schema import Channel

_ELEMENT_ID = re.compile(r"\d+:[0-9a-f-]{36}:\d+")
_REPEATS = {"": "", "+": "*", "*": "*0.."}


class Variable(NamedTuple):
    name: str
    types: list[str]


@dataclass
class Match:
    """A clause whose pattern ends at `end`, and crosses the relationship types in `crossed`."""

    pattern: str
    end: Variable
    tests: list[str] = field(default_factory=list)
    crossed: set[str] = field(default_factory=set)


class Patterns:
    """For one query, in which no two nodes have the same variable."""

    def __init__(self, graph: Graph) -> None:
        self.graph, self._names, self._used = graph, graph.cypher_names, Counter[str]()

    def start(self, thing: Thing) -> Match:
        node = self._variable([self.graph.schema.node_types[thing.type]])
        labelled = f"{node.name}:{self._names.labels(node.types, is_start=True)}"
        if thing.nodes is None:
            tests = [self.meets(node, thing.condition)] if thing.condition else []
            return Match(f"({labelled})", node, tests)
        key, values, others = self._keys(node.types[0], thing.nodes)
        if len(values) == 1 and not others:
            return Match(f"({labelled} {literal({key: values[0]})})", node)
        return Match(f"({labelled})", node, [self.is_among(node, thing.nodes)])

    def extend(self, matches: list[Match], step: Step, to: Variable | None = None) -> Match:
        """Takes the step from the last of the `matches`, to a new variable unless one is given."""
        schema, last, giver = self.graph.schema, matches[-1], matches[-1].end
        channels = [schema.channels[at] for at in step.channels]
        kinds = {channel.edge.type for channel in channels}
        types = sorted({c.receiver for c in channels} | set(giver.types * (step.repeat == "*")))
        node = to or self._variable(types)
        end = f"({node.name}:{self._names.labels(types)})"
        end = f"({node.name})" if to and set(to.types) <= set(types) else end
        # One MATCH never crosses a relationship twice, which a route may.
        if kinds & last.crossed:
            matches.append(last := Match(f"({giver.name})", giver))
        if self._is_exact(channels, giver.types, types, step.repeat):
            last.pattern += self._arrow(channels, _REPEATS[step.repeat]) + end
        elif step.repeat:
            one, other = (self._variable(types).name for _ in range(2))
            arc = f"({one}){self._arrow(channels)}({other})"
            last.pattern += (
                f" ({arc} WHERE {self._either(channels, one, other)}){step.repeat} {end}"
            )
        else:
            last.pattern += self._arrow(channels) + end
            last.tests.append(self._either(channels, giver.name, node.name))
        last.end, last.crossed = node, last.crossed | kinds
        return last

    def meets(self, node: Variable, condition: str) -> str:
        return written(self.graph, node.name, node.types, parsed(condition))

    def is_of(self, node: Variable, types: Sequence[str]) -> list[str]:
        """A test, unless the pattern says so already."""
        is_known = set(node.types) <= set(types)
        return [] if is_known else [f"{node.name}:{self._names.labels(types)}"]

    def is_among(self, node: Variable, nodes: Ints) -> str:
        tests = []
        for node_type, own in self._by_type(node, nodes):
            key, values, others = self._keys(node_type, own)
            named = (
                (f"{node.name}.{readable_name(key)}", values),
                (f"elementId({node.name})", others),
            )
            test = any_of([one_of(value, wanted) for value, wanted in named if wanted])
            tests.append(" AND ".join([*self.is_of(node, [node_type]), test]))
        return any_of(tests)

    def is_none_of(self, node: Variable, nodes: Ints) -> list[str]:
        """No test where the types differ anyway."""
        if not list(self._by_type(node, nodes)):
            return []
        test = self.is_among(node, nodes)
        return [f"NOT ({test})" if " AND " in test else f"NOT {test}"]

    def _by_type(self, node: Variable, nodes: Ints) -> Iterable[tuple[str, Ints]]:
        graph = self.graph
        for name, code in zip(node.types, graph.schema.type_codes(node.types), strict=True):
            if len(own := nodes[graph.nodes.types[nodes] == code]):
                yield name, own

    def _keys(self, node_type: str, nodes: Ints) -> tuple[str, list[object], list[str]]:
        """The key, its values, and the element ids of the nodes that have none."""
        ids = self.graph.nodes.ids.take(nodes)
        if self._names.label or not self.graph.source:
            return "id", list(ids), []
        if not (key := self._names.key(node_type)):
            return "", [], ids
        is_keyed = [not _ELEMENT_ID.fullmatch(id_) for id_ in ids]
        others = [id_ for id_, has_key in zip(ids, is_keyed, strict=True) if not has_key]
        # Only the stored value tells 5 from "5".
        return key, values_of(self.graph, key, nodes[is_keyed]), others

    def _variable(self, types: list[str]) -> Variable:
        initial = types[0][0].lower()
        initial = initial if initial.isascii() and initial.isalpha() and not types[1:] else "n"
        self._used[initial] += 1
        return Variable(f"{initial}{self._used[initial] if self._used[initial] > 1 else ''}", types)

    def _way(self, channel: Channel) -> str:
        return "" if channel.edge.type in self.graph.schema.symmetric else channel.direction

    def _arrow(self, channels: Sequence[Channel], repeat: str = "") -> str:
        kinds = "|".join(map(readable_name, sorted({channel.edge.type for channel in channels})))
        ways = set(map(self._way, channels))
        return f"{'<' * (ways == {'backward'})}-[:{kinds}{repeat}]-{'>' * (ways == {'forward'})}"

    def _is_exact(
        self, channels: list[Channel], givers: list[str], receivers: list[str], repeat: str
    ) -> bool:
        """Whether their arrow admits no other channel. A repeated one tests no label on its way."""
        kinds, ways = {channel.edge.type for channel in channels}, set(map(self._way, channels))
        return all(
            other in channels
            for other in self.graph.schema.channels
            if other.edge.type in kinds
            and (len(ways) > 1 or self._way(other) in ways)
            and other.giver in givers + receivers * bool(repeat)
            and (repeat or other.receiver in receivers)
        )

    def _either(self, channels: list[Channel], giver: str, receiver: str) -> str:
        labels = self._names.labels
        arcs = (
            f"({giver}:{labels([c.giver])}){self._arrow([c])}({receiver}:{labels([c.receiver])})"
            for c in channels
        )
        return any_of([f"EXISTS {{ {arc} }}" for arc in arcs])
