import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import whyrank
from tests.support import graph_of, judged_collection, wide_frames, wide_graph
from whyrank.analytics.evaluate.cases import Case
from whyrank.analytics.feedback.local_model import local_model, rate_space
from whyrank.analytics.train.fitting import Parameters
from whyrank.analytics.train.smooth_gain import SmoothGain, query_of
from whyrank.graph.profile import Tuning

TOPICS = 12


@pytest.fixture
def shop_files(tmp_path):
    """For each topic, a page that matches it links to three wrong items and recommends four."""
    nodes, edges = [], []
    for topic in range(TOPICS):
        nodes.append((f"page{topic}", "Page", f"all about topic{topic}"))
        for kind, count in ("LINKS", 3), ("RECOMMENDS", 4):
            nodes += [(f"{kind}{topic}.{at}", "Item", "item") for at in range(count)]
            edges += [(f"page{topic}", f"{kind}{topic}.{at}", kind) for at in range(count)]
    paths = tmp_path / "nodes.csv", tmp_path / "edges.csv"
    pd.DataFrame(nodes, columns=["id", "type", "name"]).to_csv(paths[0], index=False)
    pd.DataFrame(edges, columns=["source", "target", "type"]).to_csv(paths[1], index=False)
    return paths


def labels_of(kind, count):
    return {f"topic{t}": [f"{kind}{t}.{at}" for at in range(count)] for t in range(TOPICS)}


def test_the_relationship_that_the_labels_follow_is_learned(shop_files):
    graph, labels = whyrank.read(*shop_files), labels_of("RECOMMENDS", 4)
    training = whyrank.train(graph, labels, types="Item")
    before, after = (
        whyrank.evaluate(each, labels, types="Item").methods[0].measures["nDCG@10"]
        for each in (graph, training.graph)
    )
    assert before < 0.7 < after == 1
    assert training.held_out[0][:3] == ("nDCG@10", pytest.approx(before), 1)
    assert training.learned.startswith("Shared pages (RECOMMENDS) count more")
    assert json.loads(json.dumps(training.to_dict()))["is_better"]


def test_a_specificity_is_fitted_where_hubs_crowd_out_the_answers():
    edges = [(f"topic{t}", f"hub{at}", "LINKS", 1) for t in range(TOPICS) for at in range(3)]
    edges += [(f"topic{t}", f"own{t}", "LINKS", 0.9) for t in range(TOPICS)]
    nodes = {(id_, "Page" if id_[0] == "t" else "Item") for edge in edges for id_ in edge[:2]}
    labels = {f"topic{t}": f"own{t}" for t in range(TOPICS)}
    for via in (None, "LINKS"):
        training = whyrank.train(graph_of(edges, sorted(nodes)), labels, types="Item", via=via)
        assert training.graph.profile.tuning.specificity > 0.05
        assert whyrank.search(training.graph, "topic0", types="Item", via=via).ids[0] == "own0"
        assert "near everything counts less" in training.learned


def test_the_start_is_kept_where_nothing_is_gained(shop_files):
    graph = whyrank.read(*shop_files)
    mixed = labels_of("LINKS", 3) | {"zebra": ["LINKS0.0"]}
    training = whyrank.train(graph, mixed, types="Item")
    assert (training.graph, training.is_better) == (graph, False)
    assert "stays as it was" in repr(training)


def test_marks_neither_leak_into_training_nor_get_lost(shop_files):
    graph, labels = whyrank.read(*shop_files), labels_of("RECOMMENDS", 4)
    hits = whyrank.search(graph, "topic0", types="Item")
    marked = whyrank.feedback(hits, labels["topic0"]).graph.with_rates(graph.rates)
    plain, training = (whyrank.train(each, labels, types="Item") for each in (graph, marked))
    assert training.held_out == plain.held_out
    assert training.graph.profile.judgements == marked.profile.judgements


@pytest.mark.parametrize("query", ["olap", "olap cube", "icde, olap cube"])
def test_a_model_follows_each_constant_of_the_tuning(paper, query):
    check_constants(paper, query)


def test_a_model_follows_the_damping_with_only_some_channels_of_a_wide_schema():
    check_constants(wide_graph(), "word3")


def test_training_finds_the_one_kind_that_matters_among_hundreds():
    nodes, edges = wide_frames(400, 2000)
    for at in range(36):
        edges.loc[-at - 1] = f"n{10 + at // 3}", f"n{100 + at}", "LIKED", 1
    labels = {f"own{10 + at}": [f"n{100 + 3 * at + one}" for one in range(3)] for at in range(12)}
    training = whyrank.train(whyrank.Graph.from_frames(nodes, edges), labels)
    _, before, after = training.held_out[0][:3]
    assert before < 0.4 < 0.6 < after


def check_constants(graph, query):
    space = rate_space(
        graph, [((hits := whyrank.search(graph, query, k=4)).scoring, hits.positions)]
    )
    parameters, nudge = Parameters(graph, space), 0.02
    nudged = parameters.start + nudge * np.eye(len(parameters.start))[parameters.space.size :]
    variants = [whyrank.search(parameters.graph_at(at), query).scoring for at in nudged]
    model = local_model(hits.scoring, space, hits.positions, graph.of_types([]), 0, variants)
    changed = np.array([whyrank.search(v.graph, query).all_scores for v in variants])
    expected = changed[:, model.nodes] / hits.all_scores[model.nodes] - 1
    assert abs(expected).max() > 0.001
    assert model.slopes[:, space.size :] == pytest.approx(expected.T, rel=0.1, abs=0.001)


def test_the_smooth_gain_agrees_with_finite_differences(paper):
    hits = whyrank.search(paper, "olap")
    model = local_model(hits.scoring, rate_space(paper, []), hits.positions, paper.of_types([]), 0)
    gain = SmoothGain([query_of(Case("q", "olap", {}, {hits.positions[3]: 1}, np.ones(1)), model)])
    nudges = 1e-6 * np.eye(len(paper.rates))
    expected = [(gain(nudge)[0] - gain(-nudge)[0]) / 2e-6 for nudge in nudges]
    assert gain(0 * nudges[0])[1] == pytest.approx(expected, rel=1e-4, abs=1e-8)


def test_the_command_saves_a_version_that_searches_use(db, cli, shop_files, write):
    db.load(*shop_files, graph="shop")
    labels = labels_of("RECOMMENDS", 4)
    queries = "".join(json.dumps({"_id": text, "text": text}) + "\n" for text in labels)
    qrels = "".join(f"{text} 0 {id_} 1\n" for text, ids in labels.items() for id_ in ids)
    command = "train", "--queries", write("q.jsonl", queries), "--qrels", write("qrels", qrels)

    def best(*profile):
        return cli("search", "topic1", "--type", "Item", "--json", *profile).json["results"][0][
            "id"
        ]

    tried = cli(*command, "--type", "Item")
    assert ("nDCG@10" in tried.out, "Add --save" in tried.err) == (True, True)
    assert db.rates_history() == []
    saved = cli(*command, "--type", "Item", "--save", "--profile", "shop", "--json").json
    assert (saved["version"], db.rates_history()[0]["note"]) == (1, "trained on 12 queries")
    assert (best(), best("--profile", "shop")) == ("LINKS1.0", "RECOMMENDS1.0")
    assert cli("rates", "show", "--profile", "shop", "--json").json["tuning"] == saved["tuning"]
    assert (
        "nothing was gained" in cli(*command, "--type", "Item", "--save", "--profile", "shop").err
    )


def test_a_profile_keeps_its_tuning_through_feedback_and_new_rates(stored):
    graph = stored.graph()
    training = whyrank.train(graph, {"olap": ["P7"]})
    tuning = Tuning(damping=0.6, near_damping=0.7, sharpness=3.0, boost=20.0)
    tuned = graph.with_profile(replace(graph.profile, tuning=tuning))
    assert stored.save_training(replace(training, graph=tuned)) == 1
    stored.save_feedback(whyrank.feedback(whyrank.search(stored.graph(), "cube"), "P6"))
    stored.set_rates({"CITES": {"forward": 0.5}})
    assert stored.graph(profile="new", new_profile=True).profile.tuning == tuning

    def damping(query, **how):
        return whyrank.search(stored.graph(), query, **how).settings["damping"]

    assert (damping("olap"), damping("olap cube")) == (0.6, 0.7)
    assert (damping("olap", damping=0.3), damping("olap", method="objectrank2")) == (0.3, 0.85)
    stored.set_rates(None)
    assert damping("olap") == 0.85


@pytest.mark.slow
def test_real_labels_improve_the_queries_that_training_never_saw():
    collection = judged_collection("references")
    graph, cases = collection.read_graph(), collection.cases()
    labels = {case.text: graph.nodes.ids.take(np.array([*case.grades])) for case in cases[:75]}
    trained = whyrank.train(graph, labels, types="Paper").graph
    before, after = (
        collection.values(collection.ranker("auto", each), cases[150:]).mean()
        for each in (graph, trained)
    )
    assert after >= max(1.05 * before, 0.2)
