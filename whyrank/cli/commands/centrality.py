"""`whyrank centrality`."""

from typing import Annotated

from typer import Argument, Option

import whyrank
from whyrank.cli import options as o
from whyrank.cli.given_files import Files, reads_files
from whyrank.cli.source import open_source
from whyrank.render import terminal as views

_MEASURES = (
    "degree, indegree, outdegree, closeness, harmonic, graph, stress, betweenness, pagerank, hubs "
    "or authorities."
)


@reads_files()
def centrality(
    measure: Annotated[str, Argument(help=_MEASURES)],
    query: Annotated[
        list[str] | None, Argument(metavar="QUERY", help="Keywords, for HITS and PageRank.")
    ] = None,
    seed: o.Seeds = None,
    k: o.Count = 10,
    undirected: Annotated[bool, Option("--undirected", help="Cross edges either way.")] = False,
    reverse: Annotated[bool, Option("--reverse", help="Cross edges backward.")] = False,
    weighted: o.Weighted = False,
    length: Annotated[str | None, Option(metavar="PROPERTY", help="An edge's length.")] = None,
    weight: o.Weight = None,
    normalized: Annotated[bool, Option("--normalized", help="Divide by the pairs.")] = False,
    samples: Annotated[int | None, Option(help="Estimate from this many sources.")] = None,
    random_seed: o.RandomSeed = 0,
    damping: o.Damping = 0.85,
    graph: o.GraphName = None,
    files: Files | None = None,
    around: o.Around = None,
    hops: o.Hops = 2,
    fanout: o.Fanout = 1000,
    types: o.OnlyTypes = None,
    relationships: o.OnlyRelationships = None,
    write: o.Write = None,
    tiers: o.Tiers = False,
    as_json: o.Json = False,
    as_csv: o.Csv = False,
) -> None:
    """Rank nodes by how central they are."""

    with open_source(graph, files, around, hops, fanout, writes=write is not None) as source:
        ranked = whyrank.centrality(
            source.graph.select(types, relationships),
            measure,
            k=k,
            undirected=undirected,
            reverse=reverse,
            weighted=weighted,
            length=length,
            weight=weight,
            normalized=normalized,
            samples=samples,
            seed=random_seed,
            query=" ".join(query or ()),
            seeds=source.seeds(seed),
            damping=damping,
        )
        source.deliver(ranked, views.ranking_table, write, as_json, as_csv, tiers=tiers)
