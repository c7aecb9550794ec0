"""Values from a graph itself, with which a favourite or a dashboard shows something at once."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property

import numpy as np

from whyrank.analytics.search.search import search
from whyrank.errors import NodeError, NoMatchError
from whyrank.graph.arrays import Ints
from whyrank.graph.graph import Graph
from whyrank.graph.lookup import Node
from whyrank.graph.neighbours import neighbours_of
from whyrank.graph.settings import is_ranking
from whyrank.queries.catalog.rows import WrittenProperty
from whyrank.render.examples import hubs, subjects

# Names of this many words are titles, which people search by subject.
_TITLE_WORDS, _SAMPLED = 4, 200
_NAMED = 5


class Examples:
    def __init__(
        self, graph: Graph, written: Sequence[WrittenProperty], query: str | None = None
    ) -> None:
        self._graph, self._given = graph, query
        rankings = [each for each in written if is_ranking(each["settings"])]
        self._newest_first = sorted(rankings, key=lambda each: each["written_at"], reverse=True)

    @cached_property
    def hub(self) -> Node:
        """The best connected of a large type, if possible among neighbours that have names."""

        def is_among_names(node: Node) -> bool:
            return sum(each["name"] != each["id"] for each in self._around(node)) >= _NAMED

        found = hubs(self._graph)
        return next(filter(is_among_names, found), found[0])

    @property
    def query(self) -> str:
        return self._search[0]

    @property
    def result(self) -> Node:
        """A good one for the `query`, which owes its place to the graph."""
        return self._search[1]

    @cached_property
    def partner(self) -> Node:
        """Well connected, and if possible of the hub's type and two edges from it."""
        graph, start = self._graph, self._graph.positions([self.hub.id])
        near, neighbours = (graph.within(start, hops) for hops in (2, 1))
        near[start] = False
        others = np.flatnonzero(near)
        keys = (
            graph.adjacency.degrees(others),
            ~neighbours[others],
            graph.of_types(self.hub.type)[others],
        )
        return graph.node_at(others[np.lexsort(keys)[-1]]) if len(others) else self.hub

    def reference(self, node: Node) -> str:
        """Its name, unless that is ambiguous."""
        with suppress(NodeError):
            if self._graph.node(node.name) == node:
                return node.name
        return node.id

    def of(self, procedure: str, parameter: str) -> object:
        match parameter:
            case "query":
                return self.query
            case "text":
                return max(self.hub.name.split() or [self.hub.id], key=len)
            case "node" if procedure == "live_recommend":
                return self.reference(self._to_recommend[0])
            case "relationship":
                return self._to_recommend[1]
            case "node" if procedure == "live_similar":
                return self.reference(self._to_recommend[2])
            case "node":
                return self.reference(self.result)
            case "nodes" if procedure == "neighbourhood":
                return [self.reference(self.hub)]
            case "nodes" if procedure == "subgraph":
                around = (Node(**node) for node in self._around(self.hub))
                return list(map(self.reference, [self.hub, *around]))
            case "nodes":
                return [self.reference(self.hub), self.reference(self.partner)]
            case "property":
                return self._property()
        schema, sizes = self._graph.schema, np.diff(self._graph.edges.starts)
        return getattr(schema.edges[sizes.argmax()], parameter) if schema.edges else self.hub.type

    @cached_property
    def _search(self) -> tuple[str, Node]:
        """What the team has last asked, or else a subject or the hub's name."""
        graph = self._graph
        largest = np.flatnonzero(graph.nodes.types == np.bincount(graph.nodes.types).argmax())
        names = graph.nodes.names.take(largest[:: len(largest) // _SAMPLED + 1])
        has_titles = np.median([len(name.split()) for name in names]) >= _TITLE_WORDS
        queries = [
            self._given,
            *(each["settings"].get("text") for each in self._newest_first),
            *(subjects(graph) if has_titles else ()),
            self.hub.name,
        ]
        for query in filter(None, queries):
            with suppress(NoMatchError):
                if hits := search(graph, query, k=2):
                    return query, graph.node(hits[-1].id)
        return self.hub.id, self.hub

    @cached_property
    def _to_recommend(self) -> tuple[Node, str, Node]:
        """Of the relationship that is most many-to-many: a busy source that still lacks half of
        the targets, its type, and the busiest target. Nothing is learned for this.
        """
        graph, edges = self._graph, self._graph.edges
        if not graph.edge_count:
            return self.hub, self.hub.type, self.hub

        def ends_of(kind: int) -> list[tuple[Ints, Ints]]:
            rows = slice(*edges.starts[kind : kind + 2])
            return [
                np.unique(end[rows], return_counts=True) for end in (edges.sources, edges.targets)
            ]

        def repeats(kind: int) -> list[int]:
            return sorted(int(counts.sum()) - len(counts) for _, counts in ends_of(kind))

        kind = max(np.flatnonzero(np.diff(edges.starts)).tolist(), key=repeats)
        (sources, given), (targets, taken) = ends_of(kind)
        source = sources[np.where(2 * given <= len(targets), given, -given).argmax()]
        target = targets[taken.argmax()]
        return graph.node_at(source), graph.schema.edges[kind].type, graph.node_at(target)

    def _around(self, node: Node) -> list[dict[str, str]]:
        groups = neighbours_of(self._graph, self._graph.position(node.id), k=_NAMED)
        return [each for group in groups for each in group["nodes"]]

    def _property(self) -> str:
        if self._newest_first:
            return self._newest_first[0]["name"]
        own = self._graph.properties.of([self.hub.id])[self.hub.id]
        numbers = [name for name, value in own.items() if type(value) in (int, float)]
        captions = [name for name, value in own.items() if value == self.hub.name]
        return [*numbers, *captions, *own, "name"][0]
