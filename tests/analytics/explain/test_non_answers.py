"""A question means the same to an explanation, to marks and to the command line."""

import pytest

import whyrank
from tests.named_graphs import STUDIO, graph_of
from whyrank.analytics.explain.reasons import reasons

studio = graph_of(*STUDIO)


@pytest.fixture(autouse=True)
def by_stems(monkeypatch):
    monkeypatch.setenv("WHYRANK_MODEL", "none")


@pytest.mark.parametrize(
    ("question", "node", "reason"),
    [
        ("who acted with Di Frost", "Di Frost", "the question's subject"),
        ("who acted with Di Frost", "Low Tide", "asks for people"),
        ("movies directed by Ada Reed", "The Director", "not among the movies directed by"),
        ("movies directed by Ada Reed after 2000", "Low Tide", "Its released is 1999"),
        ("movies not directed by Ada Reed", "Low Tide", "leaves out movies directed by"),
        ("movies after 2030", "Low Tide", "Its released is 1999"),
    ],
)
def test_a_node_that_is_no_answer_has_a_reason_and_no_mark_lists_it(question, node, reason):
    hits = whyrank.search(studio, question)
    why = whyrank.explain(hits, node)
    assert reason in why.reason and why.rank is None
    assert hits or not why.score
    after = whyrank.feedback(hits, node).after
    assert sorted(after.ids) == sorted(hits.ids)
    assert "marks_idle" in {notice.code for notice in after.notices}


def test_an_answer_is_explained_in_the_questions_terms():
    hits = whyrank.search(studio, "movies directed by Ada Reed")
    why = whyrank.explain(hits, hits.ids[0])
    assert (why.reason, why.rank, why.routes[0].words) == (None, 1, "directed by Ada Reed")
    hits = whyrank.search(studio, "movies not directed by Ada Reed")
    assert reasons(hits, hits.positions)[0].line.startswith("fits the question")


def test_what_takes_only_words_says_so():
    hits = whyrank.search(studio, question := "movies directed by Ada Reed")
    with pytest.raises(whyrank.UsageError, match="read as a question"):
        whyrank.feedback(hits, hits.ids[0], method="content")
    assert whyrank.centrality(studio, "pagerank", query=question).notices[-1].code == "as_words"


def test_the_command_prints_cypher_and_one_header_for_all_questions(cli, write):
    nodes, edges = (frame.to_csv(index=False) for frame in studio.to_frames(["released", "born"]))
    files = "-f", write("nodes.csv", nodes), "-f", write("edges.csv", edges)
    text = cli("search", *files, "movies after 2000", "--cypher").out
    assert "WHERE m.released > 2000\nRETURN" in text
    queries = write("queries.txt", "tide\nmovies after 2010\npeople born in 1961\n")
    lines = cli("search", *files, "--queries", queries, "--csv", "-k", 1).out.splitlines()
    ends = [",".join(line.split(",")[7:]).replace(".0", "") for line in lines]
    assert ends == ["released,born", "1999,", "2011,", ",1961"]
