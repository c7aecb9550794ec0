import csv
import io
import re
import shlex

import pytest

import whyrank
from tests.database.clubs import club_files
from tests.support import ROOT


@pytest.fixture
def paths(write):
    return club_files(write)


@pytest.fixture
def run(cli, paths):
    return lambda line: cli(*shlex.split(line), "-f", paths[0], "-f", paths[1])


@pytest.fixture
def graph(paths):
    return whyrank.read(*paths)


def table(outcome):
    return list(csv.DictReader(io.StringIO(outcome.out)))


def test_routes_are_listed_each_way_round(run, graph):
    ways = whyrank.routes(graph, "LIKES", seed=3).directions
    shown = run("routes LIKES --random-seed 3").out
    for way in ways:
        assert way.routes[0].words in shown
        assert f"MRR {way.quality.mrr:.3f}" in shown
    assert [row["path"] for row in table(run("routes LIKES -k 1 --random-seed 3 --csv"))] == [
        way.routes[0].path for way in ways
    ]


def test_each_row_has_its_reason_at_any_width(run, graph, monkeypatch):
    hits = whyrank.recommend(graph, "u1", "LIKES", k=2, where="year > 2010", show="year")
    line = "recommend u1 LIKES -k 2 --where 'year > 2010' --show year"
    assert run(f"{line} --json").json["results"] == hits.to_dict()["results"]
    [row] = [row for row in run(line).out.splitlines() if row.startswith("1 ")]
    assert hits.reasons[0] in row
    assert str(hits.shown[0]["year"]) in row
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("COLUMNS", "120")
    assert hits.reasons[0] in run(line).out
    alike = whyrank.similar(graph, "f1", k=3, diverse=True)
    assert [row["reason"] for row in table(run("similar f1 -k 3 --diverse --csv"))] == alike.reasons


@pytest.mark.parametrize(
    ("listing", "explaining"),
    [("recommend f1 LIKES", "--recommend LIKES"), ("similar f1", "--similar")],
)
def test_a_score_is_split_exactly(run, listing, explaining):
    third = run(f"{listing} --json").json["results"][2]
    why = run(f"{listing} -k 1 --explain {third['id']} --json").json
    assert (why["rank"], why["score"]) == (3, pytest.approx(third["score"]))
    assert run(f"explain --seed f1 {explaining} --node {third['id']} -k 1 --json").json == why
    parts = table(run(f"{listing} -k 1 --explain {third['id']} --csv"))
    assert sum(float(row["contribution"]) for row in parts) == pytest.approx(third["score"])
    hint = run(listing).err.split("add: ")[1]
    assert "Film 1 ←LIKES– User" in run(f"{listing} {hint}").out


def test_all_lists_are_streamed(run, graph):
    lists = list(whyrank.recommend_many(graph, None, "LIKES", k=2))
    outcome = run("recommend --all LIKES -k 2 --csv")
    assert [(row["node_id"], row["id"]) for row in table(outcome)] == [
        (hits.node.id, id_) for hits in lists for id_ in hits.ids
    ]
    assert "reason" not in outcome.out
    assert "For 1 of the 30 nodes, no route" in outcome.err
    first = run("recommend LIKES --all -k 2 --reasons --json").json["lists"][0]
    assert (first["node"]["id"], first["results"]) == ("u0", lists[0].to_dict()["results"])


def test_links_are_tested_on_a_file(run, graph, write):
    best = whyrank.links(graph, "LIKES", k=1).predictions[0]
    assert best.reason in run("links LIKES -k 1").out
    test = write("test.csv", f"source,target\n{best.source.id},{best.target.id}\nu1,nobody\n")
    outcome = run(f"links LIKES --evaluate --test {test} --known {test} --method paths --csv")
    assert outcome.out.startswith("method,auc,hits,mrr\n")
    assert {row["method"] for row in table(outcome)} == {"paths", "degree"}
    assert "nobody" in outcome.err
    assert "source MRR" in run(f"links LIKES --evaluate --test {test}").out


def test_a_customer_gets_products_through_her_orders(cli):
    shop, path = ROOT / "examples" / "shop", "^HAS_CUSTOMER/ORDER_LINES"
    assert f"--project '{path}'" in cli("recommend", "Ada Finch", "ORDER_LINES", "-f", shop).err
    listed = cli("recommend", "Ada Finch", "--project", path, "-f", shop, "--json").json["results"]
    ordered = whyrank.search(whyrank.read(shop), seeds=["Ada Finch"], via=path, k=0)
    assert {row["type"] for row in listed} == {"Product"}
    assert not {row["id"] for row in listed} & set(ordered.ids)
    assert re.match(r"because “Ada Finch” shares “.*” with \d+ customers? ", listed[0]["reason"])


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("routes LIKES --save", "need a stored graph"),
        ("recommend u1", "Give a node and a relationship"),
        ("recommend u1 LIKES --all", "--all in place of the node"),
        ("recommend u1 LOVES", "It has: LIKES"),
        ("recommend u1 LIKES --reverse", "No User is the target"),
        ("recommend --all LIKES --explain f1", "takes no --all"),
        ("explain --node f1 --seed u1 --recommend LIKES --damping 0.5", "take no query"),
        ("explain --node f1 --similar", "Give one --seed"),
        ("links LIKES --test some.csv", "go with --evaluate"),
    ],
)
def test_wrong_usage_names_its_cause(run, line, cause):
    outcome = run(line)
    assert outcome.code == 2
    assert cause in outcome.err
