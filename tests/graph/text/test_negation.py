import pandas as pd
import pytest

import whyrank

TERMS = ["Ataxia", "Seizure", "Focal seizure", "Fit", "Cataract", "Cataract, mild", "Mild"]
TERMS += ["Migraine without aura", "Aura", "Migraine", "Brain sign"]
HAS = {
    "Alder": ["Ataxia", "Seizure"],
    "Birch": ["Ataxia", "Focal seizure"],
    "Cedar": ["Ataxia", "Brain sign", "Cataract, mild"],
    "Elm": ["Ataxia", "Migraine without aura", "Aura", "Cataract"],
}
PAPERS = ["Gait and balance", "Gait with aids", "Aids to gait", "Balance without vision at night"]
GRAPH = whyrank.Graph.from_frames(
    pd.DataFrame(
        [
            (name, kind, name)
            for kind, names in {"Term": TERMS, "Disease": HAS, "Paper": PAPERS}.items()
            for name in names
        ],
        columns=["id", "type", "name"],
    ),
    pd.DataFrame(
        [(disease, term, "HAS") for disease, terms in HAS.items() for term in terms]
        + [("Focal seizure", "Seizure", "IS_A"), ("Seizure", "Brain sign", "IS_A")]
        + [("Fit", "Seizure", "RESEMBLES"), ("Gait and balance", "Alder", "DESCRIBES")],
        columns=["source", "target", "type"],
    ),
)
SEIZURES = {"Seizure", "Focal seizure", "Alder", "Birch"}


@pytest.mark.parametrize(
    ("query", "left_out"),
    [
        ("ataxia without seizure", SEIZURES),
        ("No seizures, ataxia", SEIZURES),
        ("ataxia that does not have a seizure", SEIZURES),
        ("ataxia but not focal seizure", {"Focal seizure", "Birch"}),
        ("ataxia, no seizure or cataract", SEIZURES | {"Cataract", "Elm"}),
        ("ataxia, neither seizure nor cataract", SEIZURES | {"Cataract", "Elm"}),
        ("ataxia, no cataract, mild", {"Cataract, mild", "Cedar"}),
        ("ataxia, not Alder", {"Alder", "Gait and balance"}),
        ("migraine without aura, no seizure", SEIZURES),
        ("ataxia without seizure -cedar", SEIZURES | {"Cedar"}),
        ("balance NOT aids", {"Gait with aids", "Aids to gait"}),
        ("balance, no gait aids", {"Gait with aids", "Aids to gait"}),
        ("migraine without aura", set()),
        ("ataxia, migraine without aura", set()),
        ("ataxia with or without seizure", set()),
        ('"without vision" gait', set()),
        ("gait, not that it matters much", set()),
        ("how aids help gait and balance at night in ataxia and migraine without seizure", set()),
        ("NO seizure", set()),
    ],
)
def test_what_a_negation_leaves_out(query, left_out):
    hits = whyrank.search(GRAPH, query)
    assert set(GRAPH.nodes.ids.take(hits.base.excluded)) == left_out
    assert not left_out.intersection(hits.ids)


def test_the_reading_counts_them_and_offers_the_plain_words():
    hits = whyrank.search(GRAPH, "ataxia without seizure", types="Disease")
    [denied] = hits.reading["excluded"]
    assert (set(hits.ids), denied["matches"], denied["kinds"]) == ({"Cedar", "Elm"}, 4, 1)
    assert "leaves out" in whyrank.explain(hits, "Birch").reason
    assert (
        whyrank.search(GRAPH, "ataxia without seizure", reading=2, types="Disease").ids[0]
        == "Alder"
    )


def test_a_wording_that_a_node_has_is_first_taken_as_words():
    reading = whyrank.search(GRAPH, "balance without vision").reading
    assert not reading["excluded"]
    assert reading["others"][0]["summary"].endswith("without vision")


def test_a_negation_alone_needs_seeds():
    assert "Alder" not in whyrank.search(GRAPH, "no seizure", seeds="Ataxia").ids
    with pytest.raises(whyrank.NoMatchError, match=r"only leaves nodes out.*reading=2"):
        whyrank.search(GRAPH, "no seizure")
