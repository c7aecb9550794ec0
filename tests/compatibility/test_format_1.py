"""format_1.cypher is a database as the first release wrote it. It must never be changed."""

import hashlib
import json
import shutil
from pathlib import Path

import pytest

import whyrank
from tests.support import content
from whyrank.graph.schema import Channel, SchemaEdge
from whyrank.queries.catalog import catalog, ledger


def test_a_store_in_format_1_opens_whole(db, cypher, paper, paper_files):
    cypher(Path(__file__).with_name("format_1.cypher").read_text())
    graph, taught = db.graph("paper"), db.graph("paper", profile="mine")
    assert content(graph) == content(paper)
    assert graph.rates[Channel(SchemaEdge("Paper", "CITES", "Paper"), "forward")] == 0.5
    assert [judgement.relevant for judgement in taught.profile.judgements] == [["P6"]]
    # Its marks did not shape their query, so they do not now.
    unmarked = whyrank.search(graph, "olap", rates=taught.rates)
    assert list(whyrank.search(taught, "olap")) == list(unmarked)
    assert [version["profile"] for version in db.rates_history("paper")] == [
        "default",
        "default",
        "mine",
    ]
    films, stored = db.graphs()
    assert ([p["name"] for p in stored["written"]], stored["overlays"][0]["name"]) == (
        ["olap"],
        "why",
    )
    assert cypher(stored["overlays"][0]["cypher"])
    assert films["attachment"]
    assert whyrank.search(db.graph("films"), "metropolis", method="objectrank2")[
        0
    ].score == pytest.approx(0.15 / (1 - 0.85**2))

    assert not db.load(*paper_files, graph="paper").changed
    db.save_feedback(whyrank.feedback(hits := whyrank.search(taught, "olap"), "P7"))
    assert db.write(hits, "olap") == 7
    db.drop("paper")
    db.drop("films")
    assert cypher("MATCH (n) RETURN count(n) AS n") == [{"n": 2}]


def test_a_snapshot_of_the_first_release_stays_a_snapshot(stored, cypher, paper, home):
    """snapshot_1.arrays is the paper's example, as that release cached it."""
    [entry] = cypher("MATCH (e:_WhyrankGraph) RETURN e.load_id, e.loaded_at")
    version = json.dumps([*entry.values(), None])
    folder, name = (
        hashlib.sha256(text.encode()).hexdigest()[:16]
        for text in (stored._connection.database_id(), "paper")
    )
    stem = home / "cache" / folder / name
    stem.parent.mkdir(exist_ok=True)
    stem.with_suffix(".record").unlink(missing_ok=True)
    shutil.copy(Path(__file__).with_name("snapshot_1.arrays"), stem.with_suffix(".arrays"))
    facts = {"taken": catalog.now(), "of": version, "address": "bolt://127.0.0.1:7687"}
    stem.with_suffix(".snapshot").write_text(json.dumps(facts))
    stem.with_suffix(".max_age").write_text("3600.0")
    assert stored.graph().max_age == 3600
    cypher("MATCH (p {id: 'P6'}) SET p.name = 'Zebras'")
    assert content(stored.graph()) == content(paper)
    assert list(whyrank.search(stored.graph(), "data cube")) == list(
        whyrank.search(paper, "data cube")
    )
    stored.drop("paper")


def test_a_ledger_is_the_same_in_every_release():
    """With other digests, all that a release stored would count as a user's edits."""
    source, target = ledger.digests(["müller"]), ledger.digests(["b"])
    value = ledger.of_property(source, "size", [[1, 2.5]])[1]
    assert [*source, *ledger.of_edges(source, "CITES", target), *value] == [
        12377028880910080123,
        18298231793385367644,
        10497762793620805715,
    ]
