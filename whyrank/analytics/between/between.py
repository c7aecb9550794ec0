"""The small subgraph that connects the query nodes most reliably."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from whyrank import progress
from whyrank.analytics.between import path_cover
from whyrank.analytics.between.bridges import with_bridges
from whyrank.analytics.reliability.reliability import SAMPLES, Reliability, check_sampling, estimate
from whyrank.analytics.shared.ends import Ends, Nodes, ends_of
from whyrank.analytics.shared.network import (
    Link,
    Network,
    PathTree,
    link_of,
    network_of,
)
from whyrank.errors import Notice, UsageError
from whyrank.graph.arrays import Ints, Mask
from whyrank.graph.citing.provenance import Citable
from whyrank.graph.display import DrawableWithNotes, JsonObject, as_json
from whyrank.graph.graph import Graph
from whyrank.graph.settings import Settings

if TYPE_CHECKING:
    import pandas as pd

BUDGET = 20
_POOL, _POOL_NEIGHBOURS = 500, 400


@dataclass(frozen=True, eq=False, repr=False)
class Subgraph(Citable, DrawableWithNotes):
    """`graph` is ready for analysis. It marks the query nodes, and has the probabilities used.

    `reliability` is the chance that it connects them, and `whole` the same for the whole graph.
    """

    graph: Graph
    reliability: Reliability
    whole: Reliability
    settings: Settings
    notices: tuple[Notice, ...]
    searched: Graph

    @property
    def kept(self) -> float | None:
        """The part of the whole graph's reliability, or None where no sample was connected."""
        return self.reliability.estimate / self.whole.estimate if self.whole.estimate else None

    def edges(self) -> list[Link]:
        """The most probable first.

        >>> [edge[:3] for edge in whyrank.between(papers, ["P1", "P4"], budget=3).edges()]
        [('P1', 'P7', 'CITES'), ('P4', 'P7', 'CITES')]
        """
        network = network_of(self.graph)
        order = np.argsort(-network.probabilities, kind="stable")
        return [link_of(self.graph, network, edge) for edge in order.tolist()]

    def to_frame(self) -> pd.DataFrame:
        """The edges: `source`, `target`, `type` and `probability`.

        >>> whyrank.between(papers, ["P1", "P4"], budget=3).to_frame()["source"].tolist()
        ['P1', 'P4']
        """
        import pandas as pd

        return pd.DataFrame(self.edges(), columns=list(Link._fields))

    def to_dict(self) -> JsonObject:
        """The result as JSON.

        >>> found = whyrank.between(papers, ["P1", "P4"], budget=3)
        >>> [node["id"] for node in found.to_dict()["nodes"]]
        ['P1', 'P4', 'P7']
        """
        return {
            "nodes": [self.graph.node_at(at)._asdict() for at in range(self.graph.node_count)],
            "edges": as_json(self.edges()),
            "reliability": self.reliability._asdict(),
            "whole": self.whole._asdict(),
            "kept": self.kept,
            **self._recorded(),
        }

    def _used(self) -> tuple[Graph, Settings]:
        return self.searched, self.settings

    def __repr__(self) -> str:
        return f"<Subgraph: {self.graph.node_count} nodes, reliability {self.reliability}>"


def between(
    graph: Graph,
    nodes: Nodes = None,
    *,
    not_through: str | Iterable[str] | None = None,
    budget: int | None = None,
    group: int | None = None,
    samples: int = SAMPLES,
    seed: int = 0,
    discount_hubs: bool | None = None,
) -> Subgraph:
    """Find at most `budget` nodes of a `graph` that connect `nodes` as reliably as they can.

    The query nodes count toward the budget. It defaults to 20, or to more where the query nodes
    need it. All edges among the chosen nodes are kept. Reliability is estimated from `samples`
    worlds, drawn by `seed`. `not_through`, `group` and `discount_hubs` are those of `diverse`.

    `nodes` may map names to sets. The subgraph then has the strongest paths from set to set, and
    only the members on them.

    >>> import pandas as pd
    >>> ends = {"source": list("aaxyx"), "target": list("xybbz"), "probability": 0.9}
    >>> between(Graph.from_frames(None, pd.DataFrame(ends)), ["a", "b"]).graph
    <Graph: 4 nodes, 4 edges>
    """
    check_sampling(samples, seed)
    ends = ends_of(graph, nodes, not_through, discount_hubs, least=2, group=group)
    part, inside, budget, offer = connecting(ends, budget, seed)
    settings = Settings(method="between") | ends.settings
    return Subgraph(
        part,
        estimate(ends, inside, samples, seed),
        estimate(ends, np.ones(graph.node_count, bool), samples, seed),
        settings
        | Settings(nodes=list(part.query_nodes), budget=budget, samples=samples, seed=seed),
        (*ends.all_notices, *offer),
        graph,
    )


class Connecting(NamedTuple):
    part: Graph
    inside: Mask
    budget: int
    offer: tuple[Notice, ...]


def connecting(ends: Ends, budget: int | None, seed: int) -> Connecting:
    graph, network, groups = ends.graph, ends.network, ends.groups
    if len(groups) < 2:
        raise UsageError("That group has only one node, so there is nothing to connect.")
    if ends.are_sets and network.discounts_hubs:
        # A hub adds reliability to any two sets, by being near so many members. Hubs are 11% of
        # the nodes added in `benchmarks.sets` under the usual discount, and 4% under this one.
        network = network.stricter()
    trees = network.all_best_paths(groups)
    inside = _spanning_paths(trees, groups)
    budget = max(BUDGET, int(inside.sum()) + len(groups)) if budget is None else budget
    if inside.sum() > budget:
        inside = _spanning_paths(network.all_best_paths(groups, network.by_hops(1e-3)), groups)
    if inside.sum() > budget:
        raise UsageError(f"Joining these nodes takes {inside.sum()}. Raise the budget of {budget}.")

    with progress.task("Choosing paths"):
        if ends.are_sets:
            inside = with_bridges(network, groups, trees, inside, budget)
        groups = [members[inside[members]] for members in groups]
        pool = inside | _candidates(network, trees, np.concatenate(groups), budget)
        local, terminals = np.cumsum(pool) - 1, [members[0] for members in groups]
        for members in groups:  # A set acts as one node, so that no path is spent inside it.
            local[members] = local[members[0]]
        usable = pool[graph.edges.sources] & pool[graph.edges.targets] & (network.probabilities > 0)
        pairs = local[graph.edges.sources[usable]], local[graph.edges.targets[usable]]
        probabilities = network.probabilities[usable]
        inside[pool] = path_cover.grow(
            pairs, probabilities, local[terminals], inside[pool], budget, seed
        )

    ids = graph.nodes.ids.take(ends.members[inside[ends.members]])
    part = graph.induced(inside, probabilities=ends.network.probabilities, query_nodes=ids)
    # Its edges all have probabilities now, so only a note can tell where they came from.
    part = part.with_notes(f"In the whole graph: {notice}" for notice in network.notices)
    direct = _direct(ends, inside) if ends.are_sets else ()
    return Connecting(part, inside, budget, ends.offers(np.flatnonzero(inside)) + direct)


def _direct(ends: Ends, inside: Mask) -> tuple[Notice, ...]:
    """Where sets touch, the other nodes of the subgraph are easily taken for more than they are."""
    owners, edges = np.zeros(ends.graph.node_count, np.int32), ends.graph.edges
    for number, members in enumerate(ends.groups, 1):
        owners[members[inside[members]]] = number
    sources, targets = owners[edges.sources], owners[edges.targets]
    count = np.count_nonzero((sources != targets) & (sources > 0) & (targets > 0))
    said = (
        f"Edges that join the sets directly: {count:,}. "
        "The other nodes add further paths, or only tie those edges into one piece."
    )
    return (Notice("direct_edges", said, {"count": int(count)}),) if count else ()


def _spanning_paths(trees: list[PathTree], groups: list[Ints]) -> Mask:
    """Join the groups one by one, the nearest first, each by its best path to those joined."""
    inside = np.zeros(len(trees[0].lengths), bool)
    joined, waiting = groups[0], trees[1:]
    while waiting:
        tree = min(waiting, key=lambda tree: tree.lengths[joined].min())
        inside[tree.path_to(int(joined[np.argmin(tree.lengths[joined])]))] = True
        joined = np.flatnonzero(inside)
        waiting = [t for t, group in zip(trees, groups, strict=True) if not inside[group].any()]
    return inside


def _candidates(network: Network, trees: list[PathTree], terminals: Ints, budget: int) -> Mask:
    """The nodes on the best paths between terminals, and the terminals' own neighbours.

    The weakest cut is often at a terminal, so even its improbable edges matter.
    """
    lengths = np.array([tree.lengths for tree in trees])
    detours = np.partition(lengths, 1, axis=0)[:2].sum(axis=0)
    wanted: list[Ints] = [np.argsort(detours, kind="stable")[: _POOL + 3 * budget]]
    starts, neighbours, _ = network.incidence
    for node in terminals:
        around = neighbours[starts[node] : starts[node + 1]]
        most = max((_POOL_NEIGHBOURS + budget) // len(terminals), 10)
        wanted.append(around[np.argsort(detours[around], kind="stable")[:most]])
    pool = np.zeros(len(detours), bool)
    for node in np.unique(np.concatenate(wanted)).tolist():
        for nearest in np.argsort(lengths[:, node])[:2] if detours[node] < np.inf else ():
            pool[trees[nearest].path_to(node)] = True
    return pool
