"""Exact betweenness against igraph, NetworKit and rustworkx, and link prediction on real graphs."""

import sys
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

import whyrank
from benchmarks import common
from whyrank.analytics.shared import topology


def peers(graph: whyrank.Graph, undirected: bool) -> dict[str, Callable[[], Any]]:
    """Each peer's graph is built here, outside its time. All use every core that they can."""
    import igraph
    import networkit
    import rustworkx

    arcs = topology.simple_matrix(graph, np.ones(graph.edge_count), undirected=undirected).tocoo()
    pairs = [
        p
        for p in zip(arcs.row.tolist(), arcs.col.tolist(), strict=True)
        if p[0] < p[1] or not undirected
    ]
    in_igraph = igraph.Graph(graph.node_count, pairs, directed=not undirected)
    in_networkit = networkit.Graph(graph.node_count, directed=not undirected)
    for pair in pairs:
        in_networkit.addEdge(*pair)
    in_rustworkx = rustworkx.PyGraph() if undirected else rustworkx.PyDiGraph()
    in_rustworkx.add_nodes_from(range(graph.node_count))
    in_rustworkx.add_edges_from_no_data(pairs)
    both_ways = 1 + undirected
    return {
        "igraph": in_igraph.betweenness,
        "NetworKit": lambda: (
            np.array(networkit.centrality.Betweenness(in_networkit).run().scores()) / both_ways
        ),
        "rustworkx": lambda: list(
            rustworkx.betweenness_centrality(in_rustworkx, normalized=False).values()
        ),
    }


def betweenness(undirected: bool) -> Iterator[list[object]]:
    graph = common.dblp()
    whyrank.centrality(graph, "betweenness", samples=20)  # Compiles the kernel.
    ours, ranked = common.timed(
        lambda: whyrank.centrality(graph, "betweenness", k=0, undirected=undirected)
    )
    scores = ranked.scores[np.argsort(ranked.positions)]
    yield ["whyrank", f"{ours:.1f} s", "1"]
    for name, run in peers(graph, undirected).items():
        seconds, theirs = common.timed(run)
        np.testing.assert_allclose(scores, theirs, rtol=1e-7, atol=1e-6)
        yield [name, f"{seconds:.1f} s", f"{seconds / ours:.1f}"]


def link_prediction() -> Iterator[list[object]]:
    tested = [
        whyrank.evaluate_links(common.genes(), "AFFECTS"),
        whyrank.evaluate_links(common.dblp(), "CITES"),
    ]
    by_method = [{row.method: row for row in evaluation.methods} for evaluation in tested]
    for method in by_method[0]:
        rows = [each[method] for each in by_method]
        yield [method, *(f"{value:.3f}" for row in rows for value in (row.mrr, row.hits))]


def main(parts: list[str]) -> None:
    if "links" in parts:
        header = ["Method", "Disease genes, MRR", "hits@10", "Citations, MRR", "hits@10"]
        common.print_table("Link prediction", header, link_prediction())
    for part in ("directed", "undirected"):
        if part in parts:
            rows = betweenness(part == "undirected")
            common.print_table(
                f"Exact betweenness on the DBLP core, {part}", ["", "Time", "Ratio"], rows
            )


if __name__ == "__main__":
    common.quiet()
    main(sys.argv[1:] or ["links", "directed", "undirected"])
