import pytest

from whyrank.queries.catalog import catalog
from whyrank.queries.catalog.entry import Entry


def test_placeholders_take_any_variable_on_an_attached_graph(db, cypher):
    cypher(
        "CREATE (a:Film {code: 7, title: 'Metropolis'})-[:LIKE {p: 0.5}]->(b:Film {code: 8}), "
        "(a)-[:OTHER]->(b)"
    )
    db.attach("films", relationships=["LIKE"], key="code", probability="p")
    text = catalog.finished(db._connection, "films").rendered(
        "MATCH (x:@graph)-[r]->(y) WHERE @in_graph(r) "
        "RETURN [@name(x), @id(y), @probability(r)] AS v"
    )
    assert cypher(text) == [{"v": ["Metropolis", "8", 0.5]}]


@pytest.mark.parametrize("text", ["@ids(node)", "@id", "@graph(node)"])
def test_a_mistyped_placeholder_is_refused(text):
    with pytest.raises(ValueError, match="no placeholder"):
        Entry("g").rendered(text)
