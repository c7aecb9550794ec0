import pytest

import whyrank
from tests.support import graph_of
from whyrank.graph.rates import Rates


def pairs(rates):
    return {row["type"]: (row["forward"], row["backward"]) for row in rates.to_list()}


def test_a_bibliography_has_the_published_rates(paper):
    assert pairs(paper.rates) == {
        "CITES": (0.7, 0),
        "BY": (0.2, 0.2),
        "HAS_EDITION": (0.3, 0.3),
        "CONTAINS": (0.3, 0.1),
    }


def test_other_types_share_one_evenly_and_a_symmetric_type_counts_once():
    nodes = [("g", "Gene"), ("h", "Gene"), ("d", "Disease")]
    graph = graph_of([("g", "h", "BINDS"), ("g", "d", "CAUSES")], nodes, symmetric=["binds"])
    assert pairs(graph.rates) == {"BINDS": (0.5, 0.5), "CAUSES": (0.5, 1.0)}


def test_bibliographic_names_on_another_shape_fall_back_to_even_rates():
    nodes = [("a", "A"), ("b", "B"), ("c", "C")]
    graph = graph_of([("a", "b", "CITES"), ("a", "c", "CITES")], nodes)
    assert graph.rates.outgoing() == {"A": 1, "B": 1, "C": 1}


def test_a_schema_edge_outranks_its_relationship_type(paper):
    changes = {"Paper": {"CITES": {"Paper": {"forward": 0.5}}}, "cites": {"forward": 0.1}}
    assert pairs(paper.rates.updated(changes))["CITES"] == (0.5, 0)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"CITES": {"forward": 0.9}}, "leave Paper sum to 1.2 .*lower them by 0.2"),
        ({"CITES": {"forward": -0.1}}, "between 0 and 1"),
        ({"CITES": {"forward": float("nan")}}, "between 0 and 1"),
        ({"CITES": {"forward": "0.5"}}, "not a number"),
        ({"CITES": {"forwards": 0.5}}, "expected 'forward' or 'backward'"),
        ({"QUOTES": {"forward": 0.5}}, "no relationship type or schema edge 'QUOTES'"),
        ({"CITES": 0.5}, "a table"),
    ],
)
def test_bad_rates_are_refused(paper, changes, message):
    with pytest.raises(whyrank.RatesError, match=message):
        paper.rates.updated(changes)


def test_a_symmetric_type_has_one_rate():
    graph = graph_of([("a", "b", "BINDS")], symmetric=["BINDS"])
    assert pairs(graph.rates.updated({"BINDS": {"backward": 0.3}})) == {"BINDS": (0.3, 0.3)}
    with pytest.raises(whyrank.RatesError, match="one rate"):
        graph.rates.updated({"BINDS": {"forward": 0.3, "backward": 0.4}})


def test_new_kinds_of_edge_get_the_room_that_is_left():
    old = graph_of([("a", "b", "R")]).rates.updated({"R": {"forward": 0.5, "backward": 0.3}})
    grown = graph_of([("a", "b", "R"), ("a", "b", "S")])
    fitted = pairs(Rates.fitted(grown.schema, old))
    assert fitted == {"R": (0.5, 0.3), "S": pytest.approx((0.1, 0.1))}
