import json
import os
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pyspark
import pytest

from whyrank.spark.scratch import Scratch

SUBMITTED = """
import json, whyrank
from whyrank.cli.main import main

def report(*_, master, **__):
    print(json.dumps(dict(master.sparkContext.getConf().getAll())))
    raise SystemExit

whyrank.spark_rank = report
main()
"""


@pytest.mark.slow
def test_what_spark_submit_was_told_holds(tmp_path):
    (script := tmp_path / "job.py").write_text(SUBMITTED)
    command = [Path(pyspark.__file__).with_name("bin") / "spark-submit", "--master", "local[1]"]
    command += ["--name", "mine", "--conf", "spark.log.level=FATAL", "--conf", "spark.x=submit"]
    command += [script, "spark", "rank", tmp_path, "olap", "-o", "out", "--conf", "spark.x=own"]
    own = {"PYSPARK_PYTHON": sys.executable, "SPARK_HOME": str(Path(pyspark.__file__).parent)}
    printed = subprocess.check_output(command, env=os.environ | own, text=True, timeout=300)
    found = json.loads(printed.splitlines()[-1])
    names = "master", "app.name", "log.level", "x", "driver.host"
    expected = ["local[1]", "mine", "FATAL", "own", "127.0.0.1"]
    assert [found[f"spark.{name}"] for name in names] == expected


def test_the_users_checkpoint_folder_stays_as_it_is(spark, tmp_path):
    context = spark.sparkContext
    with closing(Scratch(spark, str(tmp_path))) as scratch:
        scratch.keep(spark.range(1))
        assert context.getCheckpointDir() is None
        context.setCheckpointDir(str(tmp_path / "mine"))
        mine = context.getCheckpointDir()
        assert scratch.keep(spark.range(1)).head().id == 0
    assert context.getCheckpointDir() == mine
