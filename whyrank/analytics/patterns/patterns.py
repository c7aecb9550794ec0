"""Frequent connected patterns in one large graph, level by level."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import combinations
from string import ascii_lowercase
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from whyrank import progress
from whyrank.analytics.mining.patterns import shapes
from whyrank.analytics.mining.patterns.support import Matcher
from whyrank.errors import UsageError
from whyrank.graph.arrays import Ints
from whyrank.graph.graph import Graph
from whyrank.graph.quoting import readable_name
from whyrank.graph.ranking import result_limit
from whyrank.graph.schema import DEFAULT_NODE_TYPE

if TYPE_CHECKING:
    import pandas as pd

LARGEST = 5
BUDGET = 2_000_000_000


class Pattern(NamedTuple):
    """`edges` are (source, target, relationship type), by position in `types`.

    `cypher` is a MATCH clause, and `members` are the positions of the nodes that it matches.
    """

    support: int
    types: tuple[str, ...]
    edges: tuple[tuple[int, int, str], ...]
    cypher: str
    members: Ints


@dataclass(frozen=True, eq=False, repr=False)
class Patterns:
    """The largest patterns first, and among those the most frequent."""

    graph: Graph
    patterns: list[Pattern]
    complete: bool
    settings: dict[str, Any]
    notes: tuple[str, ...]

    def rows(self) -> list[tuple[int, int, str]]:
        return [(len(pattern.edges), pattern.support, pattern.cypher) for pattern in self.patterns]

    def to_frame(self) -> pd.DataFrame:
        import pandas as pd

        return pd.DataFrame(self.rows(), columns=["size", "support", "cypher"])

    def to_dict(self) -> dict[str, Any]:
        found = [{k: v for k, v in p._asdict().items() if k != "members"} for p in self.patterns]
        about = {"complete": self.complete, "settings": self.settings, "notes": list(self.notes)}
        return {"patterns": found, **about}

    def __repr__(self) -> str:
        lines = [f"{support:<8,} {cypher}" for _, support, cypher in self.rows()[:10]]
        return "\n".join([f"<Patterns: {len(self.patterns):,}>", *lines])


def patterns(
    graph: Graph, *, size: int = 3, support: int | None = None, k: int = 20, budget: int = BUDGET
) -> Patterns:
    """Find the connected typed patterns of up to `size` edges with at least this `support`.

    A pattern's nodes match distinct nodes, which may have more edges among them. Its support is
    the fewest distinct nodes that any of its nodes matches; the default asks for 1% of all nodes.
    Returns `k` patterns, or with 0 all. The search stops after `budget` steps, and then says so.
    """
    limit, schema = result_limit(k), graph.schema
    least = max(graph.node_count // 100, 2) if support is None else support
    if not (1 <= size <= LARGEST and least >= 1 and 1 <= budget < 2**63):
        raise UsageError(
            f"Give a size from 1 to {LARGEST} edges, and a positive support and budget."
        )
    matcher, found = Matcher(graph, budget), dict[shapes.Shape, Pattern]()
    level = shapes.single_edges(schema)
    for edges in range(1, size + 1):
        with progress.task(f"Trying patterns of {edges} edges", len(level)) as advance:
            for shape in sorted(level):
                if (
                    matcher.steps_left[0] >= 0
                    and (images := matcher.images(shape, least)) is not None
                ):
                    members = np.flatnonzero(images.any(axis=0)).astype(np.int32)
                    found[shape] = _pattern(graph, shape, int(images.sum(axis=1).min()), members)
                advance(1)
        kinds = {shape.edges[0][2] for shape in found if len(shape.edges) == 1}
        frequent = [shape for shape in level if shape in found and edges < size]
        larger = {grown for shape in frequent for grown in shapes.extensions(schema, shape, kinds)}
        # No pattern is more frequent than a part of it.
        level = {shape for shape in larger if all(p in found for p in shapes.parts(schema, shape))}

    ranked = sorted(found.values(), key=lambda p: (-len(p.edges), -p.support, p.cypher))
    complete = bool(matcher.steps_left[0] >= 0)
    notes = [f"{len(ranked):,} patterns have a support of {least:,} or more."]
    if not complete:
        notes.append(f"The search stopped early, after {budget:,} steps. Raise --budget to go on.")
    settings = {"method": "patterns", "size": size, "support": least, "k": k, "budget": budget}
    return Patterns(graph, ranked[:limit], complete, settings, tuple(notes))


def _pattern(graph: Graph, shape: shapes.Shape, support: int, members: Ints) -> Pattern:
    edges = tuple((s, t, graph.schema.edges[kind].type) for s, t, kind in shape.edges)
    named: set[int] = set()

    def node(at: int) -> str:
        # Nodes of the default type may have no label at all.
        is_plain = at in named or shape.types[at] == DEFAULT_NODE_TYPE
        named.add(at)
        return f"({ascii_lowercase[at]}{'' if is_plain else ':' + readable_name(shape.types[at])})"

    parts = [
        f"{node(s)}-[:{readable_name(kind)}]-{'>' * (kind not in graph.schema.symmetric)}{node(t)}"
        for s, t, kind in edges
    ]
    distinct = [
        f"{ascii_lowercase[a]} <> {ascii_lowercase[b]}"
        for a, b in combinations(range(len(shape.types)), 2)
        if shape.types[a] == shape.types[b]
    ]
    cypher = f"MATCH {', '.join(parts)}" + f" WHERE {' AND '.join(distinct)}" * bool(distinct)
    return Pattern(support, shape.types, edges, cypher, members)
