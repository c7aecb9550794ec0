from collections import defaultdict

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import whyrank
from tests import dense
from tests.support import graph_of, reference_arcs, reference_matrix
from whyrank.cli.commands.demo import SYMPTOMS


def expected_parts(graph, match):
    """By label: the base set, the factor of flowing authority, the part's score and its term."""
    parts = {
        "red fox": dense.words_part(graph, ["red", "fox"]),
        "den owl": dense.words_part(graph, ["den", "owl"]),
    }
    return {
        label: (base, flows, score, (dense.nearness(graph, score) if match == "all" else score) / 2)
        for label, (base, flows, score) in parts.items()
    }


def walks(graph, base, target, radius):
    arcs, found = reference_arcs(graph), []
    ends = [((node,), (), 0.5 * weight) for node, weight in enumerate(base) if weight]
    for _ in range(radius + 1):
        found += [walk for walk in ends if walk[0][-1] == target]
        ends = [
            ((*nodes, receiver), (*channels, channel), value * 0.5 * rate)
            for nodes, channels, value in ends
            for giver, receiver, channel, rate in arcs
            if giver == nodes[-1]
        ]
    return found


@given(dense.graphs_with_text(), st.sampled_from(["any", "all"]), st.sampled_from(["n0", "n2"]))
def test_every_part_splits_by_source_route_and_path_as_a_dense_solve_does(graph, match, node):
    why = whyrank.explain(
        whyrank.search(graph, "red fox, den owl", match=match), node, k=0, radius=2
    )
    target, expected = graph.position(node), expected_parts(graph, match)
    influence = np.linalg.inv(np.eye(graph.node_count) - 0.5 * reference_matrix(graph))[target]
    assert why.score == pytest.approx(sum(term[target] for *_, term in expected.values()), abs=1e-9)
    all_routes = defaultdict(float)
    for part in why.parts:
        base, flows, score, term = expected[part.text]
        assert part.contribution == pytest.approx(term[target], abs=1e-9)
        scale = term[target] / score[target] if score[target] > 1e-14 else 0

        sources = 0.5 * base * influence * flows[target]
        sources[target] += 0.5 * base[target] * (1 - flows[target])
        found = np.zeros(graph.node_count)
        found[graph.positions([s.id for s in part.sources])] = [
            s.contribution for s in part.sources
        ]
        assert found == pytest.approx(scale * sources, abs=1e-9)

        routes, paths = defaultdict(float), []
        for nodes, channels, value in walks(graph, base, target, 2):
            worth = scale * value * (flows[target] if channels else 1)
            routes[channels] += worth
            all_routes[channels] += worth
            paths += [worth] if len(set(nodes)) == len(nodes) else []
        assert {route.steps: route.contribution for route in part.routes} == pytest.approx(routes)
        assert [path.contribution for path in part.paths] == pytest.approx(sorted(paths)[::-1])
    assert {route.steps: route.contribution for route in why.routes} == pytest.approx(all_routes)
    total = sum(term[target] for *_, term in expected.values())
    assert sum(k.contribution for k in why.keywords) == pytest.approx(total, abs=1e-9)


@given(dense.graphs_with_text(), st.sampled_from(["any", "all"]))
def test_the_pictures_flows_and_versus_add_up_to_the_dense_scores(graph, match):
    hits, expected = (
        whyrank.search(graph, "red fox, den owl", match=match),
        expected_parts(graph, match),
    )
    why = whyrank.explain(hits, "n0", versus="n1", radius=None, k=2)
    first, second = graph.position("n0"), graph.position("n1")
    arriving = sum(edge.flow for edge in why.edges() if edge.target == "n0")
    total = sum(term[first] for *_, term in expected.values())
    assert why.subgraph.direct + arriving == pytest.approx(total, abs=1e-8)
    for text, mine, theirs in why.versus.parts:
        assert [mine, theirs] == pytest.approx(expected[text][3][[first, second]], abs=1e-9)


def test_a_named_part_names_its_node_in_its_routes(paper):
    why = whyrank.explain(whyrank.search(paper, "R. Agrawal, olap"), "P6")
    assert {part.text: part.routes[0].words for part in why.parts} == {
        "R. Agrawal": "written by R. Agrawal",
        "olap": "cited by papers that match olap",
    }
    assert why.routes[0].words.endswith("that match the query")


def test_an_excluded_node_says_why_it_scores_nothing(paper):
    why = whyrank.explain(whyrank.search(paper, "olap -cube"), "P7")
    assert (why.score, why.rank) == (0, None)
    assert why.reason == "The query leaves out the nodes that hold cube."


def test_a_part_that_cannot_reach_the_node_is_still_listed():
    hits = whyrank.search(graph_of([("a", "b"), ("x", "y")]), seeds=["a", "x"], match="all")
    assert [(p.text, p.contribution > 0) for p in whyrank.explain(hits, "b").parts] == [
        ("a", True),
        ("x", False),
    ]


def test_the_demos_symptoms_each_have_a_route(hpo):
    hits = whyrank.search(hpo, SYMPTOMS, types="Disease")
    why = whyrank.explain(hits, hits.ids[0])
    assert why.node.name == "Marfan syndrome"
    assert sum(p.contribution for p in why.parts if p.routes) == pytest.approx(
        hits[0].score, abs=2e-6
    )
