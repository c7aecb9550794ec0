import json
from dataclasses import replace

import pytest

import whyrank
from tests.database.clubs import club_files
from whyrank.analytics.routes import store
from whyrank.database.sharing import file_format
from whyrank.queries import profiles
from whyrank.queries.catalog import catalog


@pytest.fixture
def clubs(db, write):
    db.load(*club_files(write), graph="clubs")
    return db


@pytest.mark.parametrize("is_in_file", [False, True])
def test_routes_stay_through_other_changes(clubs, cypher, is_in_file, tmp_path, monkeypatch):
    if is_in_file:
        monkeypatch.setenv("WHYRANK_HOME", str(tmp_path))
        catalog.save(clubs._connection, replace(clubs._entry("clubs"), is_in_file=True))
        cypher("MATCH (entry:_WhyrankGraph) DELETE entry")
    found = whyrank.routes(clubs.graph(), "LIKES", seed=5)
    assert clubs.save_routes(found) == 1
    assert clubs.rates_history()[0]["rates"] == []
    rates = clubs.set_rates({"LIKES": {"forward": 0.5}})
    clubs.save_feedback(whyrank.feedback(whyrank.search(clubs.graph(), seeds="u1"), "f4"))
    assert clubs.graph().profile.routes == found.models
    assert clubs.graph(profile="new", new_profile=True).profile.routes == found.models
    with monkeypatch.context() as patch:
        patch.setattr(store, "_cached", lambda *_: pytest.fail("The saved ones were not used."))
        hits = whyrank.recommend(clubs.graph(), "u1", "LIKES")
        assert list(hits) == list(whyrank.recommend(found.graph, "u1", "LIKES"))

    clubs.set_rates(None)
    assert clubs.graph().profile.routes == ()
    clubs.restore_rates(2)
    assert clubs.graph().profile.routes == found.models
    stored = profiles.versions(clubs._connection, "clubs")
    assert ["routes" in version for version in stored] == [True, False, False, True, True]
    assert clubs.save_routes(found) == 6  # From a version that is no longer the last.
    assert clubs.graph().rates == rates


def test_routes_move_with_their_profile(clubs, cli, tmp_path):
    file = tmp_path / "team.json"
    clubs.export_profiles(file)
    assert "routes" not in file.read_text()
    assert cli("routes", "LIKES", "--save", "--profile", "me", "--json").json["version"] == 1
    assert clubs.graph().profile.routes == ()
    clubs.export_profiles(file, profile="me", replace=True)
    outcomes = [clubs.import_profiles(file, name="you")["profiles"][0]["outcome"] for _ in range(2)]
    assert outcomes == ["new", "unchanged"]
    assert clubs.graph(profile="you").profile.routes == clubs.graph(profile="me").profile.routes
    shown = clubs.describe_profile(profile="you")["routes"]
    assert [(each["start"], each["reverse"]) for each in shown] == [("User", False), ("Film", True)]
    assert "LIKES (reverse)" in cli("profiles", "show", "--profile", "you").out

    good, term = file.read_text(), (0, 1, 0, 0)
    for place, value in [
        ((*term, 2), 0),  # The median.
        ((*term, 3), float("nan")),
        ((*term, 3), -1),
        ((*term, 3), "1"),
        ((*term, 1, 2), 10**9),
        ((*term, 0), []),
        ((*term, 0, 0, 1), "backward"),
        ((*term, 0, 0, 1), "sideways"),
        ((0, 0), []),
        ((0, 1, 1, 0), 1e300),
        ((1,), json.loads(good)["profiles"][0]["routes"][0]),
    ]:
        content = json.loads(good)
        part = content["profiles"][0]["routes"]
        for step in place[:-1]:
            part = part[step]
        part[place[-1]] = value
        file.write_text(json.dumps(content))
        with pytest.raises(whyrank.InputError, match=r"damaged at profiles\.0\.routes"):
            file_format.read(file)
