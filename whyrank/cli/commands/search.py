"""`whyrank search` and `whyrank explain`."""

from typing import Annotated

from typer import Option

import whyrank
from whyrank.cli import options as o
from whyrank.cli import terminal
from whyrank.cli.source import open_source


def search(
    query: o.Query = None,
    seed: o.Seeds = None,
    types: o.Types = None,
    k: o.Count = 10,
    diverse: Annotated[bool, Option("--diverse", help="Leave out near-copies of results.")] = False,
    repulsion: o.Repulsion = 1.0,
    method: o.SearchMethod = "objectrank2",
    profile: o.Profile = None,
    rates: o.RatesFile = None,
    damping: o.Damping = 0.85,
    graph: o.GraphName = None,
    files: o.Files = None,
    around: o.Around = None,
    hops: o.Hops = 2,
    fanout: o.Fanout = 1000,
    write: o.Write = None,
    tiers: o.Tiers = False,
    as_json: o.Json = False,
    as_csv: o.Csv = False,
) -> None:
    """Rank nodes for keywords or seed nodes, by the authority that flows to them."""
    from whyrank.render.rankings import ranking_table

    writes = write is not None
    with open_source(
        graph, files, around, hops, fanout, rates=rates, profile=profile, writes=writes
    ) as source:
        hits = source.search(
            query,
            seed,
            k=k,
            types=types,
            method=method,
            damping=damping,
            diverse=diverse,
            repulsion=repulsion,
        )
        source.deliver(hits, ranking_table, write, as_json, as_csv, tiers=tiers)


def explain(
    node: Annotated[str, Option("--node", metavar="NODE", help="The node to explain.")],
    query: o.Query = None,
    seed: o.Seeds = None,
    versus: Annotated[
        str | None, Option(metavar="NODE", help="Compare with this node, route by route.")
    ] = None,
    radius: Annotated[int, Option(min=0, help="The longest path. 0 means no limit.")] = 3,
    types: Annotated[
        list[str] | None, Option("--type", metavar="TYPE", help="Count its rank within this type.")
    ] = None,
    k: o.Count = 5,
    damped: Annotated[
        bool, Option("--damped/--undamped", help="Undamped flows are the paper's Equation 10.")
    ] = True,
    method: o.SearchMethod = "objectrank2",
    profile: o.Profile = None,
    rates: o.RatesFile = None,
    damping: o.Damping = 0.85,
    graph: o.GraphName = None,
    files: o.Files = None,
    around: o.Around = None,
    hops: o.Hops = 2,
    fanout: o.Fanout = 1000,
    output: o.Picture = None,
    write: o.WriteEdges = None,
    as_json: o.Json = False,
    as_csv: o.Csv = False,
) -> None:
    """Say exactly why a node has its score in a search."""
    from whyrank.render.explanations import explanation_text
    from whyrank.render.pictures.draw import check_suffix

    check_suffix(output)
    with open_source(
        graph, files, around, hops, fanout, rates=rates, profile=profile, writes=write is not None
    ) as source:
        hits = source.search(query, seed, types=types, method=method, damping=damping)
        why = whyrank.explain(hits, node, versus=versus, radius=radius or None, k=k, damped=damped)
        terminal.emit(
            as_json=as_json,
            as_csv=as_csv,
            data=lambda: why.to_dict() if k else why.to_dict(edges=0),
            rows=lambda: (
                ("id", "type", "name", "contribution"),
                [*why.sources, ("", "", "remainder", why.remainder)],
            ),
            view=lambda: explanation_text(why),
        )
        terminal.notes(hits.notes)
        if output:
            whyrank.draw(why, output)
            terminal.say(f"Drew {output}.")
        source.write_edges(why, write)
