"""A retriever for the library neo4j_graphrag: passages by authority flow, each with its reason."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Protocol, Unpack

import neo4j
import numpy as np

from whyrank.analytics.explain.reasons import reasons
from whyrank.analytics.search.base_set import NOBODY, Weighted, read, summed
from whyrank.analytics.search.plan import selected
from whyrank.analytics.search.result import SearchResult
from whyrank.analytics.search.search import answer
from whyrank.database.connect import connect
from whyrank.errors import NoMatchError, UsageError, WhyrankError, noted
from whyrank.graph.graph import Graph
from whyrank.graph.request import SearchOptions, SearchRequest, Seeds
from whyrank.queries.read.vectors import Neighbour
from whyrank.render.cards import asked_values, whole_text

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


# How many nodes the vector index adds. This and their `MEANING_SHARE` of the query were chosen on
# the two collections of the benchmark `retrieval`.
NEAREST = 40
# What `GraphRAG.search` asks with a `message_history`. The summary has up to 300 words.
_CONVERSATION = re.compile(r"\s*Message Summary:\n(.*)\n\nCurrent Query:\n(.*)", re.DOTALL)


class Embedder(Protocol):
    def embed_query(self, text: str) -> Sequence[float]: ...


class Retriever(Base):
    """A `neo4j_graphrag` retriever over a loaded or attached `graph`, on the user's own `driver`.

    The `options`, such as `types`, are those of `whyrank.search`, and `profile` that of
    `Database.graph`. With an `embedder` and the name of a `vector_index`, the nodes nearest in
    meaning join the text matches. `neo4j_database` names the database. Threads may share one.
    """

    VERIFY_NEO4J_VERSION = False

    def __init__(
        self,
        driver: neo4j.Driver,
        graph: str | None = None,
        *,
        embedder: Embedder | None = None,
        vector_index: str | None = None,
        profile: str | None = None,
        neo4j_database: str | None = None,
        **options: Unpack[SearchOptions],
    ) -> None:
        if not isinstance(driver, neo4j.Driver):
            raise UsageError(f"The driver is a {type(driver).__name__}, not a neo4j.Driver.")
        if embedder is not None and not vector_index:
            raise UsageError("An embedder needs the name of a `vector_index` to look in.")
        super().__init__(driver, neo4j_database)
        self._db, self._profile = connect(driver, database=neo4j_database), profile
        entry, opened = self._db.current(graph, profile)
        # A wrong type or condition is named now, and not at the first question.
        selected(opened, SearchRequest.of(**options))
        self._known, self._embedder, self._options = (entry, opened), embedder, options
        self._index = self._db.vector_index(vector_index) if vector_index else None

    def ranking(
        self,
        query_text: str,
        top_k: int = 5,
        *,
        seeds: Seeds | None = None,
        query_vector: Sequence[float] | None = None,
        **options: Unpack[SearchOptions],
    ) -> SearchResult:
        """The search behind the `top_k` items for a `query_text`, to pass to `whyrank.explain`.

        The `options` replace the retriever's own, and `seeds` join the query. A `query_vector`
        stands in for the embedder's.

        >>> hits = whyrank.Retriever(driver, "papers").ranking("olap")
        >>> whyrank.explain(hits, "P7").routes[0].words
        'cited by papers that match olap'
        """
        if "k" in self._options | options:
            raise UsageError("A retriever takes the number of results as `top_k`.")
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
        given: Any = {name: value for name, value in options.items() if value is not None}
        request = SearchRequest.of(query_text, seeds, **self._options | given | {"k": top_k})
        graph, nearest = self._graph_and_nearest(query_vector)
        sources = nearest, _matching(graph, summary)
        if shares := [each.times(1 / each.weights.sum()) for each in sources if len(each.nodes)]:
            nodes, weights = summed(shares)
            meaning = dict(zip(graph.nodes.ids.take(nodes), weights.tolist(), strict=True))
            request = replace(request, meaning=meaning)
        return answer(graph, request)

    def get_search_results(self, query_text: str, top_k: int = 5, **more: Any) -> "RawSearchResult":
        """The best `top_k` nodes for a `query_text`. It takes all the arguments of `ranking`."""
        try:
            hits = self.ranking(query_text, top_k, **more)
        except NoMatchError as error:
            return RawSearchResult(records=[], metadata=dict(noted(error.notices)))
        properties = [{"properties": each} for each in hits.shown] or [{}] * len(hits)
        rows = (
            {
                "content": _content(hits, at, reason.line),
                "metadata": hit._asdict() | {"why": reason.line} | shown,
            }
            for at, (hit, reason, shown) in enumerate(
                zip(hits, reasons(hits, hits.positions), properties, strict=True)
            )
        )
        records = [neo4j.Record(row) for row in rows]  # type: ignore[no-untyped-call]
        question = {"reading": hits.reading} if hits.base.question else {}
        return RawSearchResult(records=records, metadata={**noted(hits.notices), **question})

    def default_record_formatter(self, record: neo4j.Record) -> "RetrieverResultItem":
        return RetrieverResultItem(content=record["content"], metadata=record["metadata"])

    def _graph_and_nearest(self, vector: Sequence[float] | None) -> tuple[Graph, Weighted]:
        """One round trip finds the nearest nodes, and shows whether the graph has changed."""
        entry, graph = self._known
        if self._index is None or vector is None:
            _, graph = self._known = self._db.current(entry.name, self._profile)
            return graph, NOBODY
        nearest, now = self._index.nearest(entry, vector, NEAREST + 1)
        if (current := self._db.current(entry.name, self._profile, now=now))[0] is not entry:
            entry, graph = self._known = current
            nearest, _ = self._index.nearest(entry, vector, NEAREST + 1)
        return graph, _weighted(graph, nearest)


def _content(hits: SearchResult, at: int, reason: str) -> str:
    """A model is given only this, and a name alone would not say how it answers a question."""
    text = whole_text(hits.graph, int(hits.positions[at]))
    if not (question := hits.base.question):
        return text
    route = [f"One of the {hits.base.outline.choice.summary}: it {reason}."] * bool(question.steps)
    return "\n".join([text, *asked_values(hits, at), *route])


def _matching(graph: Graph, summary: str) -> Weighted:
    """It says what "she" or "it" stands for, so it cannot just be dropped."""
    with suppress(NoMatchError):
        if summary:
            return read(graph, SearchRequest.of(summary)).merged()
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
