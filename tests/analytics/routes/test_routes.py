import json
from itertools import pairwise

import numpy as np
import pytest

import whyrank
from benchmarks import common
from tests.support import NO_DATA, graph_of, tastes, wide_graph
from whyrank.analytics.routes import store
from whyrank.graph.route_model import RouteModel


def medicine(seed=0):
    """A drug treats the diseases whose gene it binds. Side effects are noise."""
    random = np.random.default_rng(seed)
    edges = [(f"disease{at}", f"gene{at}", "HAS_GENE") for at in range(30)]
    for drug in (f"drug{at}" for at in range(60)):
        for gene in random.choice(30, 2, replace=False):
            edges += [(drug, f"gene{gene}", "BINDS"), (drug, f"disease{gene}", "TREATS")]
        edges += [(drug, f"effect{at}", "CAUSES") for at in random.choice(9, 3, replace=False)]
    ids = {id_ for edge in edges for id_ in edge[:2]}
    return edges, [(id_, id_.rstrip("0123456789").title()) for id_ in ids]


def test_a_planted_rule_is_found_each_way_round_with_a_true_example():
    edges, nodes = medicine()
    found = whyrank.routes(graph_of(edges, nodes), "treats")
    assert [(way.start, way.reverse, way.routes[0].path) for way in found.directions] == [
        ("Drug", False, "BINDS/^HAS_GENE"),
        ("Disease", True, "HAS_GENE/^BINDS"),
    ]
    forward = found.directions[0]
    assert forward.quality.mrr > 0.9 > 0.4 > forward.quality.popularity_mrr
    for route in forward.routes:
        ids = [node.id for node in route.example]
        assert (ids[0], ids[-1], "TREATS") in edges
        for pair, step in zip(pairwise(ids), route.steps, strict=True):
            assert (*pair[:: 1 if step.direction == "forward" else -1], step.edge.type) in edges
        assert ids[-1] in whyrank.search(found.graph, seeds=ids[0], via=route.path, k=0)
    assert RouteModel.from_json(json.loads(json.dumps(found.models[0]))) == found.models[0]


def test_a_relationship_that_only_repeats_the_one_asked_for_teaches_nothing():
    edges, nodes = medicine()
    mirrored = [
        (target, source, "TREATED_BY") for source, target, kind in edges if kind == "TREATS"
    ]
    routes = whyrank.routes(graph_of(edges + mirrored, nodes), "TREATS").directions[0].routes
    assert routes[0].path == "BINDS/^HAS_GENE"
    assert "^TREATED_BY" not in [route.path for route in routes]


def test_routes_grow_longer_where_short_ones_find_nothing():
    edges = [(f"{at}-{n}", f"{at}-{n + 1}", "NEXT") for at in range(50) for n in range(5)]
    graph = graph_of(edges + [(f"{at}-0", f"{at}-5", "ENDS_AT") for at in range(1, 50)])
    assert whyrank.recommend(graph, "0-0", "ENDS_AT", k=1).ids == ["0-5"]


def test_hundreds_of_types_and_a_hub_give_few_routes():
    for model in whyrank.routes(wide_graph(300, 200, 12), "R1").models:
        assert len({term.route for term in model.usual.terms}) <= 56


def test_routes_are_learned_once_for_each_graph_and_saved_ones_come_first(monkeypatch):
    learned, learn = [], store.learn
    monkeypatch.setattr(store, "learn", lambda *given: learned.append(1) or learn(*given))
    edges, nodes = tastes(seed=77)
    first, second = (whyrank.recommend(graph_of(edges, nodes), "u0-0", "LIKES") for _ in range(2))
    assert list(first) == list(second)
    assert len(learned) == 1
    whyrank.recommend(graph_of(edges[:-1], nodes), "u0-0", "LIKES")
    assert len(learned) == 2
    profile, learned[:] = whyrank.routes(first.graph, "LIKES").graph.profile, []
    hits = whyrank.recommend(graph_of(edges[3:], nodes).with_profile(profile), "u0-0", "LIKES")
    assert not (learned or hits.notes)
    without_towns = graph_of([edge for edge in edges if edge[2] == "LIKES"], nodes)
    hits = whyrank.recommend(without_towns.with_profile(profile), "u0-0", "LIKES")
    assert list(hits) == list(whyrank.recommend(without_towns, "u0-0", "LIKES"))
    assert "User.LIVES_IN.Town, which this graph lacks" in hits.notes[0]


def test_a_stored_graph_keeps_its_routes_until_it_has_drifted(monkeypatch):
    learned, learn = [], store.learn
    monkeypatch.setattr(store, "learn", lambda *given: learned.append(1) or learn(*given))
    for seed, dropped, count in (78, 0, 1), (78, 3, 1), (78, 90, 2), (79, 90, 3):
        edges, nodes = tastes(seed=seed)
        whyrank.recommend(
            graph_of(edges[: len(edges) - dropped], nodes).as_source(), "u0-0", "LIKES"
        )
        assert len(learned) == count


@pytest.mark.slow
def test_drugs_are_found_for_diseases():
    if not (folder := common.JUDGED / "drugs").exists():
        pytest.skip(f"{NO_DATA}: drugs")
    files = folder / "nodes.csv.gz", folder / "edges.csv.gz"
    graph = whyrank.read(*files, symmetric=["INTERACTS", "RESEMBLES"])
    best = whyrank.evaluate_links(graph, test=folder / "test.csv.gz").sources[0]
    assert best.method == "routes"
    assert best.hits > 0.5
