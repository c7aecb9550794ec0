"""A topic's best papers vote for their authors, against a dense solve."""

from functools import cache

import numpy as np
import pytest

import whyrank
from tests import dense
from tests.support import graph_of
from whyrank.analytics.repeat.repeat import repeated
from whyrank.analytics.search import votes

PAPERS, AUTHORS = 120, 50


@cache
def library():
    random = np.random.default_rng(0)
    titles = (" ".join(random.choice(dense.WORDS + ["pad"] * 8, 3)) for _ in range(PAPERS))
    nodes = [(f"p{at}", "Paper", f"{title} own{at}") for at, title in enumerate(titles)]
    nodes += [(f"a{at}", "Author", f"person{at} jones") for at in range(AUTHORS)]
    nodes += [("e", "Edition", "first"), ("v", "Venue", "journal")]
    edges = [("v", "e", "HAS_EDITION")]
    for at in range(PAPERS):
        edges += [(f"p{at}", f"a{a}", "BY") for a in set(random.integers(AUTHORS, size=1 + at % 4))]
        edges += [(f"p{at}", f"p{p}", "CITES") for p in random.integers(PAPERS, size=2)]
        edges += [("e", f"p{at}", "CONTAINS")]
    return graph_of(edges, nodes)


@pytest.mark.parametrize(("voters", "damping"), [(500, None), (15, 0.6)])
def test_each_author_of_a_best_paper_gets_a_whole_vote(monkeypatch, voters, damping):
    monkeypatch.setattr(votes, "VOTERS", voters)
    graph = library()
    is_author, (base, _, scores) = graph.of_types("Author"), dense.words_part(graph, ["red", "fox"])
    best = np.argsort(-scores * graph.of_types("Paper"))[: min(voters, np.count_nonzero(base))]
    weights = np.zeros(graph.node_count)
    weights[best] = scores[best] ** (2 / 3) * ((graph.to_scipy() != 0) @ (1.0 * is_author))[best]
    flows = dense.discounts(graph)
    truth = dense.part_score(graph, weights / weights.sum(), flows, damping or 0.2)

    hits = whyrank.search(graph, "red fox", types="Author", damping=damping)
    assert hits.all_scores == pytest.approx(truth, abs=1e-9)
    assert hits.notices[0].data == {"type": "Paper", "count": len(best)}
    why = whyrank.explain(hits, hits.ids[0], k=0, radius=2)
    assert sum(source.contribution for source in why.sources) == pytest.approx(hits.scores[0])
    assert why.routes[0].words == "author of papers that rank high for red fox"
    assert repeated(graph, hits.settings).scores == pytest.approx(hits.scores)


def test_the_type_may_come_from_the_query():
    asked = whyrank.search(library(), "authors of red fox")
    assert asked.scores == pytest.approx(
        whyrank.search(library(), "red fox", types="Author").scores
    )


@pytest.mark.parametrize(
    ("query", "options"),
    [
        ("red fox", {"types": "Venue"}),
        ("red fox", {"types": ["Paper", "Author"]}),
        ("red fox", {"types": "Author", "method": "objectrank2"}),
        ("red fox", {"types": "Author", "seeds": "p1"}),
        ("red", {"types": "Author"}),
        ("p7", {"types": "Author"}),
        ("jones person3", {"types": "Author"}),
    ],
)
def test_elsewhere_a_type_only_narrows_the_list(query, options):
    hits = whyrank.search(library(), query, **options)
    unlisted = whyrank.search(library(), query, **options | {"types": None})
    assert hits.scores == pytest.approx(unlisted.all_scores[hits.positions])
