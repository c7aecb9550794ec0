"""How well each method did on labelled queries."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from scipy import special

from whyrank.analytics.evaluate.cases import Case
from whyrank.errors import HasNotices, Notice, noted
from whyrank.graph.arrays import Floats
from whyrank.graph.display import JsonObject, Tabular, as_json
from whyrank.graph.settings import Settings

if TYPE_CHECKING:
    import pandas as pd

WORST = 5


class Difference(NamedTuple):
    """The mean over the queries, and its 95% interval by a paired t-test. One query gives none."""

    mean: float
    low: float | None
    high: float | None

    @classmethod
    def of(cls, differences: Floats) -> Difference:
        mean, count = float(differences.mean()), len(differences)
        if count < 2:
            return cls(mean, None, None)
        error = float(special.stdtrit(count - 1, 0.975) * differences.std(ddof=1)) / math.sqrt(
            count
        )
        # Every measure lies from 0 to 1.
        return cls(mean, max(mean - error, -1), min(mean + error, 1))


class MethodScores(NamedTuple):
    """By measure: the mean, and the difference from the baseline's."""

    method: str
    measures: dict[str, float]
    differences: dict[str, Difference]


class WeakQuery(NamedTuple):
    """The first method's and the baseline's value of the first measure."""

    id: str
    query: str
    value: float
    baseline: float


@dataclass(frozen=True, eq=False, repr=False)
class Evaluation(HasNotices, Tabular):
    """Each of the `methods`, then text search alone and the global ranking.

    Differences are from the `baseline`. `worst` has the queries on which the first method did
    worst, and `unknown_labels` the labels that name no node.
    """

    cases: list[Case]
    measures: list[str]
    values: dict[str, Floats]  # By method, a row for each query and a column for each measure.
    baseline: str
    unknown_labels: list[str]
    settings: Settings
    notices: tuple[Notice, ...]

    @property
    def methods(self) -> list[MethodScores]:
        return [
            MethodScores(
                method,
                dict(zip(self.measures, values.mean(axis=0).tolist(), strict=True)),
                dict(
                    zip(
                        self.measures,
                        map(Difference.of, (values - self.values[self.baseline]).T),
                        strict=True,
                    )
                ),
            )
            for method, values in self.values.items()
        ]

    @property
    def worst(self) -> list[WeakQuery]:
        """Of equally bad queries, those come first on which the baseline did better."""
        ours, theirs = next(iter(self.values.values()))[:, 0], self.values[self.baseline][:, 0]
        return [
            WeakQuery(
                case.id, case.text or ", ".join(case.seeds), float(ours[at]), float(theirs[at])
            )
            for at in np.lexsort((-theirs, ours))[:WORST].tolist()
            if ours[at] < 1 and (case := self.cases[at])
        ]

    def rows(self) -> list[dict[str, str | float | None]]:
        return [
            {
                "method": scores.method,
                **scores.measures,
                **{
                    f"{measure} {title}": value
                    for measure, difference in scores.differences.items()
                    for title, value in zip(("difference", "low", "high"), difference, strict=True)
                },
            }
            for scores in self.methods
        ]

    def to_frame(self) -> pd.DataFrame:
        """A row for each `method`: its measures, then each one's `difference`, `low` and `high`.

        >>> whyrank.evaluate(papers, {"olap": ["P7"]}).to_frame()[["method", "MRR"]]
           method  MRR
        0    auto  0.5
        1    text  0.0
        2  global  1.0
        """
        import pandas as pd

        return pd.DataFrame(self.rows())

    def to_dict(self) -> JsonObject:
        """The result as JSON.

        >>> whyrank.evaluate(papers, {"olap": ["P7"]}).to_dict()["methods"][0]["measures"]["MRR"]
        0.5
        """
        return {
            "methods": as_json(self.methods),
            "baseline": self.baseline,
            "worst": as_json(self.worst),
            "queries": [
                {
                    "id": case.id,
                    "methods": {
                        method: dict(zip(self.measures, values[at].tolist(), strict=True))
                        for method, values in self.values.items()
                    },
                }
                for at, case in enumerate(self.cases)
            ],
            "unknown_labels": self.unknown_labels,
            "settings": self.settings,
            **noted(self.notices),
        }

    def __repr__(self) -> str:
        lines = [
            f"{scores.method:<12}" + "".join(f"  {m} {v:.3f}" for m, v in scores.measures.items())
            for scores in self.methods
        ]
        return "\n".join([f"<Evaluation: {len(self.cases):,} queries>", *lines])
