import itertools
import threading
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest

import whyrank
from whyrank.queries.read.current import FreshBookmarks


def with_id(database_id, bookmark):
    return {"id": database_id}, bookmark


def test_a_shared_answer_is_never_older_than_the_question():
    clock, trips = itertools.count(), []

    def ask():
        trips.append(now := next(clock))
        threading.Event().wait(0.002)
        return "id", now

    bookmarks = FreshBookmarks(
        SimpleNamespace(address="", read_with_bookmark=lambda *_: with_id(*ask()))
    )
    with ThreadPoolExecutor(16) as pool:
        ages = list(pool.map(lambda _: next(clock) - bookmarks.get().value, range(400)))
    assert max(ages) < 0
    assert len(trips) < 200


def test_a_failed_round_trip_reaches_its_callers_and_spoils_no_later_one():
    answers = iter([None, ("id", "later")])
    bookmarks = FreshBookmarks(
        SimpleNamespace(address="", read_with_bookmark=lambda *_: with_id(*next(answers)))
    )
    with pytest.raises(TypeError):
        bookmarks.get()
    assert bookmarks.get().value == "later"


def test_an_unchanged_graph_costs_one_round_trip(stored, monkeypatch):
    stored.graph(), stored.graph()
    sessions, session = [], stored._connection.session
    monkeypatch.setattr(stored._connection, "session", lambda: sessions.append(1) or session())
    assert stored.graph().node_count == 7
    assert len(sessions) == 1


def test_each_change_by_someone_else_shows_at_once(stored, cypher):
    def settled():
        stored.graph()
        return stored.graph()

    with whyrank.connect() as other:
        settled()
        other.set_rates({"CITES": {"forward": 0.5}})
        assert stored.graph().rates.to_list()[2]["forward"] == 0.5
        settled()
        other.refresh(snapshot=True)
        assert stored.graph().snapshot
        cypher("MATCH (n {id: 'P7'}) DETACH DELETE n")
        assert settled().node_count == 7
        other.refresh()
        assert stored.graph().node_count == 6
        settled()
        other.refresh(snapshot=False)
        assert not stored.graph().snapshot
        settled()
        other.drop("paper")
        with pytest.raises(whyrank.DatabaseError, match="no graph"):
            stored.graph()
