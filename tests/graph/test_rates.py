import numpy as np
import pytest

import whyrank
from tests import dense
from tests.support import graph_of, reference_matrix, wide_graph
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


def star(kinds):
    """The hub has every kind, each of its leaves one, and two nodes have no edge."""
    nodes = [(id_,) for id_ in ("hub", "lone", "alone", *(f"n{at}" for at in range(kinds)))]
    edges = [("hub", f"n{at}", f"R{at}") for at in range(kinds)]
    return graph_of(edges + [(f"n{at}", f"n{at}", "R0") for at in range(kinds)], nodes)


def test_only_a_wide_type_starts_from_its_median_node():
    assert set(star(16).rates.values()) == {1 / 32}
    # A leaf has both channels of R0, and one more.
    assert set(star(17).rates.values()) == {1 / 3}
    assert wide_graph().rates.outgoing()["Tag"] == 1


def test_with_400_kinds_most_authority_leaves_the_base_set():
    graph, seeds = wide_graph(400, 2000), [f"n{at}" for at in range(100, 110)]
    scores = whyrank.search(graph, seeds=seeds, method="objectrank2", k=0).all_scores
    assert 0.5 < scores.sum() - scores[graph.positions(seeds)].sum() < 0.85


def test_only_a_wide_type_may_sum_to_more_than_one():
    nodes = [("t", "Tag"), ("u", "Tag"), ("a", "Item")]
    edges = [("t", "u", "NEAR"), *(("a", "a", f"R{at}") for at in range(17))]
    rates = graph_of(edges, nodes).rates.updated({"R1": {"forward": 0.8, "backward": 0.7}})
    assert pairs(rates)["R1"] == (0.8, 0.7)
    with pytest.raises(whyrank.RatesError, match=r"leave Tag sum to 1\.5"):
        rates.updated({"NEAR": {"forward": 0.8, "backward": 0.7}})


def test_a_narrow_part_of_a_wide_graph_keeps_its_rates_and_can_change_them():
    graph = star(17)
    for part in graph.select(relationships=["R0", "R1"]), graph.only(["hub", "n1"]):
        assert pairs(part.rates) == {"R0": (1 / 3, 1 / 3), "R1": (1 / 3, 1 / 3)}
        assert pairs(part.rates.updated({"R1": {"forward": 0.9}}))["R1"] == (0.9, 1 / 3)


def test_a_new_kind_of_edge_of_a_wide_type_gets_the_mean_rate():
    assert pairs(Rates.fitted(star(18).schema, star(17).rates))["R17"] == pytest.approx(
        (1 / 3,) * 2
    )


@pytest.mark.parametrize("scale", [1, 5])
@pytest.mark.parametrize("count", [150, 3000])  # The larger is not solved exactly.
def test_searches_on_a_wide_schema_agree_with_a_dense_solve(count, scale):
    graph = wide_graph(count=count)
    graph = graph.with_rates(Rates(graph.schema, np.minimum(scale * graph.rates.as_array(), 1)))
    assert reference_matrix(graph).sum(axis=0).max() == pytest.approx(1)
    seeds = [f"n{at}" for at in range(5, 15)]
    many = whyrank.search_many(graph, seeds=[[seed] for seed in seeds], method="objectrank2")
    for seed, batched in zip(seeds, many, strict=True):
        exact = dense.authority(graph, np.arange(count) == graph.position(seed), 0.85)
        hits = whyrank.search(graph, seeds=seed, method="objectrank2", tolerance=1e-9)
        assert hits.all_scores == pytest.approx(exact, abs=1e-9)
        assert batched.ids == hits.ids
        why = whyrank.explain(hits, hits.ids[3], radius=None)
        assert why.score == pytest.approx(exact[hits.positions[3]])


def test_over_relaxation_converges_on_a_chain_whose_nodes_are_scaled_down():
    edges = [(f"n{at}", f"n{at + 1}", f"R{(at + k) % 20}") for at in range(300) for k in range(3)]
    graph = graph_of([*edges, ("n300", "n0", "R0")])
    graph = graph.with_rates({f"R{at}": {"forward": 1, "backward": 0} for at in range(20)})
    hits = whyrank.search(graph, seeds="n0", method="objectrank2", damping=0.99, tolerance=1e-10)
    exact = dense.authority(graph, np.arange(301) == graph.position("n0"), 0.99)
    assert hits.all_scores == pytest.approx(exact, abs=1e-10)
