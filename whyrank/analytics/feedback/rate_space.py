"""Rates as a point that an optimiser can move: log(rate + OFFSET), within their limits."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.optimize import minimize

from whyrank.graph.arrays import Floats
from whyrank.graph.rates import Rates
from whyrank.graph.schema import Schema

# A weakly determined rate stays near its start instead of sliding to 0, and a rate of 0 can still
# be reached and left.
OFFSET = 0.05
_MAX_STEPS = 40

# Gives a value and its gradient, both of order 1: SLSQP's first step is the gradient itself.
Objective = Callable[[Floats], tuple[float, Floats]]


def point_of(rates: Rates) -> Floats:
    return np.log(rates.as_array() + OFFSET)


class RateSpace:
    """A point may have further coordinates after those of the rates."""

    def __init__(self, schema: Schema) -> None:
        self.schema, self.size = schema, len(schema.channels)
        leaving = [[c.giver == t for c in schema.channels] for t in schema.node_types]
        self.leaving = np.array(leaving, float)

    def totals(self, point: Floats) -> Floats:
        """What each node type passes on."""
        return np.asarray(self.leaving @ (np.exp(point[: self.size]) - OFFSET))

    def rates(self, point: Floats) -> Rates:
        """The optimiser may step slightly outside the limits. The solver must not."""
        rates = np.exp(point[: self.size]) - OFFSET
        rates[rates < 1e-6] = 0
        return Rates(self.schema, rates / (np.maximum(self.leaving @ rates, 1) @ self.leaving))

    def within(self, point: Floats, further: Sequence[tuple[float, float]]) -> Floats:
        """The point, scaled and cut to the limits."""
        others = np.clip(point[self.size :], *np.transpose(further))
        return np.asarray(np.r_[point_of(self.rates(point)), others])

    def lowest(
        self,
        objective: Objective,
        point: Floats,
        precision: float,
        further: Sequence[tuple[float, float]] = (),
    ) -> Floats:
        """Descend from `point`. `further` has the bounds of the other coordinates."""
        padding = np.zeros((len(self.leaving), len(further)))
        found = minimize(
            objective,
            point,
            jac=True,
            method="SLSQP",
            bounds=[*[(np.log(OFFSET), np.log(1 + OFFSET))] * self.size, *further],
            constraints={
                "type": "ineq",
                "fun": lambda at: 1 - self.totals(at),
                "jac": lambda at: np.hstack([self.leaving * -np.exp(at[: self.size]), padding]),
            },
            options={"ftol": precision, "maxiter": _MAX_STEPS},
        )
        return np.asarray(found.x)
