import itertools
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import whyrank
from whyrank.queries.read import bookmarks
from whyrank.queries.read.current import FreshBookmarks


def test_a_shared_answer_is_never_older_than_the_question():
    clock, trips = itertools.count(), []

    def ask():
        trips.append(now := next(clock))
        threading.Event().wait(0.002)
        return now

    bookmarks = FreshBookmarks(ask)
    with ThreadPoolExecutor(16) as pool:
        ages = list(pool.map(lambda _: next(clock) - bookmarks.get(), range(400)))
    assert max(ages) < 0
    assert len(trips) < 200


def test_a_failed_round_trip_reaches_its_callers_and_spoils_no_later_one():
    answers = iter([None, "LATER"])
    bookmarks = FreshBookmarks(lambda: str.lower(next(answers)))
    with pytest.raises(TypeError):
        bookmarks.get()
    assert bookmarks.get() == "later"


def test_an_unchanged_graph_costs_one_round_trip(stored, monkeypatch):
    stored.graph(), stored.graph()
    sessions, session = [], stored._connection.session
    monkeypatch.setattr(stored._connection, "session", lambda _: sessions.append(1) or session())
    monkeypatch.setattr(bookmarks, "_QUICKEST_RESTORE", 600)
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
