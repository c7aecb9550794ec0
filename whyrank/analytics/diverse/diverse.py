"""What connects these nodes? Representatives that are close to all of them and far apart."""

from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from itertools import islice, pairwise
from typing import Literal

import numpy as np

from whyrank import progress
from whyrank.analytics.between.between import connecting
from whyrank.analytics.diverse import greedy, lazy
from whyrank.analytics.diverse.closeness import to_set, usual
from whyrank.analytics.diverse.result import BestPath, DiverseResult, Objective
from whyrank.analytics.reliability.reliability import check_sampling, reliability_lengths
from whyrank.analytics.shared.ends import Nodes, ends_of
from whyrank.analytics.shared.network import (
    Link,
    Network,
    PathTree,
    link_of,
    network_of,
)
from whyrank.errors import Notice, UsageError, listed
from whyrank.graph.arrays import Floats, Ints
from whyrank.graph.arrays.indexing import places_in
from whyrank.graph.arrays.steps import by_channel
from whyrank.graph.graph import Graph
from whyrank.graph.settings import Settings
from whyrank.limits import result_limit

# Up to this many picks, their distances are remembered and not searched for twice.
_REMEMBERED = 64
# From this many edges on, picks are found without a whole search from each.
LAZY_EDGES = 200_000


def diverse(
    graph: Graph,
    nodes: Nodes = None,
    *,
    avoid: str | Iterable[str] = (),
    not_through: str | Iterable[str] | None = None,
    types: str | Iterable[str] | None = None,
    k: int | None = 10,
    refine: bool = False,
    repulsion: float = 1.0,
    group: int | None = None,
    budget: int | None = None,
    similarity: Literal["path", "reliability"] = "path",
    samples: int = 1000,
    seed: int = 0,
    discount_hubs: bool | None = None,
) -> DiverseResult:
    """Pick `k` nodes of a `graph` that each stand for a different connection between `nodes`.

    Each pick has the greatest Π s(u, v) · Π (1 − s(w, v)), over the query nodes u (by default the
    graph's own), and over the nodes w to `avoid` and the picks so far. The picks' factors are
    raised to the power `repulsion`. Picks have one of the `types`, are never query nodes, and never
    score 0. The first k picks do not depend on k, unless `refine` then swaps picks for as long as
    the whole product rises.

    `nodes` may map names to sets of nodes. Each set is then one u, and s(u, v) is the mean over its
    members. For each set after the first, the score is divided by v's closeness to random nodes.
    Names that fit no node are reported.

    No path crosses the nodes in `not_through`. With a `budget`, all is done on the `between`
    subgraph of that size.

    s is the probability of the best path, or with `similarity="reliability"` that of any path, from
    `samples` worlds that `seed` draws. Where no path joins the query nodes, `group` chooses among
    their groups.

    An edge without a probability gets one that is lower near hubs. `discount_hubs` lowers all edges
    by that rule, which helps where many are certain. It is the default for sets and for HPO
    frequencies.

    >>> import pandas as pd
    >>> edges = pd.DataFrame({"source": ["a", "x"], "target": ["x", "b"], "probability": 0.5})
    >>> diverse(Graph.from_frames(None, edges), ["a", "b"])[0]
    Hit(id='x', type='Node', name='x', score=0.25)
    """
    limit, searched = result_limit(k), graph
    types = [types] if isinstance(types, str) else list(types or ())
    if similarity not in ("path", "reliability"):
        raise UsageError(f"The similarity is 'path' or 'reliability', not {similarity!r}.")
    check_sampling(samples, seed)
    least = 1 if budget is None else 2
    ends = ends_of(graph, nodes, not_through, discount_hubs, least=least, group=group)
    negatives, offer = graph.positions(avoid), tuple[Notice, ...]()
    if len(both := np.intersect1d(ends.asked, negatives)):
        raise UsageError(f"{listed(graph.nodes.ids.take(both))} cannot be both sought and avoided.")
    avoided = graph.nodes.ids.take(negatives)
    if budget is not None:
        graph, _, _, offer = connecting(ends, budget, seed)
        if outside := [id_ for id_ in avoided if graph.nodes.ids.find(id_) is None]:
            raise UsageError(f"The subgraph of {budget} nodes has no {listed(outside)} to avoid.")
        ends, negatives = ends.within(graph), graph.positions(avoided)
    network = ends.network
    trees = network.all_best_paths(ends.groups)

    def lengths_in(network: Network) -> Callable[[int], Floats]:
        if similarity == "reliability":
            return reliability_lengths(graph, network, samples, seed)
        return lambda node: network.best_paths(node).lengths

    lengths_from = lru_cache(_REMEMBERED)(lengths_in(network))
    if similarity == "path" and not ends.are_sets:
        to_positives = [tree.lengths for tree in trees]
    else:
        to_positives = [to_set(members, lengths_from) for members in ends.groups]
    closeness: Floats = -np.sum(to_positives, axis=0)
    if ends.are_sets and len(trees) > 1:
        # As in naive Bayes: each set's factor holds the node's usual closeness, which counts once.
        # Dividing by its square leaves no hubs at all, and loses most of the true connections.
        closeness += (len(trees) - 1) * usual(ends, lengths_from, seed)
    gains = np.where(graph.of_types(types), closeness, -np.inf)
    # A node that is closed too still repels, by the edges that it had.
    is_shut = np.isin(negatives, network.closed).any()
    from_avoided = (
        lengths_in(network_of(graph, network.discounts_hubs)) if is_shut else lengths_from
    )
    for node in negatives.tolist():
        gains += greedy.log_unlikeness(from_avoided(node))
    gains[ends.asked] = -np.inf
    # All nodes on the best path between two nodes tie. The most central of them goes first.
    is_pair = len(trees) == 2 and not len(negatives)
    centrality = np.exp(-2 * np.array(to_positives)).sum(axis=0) if is_pair else None
    penalty = greedy.penalty_of(lengths_from, repulsion)
    is_few = limit is not None and limit <= _REMEMBERED
    is_lazy = similarity == "path" and is_few and not refine and graph.edge_count >= LAZY_EDGES

    def between(pick: int, others: Ints) -> Floats:
        if is_lazy:
            return lazy.lengths_between(network, pick, others)
        return lengths_from(pick)[others]

    if is_lazy:
        chosen = _first(lazy.picks(network, gains, repulsion, trees[:2], centrality), limit)
    else:
        chosen = _first(greedy.picks(gains, penalty, centrality), limit)
    if refine and limit:
        better = greedy.refined(gains, penalty, list(chosen))
        only_those = np.full(len(gains), -np.inf)
        only_those[better] = gains[better]
        chosen = dict(greedy.picks(only_those, penalty, centrality))

    settings: Settings = {
        "method": "diverse",
        **ends.settings,
        "avoid": avoided,
        "types": types,
        "k": k or 0,
        "refine": refine,
        "repulsion": repulsion,
        "similarity": similarity,
        "graph_size": [searched.node_count, searched.edge_count],
    }
    if similarity == "reliability":
        settings |= {"samples": samples, "seed": seed}
    if budget is None:
        crossed = [node for pick in chosen for tree in trees for node in tree.path_to(pick)]
        offer = ends.offers(np.array(crossed, np.int64))
    else:
        settings["budget"] = budget
    if ends.are_sets or budget:
        settings["seed"] = seed
    notices = [*ends.all_notices, *offer]
    if len(chosen) < (limit or 1):
        notices.append(
            Notice(
                "few_results",
                f"{len(chosen)} nodes qualify. The others score 0, or have another type.",
            )
        )
    return DiverseResult(
        graph,
        np.array(list(chosen), np.int64),
        np.exp(list(chosen.values())),
        settings,
        tuple(notices),
        log_scores=list(chosen.values()),
        paths=[[best_path(graph, network, tree, pick) for tree in trees] for pick in chosen],
        objective=_objective(chosen, closeness, gains, between, repulsion),
        direct=_direct(graph, network, ends.groups),
        searched=searched,
    )


def _direct(graph: Graph, network: Network, groups: list[Ints]) -> list[Link]:
    """No pick stands for these, and the query nodes would look unlinked without them."""
    owners = {node: at for at, members in enumerate(groups) for node in members.tolist()}
    asked = np.array(list(owners))
    pairs = {
        (node, other): None
        for node in owners
        for _, reached in by_channel(network.adjacency, np.array([node]))
        for other in asked[places_in(reached, asked)[1]].tolist()
        if owners[node] < owners[other]
    }
    links = (link_of(graph, network, network.best_edge(*pair)) for pair in pairs)
    return sorted((link for link in links if link.probability), key=lambda link: -link.probability)


def _first(picks: Iterator[tuple[int, float]], limit: int | None) -> dict[int, float]:
    chosen = {}
    with progress.task("Picking", limit) as advance:
        for pick, gain in islice(picks, limit):
            chosen[pick] = gain
            advance(1)
    return chosen


def _objective(
    chosen: dict[int, float],
    closeness: Floats,
    gains: Floats,
    between: Callable[[int, Ints], Floats],
    repulsion: float,
) -> Objective:
    """Equation 1 as the paper has it, whatever the repulsion was."""
    picks = np.array(list(chosen), np.int64)
    positive = float(closeness[picks].sum())
    if repulsion == 1:  # Then the gains multiply up to it.
        return Objective(positive, min(sum(chosen.values()) - positive, 0.0))
    pairs = (greedy.log_unlikeness(between(p, picks[at + 1 :])) for at, p in enumerate(chosen))
    return Objective(positive, float(gains[picks].sum() - positive + sum(map(np.sum, pairs))))


def best_path(graph: Graph, network: Network, tree: PathTree, end: int) -> BestPath:
    visited = tree.path_to(end)
    links = [link_of(graph, network, network.best_edge(*ends)) for ends in pairwise(visited)]
    probability = float(np.exp(-tree.lengths[end]))
    return BestPath(tuple(map(graph.node_at, visited)), tuple(links), probability)
