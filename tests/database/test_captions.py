import pytest

import whyrank
from tests.database.team_graphs import FILMS, create_northwind
from whyrank.queries.attach.captions import proposed
from whyrank.queries.attach.samples import Sample


def test_northwind_has_the_names_that_a_person_would_pick(db, cypher):
    create_northwind(cypher)
    db.attach("shop")
    names = {
        "Customer:ALFKI": "Alfreds Futterkiste",
        "Employee:1": "Nancy Davolio",
        "Order:10248": "Order:10248",
        "Product:1": "Chai",
        "Supplier:1": "Exotic Liquids",
        "Category:1": "Beverages",
        "Territory:01581": "Westboro",
    }
    assert {id_: db.graph().node(id_).name for id_ in names} == names
    db.attach("shop")
    assert db.cypher("find", text="nancy dav")[0]["node"]["name"] == "Nancy Davolio"


@pytest.mark.parametrize(
    ("label", "columns", "expected"),
    [
        ("Document", {"createdAt": "2025-01-0{}T10:00Z", "path": "a/{}.pdf" }, "path"),
        ("Chunk", {"id": "c{}", "text": "Some words, number {}"}, "text"),
        ("Account", {"address": "{} Elm", "contactName": "A{}", "orgName": "Co {}"}, "orgName"),
        ("Staff", {"title": "Chief {}", "SURNAME": "Li{}"}, "SURNAME"),
        ("Film", {"tagline": "Run {}", "title": "Heat {}"}, "title"),
        ("Invoice", {"invoiceId": "{}", "status": "paid", "billName": "Ann"}, None),
        ("Remark", {"mood": "glad"}, "mood"),
    ],
)  # fmt: skip
def test_a_proposed_caption(label, columns, expected):
    values = {key: [text.format(at) for at in range(9)] for key, text in columns.items()}
    caption = proposed(label, Sample("", 9, {label}, values))
    assert (caption and caption.property) == expected


def test_a_label_that_appears_later_gets_its_captions(db, cypher, cli, tmp_path):
    cypher(FILMS)
    db.attach("films")
    cypher(
        "MATCH (f:Film {year: 1999}) CREATE (:Studio {studioName: 'Village', motto: 'Roadshow'})"
        "-[:ACTED_IN]->(f), (:Ticket {ticketId: 17})-[:ACTED_IN]->(f),"
        "(:_Neodash_Log {action: 'INF - connect to DB', user: 'village'})"
    )
    graph = db.graph()
    assert set(graph.counts()["nodes"]) == {"Film", "Person", "Studio", "Ticket"}
    assert whyrank.search(graph, "roadshow", types="Studio")[0].name == "Village"
    assert graph.node("17").type == "Ticket"
    assert db.graph(around="Village", hops=1).node_count == 2
    assert db.cypher("find", text="villa")[0]["node"]["name"] == "Village"
    assert db.write(whyrank.centrality(graph, "degree", k=0), "degree") == graph.node_count
    assert db.subset("part", around="Village", hops=0).node("Village").type == "Studio"
    sheet = cli("db", "browser", "-g", "films", "-o", tmp_path).out.split()[1]
    assert "{studioName}" in (tmp_path / sheet).read_text()


def test_a_new_relationship_type_is_named_until_it_is_kept_or_left_out(db, cypher, cli):
    cypher(FILMS)
    db.attach("films")
    before = cli("search", "matrix", "--json").json
    for kind in "RECOMMENDED", "LIKES":
        cypher(f"MATCH (p:Person), (f:Film) CREATE (p)-[:{kind}]->(f)")
    assert "--without LIKES --without RECOMMENDED" in cli("search", "matrix").err
    assert (
        cli("graph", "attach", "films", "--without", "LIKES", "--without", "RECOMMENDED").code == 0
    )
    assert cli("search", "matrix", "--json").json == before
    assert (
        "without any relationship" in cli("graph", "attach", "films", "--without", "ACTED_IN").err
    )
    db.attach("films", fresh=True)
    assert not whyrank.search(db.graph(), "matrix").notices


def test_a_copy_that_the_teams_constraint_refuses_leaves_nothing(db, cypher):
    cypher(FILMS)
    cypher("CREATE CONSTRAINT theirs FOR (f:Film) REQUIRE f.title IS UNIQUE")
    try:
        db.attach("films")
        before = cypher("MATCH (n) RETURN count(n) AS nodes")
        with pytest.raises(whyrank.DatabaseError, match="Nothing was stored"):
            db.subset("part", around="The Matrix")
        assert cypher("MATCH (n) RETURN count(n) AS nodes") == before
    finally:
        cypher("DROP CONSTRAINT theirs")
