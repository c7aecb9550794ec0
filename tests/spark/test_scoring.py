import pytest

import whyrank
from tests.analytics.search.test_holders import clinic
from tests.analytics.search.test_votes import library
from whyrank.spark.scoring import notices_on, notices_on_question


@pytest.mark.parametrize(
    ("make", "query", "types", "said"),
    [
        (clinic, "Fit, Floppy", [], "a kind of it"),
        (clinic, "exact", [], None),
        (library, "red fox", ["Author"], "do not vote"),
        (library, "red fox", ["Paper"], None),
        (library, "red fox", ["Venue"], None),
    ],
)
def test_spark_says_where_its_scores_are_not_the_local_ones(make, query, types, said):
    graph = make()
    notices = notices_on(whyrank.search(graph, query).base.reading, types, graph.schema)
    assert [said in notice.message for notice in notices] == [True] * bool(said)


def test_spark_says_that_it_reads_no_question(paper):
    asked = ["who wrote Data Cube", "papers citing Data Cube", "olap after 1996"]
    plain = ["olap", "data cube", "olap, modeling", "papers"]
    assert [q for q in asked + plain if notices_on_question(q, paper.schema)] == asked
