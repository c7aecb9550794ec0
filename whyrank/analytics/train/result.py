"""What training learned, and what that gains on queries held out."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from whyrank.analytics.evaluate.cases import Case
from whyrank.analytics.evaluate.result import Difference
from whyrank.analytics.feedback.wording import change_in_words
from whyrank.errors import HasNotices, Notice, listed, noted
from whyrank.graph.arrays import Floats
from whyrank.graph.display import JsonObject, Tabular
from whyrank.graph.graph import Graph
from whyrank.graph.rates import Rates
from whyrank.graph.settings import Settings

if TYPE_CHECKING:
    import pandas as pd

# What it means if a constant of the tuning rises, and if it falls.
_REACH = ("authority reaches further", "authority stays nearer")
_MEANINGS = {
    "damping": tuple(f"from seeds or one word, {reach}" for reach in _REACH),
    "near_damping": tuple(f"from several words, {reach}" for reach in _REACH),
    "sharpness": ("the best matches count more", "weaker matches count more"),
    "boost": ("links between matches count more", "links between matches count less"),
    "specificity": tuple(f"what is near everything counts {way}" for way in ("less", "more")),
}
# A smaller change of a constant is not worth a word.
_NOTABLE = 0.05


class HeldOut(NamedTuple):
    """A measure's means, and their `difference` with its 95% interval from `low` to `high`."""

    measure: str
    before: float
    after: float
    difference: float
    low: float | None
    high: float | None


@dataclass(frozen=True, eq=False, repr=False)
class Training(HasNotices, Tabular):
    """`graph` has what was learned if that `is_better` than the `start`, and else is the start.

    `held_out` has each measure before and after, on queries that the learner did not see.
    """

    start: Graph
    graph: Graph
    cases: list[Case]
    measures: list[str]
    values: tuple[Floats, Floats]  # Before and after: a row for a query, a column for a measure.
    settings: Settings
    notices: tuple[Notice, ...]

    @property
    def is_better(self) -> bool:
        return self.graph is not self.start

    @property
    def rates(self) -> Rates:
        return self.graph.rates

    @property
    def held_out(self) -> list[HeldOut]:
        return [
            HeldOut(name, float(old.mean()), float(new.mean()), *Difference.of(new - old))
            for name, old, new in zip(self.measures, *(v.T for v in self.values), strict=True)
        ]

    @property
    def learned(self) -> str:
        """In words."""
        if not self.is_better:
            return "The queries held out show no clear gain, so the ranking stays as it was."
        wanted = {self.graph.node_at(node).type for case in self.cases for node in case.grades}
        changes = [change_in_words(self.start.rates, self.rates, wanted)]
        for name, meanings in _MEANINGS.items():
            old, new = (getattr(graph.profile.tuning, name) for graph in (self.start, self.graph))
            changes += [meanings[new < old]] if abs(new - old) >= _NOTABLE * (old or 1) else []
        if words := self.words:
            count = len({word for own in words.values() for word in own})
            changes.append(f"questions are read with {count:,} words for steps and types")
        sentences = [f"{change[0].upper()}{change[1:]}." for change in changes if change]
        return " ".join(sentences) or "The ranking changes only slightly."

    @property
    def words(self) -> dict[str, list[str]]:
        """For each relationship or node type, the words that questions were found to use for it."""
        lexicon = self.graph.profile.lexicon
        return {} if lexicon == self.start.profile.lexicon else lexicon.in_words()

    def to_frame(self) -> pd.DataFrame:
        """A row for each `measure`: `before`, `after`, `difference`, `low` and `high`.

        >>> training = whyrank.train(papers, {"olap": ["P7"]}, measures="MRR")
        >>> training.to_frame()[["measure", "before"]]
          measure  before
        0     MRR     0.5
        """
        import pandas as pd

        return pd.DataFrame(self.held_out)

    def to_dict(self) -> JsonObject:
        """The result as JSON.

        >>> whyrank.train(papers, {"olap": ["P7"]}).to_dict()["tuning"]["sharpness"]
        5.0
        """
        return {
            "held_out": [row._asdict() for row in self.held_out],
            "queries": len(self.cases),
            "is_better": self.is_better,
            "learned": self.learned,
            "words": self.words,
            **_described(self.graph),
            "before": _described(self.start),
            "settings": self.settings,
            **noted(self.notices),
        }

    def _remarks(self) -> list[str]:
        return [self.learned, *(f"{said}: {listed(own)}" for said, own in self.words.items())]

    def __repr__(self) -> str:
        lines = [f"{row.measure:<12}{row.before:.3f} → {row.after:.3f}" for row in self.held_out]
        return "\n".join([f"<Training: {len(self.cases):,} queries>", *lines, *self._remarks()])


def _described(graph: Graph) -> dict[str, object]:
    return {"rates": graph.rates.to_list(), "tuning": graph.profile.tuning._asdict()}
