"""PageRank and HITS, by power iteration on a matrix whose rows are the arcs' tails."""

from typing import Any

import numpy as np

from whyrank.errors import WhyrankError
from whyrank.graph.arrays import Floats

TOLERANCE = 1e-12
MAX_ITERATIONS = 20_000


def pagerank(matrix: Any, jump: Floats, damping: float, iterations: int | None = None) -> Floats:
    """Dangling nodes jump too, so scores sum to 1. `iterations` fixes the number of steps."""
    leaving, arriving = matrix.sum(axis=1), matrix.T.tocsr()
    share = np.divide(damping, leaving, out=np.zeros(len(jump)), where=leaving > 0)
    scores: Floats = jump
    for _ in range(iterations or MAX_ITERATIONS):
        followed = arriving @ (scores * share)
        before, scores = scores, followed + max(1 - followed.sum(), 0) * jump
        if damping == 1:  # With no jumps a walk can be periodic. Resting half the time cures that.
            scores = (scores + before) / 2
        if not iterations and np.abs(scores - before).sum() < TOLERANCE:
            return np.asarray(scores)
    if iterations:
        return scores
    raise WhyrankError(f"PageRank did not settle in {MAX_ITERATIONS:,} steps. Lower the damping.")


def hits(matrix: Any) -> tuple[Floats, Floats, bool]:
    """Hubs and authorities, each summing to 1, and whether they settled."""
    arriving, hubs = matrix.T.tocsr(), np.ones(matrix.shape[0])
    if not matrix.count_nonzero():
        return 0 * hubs, 0 * hubs, True
    for _ in range(MAX_ITERATIONS):
        authorities = arriving @ hubs
        authorities /= authorities.sum()
        before, hubs = hubs, matrix @ authorities
        hubs /= hubs.sum()
        if settled := bool(np.abs(hubs - before).sum() < TOLERANCE):
            break
    # What is left in the weaker components is on its way to 0.
    return hubs * (hubs > TOLERANCE), authorities * (authorities > TOLERANCE), settled
