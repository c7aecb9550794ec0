import contextlib
import random

import networkx as nx
import pandas as pd
import pytest

import whyrank
from tests.named_graphs import SHOP, STUDIO, graph_of

studio, shop = graph_of(*STUDIO), graph_of(*SHOP)


@pytest.fixture(autouse=True)
def by_stems(monkeypatch):
    monkeypatch.setenv("WHYRANK_MODEL", "none")


def answers(graph, question, **options):
    hits = whyrank.search(graph, question, k=0, **options)
    assert "question" in hits.reading, hits.reading["summary"]
    return sorted(hit.name for hit in hits)


@pytest.mark.parametrize(
    ("question", "expected"),
    [
        ("movies directed by Ada Reed", "Low Tide, Paper Moon Harbour"),
        ("Who Directed Low Tide?", "Ada Reed"),
        ("who directed low tide", "Ada Reed"),
        ("Low Tide's writer", "Bo Lind"),
        ("who wrote the movies that Ada Reed directed", "Bo Lind, Cy Marsh"),
        ("who directed the movies that Bo Lind wrote", "Ada Reed"),
        ("the movies written by Cy Marsh were directed by whom", "Ada Reed"),
        ("movies with the same director as Low Tide", "Paper Moon Harbour"),
        ("who acted with Di Frost", "Cy Marsh, Ed Vale"),
        ("who acted in movies by the director of Low Tide", "Cy Marsh, Di Frost"),
        ("who directed The Director", "Bo Lind"),
        ("movies directed by Reed", "Low Tide, Paper Moon Harbour"),
        ("movies directed by Ada Reed or Bo Lind", "Low Tide, Paper Moon Harbour, The Director"),
        ("movies written and directed by Bo Lind", "The Director"),
        ("movies written or directed by Cy Marsh", "Paper Moon Harbour"),
        ("which movies did Di Frost and Ed Vale act in", "Low Tide"),
        ("movies directed by Ada Reed that Ed Vale acted in", "Low Tide"),
        ("who acted in Low Tide but not in The Director", "Di Frost"),
        ("actors in Low Tide except Di Frost", "Ed Vale"),
        ("movies not directed by Ada Reed", "The Director"),
        ("movies after 2000", "Paper Moon Harbour, The Director"),
        ("the most important movies after 2000", "Paper Moon Harbour, The Director"),
        ("classic movies directed by Bo Lind", "The Director"),
        ("movies from the 90s", "Low Tide"),
        ("movies made in the nineties", "Low Tide"),
        ("who acted in Low Tide other than Ed Vale", "Di Frost"),
        ("who is in The Director", "Bo Lind, Ed Vale"),
        ("movies released between 1999 and 2004", "Low Tide, Paper Moon Harbour"),
        ("people born in 1956", "Ada Reed, Di Frost"),
        ("directors born in 1956", "Ada Reed"),
        ("who acted in movies released before 2000", "Di Frost, Ed Vale"),
        ("movies directed by Ada Reed since 2004", "Paper Moon Harbour"),
        ("who follows Ada Reed", "Bo Lind"),
        ("who does Ada Reed follow", "Cy Marsh"),
        ("followers of Ada Reed", "Bo Lind"),
        ("people followed by Ada Reed", "Cy Marsh"),
    ],
)
def test_questions_on_films(question, expected):
    assert answers(studio, question) == expected.split(", ")


@pytest.mark.parametrize(
    ("question", "expected"),
    [
        ("who supplies Green Tea", "Leaf Ltd"),
        ("customers in Germany", "Kiosk Nord, Zum Anker"),
        ("customers not in Germany", "Chez Lou"),
        ("customers in France or Germany", "Chez Lou, Kiosk Nord, Zum Anker"),
        ("who placed order 501", "Kiosk Nord"),
        ("employee 2", "Gus Holm"),
        ("what did Chez Lou order", "Black Tea, Oat Biscuit"),
        ("which customers ordered Green Tea and Oat Biscuit", "Kiosk Nord"),
        ("products ordered by customers in France", "Black Tea, Oat Biscuit"),
        ("products with a unit price over 4", "Black Tea, Green Tea"),
        ("discontinued products", "Black Tea"),
        ("orders in 2021", "502, 503"),
        ("who reports to Gus Holm", "Hal Ives, Ida Jung"),
        ("who does Gus Holm report to", "Fay Gold"),
        ("orders placed in June 2021", "503"),
        ("products under $2", "Oat Biscuit"),
        ("customers outside Germany", "Chez Lou"),
        ("customers who never placed anything", "Zum Anker"),
        ("kinds of drink", "Herbal, Tea"),
        ("which products are in the category Drink", "Black Tea, Green Tea"),
    ],
)
def test_questions_on_a_shop(question, expected):
    assert answers(shop, question) == expected.split(", ")


def test_the_reading_says_what_each_word_meant():
    hits = whyrank.search(studio, "who wrote the movies that Ada Reed directed after 2000")
    assert hits.reading["summary"] == (
        "people that wrote (movies directed by the person “Ada Reed”, with released > 2000)"
    )
    question = hits.reading["question"]
    assert (question["path"], question["conditions"]) == ("DIRECTED/^WROTE", ["released > 2000"])
    assert [(each["word"], each["means"], each["by"]) for each in question["words"]] == [
        ("wrote", "WROTE", "stem"), ("movies", "Movie", "stem"), ("directed", "DIRECTED", "stem"),
    ]  # fmt: skip
    assert not question["has_model"]
    words = whyrank.search(studio, hits.request.text, reading=hits.reading["others"][-1]["number"])
    assert "question" not in words.reading


def test_a_property_that_is_asked_for_or_tested_is_shown():
    assert whyrank.search(shop, "the price of Green Tea").shown == [{"unitprice": 5.5}]
    assert whyrank.search(studio, "when was Low Tide released").shown == [{"released": 1999}]
    assert whyrank.search(studio, "movies before 2000").shown == [{"released": 1999}]


@pytest.mark.parametrize(
    ("graph", "question"),
    [
        (studio, "movies directed by Di Frost"),
        (shop, "who reports to Ida Jung"),
        (studio, "movies after 2030"),
    ],
)
def test_no_other_route_stands_in_for_one_without_answers(graph, question):
    hits = whyrank.search(graph, question)
    assert (len(hits), [notice.code for notice in hits.notices]) == (0, ["no_results"])
    assert hits.notes[0].startswith("The graph has no ")


@pytest.mark.parametrize(
    "question",
    [
        "who painted Low Tide",
        "who directed Low Tide 4",
        "actors who died in 1956 in Low Tide",
        "who directed Low Tide in Oslo",
        "which movies has Ada Reed not",
        "who is the cousin of the writer of Low Tide",
    ],
)
def test_a_question_that_no_route_fits_is_searched_as_words(question):
    hits = whyrank.search(studio, question)
    assert "question" not in hits.reading
    assert hits.reading["types"] or "no_route" in [notice.code for notice in hits.notices]


@pytest.mark.parametrize(
    "query",
    [
        "Ada Reed",
        "The Director",
        "tide",
        "Ada Reed, Bo Lind",
        "moon harbour",
        "who is Ada Reed",
        "directed by Ada Reed -tide",
    ],
)
def test_a_plain_query_is_no_question(query):
    hits = whyrank.search(studio, query)
    assert "question" not in hits.reading
    assert "no_route" not in [notice.code for notice in hits.notices]


def test_options_beside_a_question():
    question = "movies directed by Ada Reed"
    assert answers(studio, question, where="released < 2000") == ["Low Tide"]
    assert answers(studio, "who directed Low Tyde", near=True) == ["Ada Reed"]
    for options in {"via": "ACTED_IN"}, {"method": "objectrank2"}, {"types": "Person"}:
        assert "question" not in whyrank.search(studio, question, **options).reading


def test_years_may_be_nodes():
    rows = [
        ("Ann", "DIRECTED", "A"),
        ("Ann", "DIRECTED", "B"),
        ("A", "RELEASE_YEAR", "1990"),
        ("B", "RELEASE_YEAR", "2005"),
    ]
    nodes = {"Person": {"Ann": {}}, "Movie": {"A": {}, "B": {}}, "Year": {"1990": {}, "2005": {}}}
    assert answers(graph_of(nodes, rows), "movies directed by Ann released after 2000") == ["B"]


@pytest.mark.parametrize("seed", range(3))
def test_answers_are_the_ends_of_the_route_that_the_words_name(seed):
    """On one node type with many relationships, against walks in NetworkX."""
    chance, nouns = random.Random(seed), ["mentor", "rival", "banker", "tailor", "neighbour"]
    nouns += [f"{a}{b}ton" for a in ("bal", "cor", "dul", "fen") for b in ("a", "i", "o", "u")]
    people = [f"Zed{number}" for number in range(30)]
    rows = {(chance.choice(people), noun.upper(), chance.choice(people)) for noun in nouns * 40}
    edges = pd.DataFrame(sorted(rows), columns=["source", "type", "target"])
    graph = whyrank.Graph.from_frames(None, edges)
    peer = nx.from_pandas_edgelist(edges, edge_key="type", create_using=nx.MultiDiGraph)
    for _ in range(25):
        said = start = chance.choice(people)
        route, reached = chance.choices(nouns, k=chance.randint(1, 3)), {start}
        owned = chance.randint(0, len(route))
        for at, noun in enumerate(route):
            said = f"{said}'s {noun}" if at < owned else f"the {noun} of {said}"
            arcs = peer.out_edges(reached, keys=True)
            reached = {end for _, end, kind in arcs if kind == noun.upper()} - {start}
        if reached:
            assert answers(graph, f"who is {said}?") == sorted(reached), said
            hits = whyrank.search(graph, f"who is {said}?")
            routes = whyrank.explain(hits, hits[0]).routes
            assert sum(each.contribution for each in routes) == pytest.approx(hits[0].score)


_PIECES = """who|which|what|when|did|is|the|of|by|in|on|about|and|or|not|but|without|that|same|co|'s
|?|,|"|after|over|between|than|2000|1956|90s|4|501|movies|people|directors|directed|wrote|acted
|follows|born|Ada Reed|Reed|low tide|The Director|customers|order|products|price|Germany|Green Tea
|drink|kinds|reports to|discontinued|zebra|é|東京"""
_ODD = whyrank.Graph.from_frames(
    pd.DataFrame({"id": ["Ada Reed", "2000"], "born": [1956, None]}),
    pd.DataFrame({"source": [], "target": []}),
)


@pytest.mark.parametrize("graph", [studio, shop, _ODD])
def test_any_jumble_of_words_gives_answers_or_a_plain_error(graph):
    chance, pieces, asked = random.Random(0), _PIECES.replace("\n", "").split("|"), 0
    for _ in range(250):
        text = " ".join(chance.choices(pieces, k=chance.randint(2, 7)))
        with contextlib.suppress(whyrank.NoMatchError):
            hits = whyrank.search(graph, text, k=0)
            if (question := hits.base.question) and not question.is_search:
                asked += 1
                assert len(hits) == hits.reading["question"]["answers"], text
    assert asked
