"""Starts Spark, or says what is missing for that."""

from __future__ import annotations

import os
import re
import sys
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from importlib.util import find_spec
from typing import TYPE_CHECKING

from whyrank.errors import UsageError, WhyrankError
from whyrank.java import system_java

if TYPE_CHECKING:
    from pyspark.sql import SparkSession

LEAST_JAVA = 17
_DEFAULTS = {
    "spark.app.name": "whyrank",
    "spark.log.level": "ERROR",
    "spark.ui.enabled": "false",
    "spark.ui.showConsoleProgress": "false",
}
# Each can bring a master, from spark-submit or spark-defaults.conf. Only the JVM then knows it.
_SET_UP = ("PYSPARK_GATEWAY_PORT", "PYSPARK_SUBMIT_ARGS", "SPARK_CONF_DIR", "SPARK_HOME")


@contextmanager
def session_for(
    master: str | SparkSession | None, settings: Mapping[str, str] | None = None
) -> Iterator[SparkSession]:
    """A session with SQL settings of its own. Only a Spark that was started here is stopped.

    `settings` win over those of spark-submit, and our defaults yield to them.
    """
    if not find_spec("pyspark"):
        raise WhyrankError("This needs Apache Spark. Install it with: pip install 'whyrank[spark]'")
    # Nothing here passes pandas objects to Spark.
    warnings.filterwarnings("ignore", "PySpark does not yet fully support pandas")
    from pyspark.errors import PySparkException
    from pyspark.sql import SparkSession

    given = master if isinstance(master, SparkSession) else None
    if master is None:
        given = SparkSession.getActiveSession()
    if _is_connect(given or master):
        raise UsageError(
            "Spark Connect is not supported: whyrank needs the driver's JVM for its checkpoints. "
            "Give a classic master such as spark://host:7077, or run it with spark-submit."
        )
    chosen = {**(settings or {}), **({"spark.master": master} if isinstance(master, str) else {})}
    spark = given or _started(chosen)
    try:
        yield spark.newSession()
    except Exception as error:
        if not (isinstance(error, PySparkException) or type(error).__module__.startswith("py4j")):
            raise
        cause = re.split(r"\n\s*(?:at |JVM stacktrace)", str(error))[0]
        raise WhyrankError(f"Spark failed: {cause[:2000]}") from error
    finally:
        if not given:
            spark.stop()


def _is_connect(master: object) -> bool:
    if master is None:
        return bool(os.environ.get("SPARK_REMOTE"))
    return str(master).startswith("sc://") or ".connect." in type(master).__module__


def _started(settings: dict[str, str]) -> SparkSession:
    from pyspark import SparkConf, SparkContext
    from pyspark.sql import SparkSession

    _check_java()
    if SparkContext._active_spark_context:
        raise WhyrankError("Spark already runs in this process. Pass its session as the master.")
    if not any(map(os.environ.get, _SET_UP)):
        settings = {"spark.master": "local[*]", **settings}
    _prepare_if_local(master := settings.get("spark.master", ""))
    try:
        launch = SparkConf(loadDefaults=False).setAll([*(_DEFAULTS | settings).items()])
        SparkContext._ensure_initialized(conf=launch)
        submitted = dict(SparkConf().getAll())
        master = master or submitted["spark.master"]
        chosen = _DEFAULTS | _prepare_if_local(master) | submitted | settings
        return SparkSession.builder.config(map={**chosen}).getOrCreate()
    except Exception as error:
        cause = str(error).split("\n\tat ")[0]
        raise WhyrankError(f"Spark cannot start on {master or 'its master'!r}: {cause}") from error


def _prepare_if_local(master: str) -> dict[str, str]:
    """Nothing listens beyond this machine, and the executors have this whyrank."""
    if not master.startswith("local"):
        return {}
    os.environ.setdefault("PYSPARK_PYTHON", sys.executable)
    os.environ.setdefault("SPARK_SCALA_VERSION", "2.13")
    return {"spark.driver.host": os.environ.setdefault("SPARK_LOCAL_IP", "127.0.0.1")}


def _check_java() -> None:
    java = system_java()
    if java and (java.version is None or java.version >= LEAST_JAVA):
        return
    found = (
        f"{java.program} is Java {java.version}" if java else "none is on the PATH or in JAVA_HOME"
    )
    raise WhyrankError(
        f"Spark needs Java {LEAST_JAVA} or 21, and {found}. "
        "Install one, such as the package openjdk-17-jre-headless, and set JAVA_HOME."
    )
