"""Many searches at once."""

from collections.abc import Iterable, Iterator, Mapping, Sized
from itertools import zip_longest
from typing import Any

from whyrank import progress
from whyrank.analytics.search.base_set import Method
from whyrank.analytics.search.jobs import solved_in_order
from whyrank.analytics.search.plan import Plan, Searcher, as_list
from whyrank.analytics.search.result import SearchResult
from whyrank.analytics.search.seeds import Seeds
from whyrank.errors import UsageError, WhyrankError
from whyrank.graph.graph import Graph
from whyrank.graph.rates import RateChanges, Rates
from whyrank.graph.text.reading import Match
from whyrank.graph.text.syntax import Query

_MISSING: Any = object()


def search_many(
    graph: Graph,
    queries: Iterable[Query | None] | None = None,
    *,
    seeds: Iterable[Seeds | None] | None = None,
    k: int | None = 10,
    types: str | Iterable[str] | None = None,
    rates: Rates | RateChanges | None = None,
    method: Method = "auto",
    match: Match | None = None,
    damping: float | None = None,
    tolerance: float | None = None,
    diverse: bool = False,
    repulsion: float = 1.0,
    where: str | Iterable[str] | None = None,
    show: str | Iterable[str] | None = None,
) -> Iterator[SearchResult]:
    """Search a `graph` for each of the `queries`, several times faster than one by one.

    `seeds` has the seeds of each search, in place of the queries or beside them. `k`, `types`,
    `rates`, `method`, `match`, `damping`, `tolerance`, `diverse`, `repulsion`, `where` and `show`
    are those of `search`, and hold for all.

    Yields what `search` gives for each, in order. A query that `search` would refuse gives an empty
    result with the reason in its `notes`. The queries may be an endless iterator. A result keeps no
    score but those it lists, so its first explanation solves its query again.

    >>> for hits in whyrank.search_many(papers, ["olap", "modeling", "zebra"], k=1):
    ...     print(hits.ids, hits.notes)
    ['P1'] ()
    ['P6'] ()
    [] ("No node contains 'zebra'.",)
    """
    how = method, match, damping, tolerance, repulsion if diverse else None
    properties = as_list(where), as_list(show)
    searcher = Searcher(graph.with_rates(rates), k or 0, as_list(types), *how, *properties)
    if method == "global":
        raise UsageError("The method 'global' takes no queries. Use `search` for it.")
    if queries is None and seeds is None:
        raise UsageError("Give a list of queries, or a list with the seeds of each search.")
    if isinstance(queries, str | Mapping) or isinstance(seeds, str | Mapping):
        raise UsageError("Give a list with an item for each search. For one search, use `search`.")
    lists: list[object] = [queries, seeds]
    sizes = {len(given) for given in lists if isinstance(given, Sized)}
    if len(sizes) > 1:
        raise _unequal()
    plans = (_planned(searcher, *asked) for asked in _paired(queries, seeds))
    return _reported(results_of(searcher, plans), sizes.pop() if sizes else None)


def results_of(searcher: Searcher, plans: Iterable[Plan]) -> Iterator[SearchResult]:
    for plan, (best, sweeps) in solved_in_order(plans):
        yield searcher.result(plan, best, sweeps)


def _paired(
    queries: Iterable[Query | None] | None, seeds: Iterable[Seeds | None] | None
) -> Iterator[tuple[Query | None, Seeds | None]]:
    is_one = queries is None or seeds is None
    columns = [() if given is None else given for given in (queries, seeds)]
    for query, nodes in zip_longest(*columns, fillvalue=None if is_one else _MISSING):
        if query is _MISSING or nodes is _MISSING:
            raise _unequal()
        yield query, nodes


def _unequal() -> UsageError:
    return UsageError("The queries and the seeds differ in number. Give None where one has none.")


def _planned(searcher: Searcher, query: Query | None, seeds: Seeds | None) -> Plan:
    try:
        if not isinstance(query, str | Mapping | None):
            raise UsageError(f"A query is text, or words with weights, not {query!r}.")
        if not isinstance(seeds, Iterable | None):
            raise UsageError(f"Seeds are ids or names, perhaps with weights, not {seeds!r}.")
        return searcher.plan(query, seeds)
    except WhyrankError as error:
        return searcher.failed(query if isinstance(query, str) else None, error)


def _reported(results: Iterator[SearchResult], total: int | None) -> Iterator[SearchResult]:
    with progress.task("Searching", total) as advance:
        for result in results:
            advance(1)
            yield result
