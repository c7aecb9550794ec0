import csv
import io

import numpy as np
import pandas as pd
import pytest

import whyrank

FILMS = pd.DataFrame(
    [
        ("a", "Alien", 1979, 8.5, "1979-05-25", True, ["Horror", "Science fiction"], "20th"),
        ("b", "Brazil", 1985, 7.9, "1985-02-20T23:30:00-05:00", False, ["Comedy"], "Embassy"),
        ("c", "Carol", 2015, 7.3, "2015-11-20", False, ["Drama"], "Number 9"),
        ("d", "Dune: Part Two", 2024, None, None, True, ["Drama", "Science fiction"], "L'Été"),
        ("e", "Eden", None, None, None, None, None, None),
    ],
    columns=["id", "name", "Year", "rating", "first shown", "sequel", "genres", "studio"],
).assign(type="Film")


@pytest.fixture(scope="module")
def films():
    return whyrank.Graph.from_frames(FILMS, pd.DataFrame({"source": ["a"], "target": ["b"]}))


@pytest.mark.parametrize(
    ("condition", "ids"),
    [
        ("year >= 2015", "cd"),
        ("Year>1979 AND rating<7.5", "c"),
        ("year = '1985' or not (year < 2020)", "bd"),
        ("year != 1979", "bcd"),
        ("year in [1979, 2024]", "ad"),
        ("year not in (1979, 2024)", "bc"),
        ("year in []", ""),
        ("rating is null", "de"),
        ("rating is not null and rating > 8", "a"),
        ("first shown < 1985-02-21", "ab"),
        ("`first shown` >= date('1985-2-1')", "bc"),
        ("first_shown = 2015", "c"),
        ("first shown > 1985-02-21T04:00:00Z", "bc"),
        ("sequel = true", "ad"),
        ("sequel <> TRUE", "bc"),
        ("genres contains science fiction", "ad"),
        ("genres contains fiction", ""),
        ("'drama' in genres", "cd"),
        ("genres in Comedy, Horror", "ab"),
        ("name contains ': part'", "d"),
        ('studio = "l\'ete"', "d"),
        ("studio > F", "cd"),
        ("type = Film and id != e", "abcd"),
        ("name = 'x\\' RETURN 1 //'", ""),
    ],
)
def test_a_condition_lists_the_nodes_that_meet_it(films, condition, ids):
    assert "".join(sorted(whyrank.search(films, method="global", where=condition).ids)) == ids


@pytest.mark.parametrize(
    ("condition", "message"),
    [
        ("yaer > 1", "'yaer'. There are: first_shown, genres, id, name, rating"),
        ("year > recent", "such as 1979.0, which cannot be compared with 'recent'"),
        ("year", "expected a comparison"),
        ("year >", "expected a value"),
        ("name = 'Alien", "quote is not closed"),
        ("(year > 1", "expected `\\)`"),
        ("(" * 200, "too deeply"),
        ("", "expected a property"),
    ],
)
def test_a_bad_condition_says_what_is_wrong(films, condition, message):
    with pytest.raises(whyrank.UsageError, match=message):
        whyrank.search(films, "alien", where=[condition])


@pytest.mark.parametrize("query", ["w1", "w1 w2", "w1, w2"])
@pytest.mark.parametrize("size", [300, 12_000])
def test_the_best_that_meet_it_are_those_of_a_full_solve(query, size):
    random = np.random.default_rng(size)
    names = [
        " ".join(f"w{word}" for word in words) for words in random.integers(40, size=(size, 3))
    ]
    nodes = pd.DataFrame({"id": range(size), "name": names, "rank": random.random(size)})
    edges = pd.DataFrame((size * random.random((4 * size, 2)) ** 2).astype(int))
    graph = whyrank.Graph.from_frames(nodes, edges.set_axis(["source", "target"], axis=1))
    everything = whyrank.search(graph, query, k=None).to_frame("rank")
    for bar in 0.5, 0.02:
        expected = everything.query("rank < @bar and score > 0")[:10]
        single = whyrank.search(graph, query, where=f"rank < {bar}")
        *_, batched = whyrank.search_many(graph, [query] * 9, where=f"rank < {bar}")
        assert single.ids == batched.ids == expected.id.tolist()
        assert single.scores == pytest.approx(expected.score, abs=1e-6)
        assert whyrank.explain(single, single[-1]).rank == len(single)


def test_feedback_keeps_the_condition_and_the_columns(films):
    hits = whyrank.search(films, method="global", where="year < 2000", show="year")
    rows = whyrank.feedback(hits, "a").to_dict()["results"]
    assert [(row["id"], row["properties"]) for row in rows] == [
        ("a", {"year": 1979}),
        ("b", {"year": 1985}),
    ]


def test_an_empty_result_blames_the_condition(films):
    notes = [whyrank.search(films, "alien", where=c).notes for c in ("year > 2030", "year = 2015")]
    assert notes == [
        ("There is no node where year > 2030.",),
        ("No authority reaches a node where year = 2015.",),
    ]


def test_the_command_shows_columns_in_every_form(cli, write):
    nodes = write("nodes.csv", "id,name,year,score\na,cube,1997,=1\nb,cube two,,x\n")
    command = "search", "cube", "-f", nodes, "--show", "year", "--show", "score"
    assert "1997" in cli(*command).out.splitlines()[2]
    assert [row["properties"]["year"] for row in cli(*command, "--json").json["results"]] == [
        1997,
        None,
    ]
    rows = list(csv.DictReader(io.StringIO(cli(*command, "--csv", "--where", "year < 2000").out)))
    assert [(row["year"], row["own_score"]) for row in rows] == [("1997", "'=1")]
    many = cli(
        "search", "--queries", write("q.txt", "cube\nzebra\ntwo\n"), *command[2:], "--csv"
    ).out
    assert [row["year"] for row in csv.DictReader(io.StringIO(many))] == ["1997", "", ""]


def test_frames_get_the_properties_of_nodes_and_of_edges(write):
    nodes = write("nodes.csv", "id,year\na,1997\nb,2001\nc,\n")
    graph = whyrank.read(nodes, write("edges.csv", "source,target,since\nb,c,5\na,b,3\n"))
    nodes, edges = graph.only(["a", "b"]).to_frames(properties=["year", "since"])
    assert (nodes.year.tolist(), edges.since.tolist()) == ([1997, 2001], [3])
    with pytest.raises(whyrank.UsageError, match="There are: since, year"):
        graph.to_frames("age")
