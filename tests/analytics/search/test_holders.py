"""Terms of a hierarchy, against the manual's formulas on a dense solve."""

from dataclasses import replace
from functools import cache

import networkx as nx
import numpy as np
import pytest

import whyrank
from tests import dense
from tests.support import graph_of
from whyrank.analytics.explain.reasons import reasons
from whyrank.analytics.feedback.feedback import judge
from whyrank.graph.profile import FeedbackOptions

pytestmark = pytest.mark.usefixtures("proving")

TERMS, THINGS = 40, 150
PARENTS = {"Fit": "Sign", "Tonic fit": "Fit", "Tone": "Sign", "Floppy": "Tone", "Rash": "Skin"}
SIGNS = {
    "exact": ["Fit", "Floppy"],
    "kind": ["Tonic fit", "Floppy"],
    "broad": ["Fit", "Tone"],
    "far": ["Fit", "Rash"],
    **{f"common{at}": ["Floppy"] for at in range(30)},
}


def clinic(is_a="IS_A", more=()):
    pairs = [pair[::-1] if "narrower" in is_a else pair for pair in PARENTS.items()]
    edges = [(*pair, is_a) for pair in pairs] + [("gene", "exact", "CAUSES"), *more]
    edges += [(case, sign, "HAS") for case, signs in SIGNS.items() for sign in signs]
    nodes = [(sign, "Term", sign) for sign in {*PARENTS, *PARENTS.values()}]
    return graph_of(edges, [*nodes, *((case, "Case") for case in SIGNS), ("gene", "Gene")])


@cache
def generated(seed):
    """A graph, and for each term the ids of the nodes that are or have it or a kind of it."""
    random = np.random.default_rng(seed)
    broader = {(f"t{t}", f"t{p}") for t in range(1, TERMS) for p in random.integers(t, size=2)}
    has = {(f"d{d}", f"t{t}") for d in range(THINGS) for t in random.integers(TERMS, size=3)}
    edges = [(*pair, "SUBCLASS_OF") for pair in sorted(broader)]
    edges += [(*pair, "HAS", random.choice([0.1, 0.5, 1])) for pair in sorted(has)]
    edges += [(f"g{d % 20}", f"d{d}", "CAUSES") for d in range(THINGS)]
    sizes = ("t", "Term", TERMS), ("d", "Thing", THINGS), ("g", "Gene", 20)
    nodes = [(f"{c}{at}", kind, f"{c}{at}x") for c, kind, size in sizes for at in range(size)]
    upward = nx.DiGraph([*broader, *has])
    return graph_of(edges, nodes), lambda term: [term, *nx.ancestors(upward, term)]


def truth(hits, holders, terms, match):
    graph, parts, complete = hits.graph, [], True
    for term, read in zip(terms, hits.base.parts, strict=True):
        has_it = np.isin(np.arange(graph.node_count), graph.positions(holders(term)))
        base, flows, _ = dense.node_part(graph, graph.position(term))
        flows = flows + np.bincount(*read.boosts, graph.node_count)
        x = dense.part_score(graph, base, flows if match == "all" or len(terms) == 1 else 1, 0.5)
        share = 0.02 / has_it.sum()
        x = np.select(
            [has_it, graph.of_types("Gene")], [x + share, x], 3 * x * share / (3 * x + share)
        )
        parts.append(dense.nearness(graph, x) if match == "all" else x)
        complete &= has_it
    return np.mean(parts, axis=0) * (np.where(complete, 1, 0.5) if match == "all" else 1)


@pytest.mark.parametrize("seed", range(12))
def test_scores_bounds_and_accounts_are_those_of_the_dense_solution(seed):
    (graph, holders), random = generated(seed % 3), np.random.default_rng(seed)
    terms = [f"t{at}" for at in random.choice(np.arange(5, TERMS), 1 + seed % 4, replace=False)]
    match, types = "any" if seed % 3 == 1 else "all", [None, "Thing", "Gene"][seed // 4]
    asked = {"seeds": terms} if seed % 3 == 0 else {"query": ", ".join(terms)}
    hits = whyrank.search(graph, **asked, match=match, types=types, k=int(random.choice([3, 60])))
    scores = truth(hits, holders, terms, match)
    best = np.sort(scores[graph.of_types(types)])[::-1][: len(hits)]
    assert scores[hits.positions] == pytest.approx(best, rel=1e-5)
    assert hits.scores == pytest.approx(best, rel=1e-3)
    assert np.abs(hits.all_scores - scores).sum() < 1e-7

    rough = hits.scoring.started([solve.base for solve in hits.scoring.solves])
    rough = [estimate.solved(0.05) for estimate in rough]
    values, errors = hits.scoring.bounded(rough, np.arange(graph.node_count))
    assert (np.abs(values - scores) <= errors + 1e-12).all()
    is_above = scores > hits.scoring.ceilings(rough)[graph.adjacency.places]
    assert np.isin(np.flatnonzero(is_above), hits.scoring.boosted).all()

    for node in (hits.ids[0], hits.ids[-1], "t0", "t1", "d0"):
        why = whyrank.explain(hits, node, k=0 if node == "d0" else 2, radius=2)
        assert why.score == pytest.approx(scores[graph.position(node)], rel=2e-3)
        for split in (why.parts, why.keywords, *([why.sources] * (node == "d0"))):
            assert sum(each.contribution for each in split) == pytest.approx(why.score)


@pytest.mark.parametrize("is_a", ["IS_A", "rdfs:subClassOf", "skos__broader", "narrower"])
def test_those_with_all_the_terms_lead_and_each_says_what_it_has(is_a):
    hits = whyrank.search(clinic(is_a), "Fit, Floppy", types="Case", k=0)
    assert set(hits.ids[:2]) == {"exact", "kind"}
    found = dict(zip(hits.ids, reasons(hits, hits.positions, by_part=True), strict=True))
    assert found["exact"].line == "has “Fit” and “Floppy”"
    assert "has a kind of “Fit” (“Tonic fit”)" in found["kind"].line
    assert "has something related to “Floppy” (“Tone”)" in found["broad"].line
    assert "lacks “Floppy”" in found["far"].line
    assert found["broad"].parts[1] < found["common0"].parts[1] < found["exact"].parts[1]
    why = whyrank.explain(hits, "kind", versus="broad").to_dict()
    assert not any("“" in route["words"] for route in why["versus"]["routes"])
    assert [term["has"] for term in why["terms"]] == ["kind", "it"]
    assert "has “Floppy”, and has a kind of “Fit” (“Tonic fit”)" in [
        r["words"] for r in why["routes"]
    ]


def test_one_term_lists_its_holders_before_those_of_a_broader_one():
    graph = clinic()
    assert whyrank.search(graph, "Floppy", types="Case", k=0).ids.index("broad") == 32
    for plain in ({"seeds": "Floppy"}, {"query": "Floppy", "method": "objectrank2"}):
        assert whyrank.search(graph, **plain, types="Case").ids[0] == "broad"
    hits = whyrank.search(graph, "Floppy", types="Gene")
    assert reasons(hits, hits.positions)[0].terms == {}


def test_a_closed_edge_and_another_term_hold_nothing():
    graph = clinic(more=[("far", "Floppy", "HAS", 0), ("Rash", "Floppy", "PART_OF")])
    hits = whyrank.search(graph, "Floppy")
    assert [whyrank.explain(hits, node).terms[0].has for node in ("far", "Rash")] == ["nothing"] * 2
    closed = whyrank.search(graph, "Floppy", types="Case", rates={"HAS": {"backward": 0}})
    assert not closed.ids


def test_marks_and_exclusions_outrank_the_terms():
    graph = clinic()
    judgement = judge(whyrank.search(graph, "Fit, Floppy", types="Case"), "broad", "exact")
    judgement = replace(judgement, options=FeedbackOptions(method="gradient"))
    marked = graph.with_profile(replace(graph.profile, judgements=(judgement,)))
    hits = whyrank.search(marked, "Fit, Floppy", types="Case")
    assert (hits.ids[:2], "exact" in hits.ids) == (["broad", "kind"], False)
    assert whyrank.explain(hits, "kind").score == pytest.approx(hits.scores[1], rel=2e-3)
    assert "kind" not in whyrank.search(graph, "Fit, Floppy -kind").ids
