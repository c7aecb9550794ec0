import bm25s
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import whyrank
from tests.support import graph_of
from whyrank.graph.text import tokens
from whyrank.graph.text.corpus import Pattern
from whyrank.graph.text.index import idf

NAMES = [
    "Kurt Gödel", "Data cubes", "IL-6 signalling", "IL-2 at 6 hours", "BRCA1", "BRCA2",
    "Extending C++", "The C language", "term GO:0007187", "GO 12", "INS", "in vivo", "WAS",
    "what was lost", "Łukasiewicz's logic", "数据仓库", "Données",
]  # fmt: skip


def named(names):
    return graph_of([], [(f"id:{at:02}", "Node", name) for at, name in enumerate(names)])


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("godel", {"Kurt Gödel"}),
        ("GÖDEL", {"Kurt Gödel"}),
        ("Go\u0308del", {"Kurt Gödel"}),
        ("cube", {"Data cubes"}),
        ("the cube of", {"Data cubes"}),
        ("IL-6", {"IL-6 signalling"}),
        ("il6", {"IL-6 signalling"}),
        ("brca1", {"BRCA1"}),
        ("C++", {"Extending C++"}),
        ("c", {"The C language"}),
        ("GO:0007187", {"term GO:0007187"}),
        ("INS", {"INS"}),
        ("lukasiewicz", {"Łukasiewicz's logic"}),
        ("仓库", {"数据仓库"}),
        ('donnees AND ("/!', {"Données"}),
        ("WAS cubes", {"WAS", "what was lost", "Data cubes"}),
        ("id:03", {"IL-2 at 6 hours"}),
    ],
)
def test_what_a_query_matches(query, expected):
    papers = {hit.name for hit in whyrank.search(named(NAMES), query, method="objectrank2")}
    assert papers == expected
    assert {hit.name for hit in whyrank.search(named(NAMES), query)} == expected - {"what was lost"}


def test_bm25_agrees_with_bm25s():
    random = np.random.default_rng(1)
    vocabulary = ["alpha", "beta", "gamma", "delta", "omega"]
    texts = [
        " ".join(random.choice(vocabulary, random.integers(1, 12), p=[0.6, 0.2, 0.1, 0.07, 0.03]))
        for _ in range(80)
    ]
    peer = bm25s.BM25(k1=1.2, b=0.75, method="lucene", dtype="float64")
    peer.index([text.split() for text in texts], show_progress=False)
    corpus = named(texts).corpus()
    for word in vocabulary:
        nodes = corpus.postings(pattern := Pattern.phrase([word])).nodes
        weights = idf(80, len(nodes)) * corpus.saturations(pattern)
        # Lucene's form leaves out the constant factor k1 + 1.
        assert np.bincount(nodes, weights, 80) == pytest.approx(2.2 * peer.get_scores([word]))


def test_near_words_are_real_spellings():
    index = named(["warehousing", "warehousing", "warehouses", "olap"]).text_index
    assert index.near_words("warehosing") == ["warehousing"]
    assert index.near_words("oalp") == ["olap"]
    assert index.near_words("zebra") == []


def test_decimal_numbers_do_not_merge_with_integers():
    assert tokens.term("1.2") != tokens.term("12")


@pytest.mark.parametrize(
    "spellings",
    [
        ("TGF-β", "TGF-beta", "TGFβ", "TGFbeta", "tgf beta", "TGF-Β"),
        ("NF-κB", "NF-kappaB", "NF-kappa-B"),
        ("IL-1β", "IL-1beta", "IL-1 beta"),
        ("γδ T cell", "gamma-delta T cell"),
        ("fly", "flies", "flying"),
        ("mouse", "mice"),
        ("child", "children"),
        ("index", "indexes", "indices"),
        ("analysis", "analyses"),
        ("nucleus", "nuclei"),
        ("tooth", "teeth"),
        ("gas", "gases"),
    ],
)
def test_spellings_that_are_the_same(spellings):
    assert len(set(map(tokens.terms_of, spellings))) == 1


@pytest.mark.parametrize("word", ["alphabet", "betaine", "λογος", "deltas"])
def test_a_word_that_holds_a_greek_letter_stays_whole(word):
    assert tokens.words_of(word) == (tokens.fold(word),)


def test_a_word_that_only_looks_like_an_irregular_plural_keeps_its_stem():
    assert tokens.terms_of("skis specimen doses") == ("ski", "specimen", "dose")


@pytest.mark.parametrize(("query", "first"), [("TGF-β", 0), ("beta-catenin", 2), ("IFN-gamma", 4)])
def test_a_greek_letter_finds_its_other_spelling(query, first):
    names = [
        "TGF-beta receptor",
        "TGF-alpha precursor",
        "β-catenin binding",
        "alpha-catenin binding",
        "IFNγ response",
    ]
    assert whyrank.search(named(names), query)[0].name == names[first]


WORDS = st.lists(st.sampled_from(["a", "b", "c", "d-e", "e"]), min_size=1, max_size=5).map(" ".join)


@given(st.lists(WORDS, min_size=1, max_size=8), WORDS)
def test_phrases_and_names_agree_with_brute_force(names, query):
    corpus, terms = named(names).corpus(), tokens.terms_of(query)
    texts = [tokens.terms_of(name) for name in names]
    counts = [sum(t[at : at + len(terms)] == terms for at in range(len(t))) for t in texts]
    found = corpus.postings(Pattern.phrase(terms))
    assert np.bincount(found.nodes, found.frequencies, len(names)).tolist() == counts
    mentions = corpus.mentions(terms)
    assert {(*run, node.id) for run, nodes in mentions.items() for node in nodes} == {
        (start, start + len(text), f"id:{at:02}")
        for at, text in enumerate(texts)
        for start in range(len(terms))
        if terms[start : start + len(text)] == text
    }
    assert len(corpus.named(terms)) == texts.count(terms)
