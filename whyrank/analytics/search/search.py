"""Search by authority flow. A request goes one way: read, plan, solve, rank, describe."""

from whyrank.analytics.search.base_set import read
from whyrank.analytics.search.plan import plan, selected
from whyrank.analytics.search.proof import solve
from whyrank.analytics.search.rank import rank
from whyrank.analytics.search.result import SearchResult, describe
from whyrank.errors import UsageError
from whyrank.graph.graph import Graph
from whyrank.graph.rates import RateChanges, Rates
from whyrank.graph.request import Method, Names, SearchRequest, Seeds
from whyrank.graph.text.reading import Match
from whyrank.graph.text.syntax import Query


def search(
    graph: Graph,
    query: Query | None = None,
    *,
    seeds: Seeds | None = None,
    k: int | None = 10,
    offset: int = 0,
    types: Names = None,
    rates: Rates | RateChanges | None = None,
    method: Method = "auto",
    match: Match | None = None,
    damping: float | None = None,
    tolerance: float | None = None,
    start: SearchResult | None = None,
    diverse: bool = False,
    repulsion: float = 1.0,
    where: Names = None,
    show: Names = None,
    via: str | None = None,
    not_through: Names = None,
    hide_seeds: bool = False,
    among: Names = None,
    specificity: float | None = None,
    reading: int = 1,
    near: bool = False,
) -> SearchResult:
    """Rank the nodes of a `graph` by the authority that flows to them: r = d·A·r + (1 − d)·s.

    The base set s comes from `query` and from the `seeds`, by id or name, with optional weights. A
    query is words, a node's name, synonym or id, a list of those, or prose; `"a phrase"` and
    `-word` narrow it. It may also be words with weights. The result's `reading` gives its parts,
    and the other ways to read it, of which the option `reading` takes one by its number. With
    `near`, a word that no node holds stands for the nearest that one does.

    `match` is "all" for nodes near every part and seed, or "any" to add their scores. By default, a
    list asks for all, and seeds for any. The `damping` d is 0.85 for seeds, a question, one word
    or a subject, and otherwise less.

    The `method` "objectrank2" reads a query as plain keywords, weighted by BM25;
    "objectrank" weights matches equally and multiplies the keywords' scores; "global" starts from
    every node. `rates` replace or change the graph's own.

    Returns the best `k` nodes of the given `types`, leaving out those that score 0. With a `k` of 0
    or None, returns all of them. `offset` passes over so many of the best. `where` limits them
    further, as in "year >= 2015", and `show` names properties to list beside them.

    `via` is a SPARQL property path, such as "ACTED_IN/^DIRECTED": authority flows only along walks
    that fit it, and only their ends are listed. The nodes in `not_through` pass no authority on.
    `hide_seeds` leaves out the seeds and the nodes that the query names, and `among` all but these
    candidates. A `specificity` from 0 to 1 divides by a node's global authority to that power, and
    so discounts what is near everything. By default it is the profile's, or 0.

    The solver stops once it has proven those nodes, their order, and each score to within 1e-6 and
    0.1%. With a `tolerance`, the L1 error of all scores is at most that too. An earlier result as
    `start` saves work where the two searches are alike.

    With `diverse`, results are picked in turn by score(v) · Π (1 − s(w, v))^`repulsion`, where s is
    the probability of the best path to an earlier pick w. They keep their scores.

    >>> whyrank.search(papers, "olap", types="Paper", k=3)
    <SearchResult: 3 nodes>
    0.08446    Paper  Index Selection for OLAP
    0.08409    Paper  Data Cube
    0.0681     Paper  Range Queries in OLAP Data Cubes
    """
    request = SearchRequest.of(
        query, seeds, k=k, offset=offset, types=types, where=where, show=show, method=method,
        match=match, damping=damping, tolerance=tolerance, diverse=diverse, repulsion=repulsion,
        via=via, not_through=not_through, hide_seeds=hide_seeds, among=among,
        specificity=specificity, reading=reading, near=near,
    )  # fmt: skip
    return answer(graph.with_rates(rates), request, start)


def answer(graph: Graph, request: SearchRequest, start: SearchResult | None = None) -> SearchResult:
    if start is not None and start.graph.nodes is not graph.nodes:
        raise UsageError("A warm start must come from a search of the same Graph.")
    selection = selected(graph, request)
    planned = plan(request, read(graph, request), selection)
    [solved] = solve([planned], () if start is None else start.kept_estimates)
    return describe(planned, rank(planned, solved), solved.sweeps, solved.estimates)
