"""`whyrank links`."""

from typing import Annotated

from typer import Argument, Option

import whyrank
from whyrank.cli import options as o
from whyrank.cli import terminal
from whyrank.cli.given_files import Files, reads_files
from whyrank.cli.source import open_source
from whyrank.errors import UsageError
from whyrank.render import terminal as views

_METHODS = (
    "classifier (the default), common-neighbours, jaccard, adamic-adar, resource-allocation, "
    "paths, flow, text, factorization or degree."
)


@reads_files()
def links(
    edge: Annotated[
        str | None, Argument(help="A relationship type, or Source.TYPE.Target, to predict.")
    ] = None,
    node: Annotated[str | None, Option("--node", metavar="NODE", help="Only its edges.")] = None,
    k: o.Count = 10,
    method: Annotated[str | None, Option(help=_METHODS)] = None,
    evaluate: Annotated[
        bool, Option("--evaluate", help="Compare all methods on held-out edges.")
    ] = False,
    random_seed: o.RandomSeed = 0,
    graph: o.GraphName = None,
    files: Files | None = None,
    around: o.Around = None,
    hops: o.Hops = 2,
    fanout: o.Fanout = 1000,
    types: o.OnlyTypes = None,
    relationships: o.OnlyRelationships = None,
    write: o.WriteEdges = None,
    as_json: o.Json = False,
    as_csv: o.Csv = False,
) -> None:
    """Predict missing edges, each with its evidence."""

    if evaluate and (node or write):
        raise UsageError("--evaluate tests held-out edges, so it takes no --node or --write.")
    with open_source(graph, files, around, hops, fanout, writes=write is not None) as source:
        chosen = source.graph.select(types, relationships)
        if evaluate:
            tested = whyrank.evaluate_links(chosen, edge, k=k, seed=random_seed)
            return terminal.emit(
                as_json=as_json,
                as_csv=as_csv,
                data=tested.to_dict,
                rows=lambda: (("method", "auc", "hits"), tested.methods),
                view=lambda: views.evaluation_table(tested),
            )
        found = whyrank.links(chosen, edge, node=node, k=k, method=method, seed=random_seed)
        header = ("source", "target", "type", "score")
        source.deliver(found, views.links_table, None, as_json, as_csv, header=header)
        return source.write_edges(found, write)
