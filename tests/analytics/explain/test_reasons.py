import re

import numpy as np
import pytest
from hypothesis import given

import whyrank
from tests.support import graphs, reference_matrix
from whyrank.analytics.explain.reasons import reasons


def test_a_line_names_the_match_and_the_strongest_neighbours(paper):
    hits = whyrank.search(paper, "olap")
    lines = dict(zip(hits.ids, (r.line for r in reasons(hits, hits.positions)), strict=True))
    assert re.match(r"is cited by “.*” and 1 more paper \(\d+%\)", lines["P7"])
    assert lines["P4"].startswith("matches olap (")
    own = next(route for route in whyrank.explain(hits, "P4").routes if not route.steps)
    assert f"({own.contribution / hits[hits.ids.index('P4')].score:.0%})" in lines["P4"]


@pytest.mark.parametrize("match", ["any", "all"])
def test_the_parts_are_those_of_the_explanation(paper, match):
    hits = whyrank.search(paper, "R. Agrawal, olap", match=match)
    for hit, reason in zip(hits, reasons(hits, hits.positions, by_part=True), strict=True):
        exact = {part.text: part.contribution for part in whyrank.explain(hits, hit.id).parts}
        assert reason.parts == pytest.approx([exact["R. Agrawal"], exact["olap"]], rel=1e-3)


@given(graphs())
def test_the_shares_in_a_line_are_what_the_dense_matrix_passes(graph):
    hits = whyrank.search(graph, seeds=[graph.nodes.ids[0]], method="objectrank2", k=20)
    matrix, start = reference_matrix(graph), np.eye(graph.node_count)[0]
    exact = np.linalg.solve(np.eye(graph.node_count) - hits.damping * matrix, start)
    for position, reason in zip(hits.positions, reasons(hits, hits.positions), strict=True):
        shares = [int(share) for share in re.findall(r"\((\d+)%\)", reason.line)]
        assert shares == sorted(shares, reverse=True) and 0 < sum(shares) <= 102
        if said := re.search(r"is a seed \((\d+)%", reason.line):
            assert int(said[1]) == pytest.approx(100 * start[position] / exact[position], abs=0.6)
