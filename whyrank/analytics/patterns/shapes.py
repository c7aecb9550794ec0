"""Small connected patterns of typed nodes and edges, each in one canonical form."""

from collections.abc import Iterable, Iterator
from itertools import permutations, product
from typing import NamedTuple

from whyrank.graph.schema import Schema

# (source, target, position of the schema edge)
ShapeEdge = tuple[int, int, int]


class Shape(NamedTuple):
    types: tuple[str, ...]
    edges: tuple[ShapeEdge, ...]


def canonical(schema: Schema, types: tuple[str, ...], edges: Iterable[ShapeEdge]) -> Shape:
    """The least of all numberings. Patterns are small enough to try them all."""
    edges, forms = list(edges), []
    for order in permutations(range(len(types))):
        if all(types[order[at]] <= types[order[at + 1]] for at in range(len(types) - 1)):
            renumbered = (
                _edge(schema, order.index(s), order.index(t), kind) for s, t, kind in edges
            )
            forms.append(tuple(sorted(renumbered)))
    return Shape(tuple(sorted(types)), min(forms))


def single_edges(schema: Schema) -> set[Shape]:
    return {
        canonical(schema, (e.source, e.target), [(0, 1, at)]) for at, e in enumerate(schema.edges)
    }


def extensions(schema: Schema, shape: Shape, kinds: Iterable[int]) -> Iterator[Shape]:
    """The shape with one more edge: between two of its nodes, or to a new one."""
    new = len(shape.types)
    for kind, source, target in product(kinds, range(new + 1), range(new + 1)):
        edge, types = schema.edges[kind], shape.types
        if new in (source, target):
            types += (edge.source if source == new else edge.target,)
        fits = (types[source], types[target]) == (edge.source, edge.target)
        if source != target and fits and _edge(schema, source, target, kind) not in shape.edges:
            yield canonical(schema, types, [*shape.edges, (source, target, kind)])


def parts(schema: Schema, shape: Shape) -> Iterator[Shape]:
    """The connected shapes with one edge fewer."""
    for left_out in shape.edges:
        edges = [edge for edge in shape.edges if edge != left_out]
        nodes = search_order(edges, edges[0][0])
        if all(source in nodes for source, _, _ in edges):
            renumbered = [(nodes.index(s), nodes.index(t), kind) for s, t, kind in edges]
            yield canonical(schema, tuple(shape.types[node] for node in nodes), renumbered)


def search_order(edges: Iterable[ShapeEdge], root: int) -> list[int]:
    """The nodes connected to `root`, each after one that it has an edge with."""
    order, ends = [root], [edge[:2] for edge in edges]
    for node in order:
        order += sorted({s + t - node for s, t in ends if node in (s, t)} - set(order))
    return order


def _edge(schema: Schema, source: int, target: int, kind: int) -> ShapeEdge:
    swap = source > target and schema.has_one_channel(schema.edges[kind])
    return (target, source, kind) if swap else (source, target, kind)
