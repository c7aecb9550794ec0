"""Maximal cliques (Bron and Kerbosch, with Tomita's pivot) and greedy quasi-cliques.

Each node's neighbourhood is searched as bit sets, the densest part of the graph first. So a search
that runs out of budget has seen the likeliest places.
"""

import heapq
import math
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np

from whyrank.analytics.shared.budget import Budget
from whyrank.graph.arrays import Ints

Neighbours = list[set[int]]


def neighbour_sets(matrix: Any) -> Neighbours:
    return [set(row.tolist()) for row in np.split(matrix.indices, matrix.indptr[1:-1])]


def peeling(neighbours: Neighbours) -> list[tuple[int, int]]:
    """Each node and its degree, as the node of least degree is taken away again and again."""
    degrees = [len(around) for around in neighbours]
    queue, order = sorted(zip(degrees, range(len(degrees)), strict=True)), []
    while queue:
        degree, node = heapq.heappop(queue)
        if degree == degrees[node]:
            order.append((node, degree))
            degrees[node] = -1
            for other in neighbours[node]:
                if degrees[other] > 0:
                    degrees[other] -= 1
                    heapq.heappush(queue, (degrees[other], other))
    return order


def maximal_cliques(
    neighbours: Neighbours, least: int, most: int | None, budget: Budget
) -> list[Ints]:
    """The `most` largest with at least `least` nodes. Of equal ones, those found first stay."""
    kept: list[tuple[int, int, list[int]]] = []
    later: set[int] = set()
    for node, degree in reversed(peeling(neighbours)):
        if degree + 1 >= least and budget.left >= 0:
            local = sorted(neighbours[node] & later)
            bits = {other: 1 << at for at, other in enumerate(local)}
            earlier = sorted(neighbours[node] - later)
            rows = [
                sum(bits[n] for n in neighbours[other] & bits.keys()) for other in local + earlier
            ]
            stack = [([node], (1 << len(local)) - 1, ((1 << len(earlier)) - 1) << len(local))]
            for at, row in enumerate(rows[len(local) :], len(local)):
                for member in _members(row):
                    rows[member] |= 1 << at
            while stack and budget.spend():
                clique, candidates, done = stack.pop()
                if len(clique) + candidates.bit_count() < least:
                    continue
                if not candidates | done:
                    heapq.heappush(kept, (len(clique), budget.left, clique))
                    if most and len(kept) > most:
                        heapq.heappop(kept)
                    least = kept[0][0] + 1 if len(kept) == most else least
                    continue
                pivot = max(
                    _members(candidates | done), key=lambda at: (rows[at] & candidates).bit_count()
                )
                for at in _members(candidates & ~rows[pivot]):
                    stack.append(([*clique, local[at]], candidates & rows[at], done & rows[at]))
                    candidates, done = candidates & ~(1 << at), done | 1 << at
        later.add(node)
    return [np.array(clique) for _, _, clique in kept]


def quasi_cliques(neighbours: Neighbours, gamma: float, least: int, budget: Budget) -> list[Ints]:
    """Sets in which each member is linked to at least γ of the others, and to which no one node
    can be added. One is grown from each node that is in none yet."""
    found, covered = [], set[int]()
    for start, _ in reversed(peeling(neighbours)):
        if start in covered or budget.left < 0:
            continue
        members, ties = {start}, Counter(neighbours[start])
        while budget.spend():
            needed = math.ceil(gamma * len(members) - 1e-9)
            short = {member for member in members if ties[member] < needed}
            fitting = [
                node for node, count in ties.items()
                if count >= needed and node not in members and short <= neighbours[node]
            ]  # fmt: skip
            if not fitting:
                break
            best = max(fitting, key=lambda n: (ties[n], len(neighbours[n] & ties.keys()), -n))
            members.add(best)
            ties.update(neighbours[best])
        if len(members) >= least and budget.left >= 0:
            found.append(np.array(sorted(members)))
            covered |= members
    return found


def _members(bits: int) -> Iterator[int]:
    while bits:
        lowest = bits & -bits
        yield lowest.bit_length() - 1
        bits ^= lowest
