"""Runs labelled queries through several methods, and measures each ranking."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Literal

import numpy as np

from whyrank import progress
from whyrank.analytics.evaluate.cases import Case, Cases, counted, fitted
from whyrank.analytics.evaluate.measures import USUAL_MEASURES, Measure
from whyrank.analytics.evaluate.result import Evaluation
from whyrank.analytics.search.base_set import Method, check_method
from whyrank.analytics.search.many import results_of
from whyrank.analytics.search.plan import Plan, Searcher, as_list
from whyrank.analytics.search.search import search
from whyrank.errors import NoMatchError, UsageError
from whyrank.graph.arrays import Floats, Ints
from whyrank.graph.graph import Graph
from whyrank.graph.labels import LabelledQuery
from whyrank.graph.profile import Profile
from whyrank.graph.settings import Settings
from whyrank.graph.text.reading import Match
from whyrank.loaders.labels import read_labels

Path = str | os.PathLike[str]
Labels = Mapping[str, str | Iterable[str] | Mapping[str, float]]
Use = Literal["text", "seeds"]


def evaluate(
    graph: Graph,
    labels: Labels | tuple[Path, Path] | Path,
    qrels: Path | None = None,
    *,
    types: str | Iterable[str] | None = None,
    methods: Method | Iterable[Method] = "auto",
    match: Match | None = None,
    use: Use = "text",
    measures: str | Iterable[str] = USUAL_MEASURES,
) -> Evaluation:
    """Measure how well searches of a `graph` find the nodes that are known to be right.

    `labels` gives each query's relevant nodes, as a list or with their grades. Or it is the path of
    a file of queries, and `qrels` that of their labels, in BEIR's or TREC's formats. A query in a
    file may have seeds, which never count as its results. Where it has both, `use` chooses.

    Each of the `methods` is set beside BM25 alone ("text") and the global ranking. `types` and
    `match` are those of `search`; only "auto" takes `match`. `measures` are nDCG, MAP, MRR, hit,
    recall, P (precision) and all (every relevant node is found), up to a rank as in "nDCG@10", or
    else to 1,000. A query that matches nothing scores 0.

    >>> whyrank.evaluate(papers, {"olap": ["Data Cube"]}, measures="MRR")
    <Evaluation: 1 queries>
    auto          MRR 0.500
    text          MRR 0.000
    global        MRR 1.000
    """
    types, names = as_list(types), list(dict.fromkeys(as_list(methods)))
    chosen = measures_named(measures)
    if not names:
        raise UsageError("Give at least one method.")
    for name in names:
        check_method(name, match if name == "auto" else None)
    found = labelled_cases(graph, labels, qrels, types, use)

    cases, notes, most = found.cases, found.notes, depth_for(found.cases, chosen)
    rankings: dict[str, Iterable[Ints]] = {
        name: searched(
            Searcher(graph, most, types, name, match if name == "auto" else None), cases, use
        )
        for name in names
        if name != "global"
    }
    if all(case.text for case in cases):
        by_text = Searcher(graph.with_profile(Profile()), most, types, "objectrank2", None, 0)
        rankings["text"] = searched(by_text, cases, "text")
    rankings["global"] = [search(graph, method="global", types=types, k=most).positions] * len(
        cases
    )

    values, unanswered = dict[str, Floats](), []
    with progress.task("Searching", len(cases) * len(rankings)) as advance:
        for title, ranked in rankings.items():
            values[title], empty = measured(graph, cases, ranked, chosen, advance)
            unanswered.append(empty)
    if unanswered[0]:
        notes.append(counted("Queries with no results, which score 0", unanswered[0]))
    settings: Settings = {
        "types": types,
        "match": match,
        "use": use,
        "rates": graph.rates.to_list(),
        "profile": graph.profile.name,
    }
    baseline, titles = "text" if "text" in values else "global", [m.name for m in chosen]
    return Evaluation(
        found.cases, titles, values, baseline, found.unknown_labels, settings, tuple(notes)
    )


def measures_named(names: str | Iterable[str]) -> list[Measure]:
    if not (chosen := {m.name: m for m in map(Measure.named, as_list(names))}):
        raise UsageError("Give at least one measure.")
    return list(chosen.values())


def labelled_cases(
    graph: Graph,
    labels: Labels | tuple[Path, Path] | Path,
    qrels: Path | None,
    types: list[str],
    use: Use,
) -> Cases:
    if use not in ("text", "seeds"):
        raise UsageError(f"A query can use its 'text' or its 'seeds', not {use!r}.")
    queries, notes = _queries(labels, qrels)
    found = fitted(graph, queries, graph.of_types(types))
    found.notes += notes
    return found


def depth_for(cases: Sequence[Case], measures: Sequence[Measure]) -> int:
    """How many results to ask for. A query's seeds do not count."""
    return max(m.cut_off for m in measures) + max(len(case.seeds) for case in cases)


def measured(
    graph: Graph,
    cases: Sequence[Case],
    rankings: Iterable[Ints],
    measures: Sequence[Measure],
    advance: progress.Advance = lambda _: None,
) -> tuple[Floats, list[str]]:
    """A row for each case and a column for each measure, and the cases that had no results."""
    rows, unanswered = [], []
    for case, ranking in zip(cases, rankings, strict=True):
        if not len(ranking := ranking[~np.isin(ranking, graph.positions(case.seeds))]):
            unanswered.append(case.id)
        grades = case.grades_of(ranking)
        rows.append([measure.of(grades, case.relevant) for measure in measures])
        advance(1)
    return np.array(rows), unanswered


def searched(searcher: Searcher, cases: Iterable[Case], use: Use) -> Iterator[Ints]:
    """The positions of each case's results."""
    plans = (plan_of(searcher, case, use) for case in cases)
    return (result.positions for result in results_of(searcher, plans))


def plan_of(searcher: Searcher, case: Case, use: Use) -> Plan:
    by_seeds = case.seeds and (use == "seeds" or not case.text)
    query, seeds = (None, case.seeds) if by_seeds else (case.text, None)
    if not (query or seeds):
        return searcher.failed(query, NoMatchError("None of the seeds is a node."))
    try:
        return searcher.plan(query, seeds)
    except NoMatchError as error:
        return searcher.failed(query, error)
    except UsageError as error:
        raise UsageError(f"Query {case.id}: {error}") from None


def _queries(
    labels: Labels | tuple[Path, Path] | Path, qrels: Path | None
) -> tuple[list[LabelledQuery], list[str]]:
    if isinstance(labels, Mapping) and qrels is None:
        return [LabelledQuery(text, text, {}, _grades(n)) for text, n in labels.items()], []
    paths = [*labels] if isinstance(labels, tuple | list) else [labels]
    paths += [] if qrels is None else [qrels]
    if len(paths) != 2 or not all(isinstance(path, str | os.PathLike) for path in paths):
        raise UsageError("Give the relevant nodes by query, or the paths of queries and qrels.")
    queries, absent = read_labels(*paths)
    what = "Labelled queries that the file of queries lacks"
    return queries, [counted(what, absent)] if absent else []


def _grades(nodes: str | Iterable[str] | Mapping[str, float]) -> dict[str, float]:
    if isinstance(nodes, Mapping):
        return {str(node): float(grade) for node, grade in nodes.items()}
    return dict.fromkeys(map(str, as_list(nodes)), 1.0)
