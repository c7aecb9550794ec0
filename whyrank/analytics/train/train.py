"""Fits the rates, the tuning and the lexicon to labelled queries, and tests on some held out.

Training learns whatever the labels favour. Where every right diagnosis is one of OMIM's diseases,
its whole gain is in putting those above Orphanet's. So the result says in words what has changed.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Unpack

import numpy as np

from whyrank import progress
from whyrank.analytics.evaluate.cases import Cases
from whyrank.analytics.evaluate.evaluate import (
    Labels,
    Path,
    Use,
    depth_for,
    labelled_cases,
    measured,
    measures_named,
    searched,
    settings_of,
    shared_request,
)
from whyrank.analytics.evaluate.measures import Measure
from whyrank.analytics.search.asking import question_in
from whyrank.analytics.train import words
from whyrank.analytics.train.fitting import STEPS, Fitter, Parameters, space_for
from whyrank.analytics.train.result import Training
from whyrank.errors import Notice
from whyrank.graph.arrays import Floats, Ints
from whyrank.graph.graph import Graph
from whyrank.graph.request import SearchOptions, SearchRequest

FOLDS, LEAST_QUERIES = 3, 6
TRAINING_MEASURES = ("nDCG@10", "MRR@100", "recall@100")


def train(
    graph: Graph,
    labels: Labels | tuple[Path, Path] | Path,
    qrels: Path | None = None,
    *,
    use: Use = "text",
    measures: str | Iterable[str] = TRAINING_MEASURES,
    seed: int = 0,
    encoding: str | None = None,
    keep_edges: bool | None = None,
    **options: Unpack[SearchOptions],
) -> Training:
    """Fit the rates of a `graph` to `labels`, and the damping, sharpness, boost and specificity.

    From questions such as "who wrote Heat", it learns instead which words call for which steps.

    `labels`, `qrels`, `use`, `measures`, `encoding`, `keep_edges` and other `options` are those of
    `evaluate`. The queries are dealt into three folds, by `seed`, and each is measured under what
    the other two taught.
    If the first measure gains more than its standard error, the result's `graph` has what all the
    queries teach. Otherwise it is the graph as given. Nothing is stored until
    `Database.save_training`.

    >>> training = whyrank.train(papers, {"olap": ["Data Cube"]}, types="Paper")
    >>> training.is_better, training.notes
    (False, ('Training needs 6 labelled queries or more, to hold some out. There are 1.',))
    """
    request, chosen = shared_request(options, "damping", "specificity"), measures_named(measures)
    found = labelled_cases(graph, labels, qrels, request, use, encoding, keep_edges)
    return trained_on(graph, found, request, use, chosen, seed)


def trained_on(
    graph: Graph, found: Cases, request: SearchRequest, use: Use, chosen: list[Measure], seed: int
) -> Training:
    cases, notices = found.cases, found.notices
    # Marks would hand a query its answers.
    unmarked = found.to_search(graph).with_profile(replace(graph.profile, judgements=()))
    request = replace(request, k=depth_for(cases, chosen))

    def values(under: Graph, some: Ints) -> Floats:
        own = [cases[at] for at in some]
        return measured(graph, own, searched(under, request, own, use), chosen, advance)[0]

    def gains(some: Ints, fitted: Callable[[Ints], Graph]) -> bool:
        """Measures each of these cases under what the other folds teach."""
        folds = np.random.default_rng(seed).permutation(len(some)) % FOLDS
        for fold in range(FOLDS):
            after[some[folds == fold]] = values(fitted(some[folds != fold]), some[folds == fold])
        return _is_gain((after - before)[some, 0])

    def with_words(some: Ints, under: Graph = unmarked) -> Graph:
        lexicon = words.learned(unmarked, [lessons[at] for at in some], seed)
        return under.with_profile(replace(under.profile, lexicon=lexicon))

    def point(some: Ints) -> Floats:
        return fitter.fitted([cases[at] for at in some], [at_start[at] for at in some])

    with progress.task("Training", len(cases) * (3 + FOLDS * (STEPS - 1))) as advance:
        before, trained = values(unmarked, rest := np.arange(len(cases))), graph
        after = before.copy()
        lessons = {
            at: lesson
            for at, case in enumerate(cases)
            if not (request.via or case.starts_at_seeds(use))
            and (lesson := words.lesson_of(unmarked, case))
        }
        if len(asked := np.array(list(lessons), np.int64)) >= LEAST_QUERIES:
            trained = with_words(asked, graph) if gains(asked, with_words) else graph
            # The rates hardly bear on a question, whose route says where authority goes.
            rest = np.setdiff1d(
                rest, [at for at in asked if question_in(trained, request.asking(cases[at].text))]
            )
        if len(rest) >= LEAST_QUERIES:
            others = [cases[at] for at in rest]
            parameters = Parameters(unmarked, space_for(unmarked, request, use, others))
            fitter = Fitter(request, parameters, use, advance)
            at_start = dict(zip(rest, fitter.modelled(others, parameters.start), strict=True))
            if gains(rest, lambda some: parameters.graph_at(point(some))):
                trained = Parameters(trained, parameters.space).graph_at(point(rest))
            elif trained is not graph:
                after[rest] = before[rest]
    if len(cases) < LEAST_QUERIES:
        said = f"Training needs {LEAST_QUERIES} labelled queries or more, to hold some out."
        notices.append(Notice("few_queries", f"{said} There are {len(cases)}."))
    settings = settings_of(graph, request, use) | {"seed": seed}
    names = [measure.name for measure in chosen]
    return Training(graph, trained, cases, names, (before, after), settings, tuple(notices))


def _is_gain(differences: Floats) -> bool:
    return bool(differences.mean() > differences.std(ddof=1) / np.sqrt(len(differences)))
