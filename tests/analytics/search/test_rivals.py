import numpy as np

from whyrank.analytics.search import formulas
from whyrank.analytics.search.rivals import _add_nearness


def test_the_quick_nearness_is_a_close_upper_bound():
    lifts = np.r_[0, np.geomspace(1e-12, 1e9, 200_000)]
    zeros, ceilings, spans = *np.zeros((2, len(lifts))), np.array([[0, len(lifts)]])
    _add_nearness(lifts, zeros, zeros.astype(np.float32), 0.0, zeros + 1, 1.0, spans, ceilings)
    excess = ceilings - formulas.nearness(lifts)
    assert 0 <= excess.min() <= excess.max() < 0.002
