"""Several base sets, swept together."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Self

import numpy as np

from whyrank.analytics.shared.solver import batch_kernels as kernels
from whyrank.analytics.shared.solver import vectors
from whyrank.analytics.shared.solver.approximation import (
    EXACT,
    FAR,
    FLOOR,
    FULL,
    Aim,
    Approximation,
    Relaxation,
    relaxed,
)
from whyrank.analytics.shared.solver.batch_kernels import LANES
from whyrank.analytics.shared.solver.estimate import Estimate
from whyrank.analytics.shared.solver.flow import Flow
from whyrank.graph.arrays import Floats, Ints
from whyrank.workers import stop_if_abandoned

# A sweep skips a node whose residuals are all below this part of their lane's mean, for its cost.
_SKIP = 0.3
# The L1 error that rounding to single precision leaves.
_SINGLE_ERROR = 3e-7

Bases = Sequence[tuple[Ints, Floats]]


class Batch:
    """Takes 128 bytes a node, however many of its lanes are used."""

    def __init__(self, flow: Flow, bases: Bases, settled: Floats, residuals: Floats) -> None:
        """`residuals` are those of `settled` for empty base sets."""
        self.flow, self.size, self.settled, self.residuals = flow, len(bases), settled, residuals
        for lane, (nodes, weights) in enumerate(bases):
            residuals[flow.arcs.places[nodes], lane] += (1 - flow.damping) * weights
        self.sweeps, self.work, self.is_signed = 0, 0, False
        self.relaxation = Relaxation.at_start(flow)
        self._least_error = EXACT if settled.dtype == np.float64 else _SINGLE_ERROR
        self._peaks: Floats | None = None
        self._measure()

    @classmethod
    def of(cls, flow: Flow, bases: Bases, precision: type[np.floating] = np.float64) -> Self:
        return cls(flow, bases, *(vectors.zero_rows(flow.node_count, precision) for _ in range(2)))

    def lanes(self) -> list["Lane"]:
        return [Lane(self, number) for number in range(self.size)]

    def reach(self, aims: Mapping[int, Aim]) -> None:
        """The aims are by lane. The other lanes ride along."""
        gauge, passing = self.flow.gauge, 1 - self.flow.damping
        while True:
            thresholds, far, is_reached = [np.inf] * len(self.left), {}, True
            for lane, aim in aims.items():
                left, spread, floor = self.left[lane], self.spreads[lane], 0.0
                if left / passing <= self._least_error:
                    continue
                if left / passing <= aim.error and self.work >= aim.work:
                    floor = aim.spread * FLOOR
                thresholds[lane] = max(_SKIP * left / gauge.total_cost, floor)
                is_reached &= bool(floor) and spread <= aim.spread * aim.slack
                if spread > FAR * floor:
                    far[lane] = left
            if is_reached:
                return
            was_full = (
                self._sweep(np.array([thresholds], self.settled.dtype)) > FULL * gauge.open_arcs
            )
            if self.sweeps > 1 and far:
                kept = max(self.left[lane] / left for lane, left in far.items())
                self.relaxation = relaxed(self.relaxation, kept, was_full)

    def peaks(self) -> Floats:
        """A row for each lane."""
        if self._peaks is None:
            self._peaks = kernels.peaks(self.settled, self.residuals).T.copy()
        return self._peaks

    def _sweep(self, thresholds: Floats) -> int:
        stop_if_abandoned()
        flow = self.flow
        how = self.settled, self.residuals, flow.gauge.costs, thresholds, self.relaxation.factor
        pushed = kernels.push(flow.arcs, flow.rates, flow.weights, *how)
        self.sweeps += 1
        self.is_signed |= self.relaxation.factor > 1
        self.work += pushed + flow.node_count // 4
        self._measure()
        return pushed

    def _measure(self) -> None:
        gauge = self.flow.gauge
        self.left, self.spreads = kernels.measure(
            self.residuals, gauge.costs, gauge.passed
        ).tolist()
        self._peaks = None


def head_started(flow: Flow, first: Bases, second: Bases, aim: Aim) -> Iterator[Batch]:
    """Two batches, swept toward `aim` as one in single precision, which takes half the time.

    Each then has its residuals found anew in double precision, so its bounds owe nothing to the
    rounding. The second takes over the memory of the first.
    """
    unused = [(np.zeros(0, np.int64), np.zeros(0))] * (LANES - len(first))
    rough = Batch.of(flow, [*first, *unused, *second], np.float32)
    rough.reach(dict.fromkeys(range(rough.size), aim))
    settled, residuals = rough.settled.view(np.float64), rough.residuals.view(np.float64)
    for bases, singles in (first, rough.settled), (second, rough.settled[:, LANES:].copy()):
        kernels.widen(singles, settled)
        np.negative(settled, out=residuals)
        everything = settled, residuals, flow.gauge.costs, np.zeros((1, LANES)), 0.0
        kernels.push(flow.arcs, flow.rates, flow.weights, *everything)
        batch = Batch(flow, bases, settled, residuals)
        batch.sweeps, batch.relaxation, batch.is_signed = rough.sweeps, rough.relaxation, True
        yield batch


class Lane(Approximation):
    """One base set's view of its batch."""

    def __init__(self, batch: Batch, number: int) -> None:
        self.batch, self.number, self.flow = batch, number, batch.flow
        self.settled, self.residuals = batch.settled[:, number], batch.residuals[:, number]

    @property
    def error(self) -> float:
        return float(self.batch.left[self.number] / (1 - self.flow.damping))

    @property
    def spread(self) -> float:
        return float(self.batch.spreads[self.number])

    @property
    def is_signed(self) -> bool:
        return self.batch.is_signed

    @property
    def sweeps(self) -> int:
        return self.batch.sweeps

    def copy(self) -> Estimate:
        return Estimate(self.flow, self.settled.copy(), self.residuals.copy(), self.is_signed)

    def _peaks(self) -> Floats:
        return np.asarray(self.batch.peaks()[self.number])
