"""Seeds hidden or marked, candidates, and specificity."""

from dataclasses import replace

import numpy as np
import pytest

import whyrank
from tests.support import reference_matrix, wide_graph
from whyrank.graph.profile import Tuning


def test_seeds_and_named_nodes_are_marked_or_hidden(paper):
    for start in ({"seeds": ["P7", "P1"]}, {"query": "Data Cube, Index Selection for OLAP"}):
        shown = whyrank.search(paper, **start)
        marked = {row["id"] for row in shown.to_dict()["results"] if row.get("seed")}
        assert marked == {"P1", "P7"} == set(shown.to_frame().query("seed")["id"])
        hidden = whyrank.search(paper, **start, hide_seeds=True)
        assert hidden.ids == [id_ for id_ in shown.ids if id_ not in marked]
        assert whyrank.explain(hidden, hidden[0]).rank == 1
    assert "seed" not in whyrank.search(paper, "olap").to_frame()


def test_only_candidates_are_ranked_and_the_unknown_are_named(paper, write):
    names = ["P6", "data cube", "P99"]
    placed = whyrank.read_seeds(write("some.txt", "\n".join(names)), paper)
    for among in (names, placed):
        hits = whyrank.search(paper, "olap", among=among)
        assert hits.ids == ["P7", "P6"]
        assert hits.notes == ("1 of the 3 candidates fit no node: 'P99'.",)
    with pytest.raises(whyrank.NodeError, match="1 of the 1 candidates"):
        whyrank.search(paper, "olap", among="P99")
    with pytest.raises(whyrank.UsageError, match="candidates is empty"):
        whyrank.search(paper, "olap", among=[])


def test_the_command_takes_them_all(cli, paper_files, write):
    files = [argument for file in paper_files for argument in ("-f", file)]
    search = "search", *files, "--seed", "P4", "--via", "CITES*", "--specificity", "0.1"
    assert "Data Cubes (seed)" in cli(*search).out
    among = write("among.csv", "name,change\nP4,1\nP6,-2\nP7,-1\nP99,0")
    said = cli(*search, "--hide-seeds", "--not-through", "P6", "--among", among, "--csv")
    assert [line.split(",")[0] for line in said.out.splitlines()] == ["id", "P6", "P7"]
    assert "1 of the 4 candidates fit no node: 'P99'" in said.err


def test_specificity_divides_by_the_global_score_and_stays_proven_and_explained():
    graph = wide_graph(kinds=3, count=3000)
    assert not whyrank.search(graph, seeds="n7").scoring.flow.is_small
    matrix, plain = reference_matrix(graph), whyrank.search(graph, seeds="n7")
    prominence = np.ones(graph.node_count)
    for _ in range(120):
        prominence = 1 + 0.85 * (matrix @ prominence)
    expected = plain.all_scores / prominence**0.8
    hits = whyrank.search(graph, seeds="n7", specificity=0.8, k=30)
    assert hits.scores == pytest.approx(np.sort(expected)[::-1][:30], rel=1e-3)
    assert hits.ids[:10] != plain.ids
    why = whyrank.explain(hits, hits[5])
    assert why.sources[0].contribution == pytest.approx(expected[hits.positions[5]], rel=1e-3)

    trained = graph.with_profile(replace(graph.profile, tuning=Tuning(specificity=0.8)))
    assert whyrank.search(trained, seeds="n7", k=30).ids == hits.ids
    assert whyrank.search(trained, seeds="n7", specificity=0).ids == plain.ids
