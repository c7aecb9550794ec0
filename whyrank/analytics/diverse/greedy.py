"""Algorithm 1 and its refinement: pick the node with the greatest gain · Π (1 − s(w, v))^ρ.

w runs over the picks so far, and ρ is the repulsion. All is in logs, where a product of many
small probabilities cannot underflow.
"""

from collections.abc import Callable, Iterator

import numpy as np

from whyrank.graph.arrays import Floats, Ints
from whyrank.limits import check_repulsion

TIE = 1e-9
# What each node's log gain changes by when the given node is picked.
Penalty = Callable[[int], Floats]


def log_unlikeness(lengths: Floats) -> Floats:
    """log(1 − s) for s = exp(−length), exact at both ends of the range."""
    with np.errstate(divide="ignore"):
        return np.where(lengths < 1, np.log(-np.expm1(-lengths)), np.log1p(-np.exp(-lengths)))


def penalty_of(lengths_from: Callable[[int], Floats], repulsion: float) -> Penalty:
    check_repulsion(repulsion)

    def penalty(pick: int) -> Floats:
        unlike = log_unlikeness(lengths_from(pick))
        weighted = repulsion * unlike if repulsion else np.zeros(len(unlike))
        weighted[pick] = -np.inf
        return weighted

    return penalty


def picks(
    gains: Floats, penalty: Penalty, first_tie_break: Floats | None = None
) -> Iterator[tuple[int, float]]:
    """Yield each pick with its log gain, until every gain is 0.

    Ties go to the lowest node, except that the first pick minimises `first_tie_break`.
    """
    gains, tie_break = gains.copy(), first_tie_break
    while (best := gains.max(initial=-np.inf)) > -np.inf:
        pick, tie_break = winner(np.flatnonzero(gains >= best - TIE), tie_break), None
        yield pick, float(gains[pick])
        gains += penalty(pick)


def winner(tied: Ints, tie_break: Floats | None) -> int:
    if tie_break is not None:
        tied = tied[tie_break[tied] <= tie_break[tied].min() + TIE]
    return int(tied[0])


def refined(gains: Floats, penalty: Penalty, chosen: list[int]) -> list[int]:
    """Swap one pick for the best other node, for as long as that raises the whole product."""
    chosen, turn, unchanged = list(chosen), 0, 0
    penalties = [penalty(pick) for pick in chosen]
    while unchanged < len(chosen):
        others = gains + sum(penalties[:turn] + penalties[turn + 1 :])
        best = int(np.argmax(others))
        unchanged += 1
        if others[best] > others[chosen[turn]] + TIE:
            chosen[turn], penalties[turn], unchanged = best, penalty(best), 1
        turn = (turn + 1) % len(chosen)
    return chosen
