"""The rates and the tuning of a graph as one point, which an optimiser can move."""

from dataclasses import replace

import numpy as np

from whyrank.analytics.feedback.rate_space import RateSpace, point_of
from whyrank.graph.arrays import Floats
from whyrank.graph.graph import Graph
from whyrank.graph.profile import Tuning

LEAST = Tuning(damping=0.1, near_damping=0.1, sharpness=1.0, boost=1.0)
MOST = Tuning(damping=0.9, near_damping=0.9, sharpness=12.0, boost=10_000.0)
# A unit of each coordinate changes the ranking about as much as a unit of a rate's does.
_UNITS = np.array(Tuning(damping=0.5, near_damping=0.7, sharpness=0.7, boost=3.0))


class Parameters:
    """The rates come first, and then the logarithm of each constant of the tuning."""

    def __init__(self, graph: Graph) -> None:
        self.graph, self.space = graph, RateSpace(graph.schema)
        self.start = np.r_[point_of(graph.rates), _coordinates(graph.profile.tuning)]
        self.bounds = list(zip(_coordinates(LEAST), _coordinates(MOST), strict=True))

    def graph_at(self, point: Floats) -> Graph:
        constants = np.exp(point[self.space.size :] * _UNITS)
        # Six digits undo the logarithm's rounding, where a constant has not moved.
        tuning = Tuning(*(float(f"{value:.6g}") for value in constants))
        profile = replace(self.graph.profile, tuning=tuning, start=None)
        return self.graph.with_rates(self.space.rates(point)).with_profile(profile)


def _coordinates(tuning: Tuning) -> Floats:
    return np.asarray(np.log(tuning) / _UNITS)
