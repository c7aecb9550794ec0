"""Opens Parquet through Spark's file systems, so that a footer is that of the rows being read."""

import json
import re
from contextlib import closing
from typing import Any, NamedTuple

from pyspark.sql import DataFrame, SparkSession
from pyspark.sql.types import StructType

from whyrank.errors import InputError

# Spark refuses a whole table for one such column. None of them is ever taken for text to search.
_UNREADABLE = re.compile(r"\((TIMESTAMP\(NANOS,|TIME\(|FLOAT16\))")


class Parquet(NamedTuple):
    """`frame` lacks the `unreadable` columns. `description` is what `graph export` wrote."""

    frame: DataFrame
    unreadable: list[str]
    description: str | None


def read_parquet(spark: SparkSession, place: str) -> Parquet:
    # Otherwise t[1] would name the folder t1, and one file would decide what columns there are.
    options: dict[str, bool] = {"__globPaths__": False, "mergeSchema": True}
    files = spark.read.options(**options).schema("_ int").parquet(place).inputFiles()
    if not files:
        raise InputError(f"{place} has no Parquet files.")
    footer, reader = _footer(spark, min(files)), spark.read.options(**options)
    fields = {field.getName(): field for field in footer.getSchema().getFields()}
    unreadable = [title for title, field in fields.items() if _is_unreadable(field.toString())]
    if unreadable:
        reader = reader.schema(_schema(spark, [fields[t] for t in fields if t not in unreadable]))
    return Parquet(reader.parquet(place), unreadable, footer.getKeyValueMetaData().get("whyrank"))


def _is_unreadable(declaration: str) -> bool:
    """A struct that also holds text may be searched, so it cannot be left out."""
    return bool(_UNREADABLE.search(declaration)) and "(STRING)" not in declaration


def _footer(spark: SparkSession, uri: str) -> Any:
    java: Any = spark._jvm
    hadoop = java.org.apache.parquet.hadoop
    path = java.org.apache.hadoop.fs.Path(java.java.net.URI(uri))
    settings = spark._jsparkSession.sessionState().newHadoopConf()
    file = hadoop.util.HadoopInputFile.fromPath(path, settings)
    with closing(hadoop.ParquetFileReader.open(file)) as reader:
        return reader.getFileMetaData()


def _schema(spark: SparkSession, fields: list[Any]) -> StructType:
    java: Any = spark._jvm
    source = java.org.apache.spark.sql.execution.datasources.parquet
    converter = source.ParquetToSparkSchemaConverter(spark._jsparkSession.sessionState().conf())
    converted = converter.convert(java.org.apache.parquet.schema.MessageType("row", fields))
    return StructType.fromJson(json.loads(converted.json()))
