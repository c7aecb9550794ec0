"""Runs the Brandes pass on all cores, from every source or from a sample with a stated error."""

import os
import time
from typing import Any

import numpy as np
from scipy.sparse import csgraph

from whyrank import progress
from whyrank.analytics.centrality import brandes
from whyrank.analytics.centrality.brandes import CLOSENESS, DISTANCE, FARTHEST, REACHED
from whyrank.errors import Notice, Remedy, WhyrankError
from whyrank.graph.arrays import Floats, Ints
from whyrank.workers import Workers

MEASURES = ("betweenness", "stress", "closeness", "harmonic", "graph")
# A chunk has at most this many sources, and follows few enough arcs that Ctrl-C is soon seen.
_CHUNK, _ARCS_A_CHUNK = 128, 64_000_000
_JACKKNIFE_GROUPS = 20
_T_95 = 2.093  # Student's t, for those groups.
_LONG_RUN = 600
_SAMPLE = Remedy("For an estimate with its error, stop it and add {}.", {"samples": 1000})


def path_centrality(
    matrix: Any, measure: str, *, weighted: bool, samples: int | None, seed: int
) -> tuple[Floats, Floats | None]:
    """The scores over ordered pairs, and for a sample the half-width of each one's 95% interval."""
    count = matrix.shape[0]
    # Neighbours that are near in memory make the pass about twice as fast.
    order = csgraph.reverse_cuthill_mckee(matrix, symmetric_mode=False)
    # On the reversed graph, the sums at a node are over the distances that leave it.
    reverse = matrix[order][:, order].T.tocsr()
    reverse.sort_indices()
    search = _Search(reverse, measure, weighted)
    scores, errors = np.empty(count), np.empty(count)
    if samples is None or samples >= count:
        with progress.task(f"Computing {measure}", count) as advance:
            scores[order] = _score(search.totals(np.arange(count), advance, warn=True), measure, 1)
        return scores, None

    sources = np.random.default_rng(seed).choice(count, samples, replace=False)
    groups = np.array_split(sources, _JACKKNIFE_GROUPS)
    with progress.task(f"Sampling {measure}", samples) as advance:
        parts = np.array([search.totals(group, advance, warn=False) for group in groups])
    scores[order] = _score(_joined(parts), measure, count / samples)
    without = [
        _score(_joined(np.delete(parts, at, axis=0)), measure, count / (samples - len(group)))
        for at, group in enumerate(groups)
    ]
    variance = (len(groups) - 1) * np.var(without, axis=0) * (1 - samples / count)
    errors[order] = _T_95 * np.sqrt(variance)
    return scores, errors


class _Search:
    def __init__(self, matrix: Any, measure: str, weighted: bool) -> None:
        lengths = matrix.data if weighted else np.zeros(0)
        self.arcs = matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32), lengths
        self.row = {"betweenness": brandes.BETWEENNESS, "stress": brandes.STRESS}.get(
            measure, REACHED
        )

    def totals(self, sources: Ints, advance: progress.Advance, *, warn: bool) -> Floats:
        """Chunks are summed in one order, so the result does not depend on the threads."""
        size = min(max(_ARCS_A_CHUNK // (len(self.arcs[1]) + 1), 1), _CHUNK)
        chunk_count, workers = -(-len(sources) // size), os.cpu_count() or 1
        # Each chunk samples the whole graph, so the first tells how long all will take.
        chunks = [sources[at::chunk_count].copy() for at in range(chunk_count)]
        totals = brandes.accumulate(*self.arcs, sources[:0].copy(), self.row)  # Compiles it.
        started = time.monotonic()
        with Workers(workers) as pool:
            for first in range(0, chunk_count, 4 * workers):
                batch = chunks[first : first + 4 * workers]
                for part in pool.map(lambda c: brandes.accumulate(*self.arcs, c, self.row), batch):
                    totals = _joined(np.array([totals, part]))
                    expected = (time.monotonic() - started) * chunk_count / workers
                    if warn and expected > _LONG_RUN:
                        progress.log.warning(
                            Notice(
                                "long_run",
                                f"An exact run will take about {expected / 3600:.1f} hours.",
                                remedy=_SAMPLE,
                            )
                        )
                    warn = False
                advance(sum(map(len, batch)))
        if not np.isfinite(totals).all():
            raise WhyrankError("This graph has more shortest paths than a float can count.")
        return totals


def _joined(parts: Floats) -> Floats:
    totals: Floats = parts.sum(axis=0)
    totals[FARTHEST] = parts[:, FARTHEST].max(axis=0)
    return totals


def _score(totals: Floats, measure: str, scale: float) -> Floats:
    others = max(totals.shape[1] - 1, 1)
    reached = np.minimum(totals[REACHED] * scale / others, 1)
    with np.errstate(divide="ignore", invalid="ignore"):
        scores = {
            "betweenness": totals[brandes.BETWEENNESS] * scale,
            "stress": totals[brandes.STRESS] * scale,
            "harmonic": totals[CLOSENESS] * scale,
            # Wasserman and Faust: a node that reaches few others is not central for that.
            "closeness": reached * totals[REACHED] / totals[DISTANCE],
            "graph": reached / totals[FARTHEST],
        }[measure]
    return np.asarray(np.nan_to_num(scores))
