"""What one round of feedback changed."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from whyrank.analytics.feedback.wording import change_in_words
from whyrank.analytics.search.result import SearchResult
from whyrank.graph.display import JsonObject, Tabular
from whyrank.graph.graph import Graph
from whyrank.graph.profile import Judgement
from whyrank.graph.rates import Rates

if TYPE_CHECKING:
    import pandas as pd


def place_of(result: SearchResult, position: int) -> int | None:
    """A node's rank, which in a diverse search is the turn at which it was picked."""
    return result.place_of(position) if result.request.diverse else result.rank_of(position)


@dataclass(frozen=True, eq=False, repr=False)
class Feedback(Tabular):
    """The search `before` and `after`. Search `graph` again to go on from what was learned."""

    before: SearchResult
    after: SearchResult
    judgement: Judgement

    @property
    def graph(self) -> Graph:
        return self.after.graph

    @property
    def rates(self) -> Rates:
        return self.graph.rates

    @property
    def query(self) -> dict[str, float]:
        return self.after.base.keywords

    @property
    def learned(self) -> str:
        """What other queries gain from this round, in words."""
        marked = self.graph.positions([*self.judgement.relevant, *self.judgement.irrelevant])
        wanted = {self.graph.node_at(node).type for node in marked.tolist()}
        if change := change_in_words(self.before.graph.rates, self.rates, wanted):
            return f"For every query, {change}."
        return "Other queries hardly change."

    def earlier_ranks(self) -> list[int | None]:
        """Where each result stood before, or None where it scored 0 or was no diverse pick."""
        return [place_of(self.before, position) for position in self.after.positions.tolist()]

    def to_frame(self) -> pd.DataFrame:
        """The new ranking, with each result's `earlier_rank`.

        >>> list(whyrank.feedback(whyrank.search(papers, "olap"), "P6").to_frame().columns)
        ['id', 'type', 'name', 'score', 'earlier_rank']
        """
        import pandas as pd

        return self.after.to_frame().assign(earlier_rank=pd.array(self.earlier_ranks(), "Int64"))

    def to_dict(self) -> JsonObject:
        """The result as JSON.

        >>> whyrank.feedback(whyrank.search(papers, "olap"), "P6").to_dict()["relevant"]
        ['P6']
        """
        data = self.after.to_dict()
        for row, rank in zip(data["results"], self.earlier_ranks(), strict=True):
            row["earlier_rank"] = rank
        return {
            **data,
            "query": self.query,
            "rates": self.rates.to_list(),
            "before": {
                "results": self.before.to_dict()["results"],
                "query": self.before.base.keywords,
                "rates": self.before.graph.rates.to_list(),
            },
            "relevant": self.judgement.relevant,
            "irrelevant": self.judgement.irrelevant,
            "learned": self.learned,
            "options": self.judgement.options,
            "judgements": len(self.graph.profile.judgements),
        }

    def _remarks(self) -> list[str]:
        return [self.learned, *self.after.notes]

    def __repr__(self) -> str:
        return f"<Feedback by {self.judgement.options['method']}>\n{self.after!r}"
