import logging
from functools import cache

import huggingface_hub
import pytest

import whyrank
from tests.named_graphs import SHOP, STUDIO, graph_of
from whyrank.analytics.questions.language import meaning

studio, shop = graph_of(*STUDIO), graph_of(*SHOP)


@pytest.fixture
def unloaded(monkeypatch):
    monkeypatch.setattr(meaning, "_loaded", cache(meaning._loaded.__wrapped__))


@pytest.fixture
def hub_folder():
    if not meaning.model():
        pytest.skip("for want of the model")
    return huggingface_hub.try_to_load_from_cache(meaning.HUB_MODEL, "tokenizer.json")[:-15]


@pytest.mark.parametrize(
    ("graph", "question", "expected"),
    [
        (studio, "films starring Ed Vale", "Low Tide, The Director"),
        (studio, "who appeared in The Director", "Ed Vale"),
        (studio, "co-stars of Cy Marsh", "Di Frost"),
        (studio, "Cy Marsh films", "Paper Moon Harbour"),
        (studio, "films after 2010", "The Director"),
        (shop, "Gus Holm's manager", "Fay Gold"),
        (shop, "the manager of Hal Ives's manager", "Fay Gold"),
        (shop, "who manages Gus Holm", "Fay Gold"),
        (shop, "who works for Gus Holm", "Hal Ives, Ida Jung"),
        (shop, "Gus Holm's subordinates", "Hal Ives, Ida Jung"),
        (shop, "who provides Oat Biscuit", "Mill Co"),
        (shop, "clients of Hal Ives", "Chez Lou, Kiosk Nord"),
        (shop, "german customers", "Kiosk Nord, Zum Anker"),
        (shop, "products cheaper than 2", "Oat Biscuit"),
    ],
)
def test_the_askers_own_words(hub_folder, graph, question, expected):
    hits = whyrank.search(graph, question)
    assert sorted(hit.name for hit in hits) == expected.split(", ")
    assert hits.reading["question"]["has_model"]


def test_a_guess_is_named_and_makes_no_detour(hub_folder):
    assert whyrank.search(shop, "Gus Holm's boss").notices[0].data == {
        "word": "boss",
        "means": "REPORTS_TO",
    }
    for question in "who is Di Frost married to", "who is Di Frost's husband":
        assert "question" not in whyrank.search(studio, question).reading


def test_only_a_word_that_no_stem_explains_loads_the_model(monkeypatch):
    monkeypatch.setattr(meaning, "model", lambda: pytest.fail("The model was asked for."))
    for query in (
        "tide",
        "Ada Reed tide",
        "Ada Reed, Bo Lind",
        "movies on tide",
        "who directed Low Tide",
    ):
        assert whyrank.search(studio, query)


def test_a_folder_takes_the_place_of_the_hub(hub_folder, unloaded, monkeypatch, tmp_path):
    monkeypatch.setattr(meaning, "_from_hub", lambda: pytest.fail("The hub was asked."))
    monkeypatch.setenv("WHYRANK_MODEL", hub_folder)
    assert whyrank.search(shop, "Gus Holm's manager")[0].name == "Fay Gold"
    monkeypatch.setenv("WHYRANK_MODEL", str(tmp_path))
    with pytest.raises(whyrank.InputError, match="lacks a model's files"):
        whyrank.search(shop, "Gus Holm's manager")
    for name in "model.onnx", "tokenizer.json":
        (tmp_path / name).write_text("no model")
    with pytest.raises(whyrank.InputError, match="cannot be read"):
        whyrank.search(shop, "Gus Holm's manager")


def test_a_download_is_announced_and_tried_once(unloaded, monkeypatch, caplog):
    def refuse(*_):
        raise OSError("no network")

    monkeypatch.setattr(huggingface_hub, "try_to_load_from_cache", lambda *_: None)
    monkeypatch.setattr(huggingface_hub, "hf_hub_download", refuse)
    with caplog.at_level(logging.WARNING, "whyrank"):
        results = [whyrank.search(studio, "who penned Low Tide") for _ in range(2)]
    assert [message.split()[:3] for message in caplog.messages] == [
        ["Downloading", "the", "model"], ["The", "model", "could"],
    ]  # fmt: skip
    assert "only by their stems" in results[1].notes[0]
