"""A retriever for the library neo4j_graphrag: passages by authority flow, each with its reason."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any, Protocol

import neo4j
import numpy as np

from whyrank.analytics.explain.reasons import reasons
from whyrank.analytics.search.base_set import (
    NOBODY,
    BaseSet,
    CloseInMeaning,
    Weighted,
    base_set,
    summed,
)
from whyrank.analytics.search.plan import Searcher, as_list
from whyrank.analytics.search.result import SearchResult
from whyrank.analytics.search.search import search
from whyrank.database.connect import connect
from whyrank.errors import NoMatchError, UsageError, WhyrankError
from whyrank.graph.graph import Graph
from whyrank.graph.text.syntax import encodable
from whyrank.queries.read.vectors import Neighbour
from whyrank.render.cards import whole_text

try:
    from neo4j_graphrag.retrievers.base import Retriever as Base
    from neo4j_graphrag.types import RawSearchResult, RetrieverResultItem
except ImportError:  # So that `from whyrank import *` works without the extra.
    if not TYPE_CHECKING:

        class Base:
            def __init__(self, *_: object) -> None:
                raise WhyrankError(
                    "This needs neo4j-graphrag. Install it with: pip install 'whyrank[graphrag]'"
                )


# How many nodes the vector index adds, and the part of the query that they and a summary get.
NEAREST, MEANING_SHARE = 40, 0.2
# What `GraphRAG.search` asks with a `message_history`. The summary has up to 300 words.
_CONVERSATION = re.compile(r"\s*Message Summary:\n(.*)\n\nCurrent Query:\n(.*)", re.DOTALL)


class Embedder(Protocol):
    def embed_query(self, text: str) -> Sequence[float]: ...


class Retriever(Base):
    """A `neo4j_graphrag` retriever over a loaded or attached `graph`, on the user's own `driver`.

    `types`, `where` and `diverse` are those of `whyrank.search`, and `profile` that of
    `Database.graph`. With an `embedder` and the name of a `vector_index`, the nodes nearest in
    meaning join the text matches. `neo4j_database` names the database. Threads may share one.
    """

    VERIFY_NEO4J_VERSION = False

    def __init__(
        self,
        driver: neo4j.Driver,
        graph: str | None = None,
        *,
        types: str | Iterable[str] | None = None,
        where: str | Iterable[str] | None = None,
        diverse: bool = False,
        embedder: Embedder | None = None,
        vector_index: str | None = None,
        profile: str | None = None,
        neo4j_database: str | None = None,
    ) -> None:
        if not isinstance(driver, neo4j.Driver):
            raise UsageError(f"The driver is a {type(driver).__name__}, not a neo4j.Driver.")
        if embedder is not None and not vector_index:
            raise UsageError("An embedder needs the name of a `vector_index` to look in.")
        super().__init__(driver, neo4j_database)
        self._db, self._profile = connect(driver, database=neo4j_database), profile
        self._types, self._where, self._diverse = as_list(types), as_list(where), diverse
        entry, opened = self._db.current(graph, profile)
        # A wrong type or condition is named now, and not at the first question.
        Searcher(opened, 1, self._types, "auto", None, where=self._where)
        self._known, self._embedder = (entry, opened), embedder
        self._index = self._db.vector_index(vector_index) if vector_index else None

    def ranking(
        self,
        query_text: str,
        top_k: int = 5,
        *,
        types: str | Iterable[str] | None = None,
        where: str | Iterable[str] | None = None,
        diverse: bool | None = None,
        query_vector: Sequence[float] | None = None,
    ) -> SearchResult:
        """The search behind the `top_k` items for a `query_text`, to pass to `whyrank.explain`.

        `types`, `where` and `diverse` replace the retriever's own. A `query_vector` stands in for
        the embedder's.

        >>> hits = whyrank.Retriever(driver, "papers").ranking("olap")
        >>> whyrank.explain(hits, "P7").routes[0].words
        'cited by papers that match olap'
        """
        if top_k < 1:
            raise UsageError(f"top_k is {top_k}; it must be at least 1.")
        summary = ""
        if conversation := _CONVERSATION.fullmatch(query_text):
            summary, query_text = map(str.strip, conversation.groups())
        if not query_text.strip():
            raise NoMatchError("The question is empty.")
        if query_vector is None and self._embedder is not None:
            query_vector = self._embedder.embed_query(query_text)
        if (query_vector is None) != (self._index is None):
            raise UsageError("A `vector_index` goes with an `embedder` or a `query_vector`.")
        graph, nearest, text = self._graph_and_nearest(query_text, query_vector)
        sources = nearest, _matching(graph, summary)
        shares = [each.times(1 / each.weights.sum()) for each in sources if len(each.nodes)]
        return search(
            graph,
            query_text,
            seeds=CloseInMeaning(graph, summed(shares), MEANING_SHARE, text) if shares else None,
            k=top_k,
            types=self._types if types is None else types,
            where=self._where if where is None else where,
            diverse=self._diverse if diverse is None else diverse,
        )

    def get_search_results(self, query_text: str, top_k: int = 5, **more: Any) -> "RawSearchResult":
        """The best `top_k` nodes for a `query_text`. It takes all the arguments of `ranking`."""
        try:
            hits = self.ranking(query_text, top_k, **more)
        except NoMatchError as error:
            return RawSearchResult(records=[], metadata={"notes": [str(error)]})
        rows = (
            {
                "content": whole_text(hits.graph, position),
                "metadata": hit._asdict() | {"why": reason.line},
            }
            for hit, position, reason in zip(
                hits, hits.positions.tolist(), reasons(hits, hits.positions), strict=True
            )
        )
        records = [neo4j.Record(row) for row in rows]  # type: ignore[no-untyped-call]
        return RawSearchResult(records=records, metadata={"notes": list(hits.notes)})

    def default_record_formatter(self, record: neo4j.Record) -> "RetrieverResultItem":
        return RetrieverResultItem(content=record["content"], metadata=record["metadata"])

    def _graph_and_nearest(
        self, question: str, vector: Sequence[float] | None
    ) -> tuple[Graph, Weighted, BaseSet | None]:
        """One round trip finds the nearest nodes, and shows whether the graph has changed."""
        (entry, graph), texts = self._known, list[BaseSet]()
        if self._index is None or vector is None:
            _, graph = self._known = self._db.current(entry.name, self._profile)
            return graph, NOBODY, None

        def read_question() -> None:
            with suppress(WhyrankError):  # The search meets it again.
                texts.append(base_set(graph, encodable(question), None, "auto"))

        nearest, now = self._index.nearest(entry, vector, NEAREST + 1, read_question)
        if (current := self._db.current(entry.name, self._profile, now=now))[0] is not entry:
            entry, graph = self._known = current
            texts.clear()
            nearest, _ = self._index.nearest(entry, vector, NEAREST + 1, read_question)
        return graph, _weighted(graph, nearest), texts[0] if texts else None


def _matching(graph: Graph, summary: str) -> Weighted:
    """It says what "she" or "it" stands for, so it cannot just be dropped."""
    with suppress(NoMatchError):
        if summary:
            return base_set(graph, encodable(summary), None, "auto").merged()
    return NOBODY


def _weighted(graph: Graph, nearest: list[Neighbour]) -> Weighted:
    """Each by its lead over the last, which suits any model's scale.

    A node that is newer than the graph's snapshot is left out.
    """
    leads = [each.similarity - nearest[-1].similarity for each in nearest]
    tried = [each.element_id for each in nearest] + [each.id or "" for each in nearest]
    by_element, by_id = graph.nodes.ids.find_each(tried).reshape(2, len(nearest)).tolist()
    found = zip(by_element, by_id, leads if any(leads) else [1.0] * len(leads), strict=True)
    weights = {other if node < 0 else node: lead for node, other, lead in found if lead > 0}
    nodes = sorted(weights.keys() - {-1})
    return Weighted(np.array(nodes, np.int32), np.array([weights[node] for node in nodes]))
