"""`spark_rank`, which imports Spark only when it is called."""

from __future__ import annotations

import os
import re
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Unpack
from urllib.parse import unquote

from whyrank import spark
from whyrank.errors import UsageError, listed
from whyrank.graph.rates import RateChanges, Rates
from whyrank.graph.request import NARROWING, SearchOptions, SearchRequest
from whyrank.spark.request import Request
from whyrank.spark.result import SparkResult
from whyrank.spark.session import session_for

if TYPE_CHECKING:
    from pyspark.sql import SparkSession

_NOT_ON_SPARK = "offset", "where", "show", "diverse", "near", *NARROWING


def spark_rank(
    folder: str | os.PathLike[str],
    queries: str | Iterable[str] = (),
    *,
    output: str | os.PathLike[str],
    master: str | SparkSession | None = None,
    rates: Rates | RateChanges | None = None,
    explain: str | None = None,
    keep: int = 0,
    columns: Mapping[str, str] | None = None,
    text: Collection[str] | None = None,
    symmetric: Collection[str] = (),
    replace: bool = False,
    graph: str | None = None,
    **options: Unpack[SearchOptions],
) -> SparkResult:
    """`search`, on the Parquet tables `nodes` and `edges` in `folder`, for many `queries` at once.

    Every positive score goes to `output` as Parquet, in the columns query, id and score, with an L1
    error of at most `tolerance`, by default 1e-6. `replace` overwrites earlier scores there.
    `master` is a URL or a session: by default the active one, that of `spark-submit`, or this
    machine. `explain` is the id of a node to account for, and `keep` the number of each query's
    best nodes to return as a graph. `graph` names the stored graph that `Database.write` is to
    write the rankings to.

    The `rates`, and the `options` `method`, `match`, `reading`, `damping`, `k` and `types`, are
    those of `search`. `columns`, `text` and `symmetric` are those of `read`.

    >>> whyrank.export(papers, "tables", "parquet")
    >>> whyrank.spark_rank("tables", "olap", output="scores", damping=0.1).rankings["olap"].ids[:3]
    ['P1', 'P4', 'P7']
    """
    asked = [queries] if isinstance(queries, str) else list(dict.fromkeys(queries))
    search = SearchRequest.of(**options)
    if unable := [name for name in _NOT_ON_SPARK if getattr(search, name)]:
        raise UsageError(
            f"Spark cannot apply {listed(unable)}. Keep the best nodes, and search those."
        )
    if search.method == "objectrank":
        raise UsageError(
            "On Spark the method is 'auto', 'objectrank2' or 'global', not 'objectrank'."
        )
    if bool(asked) == (search.method == "global"):
        raise UsageError("Give either queries or the method 'global'.")
    if not search.k or keep < 0:
        raise UsageError(
            "k must be above 0, and keep cannot be below. All scores go to the output."
        )
    request = Request(
        _absolute(folder), _absolute(output), asked, search, rates, explain, keep, columns or {},
        text, symmetric, replace, graph,
    )  # fmt: skip
    with session_for(master) as session:
        return spark.run.run(session, request)


def _absolute(place: str | os.PathLike[str]) -> str:
    """Executors have working folders of their own."""
    text = os.fspath(place)
    if not re.match(r"[a-zA-Z][\w+.-]+:/", text):  # A single letter is a drive.
        return os.path.abspath(text)  # noqa: PTH100
    # `Path.as_uri` writes a space as %20, which Hadoop would take as it stands.
    is_escaped = text.startswith("file:") and not Path(text.removeprefix("file:")).exists()
    return unquote(text) if is_escaped else text
