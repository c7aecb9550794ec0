"""How often the first answer to a question is right, and what reading it costs."""

import os
from collections.abc import Iterator, Mapping
from functools import partial
from unittest import mock

import numpy as np

import whyrank
from benchmarks import common
from benchmarks.common import Row, timed
from benchmarks.families import families
from benchmarks.judged import own_tables
from whyrank.loaders.labels import read_labels

HEADER = (
    "Questions", "`objectrank2`", "By stems", "With the model", "After `train`",
    "Time, in plain queries",
)  # fmt: skip
Labels = Mapping[str, list[str]]


def film_questions(folder: str) -> Labels:
    path = common.JUDGED / "film-questions" / folder
    queries, _ = read_labels(path / "queries.jsonl", path / "qrels.tsv")
    return {query.text: list(query.grades) for query in queries}


def table() -> Iterator[Row]:
    films = own_tables("film-questions")
    trained = _trained(films, film_questions("train"))
    for hops in 1, 2, 3:
        labels = film_questions(f"{hops}-hops")
        yield [f"MetaQA, {hops} {'step' if hops == 1 else 'steps'}", *_row(films, trained, labels)]
    graph, generated = families(1500, 1800)
    taught, asked = (dict(list(generated.items())[part]) for part in np.s_[:1500, 1500:])
    yield ["Families (generated), 2 or 3 steps", *_row(graph, _trained(graph, taught), asked)]


def _trained(graph: whyrank.Graph, labels: Labels) -> whyrank.Graph:
    seconds, training = timed(partial(whyrank.train, graph, labels))
    print(f"Trained on {len(labels):,} questions in {seconds:.0f} s.")
    return training.graph


def _row(graph: whyrank.Graph, trained: whyrank.Graph, labels: Labels) -> list[str]:
    with mock.patch.dict(os.environ, WHYRANK_MODEL="none"):
        by_stems = _hits(graph, labels)
    hits = (
        _hits(graph, labels, "objectrank2"),
        by_stems,
        _hits(graph, labels),
        _hits(trained, labels),
    )
    return [*(f"{each:.3f}" for each in hits), f"{_time_ratio(graph, labels):.1f}"]


def _hits(graph: whyrank.Graph, labels: Labels, method: str = "auto") -> float:
    results = whyrank.search_many(graph, list(labels), k=1, method=method)  # type: ignore[arg-type]
    pairs = zip(results, labels.values(), strict=True)
    return float(np.mean([bool(set(hits.ids) & set(right)) for hits, right in pairs]))


def _time_ratio(graph: whyrank.Graph, labels: Labels) -> float:
    """The median, against a search for just the name that each question starts from."""

    def seconds(text: str) -> float:
        return min(timed(partial(whyrank.search, graph, text))[0] for _ in range(3))

    read = (hits for hits in whyrank.search_many(graph, list(labels)) if hits.base.question)
    pairs = [(str(hits.request.text), hits.reading["parts"][0]["text"]) for hits in read]
    return float(np.median([seconds(question) / seconds(name) for question, name in pairs]))
