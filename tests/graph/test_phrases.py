import pytest

import whyrank
from tests.support import graph_of


def words(kind, source, target, symmetric=()):
    """How the target and the source are each reached from the other."""
    nodes = [("s", source, "alpha"), ("t", target, "omega")]
    graph = graph_of([("s", "t", kind, None)], nodes, symmetric)
    return tuple(
        whyrank.explain(whyrank.search(graph, word), node).routes[0].words.split(" that match")[0]
        for word, node in (("alpha", "t"), ("omega", "s"))
    )


@pytest.mark.parametrize(
    ("kind", "source", "target", "forward", "backward"),
    [
        ("ACTED_IN", "Person", "Film", "acted in by people", "acted in films"),
        ("PRODUCED", "Person", "Film", "produced by people", "produced films"),
        ("WROTE", "Person", "Book", "written by people", "wrote books"),
        ("WRITTEN_BY", "Book", "Person", "wrote books", "written by people"),
        ("FOLLOWS", "User", "User", "followed by users", "following users"),
        ("WORKS_AT", "Person", "Company", "worked at by people", "working at companies"),
        ("HAS_CHUNK", "Document", "Chunk", "chunk of documents", "with chunks"),
        ("HAS_OWNER", "Car", "Person", "owner of cars", "with owners among people"),
        ("PART_OF", "Chunk", "Document", "containing chunks", "part of documents"),
        ("MEMBER_OF", "Person", "Club", "with members among people", "member of clubs"),
        ("IN_GENRE", "Film", "Genre", "genre of films", "in genres"),
        ("NEXT_CHUNK", "Chunk", "Chunk", "after chunks", "before chunks"),
        ("LOCATED_IN", "Town", "Land", "←LOCATED_IN– towns", "located in lands"),
        ("RIVALS", "User", "User", "←RIVALS– users", "–RIVALS→ users"),
        ("GEHÖRT_ZU", "Part", "Part", "←GEHÖRT_ZU– parts", "–GEHÖRT_ZU→ parts"),
    ],
)
def test_a_step_reads_as_english_or_as_an_arrow(kind, source, target, forward, backward):
    assert words(kind, source, target) == (forward, backward)


def test_a_symmetric_step_has_no_arrowhead():
    assert words("KNOWS", "User", "User", ["KNOWS"]) == ("–KNOWS– users",) * 2


def test_steps_join_up():
    edges = [("p", "f", "ACTED_IN", None), ("p", "g", "DIRECTED", None)]
    graph = graph_of(edges, [("p", "Person", "Ann"), ("f", "Film", "alpha"), ("g", "Film", "x")])
    why = whyrank.explain(whyrank.search(graph, "alpha"), "g")
    assert why.routes[0].words == "directed by people that acted in films that match alpha"
