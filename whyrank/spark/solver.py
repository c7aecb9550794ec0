"""Sums many series b + d·A·b + (d·A)²·b + ... at once: a shuffle a step, a checkpoint each two.

Terms are taken in pairs, so that each is (d·A)² times the one before. If `last` were q times
`earlier`, all the rest would add λ = q / (1 − q) times `last`. Extrapolation adds that, and goes on
from (1 + λ)·last − λ·earlier. That keeps the whole sum as it was, for any λ.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from math import inf
from typing import Literal

from pyspark.sql import DataFrame

from whyrank import progress
from whyrank.spark.arcs import Arcs
from whyrank.spark.scratch import Scratch

Norm = Literal["sum", "max"]
# Where nothing leaks, a plain step gains exactly what it must.
_ROUNDING = 1 + 1e-6


@dataclass
class Series:
    """When one sum ends, and how far it may be extrapolated."""

    damping: float
    allowed_error: float
    extrapolation: float = 0.0  # λ
    _norm: float = inf
    _is_gaining: bool = True

    @property
    def is_done(self) -> bool:
        kept = self.damping**2
        return not kept or self._norm * kept / (1 - kept) <= self.allowed_error

    def note(self, norm: float, overlap: float, earlier: float) -> None:
        """Takes the norm of `last`, and the dot products of `earlier` with it and with itself.

        Extrapolation ends for good once it gains less than plain steps must.
        """
        kept = self.damping**2
        self._is_gaining &= norm <= self._norm * kept * _ROUNDING
        fading = min(max(overlap / earlier, 0), kept) if earlier and self._is_gaining else 0.0
        self._norm, self.extrapolation = norm, fading / (1 - fading)


def solved(
    arcs: Arcs,
    scratch: Scratch,
    nodes: DataFrame,
    start: DataFrame,
    norm: Norm,
    columns: Mapping[str, Series],
) -> tuple[DataFrame, int]:
    """`start` has a key and each column's b. Returns their sums at all `nodes`, and the steps."""
    start = nodes.select("key").join(start, "key", "left")
    start = start.selectExpr("key", *(f"double(coalesce({n}, 0)) AS {n}" for n in columns))
    with progress.task("Passing authority on") as advance:
        sums, steps = _Sums(arcs, scratch, norm, columns).of(start, advance)
    return sums.selectExpr("key", *(f"greatest({name}, 0) AS {name}" for name in columns)), steps


class _Sums:
    """A state has each column's sum so far, and its `last_` and `earlier_` pairs of terms."""

    def __init__(self, arcs: Arcs, scratch: Scratch, norm: Norm, columns: Mapping[str, Series]):
        self.arcs, self.scratch, self.norm, self.columns = arcs, scratch, norm, columns

    def of(self, start: DataFrame, advance: progress.Advance) -> tuple[DataFrame, int]:
        names, steps = list(self.columns), 1
        first = self._summed(self._passed(start).union(start))
        terms = (cell for n in names for cell in (f"{n} AS last_{n}", f"0D AS earlier_{n}"))
        state = self._settled(first.selectExpr("*", *terms).sortWithinPartitions("key"))
        while not all(series.is_done for series in self.columns.values()):
            state, steps = self._after_two_steps(state), steps + 2
            advance(2)
        return state.select("key", *names), steps

    def _after_two_steps(self, state: DataFrame) -> DataFrame:
        sums, lasts, cells = [], [], []
        for name, series in self.columns.items():
            factor = _literal(series.extrapolation)
            sums.append(f"{name} + {factor} * last_{name} AS sum_{name}")
            lasts.append(f"last_{name} + {factor} * (last_{name} - earlier_{name}) AS last_{name}")
            cells += [
                f"sum_{name} + coalesce({name}, 0) AS {name}",
                f"coalesce({name}, 0) AS last_{name}",
                f"last_{name} AS earlier_{name}",
            ]
        ahead = state.selectExpr("key", *sums, *lasts)
        last = ahead.selectExpr("key", *(f"last_{name} AS {name}" for name in self.columns))
        between = self._summed(self._passed(last))
        if self.arcs.hubs:  # It is then read twice.
            between = self.scratch.keep(between)
        new = self._summed(self._passed(between))
        after = self._settled(ahead.join(new, "key", "left").selectExpr("key", *cells))
        for used in (state, between) if self.arcs.hubs else (state,):
            self.scratch.discard(used)
        return after

    def _settled(self, state: DataFrame) -> DataFrame:
        """A checkpoint inherits its plan's size estimate, whose digits would double with each
        step until planning hangs. One made from the cache gets the true size."""
        forms = f"{self.norm}(abs(last_#))", "sum(last_# * earlier_#)", "sum(earlier_# * earlier_#)"
        measures = [form.replace("#", name) for name in self.columns for form in forms]
        found = state.persist().selectExpr(*measures).collect()[0]
        for at, series in enumerate(self.columns.values()):
            series.note(*found[3 * at : 3 * at + 3])
        kept = self.scratch.keep(state.select("*"))
        state.unpersist()
        return kept

    def _passed(self, values: DataFrame) -> DataFrame:
        """d·A·values, as a row for each arc."""
        arcs, is_active = self.arcs, " OR ".join(f"{name} != 0" for name in self.columns)
        giving = values.where(is_active).withColumnRenamed("key", "giver")
        passed = arcs.ordinary.join(giving, "giver")
        if arcs.of_hubs:
            hubs = giving.where(giving.giver.isin(arcs.hubs)).hint("broadcast")
            passed = passed.unionByName(arcs.of_hubs.join(hubs, "giver"))
        shares = (f"{_literal(s.damping)} * weight * {n} AS {n}" for n, s in self.columns.items())
        return passed.selectExpr("receiver AS key", *shares)

    def _summed(self, rows: DataFrame) -> DataFrame:
        """Spark sums within each partition first, so a hub receives one row from each."""
        return rows.groupBy("key").sum(*self.columns).toDF("key", *self.columns)


def _literal(number: float) -> str:
    return f"double('{number!r}')"
