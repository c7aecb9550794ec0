"""A Graph's arrays as the batches that exporters and the database writer take."""

from collections.abc import Iterator

import numpy as np

from whyrank.graph.graph import Graph
from whyrank.graph.records import EdgeBatch, Layout, NodeBatch


class RecordsOfGraph:
    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.layout = Layout(
            node_types=set(graph.schema.node_types),
            symmetric=set(graph.schema.symmetric),
            text_properties={"description"},
            query_nodes=list(graph.query_nodes),
            discount_hubs=graph.discount_hubs,
        )

    def node_batches(self) -> Iterator[NodeBatch]:
        nodes = self.graph.nodes
        for code, node_type in enumerate(self.graph.schema.node_types):
            members = np.flatnonzero(nodes.types == code)
            columns = (
                column.take(members) for column in (nodes.ids, nodes.names, nodes.descriptions)
            )
            rows = [
                {"id": id_, "name": name, "properties": {"description": text} if text else {}}
                for id_, name, text in zip(*columns, strict=True)
            ]
            yield NodeBatch(node_type, rows)

    def edge_batches(self) -> Iterator[EdgeBatch]:
        edges, ids = self.graph.edges, list(self.graph.nodes.ids)
        for kind, edge in enumerate(self.graph.schema.edges):
            span = slice(edges.starts[kind], edges.starts[kind + 1])
            columns = (
                c[span].tolist() for c in (edges.sources, edges.targets, edges.probabilities)
            )
            rows = [
                [ids[source], ids[target], {"probability": p} if p == p else {}]
                for source, target, p in zip(*columns, strict=True)
            ]
            yield EdgeBatch(edge.type, rows)
