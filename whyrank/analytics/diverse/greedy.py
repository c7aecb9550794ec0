"""Algorithm 1: pick the node with the greatest Π s(u, v) · Π (1 − s(w, v)), again and again.

u runs over the positive nodes, and w over the negative nodes and the picks so far. All in logs.
"""

from collections.abc import Callable, Iterator

import numpy as np

from whyrank.graph.arrays import Floats

TIE = 1e-9


def log_unlikeness(lengths: Floats) -> Floats:
    """log(1 − s) for s = exp(−length), exact at both ends of the range."""
    with np.errstate(divide="ignore"):
        return np.where(lengths < 1, np.log(-np.expm1(-lengths)), np.log1p(-np.exp(-lengths)))


def picks(
    gains: Floats, lengths_from: Callable[[int], Floats], first_tie_break: Floats | None = None
) -> Iterator[tuple[int, float]]:
    """Yield each pick with its log gain, until every gain is 0.

    Ties go to the lowest node, except that the first pick minimises `first_tie_break`.
    """
    gains, tie_break = gains.copy(), first_tie_break
    while (best := gains.max()) > -np.inf:
        tied = np.flatnonzero(gains >= best - TIE)
        if tie_break is not None:
            tied = tied[tie_break[tied] <= tie_break[tied].min() + TIE]
        pick, tie_break = int(tied[0]), None
        yield pick, float(gains[pick])
        gains += log_unlikeness(lengths_from(pick))
