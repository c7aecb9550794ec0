import json

import pytest

import whyrank
from tests.support import PAPER_EDGES

ANALYSES = {
    "search": lambda g: whyrank.search(
        g, "olap", types="Paper", show="BY", rates={"BY": {"forward": 0.1}}
    ),
    "question": lambda g: whyrank.search(g, "papers that cite Data Cube"),
    "tested": lambda g: whyrank.significance(whyrank.search(g, seeds=["P1", "P4"]), 30, seed=3),
    "explain": lambda g: whyrank.explain(whyrank.search(g, "olap"), "P7"),
    "part": lambda g: whyrank.centrality(g.around("P7", 1).select("Paper"), "hubs"),
    "projected": lambda g: whyrank.cluster(g.project("CITES/^CITES"), "leiden"),
    "spectral": lambda g: whyrank.cluster(g, k=2),
    "dense": whyrank.dense,
    "patterns": lambda g: whyrank.patterns(g, size=2),
    "links": lambda g: whyrank.links(g, "CITES"),
    "diverse": lambda g: whyrank.diverse(g, ["P1", "A5"], avoid="V2"),
    "sets": lambda g: whyrank.diverse(g, {"one": ["P1", "V2"], "other": ["A5"]}),
    "between": lambda g: whyrank.between(g, ["P1", "A5"], samples=100, not_through="P7"),
    "recommend": lambda g: whyrank.recommend(g, "P1", "CITES"),
    "similar": lambda g: whyrank.similar(g, "P4"),
}


@pytest.mark.parametrize("name", ANALYSES)
def test_every_result_runs_again_and_describes_itself(paper, name):
    result = ANALYSES[name](paper)
    record = json.loads(json.dumps(result.to_dict()))
    again = whyrank.replay(record)
    assert again.is_same
    assert json.loads(json.dumps(again.result.to_dict())) == record
    assert record["provenance"]["version"] == whyrank.__version__
    assert result.methods().startswith("We ")
    assert record["provenance"]["graph"]["fingerprint"] in result.methods()


def test_a_changed_file_is_the_cause(cli, write, paper_files):
    files = "-f", paper_files[0], "-f", paper_files[1]
    saved = write("result.json", cli("search", "olap", "-k", 3, "--json", *files).out)
    assert cli("replay", saved).code == 0
    write("edges.csv", "".join(row for row in PAPER_EDGES.splitlines(True) if "P7" not in row))
    outcome = cli("replay", saved)
    assert outcome.code == 1
    assert "9 edges then, and 6 now" in outcome.out
    assert "Data Cube is gone, from rank 2" in outcome.out


def test_a_stored_graph_has_its_files_fingerprint_and_its_changes_are_told(stored, paper, cypher):
    record = whyrank.search(stored.graph(), "olap").to_dict()
    assert repr(whyrank.replay(record, paper)).startswith("The result is the same")
    assert record["provenance"]["graph"]["fingerprint"] in whyrank.search(paper, "olap").methods()
    stored.save_feedback(whyrank.feedback(whyrank.search(stored.graph(), "olap"), relevant="P6"))
    cypher("MATCH (n {id: 'V2'}) SET n.name = 'OLAP Days'")
    again = whyrank.replay(record, stored)
    assert ("Modeling Multidimensional Databases", "rank") in [
        each[:2] for each in again.differences
    ]
    assert "names or texts differ" in again.causes[0]
    assert "judgements 0 → 1" in again.causes[1]


def test_a_seed_that_is_gone_is_told_with_the_cause(paper):
    record = whyrank.search(paper, seeds="V2").to_dict()
    with pytest.raises(whyrank.WhyrankError, match=r"(?s)no longer runs.*V2.*7 nodes then"):
        whyrank.replay(record, paper.select("Paper"))


@pytest.mark.parametrize("text", ["", "[1]", '{"results": [], "settings": {}}', '{"error": {}}'])
def test_another_file_is_refused(write, paper, text):
    with pytest.raises(whyrank.InputError):
        whyrank.replay(write("other.json", text), paper)


def test_methods_go_beside_json_and_cite_what_was_used(cli, paper_files):
    files = "-f", paper_files[0], "-f", paper_files[1]
    outcome = cli("search", "--seed", "P1", "--significance", "--methods", "--json", *files)
    assert outcome.json["settings"]["draws"] == 1000
    assert "1,000 random lists" in outcome.err
    assert "[4] Benjamini" in outcome.err
    assert "Traag" in cli("cluster", "leiden", "--methods", *files).out


def test_a_paragraph_names_each_seed_of_a_usual_list(paper):
    result = whyrank.search(paper, seeds=list(paper.nodes.ids))
    assert [name for name in paper.nodes.names if name not in result.methods()] == []
