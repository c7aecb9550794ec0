import math
from itertools import combinations

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import whyrank
from tests.support import chains, data_file, edge_rows, graph_of, graphs

CITIES = ["Barcelona", "Helsinki"]
ROUTES = (
    "Barcelona|.8|Spain|.8|EU|.8|Finland|.9|Helsinki",
    "Barcelona|.8|FC Barcelona|.6|Jari Litmanen|.7|HJK Helsinki|.7|Helsinki",
    "Barcelona|.7|Antoni Gaudí|.6|world's fair|.6|Alvar Aalto|.7|Helsinki",
)


def similarities(graph):
    peer = nx.MultiGraph()
    peer.add_nodes_from(range(graph.node_count))
    peer.add_weighted_edges_from((s, t, -math.log(p)) for s, t, _, p in edge_rows(graph) if p)
    lengths = dict(nx.all_pairs_dijkstra_path_length(peer))
    return lambda u, v: math.exp(-lengths[u].get(v, math.inf))


def naive(graph, positives, negatives, allowed):
    """Algorithm 1 in plain products, on NetworkX's shortest paths."""
    s, negatives, picks = similarities(graph), list(negatives), []
    while True:
        gains = {
            v: math.prod(s(u, v) for u in positives) * math.prod(1 - s(w, v) for w in negatives)
            for v in allowed
            if v not in positives
        }
        best = max(gains.values(), default=0)
        if best == 0:
            return picks
        tied = [v for v, gain in gains.items() if gain >= best * (1 - 1e-9)]
        if len(positives) == 2 and not negatives:
            tied.sort(key=lambda v: round(sum(s(u, v) ** 2 for u in positives), 9))
        picks.append((f"n{tied[0]}", pytest.approx(best)))
        negatives.append(tied[0])


def squares(paths):
    return sum(path.probability**2 for path in paths)


def test_barcelona_and_helsinki():
    picks = whyrank.diverse(chains(*ROUTES), CITIES, k=3)
    assert [(pick.id, round(pick.score, 6)) for pick in picks] == [
        ("EU", 0.4608),
        ("Jari Litmanen", 0.152221),
        ("world's fair", 0.097732),
    ]
    assert squares(picks.paths[0]) == pytest.approx(0.928)
    assert [[node.id for node in path.nodes] for path in picks.paths[1]] == [
        ["Barcelona", "FC Barcelona", "Jari Litmanen"],
        ["Helsinki", "HJK Helsinki", "Jari Litmanen"],
    ]


def test_the_centre_of_a_chain_is_by_probability_not_hops():
    chain = chains("Barcelona|.9|Pablo Picasso|1|Picasso's art|.7|Ateneum|.8|Helsinki")
    picks = whyrank.diverse(chain, CITIES, k=1)
    assert picks.ids == ["Ateneum"]
    assert squares(picks.paths[0]) == pytest.approx(1.0369)


@given(
    graphs(most_edges=25, probabilities=(0, 0.25, 0.5, 0.5, 0.7, 0.9, 1)),
    st.integers(1, 3),
    st.booleans(),
    st.booleans(),
    st.integers(0, 4),
)
def test_the_list_is_that_of_a_naive_algorithm_1(graph, count, avoids, filters, k):
    positives = list(range(min(count, graph.node_count - 1)))
    negatives = [graph.node_count - 1] * avoids
    types = graph.schema.node_types[: 1 if filters else None]
    allowed = [node for node in range(graph.node_count) if graph.node_at(node).type in types]
    ids, avoid = ([f"n{node}" for node in nodes] for nodes in (positives, negatives))
    expected = naive(graph, positives, negatives, allowed)
    s = similarities(graph)
    if not all(s(0, node) for node in positives):
        with pytest.raises(whyrank.DisconnectedError):
            whyrank.diverse(graph, ids)
        return
    picks = whyrank.diverse(graph, ids, avoid=avoid, types=types, k=k)
    assert [(pick.id, pick.score) for pick in picks] == expected[: k or None]
    for path in (path for paths in picks.paths for path in paths):
        assert math.prod(edge.probability for edge in path.edges) == pytest.approx(path.probability)


def test_edges_without_probabilities_get_the_stated_rule():
    picks = whyrank.diverse(graph_of([("a", "hub"), ("b", "hub"), ("c", "hub")]), ["a", "b"], k=1)
    assert picks[0].score == pytest.approx(0.81 / (1 + math.log(3)))
    assert "3 of the 3 edges have no probability" in picks.notes[0]


def test_discounting_hubs_steers_around_certain_edges():
    spokes = [(f"leaf{at}", "hub", "R", 1) for at in range(50)]
    graph = graph_of([("a", "hub", "R", 1), ("b", "hub", "R", 1), *spokes,
                      ("a", "x", "R", 0.9), ("b", "x", "R", 0.9)])  # fmt: skip
    assert whyrank.diverse(graph, ["a", "b"], k=1).ids == ["hub"]
    assert whyrank.diverse(graph, ["a", "b"], k=1, discount_hubs=True).ids == ["x"]


def test_a_node_cannot_be_sought_and_avoided():
    with pytest.raises(whyrank.UsageError, match="both sought and avoided"):
        whyrank.diverse(chains(*ROUTES), CITIES, avoid="Helsinki")


@given(graphs(most_edges=25, probabilities=(0.3, 0.5, 0.7, 0.9)), st.sampled_from([0, 0.5, 1, 3]))
def test_equation_1_is_reported_and_refining_never_lowers_it(graph, repulsion):
    s, avoided = similarities(graph), graph.node_count - 1
    options = {"avoid": f"n{avoided}", "k": 3, "repulsion": repulsion}
    greedy, refined = (whyrank.diverse(graph, "n0", refine=r, **options) for r in (False, True))
    for picks in (greedy, refined):
        nodes = picks.positions.tolist()
        pairs = [*combinations(nodes, 2), *((node, avoided) for node in nodes)]
        parts = picks.objective.to_dict()
        assert parts["positive"] == pytest.approx(math.prod(s(0, node) for node in nodes))
        assert parts["negative"] == pytest.approx(math.prod(1 - s(*pair) for pair in pairs))
    assert len(refined) == len(greedy)
    assert sum(refined.log_scores) >= sum(greedy.log_scores) - 1e-9


def test_refining_gives_up_a_centre_that_crowds_out_two_others():
    graph = chains("q|.9|centre|.95|left|.85|q", "centre|.95|right|.85|q")
    assert whyrank.diverse(graph, "q", k=2).ids[0] == "centre"
    assert set(whyrank.diverse(graph, "q", k=2, refine=True).ids) == {"left", "right"}


def test_without_repulsion_picks_crowd_the_best_path():
    picks = whyrank.diverse(chains(*ROUTES), CITIES, k=3, repulsion=0)
    assert set(picks.ids) == {"Spain", "EU", "Finland"}


@pytest.mark.slow
def test_the_68_proteins_fall_into_two_groups_and_logs_do_not_underflow():
    graph = whyrank.read(data_file("biomine/proteins.bmg"))
    with pytest.raises(
        whyrank.DisconnectedError, match=r"(?s)has 66: .*has 2: .*group=1"
    ) as raised:
        whyrank.diverse(graph)
    positives = graph.positions(raised.value.groups[0]).tolist()
    picks, s = whyrank.diverse(graph, group=1, k=20), similarities(graph)
    closeness = {
        node: sum(math.log(s(u, node)) for u in positives)
        for node in range(graph.node_count)
        if node not in positives and s(positives[0], node)
    }
    assert picks.log_scores[0] == pytest.approx(max(closeness.values()))
    assert picks.objective.log_positive == pytest.approx(sum(map(closeness.get, picks.positions)))
    assert math.exp(picks.objective.log_value) == 0


def test_a_diverse_search_returns_one_of_each_group_of_near_copies():
    members = {group: [f"{group}{copy}" for copy in range(4)] for group in "abc"}
    edges = [("seed", m, "R", 0.3 - 0.05 * at) for at, g in enumerate(members) for m in members[g]]
    edges += [
        (*pair, "SAME", 0.95) for group in members.values() for pair in combinations(group, 2)
    ]
    nodes = [("seed", "Seed"), *((member, "Paper") for g in members.values() for member in g)]
    graph, options = graph_of(edges, nodes, ["SAME"]), {"seeds": "seed", "types": "Paper", "k": 3}
    assert whyrank.search(graph, **options).ids == ["a0", "a1", "a2"]
    assert whyrank.search(graph, diverse=True, **options).ids == ["a0", "b0", "c0"]
