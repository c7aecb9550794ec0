import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import whyrank
from whyrank.analytics.repeat.repeat import repeated

NODES = [
    ("HP:1", "Symptom", "Seizure", "Fits|Epileptic attack"),
    ("HP:2", "Symptom", "Hypotonia", None),
    ("HP:3", "Symptom", "Intellectual disability, mild", None),
    ("HP:4", "Symptom", "Aplasia or hypoplasia", None),
    ("HP:5", "Symptom", "Recurrent diseases", None),
    ("D1", "Disease", "Alder syndrome", None),
    ("D2", "Disease", "Neonatal Alder syndrome", None),
    ("G1", "Gene", "REST", None),
    ("A1", "Author", "Ada Birch", None),
    ("P1", "Paper", "Locking in a data cube", None),
    ("P2", "Paper", "Cube data at rest", None),
    ("P3", "Paper", "Sorting -based joins", None),
    ("P4", "Paper", "IL-6 and 3',5'-cyclic AMP in C++", None),
    ("P5", "Paper", "Cedar Heights (1995)", None),
]
EDGES = [("D1", "HP:1"), ("D1", "HP:2"), ("G1", "D1"), ("P1", "A1"), ("P2", "A1"), ("D2", "HP:3")]
GRAPH = whyrank.Graph.from_frames(
    pd.DataFrame(NODES, columns=["id", "type", "name", "synonyms"]),
    pd.DataFrame(EDGES, columns=["source", "target"]),
)


def read(query, **options):
    """The match, then each part as its nodes' ids or else its keywords."""
    reading = whyrank.search(GRAPH, query, **options).reading
    parts = [
        [n["id"] for n in p["nodes"]] or [k["keyword"] for k in p["keywords"]]
        for p in reading["parts"]
    ]
    return f"{reading['match']}: " + " | ".join(map(" ".join, parts))


def base(query):
    return set(whyrank.search(GRAPH, query, damping=0).ids)


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("locking", "any: locking"),
        ("data cube", "any: data cube"),
        ("alder SYNDROME.", "any: D1"),
        ("fits", "any: HP:1"),
        ("hp:2", "any: HP:2"),
        ("cedar heights", "any: P5"),
        ("Intellectual disability, mild", "any: HP:3"),
        ("Sorting -based joins", "any: P3"),
        ("seizures, hypotonia", "all: HP:1 | HP:2"),
        ("seizure;hypotonia\nREST", "all: HP:1 | HP:2 | G1"),
        ("Intellectual disability, mild, epileptic attack", "all: HP:3 | HP:1"),
        ("seizure, fits, and hypotonia", "all: HP:1 | HP:2"),
        ("seizure and hypotonia", "all: HP:1 | HP:2"),
        ("seizure or hypotonia", "any: HP:1 | HP:2"),
        ("seizure, aplasia or hypoplasia", "all: HP:1 | HP:4"),
        ("seizure, recurrent diseases", "all: HP:1 | HP:5"),
        ("seizure hypotonia", "all: HP:1 | HP:2"),
        ("HP:1 HP:2", "all: HP:1 | HP:2"),
        ("HP:1,HP:2", "all: HP:1 | HP:2"),
        ("locking, data cube", "all: locking | data cube"),
        ("Ada Birch locking", "all: A1 | locking"),
        ("Ada Birch on data cubes", "all: A1 | data cubes"),
        ("birch data cube", "all: A1 | data cube"),
        (
            "I'd like to find out how locking in a cube works, and at what cost to its data",
            "any: locking cube data",
        ),
        ('"data cube" locking', 'any: locking "data cube"'),
        ("3',5'", "any: 3 5"),
        ("locking or data cube", "any: locking | data cube"),
        ("sorting or data cube", "any: sorting | data cube"),
        ("locking and data cube", "any: locking data cube"),
        ("seizure, cedar-6", "any: HP:1"),
        ("MCP-6 locking", "any: locking"),
    ],
)
def test_how_a_query_is_read(query, expected):
    assert read(query) == expected


def test_match_overrides_the_default_and_all_splits_plain_words():
    assert read("seizure, hypotonia", match="any") == "any: HP:1 | HP:2"
    assert read("data cube", match="all") == "all: data | cube"
    assert read(None, seeds=["HP:1", "HP:2"]) == "any: HP:1 | HP:2"


def test_a_list_of_names_is_the_same_as_their_seeds():
    by_text = whyrank.search(GRAPH, "seizure, hypotonia")
    assert list(by_text) == list(whyrank.search(GRAPH, seeds=["HP:1", "HP:2"], match="all"))


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ('"data cube"', {"P1"}),
        ("“cubes data”", {"P2"}),
        ('"in a data"', {"P1"}),
        ('"data cube', {"P1", "P2"}),
        ("cube -locking", {"P2"}),
        ('-"cube data" cube', {"P1"}),
        ("cube - locking", {"P1", "P2"}),
        ("IL-6", {"P4"}),
        ("C++", {"P4"}),
        ("3',5'", {"P4"}),
        ("amp cube -IL-6", {"P1", "P2"}),
        ("REST", {"G1"}),
        ("REST locking", {"G1", "P1"}),
        ("rest", {"G1", "P2"}),
        ("resting", {"P2"}),
    ],
)
def test_what_the_signs_do_to_the_base_set(query, expected):
    assert base(query) == expected


def test_a_result_need_not_hold_the_phrase_and_a_phrase_ends_with_its_line():
    assert "A1" in whyrank.search(GRAPH, '"data cube"').ids
    for query in ('"seizure fits"', '"attack hypotonia"', '"locking cube"'):
        with pytest.raises(whyrank.NoMatchError, match="No node contains the phrase"):
            whyrank.search(GRAPH, query)


@pytest.mark.parametrize(
    "query", ["which gene causes Alder syndrome?", "genes of Alder syndrome", "alder genes"]
)
def test_a_query_can_ask_for_a_type_unless_one_is_given(query):
    assert whyrank.search(GRAPH, query).ids == ["G1"]
    assert whyrank.search(GRAPH, query, types="Disease").ids[0] == "D1"


@pytest.mark.parametrize(
    "query",
    ["who works on locking?", "Experts on locking", "who knows about locking", "locking experts"],
)
def test_a_query_can_ask_for_people(query):
    hits = whyrank.search(GRAPH, query)
    assert (hits.ids, hits.reading["summary"]) == (["A1"], "authors near the word locking")


def test_another_reading_is_taken_by_its_number():
    best, second = (whyrank.search(GRAPH, "alder syndrome", reading=n) for n in (1, 2))
    assert best.reading["others"] == [{"number": 2, "summary": "the words alder, syndrome"}]
    assert second.reading["others"] == [{"number": 1, "summary": "Alder syndrome (Disease)"}]
    assert (second.reading["number"], second.reading["parts"][0]["nodes"]) == (2, [])
    assert list(repeated(GRAPH, second.settings)) == list(second)
    assert (second.request.as_stored()["reading"], second.settings["reading"]) == (2, 2)
    assert not {"reading", "near"} & {*best.request.as_stored(), *best.settings}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"reading": 3}, r"no reading 3\. It has:\n  1: Alder syndrome .*\n  2: the words"),
        ({"reading": 0}, "numbered from 1"),
        ({"reading": "2"}, "no whole number"),
        ({"near": True, "method": "objectrank2"}, "Only the method 'auto'"),
    ],
)
def test_a_reading_that_cannot_be_taken_is_refused(options, message):
    with pytest.raises(whyrank.UsageError, match=message):
        whyrank.search(GRAPH, "alder syndrome", **options)


@pytest.mark.parametrize("typed", ["hypotnia", "Hypot"])
def test_a_near_word_is_offered_and_can_be_taken(typed):
    with pytest.raises(
        whyrank.NoMatchError, match=r"mean hypotonia\? To take the nearest, add near"
    ):
        whyrank.search(GRAPH, typed)
    hits = whyrank.search(GRAPH, f"seizure, {typed}", near=True)
    assert list(hits) == list(whyrank.search(GRAPH, "seizure, hypotonia"))
    assert hits.notes == (f"Took hypotonia for {typed.lower()!r}.",)


def test_the_result_says_what_matched_and_what_did_not():
    hits = whyrank.search(GRAPH, "fits, data cube, hypotnia -locking")
    assert [part["matched"] for part in hits.reading["parts"]] == [
        "a synonym of Seizure (Symptom HP:1)",
        "the words data (in 2 nodes), cube (2)",
    ]
    assert hits.reading["excluded"] == [{"keyword": "locking", "matches": 1}]
    assert hits.reading["unmatched"] == ["hypotnia"]
    assert hits.notes == ("No node contains 'hypotnia'. Did you mean hypotonia?",)


PIECES = [
    *'"“”-,;\n ()?\\\0β\ud800',
    " ",
    " ",
    "or",
    " not ",
    "no ",
    "who works on ",
    "birch",
    "and",
    "the",
    "genes",
    "which",
    "seizure",
    "REST",
    "HP:1",
    "data",
    "cube",
    "6",
    "Ada Birch",
]


@given(
    st.lists(st.sampled_from(PIECES), min_size=1).map("".join) | st.text(min_size=1),
    st.sampled_from([None, "all"]),
    st.booleans(),
)
def test_no_text_is_a_syntax_error(query, match, near):
    try:
        hits = whyrank.search(GRAPH, query, match=match, near=near)
    except whyrank.NoMatchError:
        return
    for hit in hits[:1]:
        assert whyrank.explain(hits, hit.id).score == pytest.approx(hit.score)
