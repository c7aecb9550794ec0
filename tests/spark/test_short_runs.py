import shutil
import subprocess

import pytest

from whyrank.spark import short_runs
from whyrank.spark.jobs import side_by_side


def test_only_small_tables_on_this_machine_get_a_quick_java(tmp_path, monkeypatch):
    monkeypatch.setattr(short_runs, "_TINY", 10)
    (tmp_path / "edges").mkdir()
    for name, size in ("nodes.parquet", 4), ("edges/part-0.parquet", 4), ("other.bin", 100):
        (tmp_path / name).write_bytes(bytes(size))
    assert len(short_runs.java_settings(str(tmp_path))) == 2
    (tmp_path / "edges/part-1.parquet").write_bytes(bytes(4))
    assert short_runs.java_settings(str(tmp_path)) == short_runs.java_settings("s3a://a/b") == {}


@pytest.mark.parametrize(("own", "used"), [([], "Serial"), (["-XX:+UseG1GC"], "G1")])
def test_a_users_own_collector_wins(own, used):
    if not (java := shutil.which("java")):
        pytest.skip("for want of Java")
    command = [java, *short_runs._QUICK_START.split(), *own, "-Xlog:gc", "-version"]
    assert f"Using {used}" in subprocess.check_output(command, text=True, env={})


def test_jobs_side_by_side_stay_in_the_callers_pool(spark):
    context, pool = spark.sparkContext, "spark.scheduler.pool"

    def job():
        found = context.getLocalProperty(pool)
        context.setLocalProperty(pool, "changed")
        return found

    context.setLocalProperty(pool, "mine")
    try:
        assert side_by_side(spark, [job] * 6) == ["mine"] * 6
    finally:
        context.setLocalProperty(pool, None)
