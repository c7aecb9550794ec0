import re

import numpy as np
import pytest

from tests.support import reference_matrix
from whyrank.render.terminal.explanations import percentages


@pytest.mark.parametrize(
    ("parts", "shown"),
    [
        ([1, 2, 4], ["14.3%", "28.6%", "57.1%"]),
        ([0.0004, 0.0004, 0.9992], ["0.1%", "0.0%", "99.9%"]),
        ([5, 0], ["100.0%", "0.0%"]),
    ],
)
def test_shares_are_rounded_by_their_largest_remainders(parts, shown):
    assert percentages(parts) == shown


def test_the_shares_shown_are_those_of_a_dense_solve(cli, paper, paper_files):
    files = "-f", paper_files[0], "-f", paper_files[1]
    text = cli("explain", "--seed", "P1", "--seed", "P4", "--node", "P7", "-k", 1, *files).out
    influence = np.linalg.inv(np.eye(7) - 0.85 * reference_matrix(paper))[paper.position("P7")]
    sources = influence[paper.positions(["P1", "P4"])]
    shown = re.findall(r"([\d.]+)%", text.partition("Sources")[2])[:2]
    assert list(map(float, shown)) == pytest.approx(100 * sources / sources.sum(), abs=0.1)
