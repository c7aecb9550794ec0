"""Sums many `Series` at once, with one shuffle a step, and a checkpoint after each two."""

from collections.abc import Mapping

from pyspark.sql import DataFrame

from whyrank import progress
from whyrank.spark import one_partition
from whyrank.spark.arcs import Arcs
from whyrank.spark.scratch import Scratch
from whyrank.spark.series import Norm, Series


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
        if arcs.partitions == 1:
            sums, steps = one_partition.solved(arcs.ordinary, scratch, start, norm, columns)
            advance(steps)
        else:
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
            leap = _literal(series.leap)
            sums.append(f"{name} + {leap} * last_{name} AS sum_{name}")
            lasts.append(f"last_{name} + {leap} * (last_{name} - earlier_{name}) AS last_{name}")
            cells += [
                f"sum_{name} + coalesce({name}, 0) AS {name}",
                f"coalesce({name}, 0) AS last_{name}",
                f"last_{name} AS earlier_{name}",
            ]
        leapt = state.selectExpr("key", *sums, *lasts)
        last = leapt.selectExpr("key", *(f"last_{name} AS {name}" for name in self.columns))
        between = self._summed(self._passed(last))
        if self.arcs.hubs:  # It is then read twice.
            between = self.scratch.keep(between)
        new = self._summed(self._passed(between))
        after = self._settled(leapt.join(new, "key", "left").selectExpr("key", *cells))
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
