import re

import pytest

import whyrank
from tests.support import content
from whyrank.queries.read import extraction


def test_a_written_explanation_shows_in_cypher_and_never_feeds_back(cli, stored, cypher, paper):
    before = [stored.cypher("schema"), stored.cypher("subgraph", nodes="P1,P7")]
    for node in ("P6", "P7"):
        outcome = cli("explain", "olap", "--node", node, "--write", 'my "why"')
    paths = [row["path"] for row in cypher(re.search(r"MATCH .*", outcome.err)[0])]
    arriving = [path.relationships[0] for path in paths if path.end_node["id"] == "P7"]
    assert sum(edge["share"] for edge in arriving) == pytest.approx(1)
    assert len(paths) == stored.graphs()[0]["overlays"][0]["edges"]
    assert content(stored.refresh()) == content(paper)
    assert [stored.cypher("schema"), stored.cypher("subgraph", nodes="P1,P7")] == before


def test_writing_edges_and_judgements_keeps_the_cache(stored, monkeypatch):
    hits = whyrank.search(stored.graph(), "olap")
    monkeypatch.setattr(extraction, "whole", lambda *_: pytest.fail("It was read again."))
    assert stored.write(whyrank.explain(hits, "P7"), "why") > 0
    stored.save_feedback(whyrank.feedback(hits, "P6"))
    assert len(stored.graph().profile.judgements) == 1
