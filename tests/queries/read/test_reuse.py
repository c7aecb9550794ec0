import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import whyrank
from whyrank.graph import graph as model
from whyrank.graph.text.index import TextIndex
from whyrank.queries.read import extraction

_P1_P6 = "MATCH (a {id: 'P1'}), (b {id: 'P6'})"
WRITES = (
    ("CREATE (:Log)", set()),
    (f"{_P1_P6} SET b.year = 1997", set()),
    (f"{_P1_P6} CREATE (a)-[:CITES]->(b)", {"adjacency"}),
    (f"{_P1_P6} MATCH (a)-[e:CITES]->(b) SET e.probability = 0.1", {"adjacency"}),
    (f"{_P1_P6} SET b.name = 'olap zebras'", {"text"}),
    (f"{_P1_P6} SET b.name = 'olap zebraz'", {"text"}),
    (f"{_P1_P6} REMOVE b:Paper SET b:Author", {"adjacency"}),
    ("CREATE (:Graph_paper:Paper {id: 'A0', name: 'olap'})", {"text", "adjacency"}),
)


def test_a_write_rebuilds_only_what_it_changed(stored, cypher, monkeypatch):
    built, text, adjacency = set(), TextIndex.of, model.adjacency_of
    stored.graph()
    monkeypatch.setattr(TextIndex, "of", lambda *a: built.add("text") or text(*a))
    monkeypatch.setattr(model, "adjacency_of", lambda *a: built.add("adjacency") or adjacency(*a))
    for write, expected in WRITES:
        cypher(write)
        built.clear()
        with whyrank.connect() as as_a_command:
            graph = as_a_command.graph()
        assert built == expected, write
        anew = whyrank.Graph(graph.schema, graph.nodes, graph.edges).with_rates(graph.rates)
        assert list(whyrank.search(graph, "olap")) == list(whyrank.search(anew, "olap"))


def test_properties_are_not_taken_over(stored, cypher):
    for year in 1, 2:
        cypher(f"{_P1_P6} SET b.year = $year", year=year)
        assert whyrank.search(stored.graph(), "olap", where=f"year = {year}").ids == ["P6"]


@pytest.mark.parametrize("is_busy", [False, True])
def test_all_who_wait_share_one_extraction(stored, cypher, monkeypatch, is_busy):
    """Whatever their profile, and even if a write lands while they wait."""
    profiles = [None, "a", "b"] * 2
    for profile in "ab":
        stored.set_rates({"CITES": {"forward": 0.1}}, profile=profile)
    cypher(f"{_P1_P6} SET b.name = 'Zebras'")
    readings, waiting, whole, lock = (
        [],
        threading.Semaphore(0),
        extraction.whole,
        stored._cache._lock,
    )

    def slowly(*arguments):
        readings.append(1)
        assert len(readings) > 1 or all(waiting.acquire(timeout=60) for _ in profiles)
        _ = is_busy and cypher("CREATE (:Log)")
        return whole(*arguments)

    monkeypatch.setattr(extraction, "whole", slowly)
    monkeypatch.setattr(stored._cache, "_lock", lambda path: waiting.release() or lock(path))
    with ThreadPoolExecutor(len(profiles)) as pool:
        names = set(pool.map(lambda p: stored.graph(profile=p).node("P6").name, profiles))
    assert (names, len(readings)) == ({"Zebras"}, 1)
