import numpy as np
import pytest

import whyrank
from benchmarks.families import families
from tests.named_graphs import SHOP, graph_of
from whyrank.graph.lexicon import Lexicon


@pytest.fixture(autouse=True)
def by_stems(monkeypatch):
    monkeypatch.setenv("WHYRANK_MODEL", "none")


def hit_rate(graph, labels):
    pairs = zip(whyrank.search_many(graph, list(labels), k=1), labels.values(), strict=True)
    return np.mean([bool(set(hits.ids) & set(right)) for hits, right in pairs])


@pytest.mark.slow
def test_words_are_learned_with_no_routes_given():
    graph, labels = families(200, 240)
    taught, asked = (dict(list(labels.items())[part]) for part in np.s_[:180, 180:])
    training = whyrank.train(graph, taught)
    assert hit_rate(graph, asked) < 0.3 < 0.85 < hit_rate(training.graph, asked)
    assert {"darling", "wife"} <= set(training.words["SPOUSE"])
    assert "grandchild" in training.words["CHILDREN twice"]
    assert not {"what", "the", "is"} & set(training.graph.profile.lexicon.calls)
    assert training.rates == graph.rates
    lexicon = training.graph.profile.lexicon
    assert Lexicon.from_json(lexicon.to_json()) == lexicon


@pytest.mark.slow
def test_words_are_kept_with_the_profile_and_move_with_it(db, cli, tmp_path):
    tables = [tmp_path / "nodes.csv", tmp_path / "edges.csv"]
    for frame, path in zip(graph_of(*SHOP).to_frames(), tables, strict=True):
        frame.to_csv(path, index=False)
    db.load(*tables, graph="shop")
    chiefs = {"Gus Holm": "Fay Gold", "Hal Ives": "Gus Holm", "Ida Jung": "Gus Holm"}
    frames = "who is the gaffer of {}", "{}'s gaffer", "which employee is {}'s gaffer"
    labels = {frame.format(one): [chief] for one, chief in chiefs.items() for frame in frames}
    db.save_routes(whyrank.routes(db.graph("shop"), "SUPPLIES"))
    assert db.save_training(whyrank.train(db.graph("shop"), labels)) == 2
    db.set_rates({"SOLD": {"forward": 0.1}}, "shop")

    def first(profile):
        hits = whyrank.search(db.graph("shop", profile=profile), "the gaffer of Gus Holm")
        return hits[0].name

    assert first("default") == "Fay Gold"
    assert db.graph("shop").profile.routes
    assert "REPORTS_TO             gaffer" in cli("profiles", "show", "--graph", "shop").out
    assert cli("profiles", "export", "--graph", "shop", "-o", tmp_path / "p.json").code == 0
    db.set_rates(None, "shop")
    assert first("default") == "Gus Holm"
    assert cli("profiles", "import", tmp_path / "p.json", "--graph", "shop", "--replace").code == 0
    assert first("default") == "Fay Gold"


def test_questions_with_no_word_to_learn_change_nothing():
    shop = graph_of(*SHOP)
    labels = {f"who is {name}": ["Leaf Ltd"] for name in ("Black Tea", "Green Tea")}
    labels |= {
        text.replace("who", other): nodes
        for other in ("what", "which")
        for text, nodes in labels.items()
    }
    assert not whyrank.train(shop, labels).words
