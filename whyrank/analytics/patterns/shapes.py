"""Small connected patterns of typed nodes and edges, each in one canonical form."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, permutations, product
from typing import NamedTuple

from whyrank.graph.schema import Schema

_STEPS_AN_EDGE, _NUMBERINGS_TO_SET_UP = 100, 10

# (source, target, position of the schema edge)
ShapeEdge = tuple[int, int, int]


class Shape(NamedTuple):
    types: tuple[str, ...]
    edges: tuple[ShapeEdge, ...]


def canonical(schema: Schema, types: tuple[str, ...], edges: Iterable[ShapeEdge]) -> Shape:
    """The least of all numberings. Patterns are small enough to try them all."""
    edges, forms = list(edges), []
    alike = [[at for at, kind in enumerate(types) if kind == name] for name in sorted(set(types))]
    for orders in product(*map(permutations, alike)):
        number = {node: at for at, node in enumerate(chain(*orders))}
        forms.append(
            tuple(sorted(_edge(schema, number[s], number[t], kind) for s, t, kind in edges))
        )
    return Shape(tuple(sorted(types)), min(forms))


def steps_for(shape: Shape) -> int:
    """What finding its canonical form counts against a budget."""
    numberings = math.prod(map(math.factorial, Counter(shape.types).values()))
    return _STEPS_AN_EDGE * len(shape.edges) * (numberings + _NUMBERINGS_TO_SET_UP)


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
