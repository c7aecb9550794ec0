"""What `spark_rank` returns."""

from dataclasses import dataclass, field

from whyrank.graph.display import JsonObject
from whyrank.graph.graph import Graph
from whyrank.graph.ranking import Hit, Ranking
from whyrank.graph.text.reading import ReadingDescription


@dataclass(frozen=True)
class Account:
    """A node's score, and the base nodes that contribute most, each with its part as `score`."""

    node: str
    score: float
    sources: list[Hit]

    @property
    def remainder(self) -> float:
        return max(self.score - sum(source.score for source in self.sources), 0.0)


@dataclass(frozen=True, eq=False)
class SparkResult:
    """By query: the best nodes, the account that was asked for, and how the query was read.

    `part` is what `keep` kept.
    """

    rankings: dict[str, Ranking]
    accounts: dict[str, Account]
    part: Graph | None
    sweeps: int
    readings: dict[str, ReadingDescription] = field(default_factory=dict)

    def to_dict(self) -> JsonObject:
        """The result as JSON.

        >>> whyrank.export(papers, "tables", "parquet")
        >>> ranked = whyrank.spark_rank("tables", "olap", output="scores", damping=0)
        >>> ranked.to_dict()["queries"][0]["results"][0]["id"]
        'P1'
        """
        queries = []
        for query, ranking in self.rankings.items():
            account = self.accounts.get(query)
            explained = account and {
                "node": account.node,
                "score": account.score,
                "sources": [
                    {"id": id_, "type": kind, "name": name, "contribution": share}
                    for id_, kind, name, share in account.sources
                ],
                "remainder": account.remainder,
            }
            queries.append(
                {
                    "query": query,
                    **ranking.to_dict(),
                    "reading": self.readings.get(query),
                    "account": explained,
                }
            )
        return {"queries": queries, "sweeps": self.sweeps}
