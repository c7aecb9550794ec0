"""The authority-flow paper's evaluation, with a simulated user in place of its surveys."""

from collections.abc import Iterator
from dataclasses import replace
from statistics import median
from typing import Any

import numpy as np

import whyrank
from benchmarks import common
from benchmarks.common import print_table, timed
from benchmarks.simulated_user import SimulatedUser, with_equal_rates
from whyrank.analytics.explain.feed import Feeds
from whyrank.analytics.feedback import rules
from whyrank.graph.arrays.indexing import largest

JUDGED = ["query", "object", "concurrency", "distributed", "views"]
UNSEEN = ["optimization", "semistructured", "logic", "storage", "clustering", "schema", "locking",
          "datalog"]  # fmt: skip
GENES_JUDGED = ["cancer", "kinase", "immune", "transport", "diabetes"]
GENES_UNSEEN = ["apoptosis", "mitochondrial", "ribosome", "insulin", "calcium", "repair", "synapse",
                "arthritis"]  # fmt: skip
COMPARED = ["olap", "xml", "mining", "query optimization", "data cube", "spatial index",
                 "view maintenance", "association rules"]  # fmt: skip
AUTHOR_MINDED = {
    "CITES": {"forward": 0.35, "backward": 0.1},
    "BY": {"forward": 0.5, "backward": 0.7},
    "CONTAINS": {"forward": 0.4, "backward": 0.05},
    "HAS_EDITION": {"forward": 0.2, "backward": 0.1},
}
INTERACTION_MINDED = {
    "FUNCTIONALLY_ASSOCIATED_TO": {"forward": 0.6},
    "AFFECTS": {"forward": 0.15, "backward": 0.9},
    "PARTICIPATES_IN": {"forward": 0.05, "backward": 0.2},
    "HAS_FUNCTION": {"forward": 0.1, "backward": 0.6},
    "IS_LOCATED_IN": {"forward": 0.0, "backward": 0.1},
}
NOISE_SEEDS = 5


def unseen_queries() -> Iterator[list[object]]:
    dblp, genes = common.dblp(), common.genes()
    equal = with_equal_rates(dblp, 0.25)
    careless = [SimulatedUser(dblp, wrong=0.1, seed=seed) for seed in range(NOISE_SEEDS)]
    gene_user = SimulatedUser(genes.with_rates(INTERACTION_MINDED), types="Gene")
    for name, users, start, judged, unseen in (
        ("DBLP, the published rates", [SimulatedUser(dblp)], equal, JUDGED, UNSEEN),
        ("DBLP, rates that favour authors", [SimulatedUser(dblp.with_rates(AUTHOR_MINDED))],
         equal, JUDGED, UNSEEN),
        ("Genes, rates that favour interactions", [gene_user], genes, GENES_JUDGED, GENES_UNSEEN),
        (f"DBLP, 10% wrong (mean of {NOISE_SEEDS} seeds)", careless, equal, JUDGED, UNSEEN),
    ):  # fmt: skip
        row: list[object] = [name, users[0].overlap(start, unseen)]
        for options in ({}, {"method": "structure"}):
            runs = [
                [u.overlap(g, unseen) for g in u.teach(start, judged, 3, **options)] for u in users
            ]
            row += [f"{np.mean(runs, axis=0)[at]:.3f}" for at in (0, 2)]
        yield row


def residual_precision(options: dict[str, Any], rounds: int = 4) -> list[float]:
    """Precision of the ten best results not seen before. The expert's top 50 are relevant."""
    user, curves = SimulatedUser(common.dblp(), depth=50), []
    for query in JUDGED + UNSEEN:
        hits = user.search(with_equal_rates(user.expert, 0.25), query, k=10)
        seen: list[str] = []
        curve = []
        for _ in range(rounds + 1):
            longer = whyrank.search(hits.graph, query, k=len(seen) + 10, method="objectrank2")
            fresh = [id_ for id_ in longer.ids if id_ not in seen][:10]
            marks = user.marks(query, fresh)
            seen += fresh
            curve.append(len(marks) / 10)
            if marks and len(curve) <= rounds:
                # The page is all that has been seen. The paper's rules take only the new marks.
                page = replace(hits, positions=hits.graph.positions(seen))
                marks = marks if options else user.marks(query, seen)
                hits = whyrank.feedback(page, marks, **options).after
        curves.append(curve)
    return list(np.mean(curves, axis=0))


def cosines(**options: Any) -> list[float]:
    expert = common.dblp()
    start, truth = with_equal_rates(expert, 0.25), expert.rates.as_array()
    graphs = [start, *SimulatedUser(expert).teach(start, JUDGED, 6, **options)]
    rates = np.array([graph.rates.as_array() for graph in graphs])
    return list(rates @ truth / np.linalg.norm(rates, axis=1) / np.linalg.norm(truth))


def objectrank_precision() -> Iterator[list[object]]:
    """The simulated judge wants the 20 papers most cited by those whose title has every word."""
    graph = common.dblp()
    cites = graph.edges.kinds() == [edge.type for edge in graph.schema.edges].index("CITES")
    for query in COMPARED:
        matches = np.ones(graph.node_count, bool)
        for word in query.split():
            matches &= whyrank.search(graph, word, method="objectrank2", damping=0).all_scores > 0
        cited = graph.edges.targets[cites & matches[graph.edges.sources]]
        citations = np.bincount(cited, minlength=graph.node_count).astype(float)
        relevant = np.isin(np.arange(graph.node_count), largest(citations, 20))
        methods: list[Any] = ["objectrank2", "objectrank"]
        found = [whyrank.search(graph, query, method=method, types="Paper") for method in methods]
        yield [query, *(int(relevant[hits.positions].sum()) for hits in found)]


def stages() -> Iterator[list[object]]:
    """Medians over the queries, each against a SciPy solve of the same query."""
    graph = with_equal_rates(common.dblp(), 0.25)
    matrix, measured = common.scipy_matrix(graph), []
    sweeps: dict[str, list[tuple[int, int]]] = {"structure": [], "content": []}
    for query in JUDGED:
        measured.append(_stage_times(graph, matrix, query))
        hits = whyrank.search(graph, query)
        for method in ("structure", "content"):
            options: dict[str, Any] = {"method": method}
            changed = whyrank.feedback(hits, hits.ids[:3], **options)
            cold = whyrank.search(changed.graph, changed.query)
            sweeps[method].append((changed.after.sweeps, cold.sweeps))
    for stage in measured[0]:
        seconds = median(times[stage] for times in measured)
        ratio = median(times[stage] / times["SciPy solve to 1e-6"] for times in measured)
        yield [stage, f"{1000 * seconds:.0f} ms", f"{ratio:.1f}"]
    for method in ("structure", "content"):
        warm, cold_ = np.median(sweeps[method], axis=0)
        yield [f"Sweeps after {method} feedback", f"{warm:.0f} warm, {cold_:.0f} cold", ""]


def _stage_times(graph: whyrank.Graph, matrix: Any, query: str) -> dict[str, float]:
    hits = whyrank.search(graph, query)
    base, target = hits.base.vector(graph.node_count), hits.positions[0]
    subgraph = Feeds(hits, target).subgraph(3)
    votes = rules.votes(hits, [target], 3)
    work = {
        "SciPy solve to 1e-6": lambda: common.scipy_solve(matrix, base),
        "Search": lambda: whyrank.search(graph, query),
        "Explaining subgraph": lambda: Feeds(hits, target).subgraph(3),
        "Its flows (Equation 10)": lambda: subgraph.reach(damped=False),
        "Structure rule": lambda: rules.adjusted_rates(graph.rates, votes, 0.5, "sum"),
        "Content rule": lambda: rules.expanded_query(hits, votes, 0.5, 0.5, 5, "sum"),
    }
    return {stage: min(timed(run)[0] for _ in range(2)) for stage, run in work.items()}


def main() -> None:
    print("The user is simulated throughout.")
    header = ["Hidden rates", "Start", "Gradient, 1", "Gradient, 3", "Structure, 1", "Structure, 3"]
    print_table("Top-10 overlap on unseen queries, by round", header, unseen_queries())

    precision = {
        "content": residual_precision({"method": "content", "expansion": 0.2}),
        "structure": residual_precision({"method": "structure"}),
        "both": residual_precision({"method": "both", "expansion": 0.2}),
        "gradient": residual_precision({}),
    }
    rows = ([name, *curve] for name, curve in precision.items())
    print_table("Residual precision", ["Method", "0", "1", "2", "3", "4"], rows)
    similarity = {
        f"structure, C_f = {factor}": cosines(method="structure", adjustment=factor)
        for factor in (0.1, 0.3, 0.5, 0.9)
    } | {"gradient": cosines()}
    rows = ([name, *curve] for name, curve in similarity.items())
    print_table("Cosine to the expert's rates", ["Method", *"0123456"], rows)
    panels = {"Precision on unseen results": precision, "Cosine to the expert's rates": similarity}
    common.plot("feedback", "rounds of feedback by a simulated user", panels)

    header = ["Query", "ObjectRank2", "ObjectRank"]
    print_table("Relevant papers in the top 10", header, objectrank_precision())
    print_table("Time per stage", ["Stage", "Median", "SciPy solves"], stages())


if __name__ == "__main__":
    common.quiet()
    main()
