import subprocess
import sys
import threading
from contextlib import contextmanager

import numpy as np
import pandas as pd
import psutil
import pytest

import whyrank
from tests.compatibility.test_json_keys import SPARK, missing_keys
from tests.graph.text.test_reading import GRAPH as READ_GRAPH
from tests.support import DATA_CUBE, graph_of, wide_graph
from whyrank import progress
from whyrank.graph.request import SearchRequest
from whyrank.spark import arcs, rank, session

QUERIES = [
    "olap",
    "query optimization",
    "The B+-tree of X.500 zzzz",
    DATA_CUBE,
    'papers by Jim Gray on "data cube" -parallel',
]


@pytest.fixture(scope="module")
def tables(dblp, tmp_path_factory):
    folder = tmp_path_factory.mktemp("spark") / "dblp"
    whyrank.export(dblp, folder, "parquet")
    return folder


def l1_error(output, query, local):
    found = pd.read_parquet(output).query("query == @query").set_index("id").score
    return np.abs(found.reindex(list(local.graph.nodes.ids), fill_value=0) - local.all_scores).sum()


@contextmanager
def setting(spark, name, value):
    spark.conf.set(name, value)
    try:
        yield
    finally:
        spark.conf.unset(name)


def executors():
    children = psutil.Process().children(recursive=True)
    return [
        child
        for child in children
        if child.status() != psutil.STATUS_ZOMBIE
        and any(word.endswith("CoarseGrainedExecutorBackend") for word in child.cmdline())
    ]


def test_dblp_agrees_with_the_local_engine_though_an_executor_is_lost(
    spark, tables, dblp, tmp_path
):
    killed, steps = [], iter(range(1000))

    def kill():
        killed.append(executors()[0])
        killed[0].kill()

    @contextmanager
    def reporter(description, total):
        yield lambda _: next(steps) == 3 and threading.Timer(0.2, kill).start()

    with progress.reporting_to(reporter):
        result = whyrank.spark_rank(
            tables, QUERIES, output=tmp_path, master=spark, explain=DATA_CUBE, keep=3000
        )
    assert len(killed) == 1
    assert killed[0] not in executors()
    for query in QUERIES:
        local = whyrank.search(dblp, query)
        assert l1_error(tmp_path, query, local) <= 1e-6
        assert result.rankings[query].ids == local.ids
        why, account = whyrank.explain(local, DATA_CUBE), result.accounts[query]
        assert account.score == pytest.approx(why.score, abs=1e-6)
        assert account.sources[0].score == pytest.approx(why.sources[0].contribution, abs=1e-6)
    assert missing_keys(SPARK, result.to_dict()) == []
    assert "zzzz" in result.rankings[QUERIES[2]].notes[0]
    sources = pd.read_parquet(tmp_path / "_sources").query("query == 'olap'")
    assert sources.contribution.sum() == pytest.approx(result.accounts["olap"].score)
    assert not list(tmp_path.glob("_scratch*"))
    assert whyrank.search(result.part, "olap").ids[0] == result.rankings["olap"].ids[0]


def test_own_tables_with_hubs_loops_and_repeats_into_neo4j(
    spark, db, cli, cypher, tmp_path, monkeypatch
):
    monkeypatch.setattr(arcs, "HUB_ARCS", 3)
    monkeypatch.setattr(arcs, "ARCS_PER_PARTITION", 10)
    nodes = [(1, "A", "one"), (2, "A", "two"), (3, "B", None), (4, "B", "four"), (5, "A", "five")]
    edges = [
        (1, 2, "linksTo", 0.5), (1, 2, "linksTo", 0.9), (1, 1, "near", None), (2, 1, "near", 0.3),
        (1, 2, "near", 0.2), (3, 1, "near", 1.0), (1, 4, "linksTo", 0.0), (4, 5, "linksTo", None),
        (1, 9, "linksTo", 0.5),
    ]  # fmt: skip
    pd.DataFrame(nodes, columns=["Key", "type", "name"]).to_parquet(tmp_path / "nodes.parquet")
    pd.DataFrame(edges, columns=["a", "b", "rel", "p"]).to_parquet(tmp_path / "edges.parquet")
    roles = ["id=key", "source=a", "target=b", "edge_type=rel", "probability=p"]

    @contextmanager
    def shared(*_):
        yield spark

    monkeypatch.setattr(session, "session_for", shared)
    command = ["spark", "rank", tmp_path, "-o", tmp_path / "out", "--method", "global"]
    command += [word for role in roles for word in ("--column", role)]
    command += ["--symmetric", "near", "--damping", 0.03]
    done = cli(*command, "--save", "part", "--write", "score", "-k", 2, "--explain", "1")
    assert done.code == 0, done.err
    assert "Skipped 1 edges to unknown nodes" in done.err
    assert "Skipped 2 repeated edges" in done.err
    assert "other sources" in done.out

    graph = graph_of([(str(s), str(t), *rest) for s, t, *rest in edges[:-1]],
                     [(str(id_), *rest) for id_, *rest in nodes], ["near"])  # fmt: skip
    local = whyrank.search(graph, method="global", damping=0.03, k=2)
    assert l1_error(tmp_path / "out", "", local) <= 1e-6
    written = cypher("MATCH (n) WHERE n.score > 0 RETURN n.id AS id ORDER BY n.score DESC")
    assert [row["id"] for row in written] == local.ids
    assert db.graph("part").counts() == graph.counts()
    assert "not empty" in cli(*command).err


@pytest.mark.parametrize(
    ("nodes", "edges", "message"),
    [
        ({"id": ["a", "a"], "type": ["A", "B"]}, {"source": ["a"], "target": ["a"]}, "both a A"),
        ({"id": ["a"]}, {"start": ["a"], "target": ["a"]}, "columns={'source': 'NAME'}"),
        ({"id": ["a"]}, {"source": ["a"], "target": ["a"], "probability": [2]}, "probability 2"),
    ],
)
def test_bad_tables_are_named(spark, tmp_path, nodes, edges, message):
    pd.DataFrame(nodes).to_parquet(tmp_path / "nodes.parquet")
    pd.DataFrame(edges).to_parquet(tmp_path / "edges.parquet")
    with pytest.raises(whyrank.InputError, match=message):
        whyrank.spark_rank(tmp_path, "a", output=tmp_path / "out", master=spark)


def test_replace_never_deletes_what_is_not_scores(spark, tables):
    with pytest.raises(whyrank.UsageError, match="not empty"):
        whyrank.spark_rank(tables, "olap", output=tables, master=spark, replace=True)


def test_what_is_missing_is_named(cli, tmp_path, monkeypatch):
    command = "spark", "rank", tmp_path, "--query", "olap", "-o", tmp_path / "out"
    command += "--master", "local"
    monkeypatch.setenv("JAVA_HOME", str(tmp_path))
    assert "Java 17 or 21" in cli(*command).err
    monkeypatch.setattr(session, "find_spec", lambda name: None)
    assert "whyrank[spark]" in cli(*command).err


def test_a_place_with_a_scheme_is_no_local_path(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "at=0%3A00").mkdir()
    for place in "hdfs:/data/t", "dbfs:/t", "s3a://a/b%20c", f"file://{tmp_path}/at=0%3A00":
        assert rank._absolute(place) == place
    assert rank._absolute("data/t") == str(tmp_path / "data/t")


def test_spark_connect_is_refused_by_name(tmp_path):
    with pytest.raises(whyrank.UsageError, match="Spark Connect is not supported"):
        whyrank.spark_rank(tmp_path, "a", output=tmp_path / "out", master="sc://127.0.0.1")


def test_the_core_never_imports_spark():
    code = "import sys, whyrank.cli.main; from whyrank import *; sys.exit('pyspark' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_a_graph_that_cannot_fit_points_here(cli, stored, tables, paper_files, monkeypatch):
    monkeypatch.setenv("WHYRANK_MEMORY_GB", "1e-7")
    for source in (("-f", tables), ("-f", paper_files[1]), ("--graph", "paper")):
        assert "whyrank spark rank" in cli("search", "olap", *source).err


@pytest.mark.parametrize(
    "options",
    [{"damping": 0.1}, {"damping": 0.1, "match": "any"}, {"damping": 0, "method": "objectrank2"}],
)
def test_a_query_means_what_it_does_locally(spark, tmp_path, options):
    whyrank.export(READ_GRAPH, tmp_path / "my tables", "parquet")
    queries = [
        "fits, hypotonia, locking",
        "Alder syndrome -neonatal",
        "REST data",
        "resting",
        "alder genes",
        "seizure, locking -cube",
        *["birch cube not locking"] * (len(options) == 1),
    ]
    with setting(spark, "spark.sql.execution.arrow.maxRecordsPerBatch", "4"):
        result = whyrank.spark_rank(
            f"file:{tmp_path}/my tables",
            queries,
            output=(tmp_path / "my scores").as_uri(),
            master=spark,
            explain="D1",
            **options,
        )
    for query in queries:
        local = whyrank.search(READ_GRAPH, query, **options)
        assert result.readings[query] == local.reading
        assert l1_error(tmp_path / "my scores", query, local) <= 1e-6
        assert result.accounts[query].score == pytest.approx(
            whyrank.explain(local, "D1").score, abs=1e-6
        )
        assert result.rankings[query].ids[0] == local.ids[0]


def test_another_reading_is_taken_and_a_denied_node_is_refused():
    from whyrank.spark.base_sets import _readings

    corpus, query = READ_GRAPH.corpus(), "hypotonia without seizure"
    corpus.settled = lambda read: read()
    [second] = _readings([query], corpus, SearchRequest(reading=2))
    assert second.choice == whyrank.search(READ_GRAPH, query, reading=2).base.outline.choice
    with pytest.raises(whyrank.UsageError, match="cannot leave out the nodes that have seizure"):
        _readings([query], corpus, SearchRequest())


def test_a_wide_schema_has_the_local_rates_and_scores(spark, tmp_path, monkeypatch):
    monkeypatch.setattr(arcs, "HUB_ARCS", 30)
    graph, tables, output = wide_graph(), tmp_path / "tables", tmp_path / "scores"
    whyrank.export(graph, tables, "parquet")
    result = whyrank.spark_rank(tables, ["word3"], output=output, master=spark, symmetric=["R0"])
    assert result.rankings["word3"].settings["rates"] == graph.rates.to_list()
    assert l1_error(output, "word3", whyrank.search(graph, "word3")) <= 1e-6
