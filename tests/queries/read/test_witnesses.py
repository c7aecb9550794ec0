"""Nodes with no key go by element ids, which Neo4j reuses."""

import pytest

import whyrank

NOTES = """
CREATE (a:Book {title: 'Alpha'}), (b:Book {title: 'Beta'})
CREATE (a)<-[:IN]-(:Note {name: 'Idea twin'}), (b)<-[:IN]-(:Note {name: 'Idea twin'}),
       (a)<-[:IN]-(:Note {name: 'Idea alone', page: 3})
"""
ALONE, TWIN = "(n:Note {page: 3})", "(n:Note {name: 'Idea twin'})-->({title: 'Beta'})"


@pytest.fixture
def marked(db, cypher):
    """Marks a node, edits the database, and gives what is then marked, with the notes."""

    def mark_and_edit(node, edit):
        cypher(NOTES)
        db.attach("notes")
        id_ = cypher(f"MATCH {node} RETURN elementId(n) AS id")[0]["id"]
        db.save_feedback(whyrank.feedback(whyrank.search(db.graph(), "idea"), id_))
        cypher(f"MATCH {node} {edit}")
        hits = whyrank.search(db.graph(), "idea")
        db.save_feedback(whyrank.feedback(hits, hits.ids[-1]))  # Learning goes on.
        return db.graph().profile.judgements[0].relevant[0], " ".join(hits.notes), hits

    return mark_and_edit


@pytest.mark.parametrize(
    ("node", "edit"),
    [
        (ALONE, "SET n = {name: 'Idea other', page: 3}"),
        (ALONE, "SET n.page = 9 WITH n MATCH (n)-[e]-() DELETE e"),
        (TWIN, "MATCH (n)-[e]->(), (a {title: 'Alpha'}) DELETE e CREATE (n)-[:IN]->(a)"),
        (TWIN, "DETACH DELETE n"),
    ],
)
def test_a_mark_does_not_move_to_the_node_that_took_its_id(marked, node, edit):
    id_, notes, hits = marked(node, edit)
    assert id_ not in hits.ids
    assert "gone from this graph or changed: Idea" in notes


@pytest.mark.parametrize(
    "edit",
    ["SET n.page = 4, n.seen = true", "CREATE (m:Note) SET m = properties(n) DETACH DELETE n"],
)
def test_a_mark_finds_its_own_node(marked, edit):
    id_, notes, hits = marked(ALONE, edit)
    assert (hits[0].id, hits[0].name, "gone" in notes) == (id_, "Idea alone", False)


def test_a_score_is_not_written_to_the_node_that_took_an_id(db, cypher):
    cypher(NOTES)
    db.attach("notes")
    hits = whyrank.search(db.graph(), "idea", types="Note")
    cypher(f"MATCH {ALONE} SET n = {{name: 'Other'}}")
    assert db.write(hits, "score") == 2
    assert cypher("MATCH (n {name: 'Other'}) RETURN n.score AS score") == [{"score": None}]
