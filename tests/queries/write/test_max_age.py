"""A greatest age is the graph's. Each home stands for a machine."""

import json
from contextlib import ExitStack
from unittest.mock import Mock

import pytest

import whyrank
from tests.database.team_graphs import FILMS
from whyrank.database import reading
from whyrank.queries.catalog import catalog
from whyrank.queries.connection import ReadOnlyError

RENAME = "MATCH (p {id: 'P6'}) SET p.name = $name"


@pytest.fixture
def other(stored, server, tmp_path, monkeypatch):
    uri, password = server.running().uri, server.password
    with ExitStack() as stack:
        with monkeypatch.context() as patch:
            patch.setenv("WHYRANK_HOME", str(tmp_path / "other"))
            db = stack.enter_context(whyrank.connect(uri, password=password))
        yield db


def test_another_machine_follows_it_until_either_ends_it(stored, other, cypher, paper_files):
    assert other.graph().snapshot is None
    stored.refresh(max_age="10m")
    assert other.graph().max_age == 600
    cypher(RENAME, name="Zebras")
    assert other.graph().node("P6").name != "Zebras"
    stored.load(*paper_files, graph="paper", replace=True, discard=True)
    assert (other.refresh(snapshot=True).max_age, stored.graph().max_age) == (None, 600)
    cypher(RENAME, name="Yaks")
    other.refresh(snapshot=False)
    assert (stored.graph().snapshot, stored.graph().node("P6").name) == (None, "Yaks")


@pytest.mark.parametrize("max_age", [None, 600.0])
def test_what_a_machine_had_chosen_for_itself_stays(stored, other, cypher, tmp_path, max_age):
    """The record is as the last release wrote it. Only its greatest age yields to the graph's."""
    other.graph()
    [file] = (tmp_path / "other").glob("cache/*/*.record")
    found = json.loads(file.read_text())
    fields = {key: found[key] for key in ("arrays", "bookmark", "server_id", "version", "taken")}
    file.write_text(json.dumps({"is_snapshot": True, "max_age": max_age} | fields))
    cypher(RENAME, name="Zebras")
    assert (other.graph().node("P6").name == "Zebras", other.graph().max_age) == (False, max_age)
    stored.refresh(snapshot=False)
    assert (other.graph().node("P6").name == "Zebras") == bool(max_age)


def test_who_may_not_write_chooses_for_one_machine(stored, other, monkeypatch, caplog):
    stored.refresh(max_age="10m")
    with monkeypatch.context() as patch:
        patch.setattr(reading, "set_max_age", Mock(side_effect=ReadOnlyError))
        assert (other.refresh(max_age="1h").max_age, stored.graph().max_age) == (3600, 600)
    assert "only this machine" in caplog.text
    stored.refresh(max_age="5m")
    assert other.graph().max_age == 300


def test_a_catalog_file_keeps_it_across_an_attach(db, cypher, monkeypatch, home):
    cypher(FILMS)
    monkeypatch.setattr(catalog, "prepare", Mock(side_effect=ReadOnlyError))
    db.attach("films")
    try:
        db.refresh(max_age="10m")
        db.attach("films", labels=["Film"])
        assert db.graph().max_age == 600
        assert any('"max_age": 600' in file.read_text() for file in home.glob("catalogs/*.json"))
        assert db.refresh(snapshot=False).snapshot is None
    finally:
        db.drop("films")
