"""One Parquet table, with its columns and cells as `graph.tables` would read them."""

import json
from collections.abc import Mapping
from functools import reduce
from operator import and_
from typing import Any, NamedTuple

from pyspark.sql import Column, DataFrame, SparkSession
from pyspark.sql import functions as sql

from whyrank.errors import InputError, Remedy, listed
from whyrank.graph.records.batches import Layout
from whyrank.graph.tables import column_types, numbers
from whyrank.graph.tables.cells import SPACES, clean_cell
from whyrank.graph.tables.roles import column_key, with_roles
from whyrank.loaders.formats.general.exported import STANDARD
from whyrank.spark.reading.parquet import read_parquet

MOST_DISTINCT = 10_000


class Export(NamedTuple):
    """What `graph export` says of a table. `columns` has each one's property and type."""

    layout: Layout
    columns: dict[str, tuple[str, str]]


class RawTable:
    """`titles` gives the column behind each key. An exported table is taken exactly as it is."""

    def __init__(
        self, spark: SparkSession, place: str, columns: Mapping[str, str], required: tuple[str, ...]
    ) -> None:
        self.name = place.rpartition("/")[2]
        self.frame, unreadable, description = read_parquet(spark, place)
        self.header = [t for t in self.frame.columns + unreadable if not t.startswith("__index_")]
        self.export = self._export(description) if description else None
        self.is_exported = self.export is not None
        keys = with_roles(list(map(column_key, self.header)), columns)
        self.titles = dict(zip(keys, self.header, strict=True))
        self._unreadable = {k: self.titles.pop(k) for k in keys if self.titles.get(k) in unreadable}
        for role in required:
            if role not in keys:
                raise InputError(
                    f"The table with {listed(self.header)} has no column {role}.",
                    Remedy("Name it with {}.", {"columns": {role: "NAME"}}),
                )
        self._types, self._to_compose = dict(self.frame.dtypes), set[str]()
        self._drop_blank_rows()
        self._check_ids(required)

    def place(self, line: int | None) -> str:
        return self.name

    def error(self, problem: str, line: int | None = None) -> InputError:
        return InputError(f"{self.name}: {problem}")

    def check_readable(self, key: str) -> None:
        if title := self._unreadable.get(key):
            raise self.error(f"Spark cannot read the type of {title!r}. Store that column as text.")

    def cell(self, key: str) -> Column:
        """As text, with null for an empty cell or a missing column."""
        self.check_readable(key)
        if key not in self.titles:
            return sql.lit(None).cast("string")
        value = column(self.titles[key])
        text = value.cast("string")
        if self._types[self.titles[key]] in ("double", "float"):
            whole = value.try_cast("long")
            text = sql.when(value == whole, whole.cast("string")).otherwise(
                sql.when(~sql.isnan(value), value.cast("double").cast("string"))
            )
        elif key in self._to_compose:
            text = sql.udf(clean_cell, useArrow=False)(text)
        elif not self.is_exported:
            return _trimmed(text)
        return sql.nullif(text, sql.lit(""))

    def is_descriptive(self, key: str) -> bool:
        """By the column's first values, wherever in the table they lie."""
        profile = column_types.ColumnProfile(key)
        title = self.titles[key]
        if self._types[title] in ("bigint", "int", "double", "float"):
            return False
        filled = self.frame.where(self.cell(key).isNotNull()).select(column(title))
        for (value,) in filled.head(column_types.SAMPLE):
            if text := clean_cell(value):
                profile.see(text)
        if not profile.has_numbers and profile.descriptive:  # All of them may say "missing".
            known = filled.where(~sql.lower(self.cell(key)).isin(*numbers.MISSING))
            for (value,) in known.head(column_types.SAMPLE):
                profile.see(clean_cell(value))
        return profile.descriptive

    def _export(self, description: str) -> Export | None:
        """As locally, a table that no longer fits its description is read as any other."""
        try:
            about = json.loads(description)
            for table, standard in STANDARD.items():
                if self.header == [*standard, *about[table]]:
                    return Export(Layout.from_dict(about["layout"]), about[table])
        except (ValueError, KeyError, TypeError) as error:
            raise self.error("its description is damaged. Export the graph again.") from error
        return None

    def _drop_blank_rows(self) -> None:
        """Also those that repeat the header."""
        cells = [self.cell(key) for key in self.titles]
        titled = zip(cells, self.titles.values(), strict=True)
        repeats = reduce(and_, (cell.eqNullSafe(title) for cell, title in titled))
        self.frame = self.frame.where(sql.coalesce(*cells).isNotNull() & ~repeats)

    def _check_ids(self, roles: tuple[str, ...]) -> None:
        """Spark cannot compose Unicode, so Python does, and only where an id may need it.

        The same pass counts the rows of each type.
        """
        ids = [self.cell(role) for role in roles]
        missing = [sql.bool_or(id_.isNull()) for id_ in ids]
        accented = [sql.bool_or(id_.rlike(r"[^\x00-\u02ff]")) for id_ in ids]
        by_type = self.frame.groupBy(self.cell("type").alias("type"))
        what = "node types" if "id" in roles else "relationship types"
        found = few(by_type.agg(sql.count("*"), *missing, *accented), what)
        self.type_counts: dict[str | None, int] = {row[0]: row[1] for row in found}
        for at, role in enumerate(roles, 2):
            if any(row[at] for row in found):
                raise self.error(f"a row has no {role}.")
            if any(row[len(roles) + at] for row in found) and not self.is_exported:
                self._to_compose.add(role)


def _trimmed(text: Column) -> Column:
    """Spark takes microseconds to trim a set of characters, so plain cells are spared that."""
    is_plain = text.between("!", "~") & sql.substring(text, -1, 1).between("!", "~")
    trimmed = sql.nullif(sql.btrim(text, sql.lit(SPACES)), sql.lit(""))
    return sql.when(is_plain, text).otherwise(trimmed)


def column(title: str) -> Column:
    return sql.col("`" + title.replace("`", "``") + "`")


def looked_up(values: Mapping[str, Any], key: Column) -> Column:
    """Null for a key that `values` lacks."""
    pairs = [sql.lit(item) for pair in values.items() for item in pair]
    return sql.try_element_at(sql.create_map(*pairs), key) if pairs else sql.lit(None)


def few(frame: DataFrame, what: str) -> list[Any]:
    if len(rows := frame.head(MOST_DISTINCT + 1)) > MOST_DISTINCT:
        raise InputError(f"There are more than {MOST_DISTINCT:,} {what}. Is that the right column?")
    return rows
