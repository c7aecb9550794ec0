"""Shares solves out to batches and to cores, and sweeps as their proofs ask."""

from collections import defaultdict
from collections.abc import Callable, Generator, Iterable, Sequence
from functools import partial
from typing import TypeVar

from whyrank.analytics.shared.solver.approximation import Aim, Approximation
from whyrank.analytics.shared.solver.batch import Bases, Batch, Lane
from whyrank.analytics.shared.solver.batch_kernels import LANES
from whyrank.analytics.shared.solver.estimate import Estimate
from whyrank.analytics.shared.solver.flow import Flow
from whyrank.workers import on_threads

T = TypeVar("T")
Aims = list[tuple[Approximation, Aim]]
# Says what it needs of its solves, is resumed once they have that, and in the end returns its find.
Proof = Generator[Aims, None, T]

# More would pass the 400 bytes a node that a batch of searches may take.
THREADS = 2
# A batch takes about as long as this many solves, one after the other.
_BATCH_COST = 2
# For fewer arcs, summed over the solves, starting threads takes longer than they save.
_WORTH_THREADS = 1_000_000


def started(flow: Flow, bases: Bases, threads: int = THREADS) -> list[Approximation]:
    """An approximation for each base set, in batches where that is quicker."""
    if len(bases) <= _BATCH_COST * threads:
        return [Estimate.of(flow, *base) for base in bases]
    batches = [Batch.of(flow, bases[at : at + LANES]) for at in range(0, len(bases), LANES)]
    return [lane for batch in batches for lane in batch.lanes()]


def carried_out(proofs: Sequence[Proof[T]], threads: int = THREADS) -> list[T]:
    """They advance in step, so that one sweep of a batch serves all that have a lane in it."""
    found: dict[int, T] = {}
    while len(found) < len(proofs):
        aims: Aims = []
        for number, proof in enumerate(proofs):
            try:
                aims += [] if number in found else next(proof)
            except StopIteration as end:
                found[number] = end.value
        reach(aims, threads)
    return [found[number] for number in range(len(proofs))]


def reach(aims: Iterable[tuple[Approximation, Aim]], threads: int = THREADS) -> None:
    tasks: list[Callable[[], None]] = []
    by_batch, arcs = defaultdict[Batch, dict[int, Aim]](dict), 0
    for solve, aim in aims:
        arcs += solve.flow.gauge.open_arcs
        if isinstance(solve, Lane):
            by_batch[solve.batch][solve.number] = aim
        elif isinstance(solve, Estimate):
            tasks.append(partial(solve.reach, aim))
    tasks += [partial(batch.reach, lanes) for batch, lanes in by_batch.items()]
    on_threads(lambda task: task(), tasks, threads if arcs >= _WORTH_THREADS else 1)
