from collections import defaultdict
from itertools import combinations, permutations

import networkx as nx
from hypothesis import given
from hypothesis import strategies as st

import whyrank
from tests.support import edge_rows, graph_of, graphs
from whyrank.analytics.patterns import shapes
from whyrank.analytics.patterns import support as matching


def forms(types, edges):
    """Each numbering of some typed nodes, with the pattern that it spells."""
    for order in permutations(types):
        ends = [(order.index(s), order.index(t), kind) for s, t, kind in edges]
        spelled = sorted((*sorted(e[:2]), "SYM") if e[2] == "SYM" else e for e in ends)
        yield (tuple(types[node] for node in order), tuple(spelled)), order


def brute_force(graph, size):
    edges = [(s, t, edge.type) for s, t, edge, _ in edge_rows(graph) if s != t]
    images = defaultdict(lambda: defaultdict(set))
    for chosen in (c for count in range(1, size + 1) for c in combinations(edges, count)):
        linked = nx.Graph([edge[:2] for edge in chosen])
        if nx.is_connected(linked):
            numberings = list(forms({node: graph.node_at(node).type for node in linked}, chosen))
            least = min(numberings)[0]
            for order in (order for form, order in numberings if form == least):
                for place, node in enumerate(order):
                    images[least][place].add(node)
    return {form: min(map(len, places.values())) for form, places in images.items()}


@given(graphs(most_nodes=6, most_edges=11), st.integers(1, 2))
def test_patterns_and_supports_agree_with_brute_force(graph, support):
    found = whyrank.patterns(graph, support=support, k=0).patterns
    supports = {min(forms(dict(enumerate(p.types)), p.edges))[0]: p.support for p in found}
    assert len(supports) == len(found)
    assert supports == {form: s for form, s in brute_force(graph, 3).items() if s >= support}


def test_each_patterns_cypher_finds_its_support(cli, stored, cypher):
    found = cli("patterns", "--support", 1, "-k", 0, "--write", "shapes", "--json").json["patterns"]
    assert len(found) > 20
    for pattern in found:
        counts = ", ".join(f"count(DISTINCT {name})" for name in "abcd"[: len(pattern["types"])])
        assert min(cypher(f"{pattern['cypher']} RETURN {counts}")[0].values()) == pattern["support"]
    assert cypher("MATCH (n) RETURN count(n.shapes) AS n") == [{"n": 7}]


def test_a_spent_budget_is_reported(paper):
    cut = whyrank.patterns(paper, support=1, budget=5)
    assert (cut.complete, "stopped early" in cut.notes[-1]) == (False, True)


def test_making_patterns_counts_against_the_budget(monkeypatch):
    edges = [(f"a{n}", f"b{n}", f"R{kind}") for n in range(2) for kind in range(30)]
    made, canonical = [], shapes.canonical
    monkeypatch.setattr(shapes, "canonical", lambda *given: made.append(1) or canonical(*given))
    assert not whyrank.patterns(graph_of(edges), size=5, support=1, budget=2_000_000).complete
    assert len(made) < 2000


def test_a_search_that_pauses_at_every_step_finds_the_same(paper, monkeypatch):
    expected = whyrank.patterns(paper, support=1, k=0).rows()
    monkeypatch.setattr(matching, "_BETWEEN_PAUSES", 1)
    assert whyrank.patterns(paper, support=1, k=0).rows() == expected
