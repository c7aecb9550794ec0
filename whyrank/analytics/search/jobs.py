"""Packs a stream of searches into batches, and runs those side by side in bounded memory."""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Future, wait
from itertools import islice

import numpy as np

from whyrank.analytics.search.goal import Goal
from whyrank.analytics.search.plan import Plan
from whyrank.analytics.search.proof import Best
from whyrank.analytics.shared.solver.approximation import Approximation
from whyrank.analytics.shared.solver.batch import Bases, head_started
from whyrank.analytics.shared.solver.batch_kernels import LANES
from whyrank.analytics.shared.solver.solving import THREADS, carried_out, started
from whyrank.workers import Workers

# Queries are read this far ahead of the results, so that no core waits for work.
_AHEAD = 2 * LANES * (THREADS + 1)

# What a search has found, and in how many sweeps.
Found = tuple[Best, int]
_NOTHING: Found = (np.zeros(0, np.int64), np.zeros(0)), 0


def solved_in_order(plans: Iterable[Plan]) -> Iterator[tuple[Plan, Found]]:
    plans, waiting = iter(plans), deque[tuple[Plan, _Job]]()
    with Workers(THREADS) as workers:
        jobs = _Jobs(workers)
        while True:
            waiting.extend((p, jobs.add(p.goal)) for p in islice(plans, _AHEAD - len(waiting)))
            if not waiting:
                return
            if len(waiting) < _AHEAD:
                jobs.start_all()
            plan, job = waiting.popleft()
            yield plan, jobs.start(job).result().get(plan.goal, _NOTHING)


class _Job:
    """Searches at one damping that fit two batches, or one search that does not fit one."""

    def __init__(self) -> None:
        self.halves: tuple[list[Goal], list[Goal]] = [], []
        self.room = [LANES, LANES]
        self.outcome: Future[dict[Goal, Found]] | None = None

    @property
    def is_wide(self) -> bool:
        return self.room[0] < 0

    def takes(self, goal: Goal) -> bool:
        size = len(goal.bases)
        for half, goals in enumerate(self.halves):
            if self.outcome is None and (size <= self.room[half] or not self.halves[0]):
                goals.append(goal)
                self.room[half] -= size
                return True
        return False

    def solved(self) -> dict[Goal, Found]:
        first, second = self.halves
        if not first:
            return {}
        flow, threads = first[0].flow, THREADS if self.is_wide else 1
        if not second:
            return _proven(first, started(flow, _bases(first), threads), threads)
        aim, found = min(goal.likely_aim() for goal in first + second), dict[Goal, Found]()
        batches = head_started(flow, _bases(first), _bases(second), aim)
        for goals, batch in zip(self.halves, batches, strict=True):
            found |= _proven(goals, batch.lanes(), threads)
        return found


def _bases(goals: list[Goal]) -> Bases:
    return [base for goal in goals for base in goal.bases]


def _proven(goals: list[Goal], solves: Sequence[Approximation], threads: int) -> dict[Goal, Found]:
    unshared = iter(solves)
    shares = {goal: list(islice(unshared, len(goal.bases))) for goal in goals}
    found = carried_out([goal.proof(share) for goal, share in shares.items()], threads)
    return {
        goal: (best, sum(solve.sweeps for solve in shares[goal]))
        for goal, best in zip(goals, found, strict=True)
    }


class _Jobs:
    """Fills a job for each damping, and starts the full ones."""

    def __init__(self, workers: Workers) -> None:
        self._workers, self._filling = workers, dict[float, _Job]()
        self._running: list[Future[dict[Goal, Found]]] = []

    def add(self, goal: Goal) -> _Job:
        if not goal.bases:
            return _Job()
        job = self._filling.get(damping := goal.scoring.damping)
        if not (job and job.takes(goal)):
            if job:
                self.start(job)
            job = self._filling[damping] = _Job()
            job.takes(goal)
            _ = goal.flow.gauge  # Made here, or each thread would make it.
        if job.is_wide or not any(job.room):
            self.start(job)
        return job

    def start_all(self) -> None:
        for job in self._filling.values():
            self.start(job)

    def start(self, job: _Job) -> Future[dict[Goal, Found]]:
        """A wide job has all cores and all the memory to itself."""
        if job.outcome is None and job.is_wide:
            wait(self._running)
            job.outcome = Future()
            job.outcome.set_result(job.solved())
        elif job.outcome is None:
            job.outcome = self._workers.submit(job.solved)
            self._running = [each for each in (*self._running, job.outcome) if not each.done()]
        return job.outcome
