from contextlib import closing

import pandas as pd
import pytest
from pyspark.sql import functions as sql

import whyrank
from tests.support import content
from tests.table_cases import CASES
from whyrank.spark import collecting
from whyrank.spark.reading.tables import read_tables
from whyrank.spark.scratch import Scratch


@pytest.mark.parametrize("case", CASES)
def test_spark_reads_tables_as_the_loader_does(spark, tmp_path, case):
    for name, columns in zip(("nodes", "edges"), CASES[case], strict=True):
        pd.DataFrame(columns).to_parquet(tmp_path / f"{name}.parquet")
    local = whyrank.read(tmp_path)
    with closing(Scratch(spark, str(tmp_path))) as scratch:
        tables = read_tables(spark, scratch, str(tmp_path), {}, None, ())
        everyone = tables.nodes.select("key", sql.lit(1.0).alias("score"))
        assert content(collecting.part(tables, everyone, 2000, local.rates)) == content(local)
