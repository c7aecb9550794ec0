"""Fits the rates and the tuning to labelled queries, and tests that on queries held out."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Unpack

import numpy as np

from whyrank import progress
from whyrank.analytics.evaluate.cases import Case, Cases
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
from whyrank.analytics.train.fitting import STEPS, Fitter, Parameters, space_for
from whyrank.analytics.train.result import Training
from whyrank.errors import Notice
from whyrank.graph.arrays import Floats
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

    def values(under: Graph, some: Sequence[Case]) -> Floats:
        rankings = searched(under, request, some, use)
        return measured(graph, some, rankings, chosen, advance)[0]

    with progress.task("Training", len(cases) * (3 + FOLDS * (STEPS - 1))) as advance:
        before, trained = values(unmarked, cases), graph
        after = before.copy()
        if len(cases) < LEAST_QUERIES:
            notices.append(
                Notice(
                    "few_queries",
                    f"Training needs {LEAST_QUERIES} labelled queries or more, to hold some out. "
                    f"There are {len(cases)}.",
                )
            )
        else:
            parameters = Parameters(unmarked, space_for(unmarked, request, use, cases))
            fitter = Fitter(request, parameters, use, advance)
            at_start = fitter.modelled(cases, parameters.start)
            folds = np.random.default_rng(seed).permutation(len(cases)) % FOLDS
            for fold in range(FOLDS):
                held_out, rest = np.flatnonzero(folds == fold), np.flatnonzero(folds != fold)
                point = fitter.fitted([cases[at] for at in rest], [at_start[at] for at in rest])
                after[held_out] = values(parameters.graph_at(point), [cases[at] for at in held_out])
            if _is_gain((after - before)[:, 0]):
                point = fitter.fitted(cases, at_start)
                trained = Parameters(graph, parameters.space).graph_at(point)
    settings = settings_of(graph, request, use) | {"seed": seed}
    names = [measure.name for measure in chosen]
    return Training(graph, trained, cases, names, (before, after), settings, tuple(notices))


def _is_gain(differences: Floats) -> bool:
    return bool(differences.mean() > differences.std(ddof=1) / np.sqrt(len(differences)))
