"""`whyrank.Retriever` beside neo4j_graphrag's own retrievers, on one Neo4j and one embedder."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import neo4j
import numpy as np
from neo4j_graphrag.embeddings.base import Embedder
from neo4j_graphrag.indexes import create_fulltext_index, create_vector_index
from neo4j_graphrag.retrievers import HybridRetriever, VectorRetriever
from neo4j_graphrag.types import RetrieverResultItem

import whyrank
from benchmarks import common
from benchmarks.judged import COLLECTIONS, Collection
from whyrank.analytics.evaluate.cases import Case
from whyrank.graph.arrays import Ints
from whyrank.render.cards import whole_text

HEADER = ("Collection", "Retriever", "Measure", "Value", "Top 8, ms", "÷ HybridRetriever")
# The weights of sentence-transformers/all-MiniLM-L6-v2 as ONNX, which needs no PyTorch.
MODEL = "Xenova/all-MiniLM-L6-v2"
_TOKENS, _TOP, _TIMED = 256, 8, 300

Retrieve = Callable[[str, int], list[str]]


class MiniLM(Embedder):
    """It remembers each text, so that the times leave the embedding out."""

    def __init__(self) -> None:
        from huggingface_hub import hf_hub_download
        from onnxruntime import InferenceSession
        from tokenizers import Tokenizer

        super().__init__()
        self._model = InferenceSession(hf_hub_download(MODEL, "onnx/model.onnx"))
        self._tokenizer = Tokenizer.from_file(hf_hub_download(MODEL, "tokenizer.json"))
        self._tokenizer.enable_truncation(_TOKENS)
        self._tokenizer.no_padding()
        self.known: dict[str, list[float]] = {}

    def embed_query(self, text: str) -> list[float]:
        if text not in self.known:
            ids = np.array([self._tokenizer.encode(text).ids])
            inputs = {"input_ids": ids, "attention_mask": ids * 0 + 1, "token_type_ids": ids * 0}
            mean = self._model.run(None, inputs)[0][0].mean(axis=0)
            self.known[text] = (mean / np.linalg.norm(mean)).tolist()
        return self.known[text]


@contextmanager
def stored(collection: Collection, embedder: MiniLM) -> Iterator[neo4j.Driver]:
    """The collection as the graph `texts`, with the indexes `vectors` and `words`."""
    graph, [label] = collection.read_graph(), collection.types
    nodes = np.flatnonzero(graph.of_types(label)).tolist()
    texts = {graph.nodes.ids[node]: whole_text(graph, node) for node in nodes}
    rows = [[id_, text, embedder.embed_query(text)] for id_, text in texts.items()]
    with common.fresh_server(), whyrank.connect() as db:
        db.load(*(common.JUDGED / collection.folder).glob("*.csv.gz"), graph="texts")
        driver = db._connection.driver
        driver.execute_query(
            "UNWIND $rows AS row MATCH (node:Graph_texts {id: row[0]}) SET node.whole = row[1] "
            "WITH node, row CALL db.create.setNodeVectorProperty(node, 'embedding', row[2])",
            rows=rows,
        )
        create_vector_index(driver, "vectors", label, "embedding", len(rows[0][2]), "cosine")
        create_fulltext_index(driver, "words", label, ["whole"])
        driver.execute_query("CALL db.awaitIndexes()")
        yield driver


def _retrievers(driver: neo4j.Driver, embedder: MiniLM, types: list[str]) -> dict[str, Retrieve]:
    def ours(retriever: Any, question: str, k: int) -> list[str]:
        return [item.metadata["id"] for item in retriever.search(question, top_k=k).items]

    def theirs(retriever: Any, question: str, k: int) -> list[str]:
        # Lucene would read a question's signs as syntax, and fail.
        words = re.sub(r"\W+", " ", question).lower()
        both = {"query_vector": embedder.embed_query(question), "top_k": k}
        found = retriever.search(words, **both) if retriever is hybrid else retriever.search(**both)
        return [item.content["id"] for item in found.items]

    fields: Any = {
        "return_properties": ["id", "whole"],
        "result_formatter": lambda record: RetrieverResultItem(content=record["node"]),
    }
    hybrid = HybridRetriever(driver, "vectors", "words", **fields)
    own = partial(whyrank.Retriever, driver, "texts", types=types)
    return {
        "HybridRetriever": partial(theirs, hybrid),
        "VectorRetriever": partial(theirs, VectorRetriever(driver, "vectors", **fields)),
        "whyrank, text alone": partial(ours, own()),
        "whyrank, with vectors": partial(ours, own(embedder=embedder, vector_index="vectors")),
    }


def value_of(collection: Collection, retrieve: Retrieve) -> float:
    def ranker(cases: list[Case], k: int) -> Iterator[Ints]:
        return (collection.read_graph().positions(retrieve(str(c.text), k)) for c in cases)

    return float(collection.values(ranker, collection.cases()).mean())


def table(embedder: MiniLM | None = None) -> Iterator[common.Row]:
    embedder = embedder or MiniLM()
    for name in ("two-hops", "topics"):
        collection = COLLECTIONS[name]
        with stored(collection, embedder) as driver:
            retrievers = _retrievers(driver, embedder, collection.types)
            values = [value_of(collection, retrieve) for retrieve in retrievers.values()]
            # They take turns, so that they share any noise. The first half warms Neo4j up.
            times = np.array([
                [common.timed(partial(one, str(case.text), _TOP))[0] for one in retrievers.values()]
                for case in collection.cases() * (2 * _TIMED // len(collection.cases()))
            ])[-_TIMED:]  # fmt: skip
        for title, value, own in zip(retrievers, values, times.T, strict=True):
            figures = 1000 * np.median(own), np.median(own / times[:, 0])
            yield [name, title, collection.measure, f"{value:.3f}", *figures]
