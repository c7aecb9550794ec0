"""`whyrank diverse`."""

from typing import Annotated

from typer import Argument, Option

import whyrank
from whyrank.cli import options as o
from whyrank.cli.source import open_source


def diverse(
    nodes: Annotated[list[str], Argument(metavar="NODE", help="The query nodes.")],
    avoid: Annotated[
        list[str] | None, Option(metavar="NODE", help="Keep away from this node. Repeatable.")
    ] = None,
    types: o.Types = None,
    k: o.Count = 10,
    discount_hubs: o.DiscountHubs = None,
    graph: o.GraphName = None,
    files: o.Files = None,
    around: o.Around = None,
    hops: o.Hops = 2,
    fanout: o.Fanout = 1000,
    write: o.Write = None,
    as_json: o.Json = False,
    as_csv: o.Csv = False,
) -> None:
    """Find nodes that each stand for a different connection between the query nodes."""
    from whyrank.render.rankings import picks_with_paths

    with open_source(graph, files, around, hops, fanout, writes=write is not None) as source:
        picks = whyrank.diverse(
            source.graph, nodes, avoid=avoid or (), types=types, k=k, discount_hubs=discount_hubs
        )
        source.deliver(picks, picks_with_paths, write, as_json, as_csv)
