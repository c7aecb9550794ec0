"""The nodes that a user's own vector index puts nearest to a vector."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from whyrank.errors import UsageError, listed
from whyrank.queries.catalog.entry import Entry
from whyrank.queries.connection import Connection, Statement
from whyrank.queries.read.bookmarks import Bookmark, Bookmarks

_SEARCH = (
    "MATCH (node) SEARCH node IN (VECTOR INDEX @label(index) FOR $vector LIMIT $count) "
    "SCORE AS score"
)
# Cypher 25 deprecates this, and Cypher 5 has nothing else.
_PROCEDURE = "CALL db.index.vector.queryNodes($index, $count, $vector) YIELD node, score"


class Neighbour(NamedTuple):
    """A node goes by its `id`, or if that is missing or another's, by its `element_id`."""

    id: str | None
    element_id: str
    similarity: float


class VectorIndex:
    def __init__(self, connection: Connection, bookmarks: Bookmarks, name: str) -> None:
        self._bookmarks, self.name = bookmarks, name
        rows = connection.run(
            "SHOW VECTOR INDEXES YIELD name, entityType, options WHERE entityType = 'NODE' "
            "RETURN name, options.indexConfig.`vector.dimensions` AS dimensions"
        )
        dimensions = {row["name"]: row["dimensions"] for row in rows}
        if name not in dimensions:
            others = f"It has: {listed(sorted(dimensions))}." if dimensions else "It has none."
            raise UsageError(f"The database has no vector index {name!r} on nodes. {others}")
        self.dimensions: int | None = dimensions[name]
        # The database's default language decides, so the server's version would not tell.
        trial = Entry("any").rendered(f"{_SEARCH} RETURN node", {"index": name})
        self._finding = _SEARCH if connection.understands(trial) else _PROCEDURE

    def nearest(
        self, entry: Entry, vector: Sequence[float], count: int
    ) -> tuple[list[Neighbour], Bookmark]:
        """Those of the graph, the nearest first, and the database's bookmark as it answered."""
        if self.dimensions and len(vector) != self.dimensions:
            raise UsageError(
                f"The query's embedding has {len(vector)} dimensions, but the vector index "
                f"{self.name!r} has {self.dimensions}. Use the embedder that filled the index."
            )
        numbers = list(map(float, vector))
        if not all(map(math.isfinite, numbers)):
            raise UsageError("The query's embedding holds NaN or infinity.")
        if not any(numbers):  # It has no direction, so nothing is near it.
            return [], self._bookmarks.now()
        text = entry.rendered(
            f"RETURN id, COLLECT {{ {self._finding} WITH node, score WHERE node:@graph "
            "RETURN [@id(node), elementId(node), score] ORDER BY score DESC } AS found",
            {"index": self.name},
        )
        read = Statement(text, {"index": self.name, "count": count, "vector": numbers})
        bookmark, row = self._bookmarks.with_row(read)
        return [Neighbour(*each) for each in row["found"]], bookmark
