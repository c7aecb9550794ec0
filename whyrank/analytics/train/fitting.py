"""Climbs the smooth gain in a few steps, each on fresh models of the queries' scores."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from whyrank import progress
from whyrank.analytics.evaluate.cases import Case
from whyrank.analytics.evaluate.evaluate import Use, plan_of
from whyrank.analytics.feedback.local_model import RateSpace, local_model, rate_space
from whyrank.analytics.search.plan import selected
from whyrank.analytics.search.scoring import Scoring
from whyrank.analytics.shared.solver.estimate import THREADS
from whyrank.analytics.train.smooth_gain import Query, SmoothGain, query_of
from whyrank.graph.arrays import Floats, Ints
from whyrank.graph.graph import Graph
from whyrank.graph.profile import Tuning
from whyrank.graph.request import SearchRequest
from whyrank.workers import on_threads

STEPS = 4
# How many results a model holds beside the relevant nodes.
CANDIDATES = 150
# What it costs, in nDCG, to move a unit: from the start for one query, and in one step for all.
PULL, CAUTION = 0.03, 0.012
# The change of a constant from which its derivative is taken.
_NUDGE = 0.02
# The changes of one coordinate that are tried before each climb.
_JUMPS = (-2.0, -1.0, 1.0, 2.0)
_PRECISION = 1e-3
LEAST = Tuning(damping=0.1, near_damping=0.1, sharpness=1.0, boost=1.0)
MOST = Tuning(damping=0.9, near_damping=0.9, sharpness=12.0, boost=10_000.0, specificity=1.0)
# A unit of each coordinate changes the ranking about as much as a unit of a rate's does.
_UNITS = np.array(Tuning(damping=0.5, near_damping=0.7, sharpness=0.7, boost=3.0, specificity=0.3))
# The specificity starts at 0, and a log score is linear in it.
_IS_LINEAR = np.array(Tuning._fields) == "specificity"


class Parameters:
    """The rates come first, and then each constant of the tuning, most as logarithms."""

    def __init__(self, graph: Graph, space: RateSpace) -> None:
        self.graph, self.space = graph, space
        self.start = np.r_[space.point_of(graph.rates), _coordinates(graph.profile.tuning)]
        self.bounds = list(zip(_coordinates(LEAST), _coordinates(MOST), strict=True))

    def graph_at(self, point: Floats) -> Graph:
        scaled = point[self.space.size :] * _UNITS
        constants = np.where(_IS_LINEAR, scaled.round(6).clip(0), np.exp(scaled))
        # Six digits undo the logarithm's rounding, where a constant has not moved.
        tuning = Tuning(*(float(f"{value:.6g}") for value in constants))
        profile = replace(self.graph.profile, tuning=tuning, start=None)
        return self.graph.with_rates(self.space.rates(point)).with_profile(profile)


def _coordinates(tuning: Tuning) -> Floats:
    return np.asarray(np.log(tuning, out=np.array(tuning), where=~_IS_LINEAR) / _UNITS)


def space_for(graph: Graph, request: SearchRequest, use: Use, cases: Sequence[Case]) -> RateSpace:
    def queries() -> Iterator[tuple[Scoring, Ints]]:
        chosen = selected(graph, request)
        for case in cases:
            if not (plan := plan_of(graph, request, chosen, case, use)).error:
                yield plan.scoring, np.array(list(case.grades), np.int64)

    return rate_space(graph, queries())


@dataclass(frozen=True, eq=False)
class Fitter:
    """`request` says how each query is searched."""

    request: SearchRequest
    parameters: Parameters
    use: Use
    advance: progress.Advance

    def fitted(self, cases: Sequence[Case], at_start: Sequence[Query | None]) -> Floats:
        """`at_start` has the cases' models at the start, which every fit shares."""
        point, models = self.parameters.start, at_start
        for step in range(STEPS):
            models = self.modelled(cases, point) if step else models
            if queries := [query for query in models if query]:
                point = self._climbed(SmoothGain(queries), point, len(queries))
        return np.asarray(point)

    def modelled(self, cases: Sequence[Case], point: Floats) -> list[Query | None]:
        space, size = self.parameters.space, self.parameters.space.size
        nudged = point + _NUDGE * np.eye(len(point))[size:]
        here, *nearby = map(self.parameters.graph_at, (point, *nudged))
        how = self.request, selected(here, self.request)

        def model(case: Case) -> Query | None:
            plan = plan_of(here, *how, case, self.use)
            self.advance(1)
            if plan.error:
                return None
            is_listed = plan.is_listed()
            is_listed[here.positions(case.seeds)] = False
            relevant = np.array([node for node in case.grades if is_listed[node]], np.int64)
            used = _constants_of(plan.scoring)
            variants = [plan_of(nearby[at], *how, case, self.use).scoring for at in used]
            found = local_model(plan.scoring, space, relevant, is_listed, CANDIDATES, variants)
            slopes = np.zeros((len(found.nodes), len(point)))
            slopes[:, :size] = found.slopes[:, :size]
            slopes[:, size:][:, used] = found.slopes[:, size:] / _NUDGE
            return query_of(case, found._replace(slopes=slopes))

        return on_threads(model, cases, THREADS)

    def _climbed(self, gain: SmoothGain, point: Floats, count: int) -> Floats:
        def cost(at: Floats) -> tuple[float, Floats]:
            step, moved = at - point, at - self.parameters.start
            value, gradient = gain(step)
            value = step @ step + (PULL / count * moved @ moved - value) / CAUTION
            return value / 2, step + (PULL / count * moved - gradient / 2) / CAUTION

        # Where whole groups of nodes must change places, the gain is flat until they do.
        space, bounds = self.parameters.space, self.parameters.bounds
        jumps = point + np.kron(_JUMPS, np.eye(len(point))).T
        starts = [point, *(space.within(jump, bounds) for jump in jumps)]
        return space.lowest(cost, min(starts, key=lambda at: cost(at)[0]), _PRECISION, bounds)


def _constants_of(scoring: Scoring) -> list[int]:
    """Those of the tuning on which this query's scores depend."""
    reading = scoring.base.outline
    names = ["damping" if reading.is_linear else "near_damping", "specificity"]
    names += ["sharpness", "boost"] if any(part.is_sharpened for part in reading.parts) else []
    return [Tuning._fields.index(name) for name in names]
