import bm25s
import numpy as np
import pytest

import whyrank
from tests.support import graph_of
from whyrank.graph import tokens
from whyrank.graph.text_index import TextIndex

NAMES = [
    "Kurt Gödel", "Data cubes", "IL-6 signalling", "IL-2 at 6 hours", "BRCA1", "BRCA2",
    "Extending C++", "The C language", "term GO:0007187", "GO 12", "INS", "in vivo", "WAS",
    "what was lost", "Łukasiewicz's logic", "数据仓库", "Données",
]  # fmt: skip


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
        ("id:3", {"IL-2 at 6 hours"}),
    ],
)
def test_what_a_query_matches(query, expected):
    graph = graph_of([], [(f"id:{at}", "Node", name) for at, name in enumerate(NAMES)])
    assert {hit.name for hit in whyrank.search(graph, query)} == expected


def test_bm25_agrees_with_bm25s():
    random = np.random.default_rng(1)
    vocabulary = ["alpha", "beta", "gamma", "delta", "omega"]
    texts = [
        " ".join(random.choice(vocabulary, random.integers(1, 12), p=[0.6, 0.2, 0.1, 0.07, 0.03]))
        for _ in range(80)
    ]
    peer = bm25s.BM25(k1=1.2, b=0.75, method="lucene", dtype="float64")
    peer.index([text.split() for text in texts], show_progress=False)
    index = TextIndex.build(texts)
    for word in vocabulary:
        nodes, weights = index.bm25(index.find(word))
        # Lucene's form leaves out the constant factor k1 + 1.
        assert np.bincount(nodes, weights, 80) == pytest.approx(2.2 * peer.get_scores([word]))


def test_near_words_are_real_spellings():
    index = TextIndex.build(["warehousing", "warehousing", "warehouses", "olap"])
    assert index.near_words("warehosing") == ["warehousing"]
    assert index.near_words("oalp") == ["olap"]
    assert index.near_words("zebra") == []


def test_decimal_numbers_do_not_merge_with_integers():
    assert tokens.term("1.2") != tokens.term("12")
