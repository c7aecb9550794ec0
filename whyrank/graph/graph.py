"""The immutable graph that every analysis runs on."""

from __future__ import annotations

import copy
from collections import Counter
from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from contextlib import nullcontext
from typing import TYPE_CHECKING, Any, Self, TypeVar

import numpy as np

from whyrank import limits
from whyrank.errors import UsageError, listed
from whyrank.graph.adjacency import Adjacency, adjacency_of
from whyrank.graph.arrays import Floats, Ints, Mask, row_starts
from whyrank.graph.columns import Coded, EdgeColumns, Edges, NodeColumns, Nodes, arrange
from whyrank.graph.lookup import Node, find_by_name
from whyrank.graph.profile import Profile
from whyrank.graph.rates import RateChanges, Rates
from whyrank.graph.records import Layout
from whyrank.graph.schema import Schema, relationship_type
from whyrank.graph.text_index import TextIndex

if TYPE_CHECKING:
    import pandas as pd

    from whyrank.graph.properties import Origin

T = TypeVar("T")


class Graph:
    """A typed graph as arrays. Get one from `read`, `Database.graph` or `Graph.from_frames`.

    `name` is its name in Neo4j, or None. `rates` are the transfer rates that searches use unless
    given others. `query_nodes` are the ids that a BMGraph file marks as its query. `snapshot` is
    the time at which it was read, if it is kept as it was then.
    """

    def __init__(
        self,
        schema: Schema,
        nodes: Nodes,
        edges: Edges,
        *,
        name: str | None = None,
        query_nodes: Iterable[str] = (),
        discount_hubs: bool = False,
        derived: dict[Hashable, Any] | None = None,
    ) -> None:
        self.schema = schema
        self.nodes = nodes
        self.edges = edges
        self.name = name
        self.query_nodes = tuple(node for node in query_nodes if nodes.ids.find(node) is not None)
        self.discount_hubs = discount_hubs
        self.rates = Rates.default(schema)
        self.profile = Profile()
        self.origin: Origin | None = None
        self.snapshot: str | None = None
        self._derived: dict[Hashable, Any] = derived or {}

    @classmethod
    def from_frames(
        cls, nodes: pd.DataFrame | None, edges: pd.DataFrame, *, symmetric: Collection[str] = ()
    ) -> Self:
        """Build a graph from `id, type, name, ...` and `source, target, type, probability`.

        Only `id`, `source` and `target` are required. Without `nodes`, the edges' ends are the
        nodes. `symmetric` names the relationship types that have no direction.

        >>> import pandas as pd
        >>> Graph.from_frames(None, pd.DataFrame({"source": ["a"], "target": ["b"]}))
        <Graph: 2 nodes, 1 edges>
        """
        from whyrank.graph.frames import FrameRecords, columns_of

        undirected = {relationship_type(name) for name in symmetric}
        graph = cls.of_columns(*columns_of(nodes, edges, undirected), Layout(symmetric=undirected))
        records = FrameRecords(nodes, edges)
        return graph.with_origin(lambda _: nullcontext(records))

    @classmethod
    def from_networkx(cls, graph: Any) -> Self:
        """Reads the attributes `type`, `name` and `probability`. Undirected edges are symmetric."""
        from whyrank.graph import interop

        nodes, edges, symmetric = interop.from_networkx(graph)
        return cls.from_frames(nodes, edges, symmetric=symmetric)

    @classmethod
    def from_scipy(cls, matrix: Any, ids: Sequence[str] | None = None) -> Self:
        """An edge for each entry, from row to column. Unless all are 1, they are probabilities."""
        from whyrank.graph import interop

        return cls.from_frames(*interop.from_scipy(matrix, ids))

    def to_frames(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        """The nodes, in the order of their ids, and the edges, as `from_frames` takes them."""
        from whyrank.graph import interop

        return interop.to_frames(self)

    def to_networkx(self) -> Any:
        """A MultiDiGraph. A symmetric edge appears once; `graph["symmetric"]` has their types."""
        from whyrank.graph import interop

        return interop.to_networkx(self)

    def to_scipy(self) -> Any:
        """A CSR array in the order of the ids, holding each pair's highest probability, or 1."""
        from whyrank.graph import interop

        return interop.to_scipy(self)

    @property
    def node_count(self) -> int:
        return len(self.nodes.ids)

    @property
    def edge_count(self) -> int:
        return len(self.edges.sources)

    def counts(self) -> dict[str, dict[str, int]]:
        """How many nodes and edges there are of each type."""
        nodes = np.bincount(self.nodes.types).tolist()
        edges: Counter[str] = Counter()
        for edge, size in zip(self.schema.edges, np.diff(self.edges.starts).tolist(), strict=True):
            edges[edge.type] += size
        return {
            "nodes": dict(zip(self.schema.node_types, nodes, strict=True)),
            "edges": dict(sorted(edges.items())),
        }

    def node(self, reference: str) -> Node:
        """The node with this id, or with this name if no other has it."""
        return self.node_at(self.position(reference))

    def with_rates(self, rates: Rates | RateChanges | None) -> Self:
        """The same graph, sharing its arrays, under other rates or with some of them changed."""
        if rates is None:
            return self
        other = copy.copy(self)
        if isinstance(rates, Rates):
            other.rates = Rates.fitted(self.schema, rates)
        else:
            other.rates = self.rates.updated(rates)
        return other

    def around(self, nodes: str | Iterable[str], hops: int = 2) -> Self:
        """The subgraph within `hops` edges of the given nodes, in either direction."""
        return self.induced(self.within(self.positions(nodes), hops))

    def only(self, nodes: str | Iterable[str]) -> Self:
        """The subgraph of the given nodes and the edges among them."""
        return self.induced(np.isin(np.arange(self.node_count), self.positions(nodes)))

    def select(
        self,
        types: str | Iterable[str] | None = None,
        relationships: str | Iterable[str] | None = None,
    ) -> Self:
        """The subgraph of some node types and relationship types. None means all."""
        graph = self
        if relationships:
            names = [relationships] if isinstance(relationships, str) else list(relationships)
            if unknown := [name for name in names if not self.schema.edges_named(name)]:
                raise UsageError(
                    f"The graph has no {listed(unknown)}, only {listed(self.schema.edges)}."
                )
            wanted = [self.schema.edges.index(e) for n in names for e in self.schema.edges_named(n)]
            graph = self.with_edges(np.isin(self.edges.kinds(), wanted))
        return graph.induced(self.of_types(types)) if types or relationships else self

    def __repr__(self) -> str:
        name = f" {self.name}" if self.name else ""
        return f"<Graph{name}: {self.node_count:,} nodes, {self.edge_count:,} edges>"

    # The rest works in node positions, for the other layers. It is not public.

    @classmethod
    def of_columns(
        cls, nodes: NodeColumns, edges: EdgeColumns, layout: Layout, name: str | None = None
    ) -> Self:
        arranged = arrange(nodes, edges, layout.symmetric)
        return cls(
            *arranged, name=name, query_nodes=layout.query_nodes, discount_hubs=layout.discount_hubs
        )

    @property
    def text_index(self) -> TextIndex:
        def build() -> TextIndex:
            texts = zip(self.nodes.names, self.nodes.descriptions, strict=True)
            return TextIndex.build(map("\n".join, texts))

        return self.derived("text", build)

    @property
    def adjacency(self) -> Adjacency:
        parts = self.schema, self.nodes, self.edges
        return self.derived("adjacency", lambda: adjacency_of(*parts))

    def with_origin(self, origin: Origin | None) -> Self:
        other = copy.copy(self)
        other.origin = origin
        return other

    def as_snapshot(self, taken: str | None) -> Self:
        other = copy.copy(self)
        other.snapshot = taken
        return other

    def with_edges(self, kept: Mask) -> Self:
        """The same nodes and schema, with only some of the edges."""
        other, edges = copy.copy(self), self.edges
        starts = row_starts(edges.kinds()[kept], len(self.schema.edges))
        other.edges = Edges(
            starts, edges.sources[kept], edges.targets[kept], edges.probabilities[kept]
        )
        other._derived = {key: made for key, made in self._derived.items() if key == "text"}
        return other

    def with_profile(self, profile: Profile) -> Self:
        other = copy.copy(self)
        other.profile = profile
        return other

    def derived(self, key: Hashable, build: Callable[[], T]) -> T:
        """Build a structure that depends on the arrays alone, once."""
        if key not in self._derived:
            self._derived[key] = build()
        built: T = self._derived[key]
        return built

    def position(self, reference: str) -> int:
        reference = str(reference)
        found = self.nodes.ids.find(reference)
        if found is not None:
            return found
        if len(named := self.nodes.names.equal_to(reference)) == 1:
            return int(named[0])
        types = [self.schema.node_types[code] for code in self.nodes.types.tolist()]
        return find_by_name(reference, list(self.nodes.ids), types, list(self.nodes.names))

    def positions(self, references: str | Iterable[str]) -> Ints:
        """The distinct nodes referred to, in the order given."""
        references = [references] if isinstance(references, str) else references
        return np.array(list(dict.fromkeys(map(self.position, references))), np.int64)

    def node_at(self, position: int) -> Node:
        node_type = self.schema.node_types[self.nodes.types[position]]
        return Node(self.nodes.ids[position], node_type, self.nodes.names[position])

    def within(self, positions: Ints, hops: int) -> Mask:
        limits.check_steps(hops, "number of hops")
        inside = np.zeros(self.node_count, bool)
        inside[positions] = True
        for _ in range(hops):
            crossing = inside[self.edges.sources] != inside[self.edges.targets]
            if not crossing.any():
                break
            inside[self.edges.sources[crossing]] = inside[self.edges.targets[crossing]] = True
        return inside

    def of_types(self, types: str | Iterable[str] | None) -> Mask:
        """Which nodes have one of the types. With none given, all do."""
        if not types:
            return np.ones(self.node_count, bool)
        codes = self.schema.type_codes([types] if isinstance(types, str) else types)
        return np.isin(self.nodes.types, codes)

    def induced(
        self,
        inside: Mask,
        *,
        probabilities: Floats | None = None,
        query_nodes: list[str] | None = None,
    ) -> Self:
        """The given nodes and all edges between them, under the same rates.

        `probabilities` replaces those of the edges, and is final: it is not discounted again.
        """
        nodes, edges, schema = self.nodes, self.edges, self.schema
        kept, renumbered = np.flatnonzero(inside), np.cumsum(inside) - 1
        between = inside[edges.sources] & inside[edges.targets]
        node_columns = NodeColumns(
            nodes.ids.take(kept),
            Coded(nodes.types[kept], schema.node_types),
            nodes.names.take(kept),
            nodes.descriptions.take(kept),
        )
        edge_columns = EdgeColumns(
            renumbered[edges.sources[between]],
            renumbered[edges.targets[between]],
            Coded(edges.kinds()[between], [edge.type for edge in schema.edges]),
            (edges.probabilities if probabilities is None else probabilities)[between],
        )
        layout = Layout(
            symmetric=set(schema.symmetric),
            query_nodes=query_nodes or list(self.query_nodes),
            discount_hubs=self.discount_hubs and probabilities is None,
        )
        part = self.of_columns(node_columns, edge_columns, layout, self.name)
        part.snapshot = self.snapshot
        return part.with_rates(self.rates).with_profile(self.profile).with_origin(self.origin)
