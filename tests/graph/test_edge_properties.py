"""Weights and words on edges."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import whyrank

CAST = """source,source_type,target,target_type,type,role,status
Keanu Reeves,Person,The Matrix,Film,ACTED_IN,Neo the chosen one,done
Carrie Moss,Person,The Matrix,Film,ACTED_IN,Trinity,done
Keanu Reeves,Person,Speed,Film,ACTED_IN,Jack Traven,done
Ann Lee,Person,Chosen,Film,DIRECTED,,done
"""


@pytest.mark.parametrize("seed", range(3))
def test_weights_split_a_rate_as_networkx_splits_it(seed):
    random, network = np.random.default_rng(seed), nx.gnm_random_graph(30, 200, seed, directed=True)
    edges = nx.to_pandas_edgelist(network)
    edges["amount"], edges["probability"] = 1e4 * random.random(200), random.random(200)
    graph = whyrank.Graph.from_frames(None, edges, weight="amount")
    graph = graph.with_rates({"RELATED_TO": {"forward": 1, "backward": 0}})
    shares = nx.DiGraph()
    shares.add_weighted_edges_from(
        zip(edges.source, edges.target, edges.amount * edges.probability, strict=True)
    )
    assert min(dict(shares.out_degree).values()) > 0
    expected = nx.pagerank(shares, personalization={0: 1}, tol=1e-13, max_iter=1000)
    for hits in (
        whyrank.search(graph, seeds=["0"], k=0),
        *whyrank.search_many(graph, seeds=[["0"]] * 9, k=0),
    ):
        assert {int(hit.id): hit.score for hit in hits} == pytest.approx(expected, abs=1e-9)
    why = whyrank.explain(hits, hits[3], radius=None)
    assert why.score == pytest.approx(expected[int(hits[3].id)], abs=1e-9)


def test_a_weight_is_no_probability(write):
    file = write("e.csv", "source,target,probability,stars\na,b,0.5,500\nb,c,0.5,0\n")
    weighed, plain = whyrank.read(file, weight="Stars"), whyrank.read(file)
    for analysis in (whyrank.reliability, lambda *given: whyrank.diverse(*given)[:]):
        assert analysis(weighed, ["a", "c"]) == analysis(plain, ["a", "c"])
    assert "weight is 0" in whyrank.explain(whyrank.search(weighed, seeds="a"), "c").reason


@pytest.mark.parametrize("tiny", ["1e-60", "1e-300"])
def test_weights_of_any_size_give_the_same_in_a_batch(write, tiny):
    file = write("e.csv", f"source,target,n\na,b,{tiny}\na,c,{tiny}\nc,d,1\nd,a,3\n")
    graph = whyrank.read(file, weight="n")
    *_, batched = whyrank.search_many(graph, seeds=[["a"]] * 20)
    assert batched.scores == pytest.approx(whyrank.search(graph, seeds="a").scores, abs=1e-6)


def test_faulty_weights_are_counted_and_named(write):
    rows = "a,b,R,4\na,c,R,\na,d,R,-2\na,e,R,inf\na,f,R,many\na,g,OTHER,\na,b,R,1.5\n"
    file = write("e.csv", "source,target,type,stars\n" + rows)
    assert whyrank.dry_run(file, weight="stars").notes == [
        "Edges with no number as their stars weigh 1: 2 (a –R→ c, a –R→ f).",
        "Edges with negative stars weigh 0: 1 (a –R→ d).",
        "Edges with infinite stars weigh 1: 1 (a –R→ e).",
    ]
    edges = whyrank.read(file, weight="stars").to_frames()[1].set_index("target")
    assert edges.weight.to_dict() == {"b": 5.5, "c": 1, "d": 0, "e": 1, "f": 1, "g": 1}
    with pytest.raises(whyrank.UsageError, match="They have: stars"):
        whyrank.read(file, weight="rating")


def test_an_edge_listed_from_both_ends_weighs_once(write):
    file = write("e.csv", "source,target,type,n\na,b,NEAR,3\nb,a,NEAR,3\na,c,NEAR,3\n")
    assert whyrank.read(file, weight="n", symmetric="NEAR").to_frames()[1].weight.tolist() == [3, 3]


def test_words_on_a_relationship_find_its_ends_and_name_it(write, cli):
    graph = whyrank.read(file := write("cast.csv", CAST))
    hits = whyrank.search(graph, "neo")
    assert set(hits.ids[:2]) == {"Keanu Reeves", "The Matrix"}
    why = whyrank.explain(hits, "Speed")
    assert [(r.source.id, r.type, r.target.id, r.text) for r in why.relationships] == [
        ("Keanu Reeves", "ACTED_IN", "The Matrix", "Neo the chosen one\ndone")
    ]
    assert why.routes[0].words == "acted in by people that match neo (on ACTED_IN relationships)"
    assert (
        "Keanu Reeves –ACTED_IN→ The Matrix"
        in cli("explain", "neo", "--node", "Speed", "-f", file).out
    )
    assert whyrank.search(graph, "chosen", damping=0).ids[0] == "Chosen"
    assert set(whyrank.search(graph, '"jack traven"', damping=0).ids) == {"Keanu Reeves", "Speed"}


def test_words_on_relationships_change_no_other_query(write):
    file = write("cast.csv", CAST)
    with_words, without = whyrank.read(file), whyrank.read(file, text=["name"])
    assert (
        whyrank.search(with_words, "keanu matrix")[:] == whyrank.search(without, "keanu matrix")[:]
    )
    with pytest.raises(whyrank.NoMatchError):
        whyrank.search(without, "neo")


def test_a_category_on_edges_is_searched_only_on_request():
    edges = pd.DataFrame({"source": range(50), "target": range(1, 51), "status": "shipped"})
    with pytest.raises(whyrank.NoMatchError):
        whyrank.search(whyrank.Graph.from_frames(None, edges), "shipped")


@pytest.mark.parametrize("name", ["out.graphml", "out.bmg", "out", "out.parquet"])
def test_both_survive_an_export_and_a_subgraph(write, tmp_path, name):
    rows = "a,b,4,loved it\na,c,1,dull plot\nd,c,2,\n"
    graph = whyrank.read(write("e.csv", "source,target,stars,review\n" + rows), weight="stars")
    whyrank.export(graph, tmp_path / name)
    copies = whyrank.read(tmp_path / name), graph.around("a", 9)
    for other in (*copies, whyrank.Graph.from_frames(*graph.to_frames(), weight="weight")):
        assert whyrank.search(other, "dull")[:] == whyrank.search(graph, "dull")[:]
