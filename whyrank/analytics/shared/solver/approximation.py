"""Scores on their way to r = d·A·r + (1 − d)·s, with a bound on what is still missing."""

import math
from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from whyrank.analytics.shared.solver.flow import Flow
from whyrank.compiled import also_in_kernels
from whyrank.graph.arrays import Floats, Ints, Singles

# An L1 error below this is rounding noise.
EXACT = 1e-13
# Work, in arcs, that nobody notices. A small graph always gets it, and so is solved exactly.
SPARE_WORK = 1_000_000
# A sweep skips the residuals below this part of what its aim can leave.
FLOOR = 0.95
# Only a sweep that begins with FAR times its floor tells how fast the error falls.
FAR = 8
# Over-relaxation begins when a sweep over a FULL part of the arcs keeps a _SLOW part of the error.
_SLOW, FULL, _MOST_RELAXATION = 0.5, 0.25, 1.35
# Where plain sweeps keep less than this, it saves less than residuals of both signs cost a proof.
_QUICK = 0.15


class Aim(NamedTuple):
    """Sweep until the spread and the L1 error are within these, and this much work is done.

    With `slack`, head for that spread but pause at so many times it. That saves the light sweeps at
    the end, where the aim may still change.
    """

    spread: float = math.inf
    error: float = math.inf
    work: int = 0
    slack: float = 1.0


def spare_work(flow: Flow) -> int:
    return 0 if flow.is_large else SPARE_WORK


class Bounds(NamedTuple):
    """For kernels: a node's authority is within spread × inflow of settled + residuals.

    The peaks are the greatest in each chunk of nodes, so that most chunks need no look.
    """

    settled: Floats
    residuals: Floats
    inflow: Singles
    spread: float
    peak_values: Floats
    peak_inflow: Singles


class Approximation(ABC):
    """r = settled + (I − d·A)⁻¹·residuals, at every step. Nodes are numbered by place."""

    flow: Flow
    settled: Floats
    residuals: Floats

    @property
    @abstractmethod
    def error(self) -> float:
        """A bound on the L1 error of `values`."""

    @property
    @abstractmethod
    def spread(self) -> float:
        """How far from 0 the ratios of the residuals to the gauge's costs go."""

    @property
    @abstractmethod
    def is_signed(self) -> bool:
        """Whether a residual may be negative, so that a value may be too high."""

    @property
    @abstractmethod
    def sweeps(self) -> int: ...

    @abstractmethod
    def _peaks(self) -> Floats: ...

    def values(self, places: Ints | slice = slice(None)) -> Floats:
        return np.maximum(self.settled[places] + self.residuals[places], 0)

    def errors(self, places: Ints | slice = slice(None)) -> Floats:
        """A bound on the error of each of `values`."""
        return np.minimum(np.float64(self.spread) * self.flow.gauge.inflow[places], self.error)

    def scores(self) -> Floats:
        """The values in the graph's order."""
        return self.values().take(self.flow.arcs.places)

    def bounds(self) -> Bounds:
        gauge = self.flow.gauge
        return Bounds(
            self.settled,
            self.residuals,
            gauge.inflow,
            self.spread,
            self._peaks(),
            gauge.peak_inflow,
        )


class Relaxation(NamedTuple):
    """Over-relaxes by Young's factor. That suits symmetric graphs and can diverge on others, so it
    is dropped for good once it falls behind the plain sweeps."""

    factor: float = 1.0
    plain: float = 0.0  # The part of the error that a plain sweep keeps.
    lag: float = 1.0
    most: float = _MOST_RELAXATION

    @classmethod
    def at_start(cls, flow: Flow) -> "Relaxation":
        # Any more would let a residual grow at each link of a chain, until rounding swamps all.
        most, fading = 1 / max(flow.onward, 1 / _MOST_RELAXATION), flow.gauge.fading
        if flow.is_large and _QUICK < fading < 1:
            return cls(_young(fading, most), fading, 1.0, most)
        return cls(most=most)


@also_in_kernels
def relaxed(relaxation: Relaxation, kept: float, was_full: bool) -> Relaxation:
    """What follows a sweep that kept this part of the error."""
    factor, plain, lag, most = relaxation
    if plain <= _SLOW < kept < 1 and was_full and lag == 1:
        factor, plain = _young(kept, most), kept
    elif factor > 1:
        lag = max(lag * kept / max(plain, 0.9), 1.0)
        factor = 1.0 if lag > 2 else factor
    return Relaxation(factor, plain, lag, most)


@also_in_kernels
def _young(plain: float, most: float) -> float:
    return min(2 / (1 + math.sqrt(1 - plain)), most)
