"""The measures of one ranking, as trec_eval defines them."""

import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from whyrank import limits
from whyrank.errors import UsageError, listed
from whyrank.graph.arrays import Floats

USUAL_MEASURES = ("nDCG@10", "MAP", "MRR", "hit@1", "recall@100")
# How far a ranking is read where a measure names no cut-off.
DEPTH = 1000

# Each takes the grades of the results up to the cut-off, all relevant grades, and the cut-off.
Formula = Callable[[Floats, Floats, int], float]


def _discounted(grades: Floats) -> float:
    return float((grades / np.log2(np.arange(len(grades)) + 2)).sum())


def _average_precision(found: Floats, relevant: Floats, _: int) -> float:
    ranks = np.flatnonzero(found) + 1
    return float((np.arange(1, len(ranks) + 1) / ranks).sum() / len(relevant))


_FORMULAS: dict[str, Formula] = {
    "nDCG": lambda found, relevant, k: (
        _discounted(found) / _discounted(np.sort(relevant)[::-1][:k])
    ),
    "MAP": _average_precision,
    "MRR": lambda found, *_: 1 / (int(np.argmax(found > 0)) + 1) if found.any() else 0.0,
    "hit": lambda found, *_: float(found.any()),
    "recall": lambda found, relevant, _: np.count_nonzero(found) / len(relevant),
    "P": lambda found, _, k: np.count_nonzero(found) / k,
    "all": lambda found, relevant, _: float(np.count_nonzero(found) == len(relevant)),
}


class Measure(NamedTuple):
    name: str
    formula: Formula
    cut_off: int

    @classmethod
    def named(cls, name: str) -> "Measure":
        """
        >>> Measure.named("ndcg@5").name, Measure.named("MAP").cut_off
        ('nDCG@5', 1000)
        """
        found = re.fullmatch(r"([a-z]+)(?:@([1-9]\d{0,6}))?", name.strip().lower())
        kind = found and next((kind for kind in _FORMULAS if kind.lower() == found[1]), None)
        if not (found and kind) or int(found[2] or 0) > limits.K // 2:
            raise UsageError(
                f"There is no measure {name!r}. There are: {listed(_FORMULAS)}, "
                "each with a cut-off as in nDCG@10."
            )
        return cls(
            f"{kind}@{found[2]}" if found[2] else kind, _FORMULAS[kind], int(found[2] or DEPTH)
        )

    def of(self, found: Floats, relevant: Floats) -> float:
        """`found` has the grade of each result, and 0 for one that is not relevant."""
        return self.formula(found[: self.cut_off], relevant, self.cut_off)
