"""The densest subgraph, exactly (Goldberg, 1984), and the community around one node."""

from collections import Counter
from fractions import Fraction
from typing import Any

import numpy as np

from whyrank.analytics.dense.cliques import Neighbours, peeling
from whyrank.analytics.dense.minimum_cut import unsaturated
from whyrank.analytics.shared.budget import Budget
from whyrank.graph.arrays import Ints

MOST_MEMBERS = 500


def densest(matrix: Any, neighbours: Neighbours) -> Ints:
    """The nodes with the most edges per node. Peeling comes close, and minimum cuts do the rest."""
    nodes, degrees = np.array(peeling(neighbours)[::-1]).T
    best = nodes[: np.argmax(np.cumsum(degrees) / np.arange(1, len(nodes) + 1)) + 1]
    while True:
        density = Fraction(matrix[best][:, best].nnz // 2, len(best))
        # No node of the densest subgraph has a degree below its density.
        core = nodes[: np.flatnonzero(degrees >= float(density))[-1] + 1]
        denser = core[_denser_than(matrix[core][:, core], density)]
        if not len(denser):
            return np.asarray(best)
        best = denser


def _denser_than(matrix: Any, density: Fraction) -> Ints:
    """The set that maximises edges − density · nodes, which is empty unless that is positive."""
    surplus = density.denominator * np.diff(matrix.indptr).astype(np.int64) - 2 * density.numerator
    return unsaturated(matrix, density.denominator, surplus)


def community(neighbours: Neighbours, start: int, budget: Budget) -> Ints:
    """Add the neighbour that most raises the share of edges that stay inside.

    Stops at the first peak with more edges inside than out, or else returns the best set seen.
    """
    members, ties = [start], Counter(neighbours[start])
    inside, touching, best = 0, len(neighbours[start]), (0.0, 1)
    while ties and len(members) < MOST_MEMBERS and budget.spend():

        def share(node: int, inside: int = inside, touching: int = touching) -> float:
            return (inside + ties[node]) / (touching + len(neighbours[node]) - ties[node])

        node = max(ties, key=lambda other: (share(other), -other))
        if best[0] > 0.5 and share(node) < inside / touching:
            break
        inside, touching = inside + ties[node], touching + len(neighbours[node]) - ties[node]
        members.append(node)
        del ties[node]
        ties.update(neighbours[node].difference(members))
        best = max(best, (inside / touching, len(members)))
    return np.array(members[: best[1]])
