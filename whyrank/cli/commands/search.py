"""`whyrank search` and `whyrank explain`."""

from pathlib import Path
from typing import Annotated, Any

from typer import Option

import whyrank
from whyrank.cli import options as o
from whyrank.cli import terminal
from whyrank.cli.given_files import Files, reads_files
from whyrank.cli.many_searches import search_file
from whyrank.cli.source import open_source
from whyrank.errors import UsageError
from whyrank.render import terminal as views
from whyrank.render.pictures.draw import check_suffix


@reads_files()
def search(
    query: o.SearchQuery = None,
    seed: o.Seeds = None,
    seeds: o.SeedsFile = None,
    queries: Annotated[
        Path | None,
        Option(metavar="FILE", help="Search for each line of this file, or of a queries.jsonl."),
    ] = None,
    types: o.Types = None,
    where: o.Where = None,
    show: o.Show = None,
    k: o.Count = 10,
    diverse: o.Diverse = False,
    repulsion: o.Repulsion = 1.0,
    method: o.SearchMethod = "auto",
    match: o.Match = None,
    profile: o.Profile = None,
    rates: o.RatesFile = None,
    damping: o.SearchDamping = None,
    graph: o.GraphName = None,
    files: Files | None = None,
    around: o.Around = None,
    hops: o.Hops = 2,
    fanout: o.Fanout = 1000,
    write: o.Write = None,
    tiers: o.Tiers = False,
    as_json: o.Json = False,
    as_csv: o.Csv = False,
) -> None:
    """Rank nodes for a query or for seed nodes, by the authority that flows to them."""

    writes = write is not None
    if queries and (query or seed or seeds or writes or tiers):
        raise UsageError("--queries goes with no other query, and with no --seed or --write.")
    settings: dict[str, Any] = {
        "k": k, "types": types, "method": method, "match": match, "damping": damping,
        "diverse": diverse, "repulsion": repulsion, "where": where, "show": show,
    }  # fmt: skip
    with open_source(
        graph, files, around, hops, fanout, rates=rates, profile=profile, writes=writes
    ) as source:
        if queries:
            search_file(source.graph, queries, as_json=as_json, as_csv=as_csv, **settings)
            return
        hits = source.search(query, seed, seeds, **settings)
        if not as_json:
            terminal.reading(hits.reading)
        source.deliver(hits, views.ranking_table, write, as_json, as_csv, tiers=tiers)


@reads_files()
def explain(
    node: Annotated[str, Option("--node", metavar="NODE", help="The node to explain.")],
    query: o.SearchQuery = None,
    seed: o.Seeds = None,
    seeds: o.SeedsFile = None,
    versus: Annotated[
        str | None, Option(metavar="NODE", help="Compare with this node, by part and by route.")
    ] = None,
    radius: Annotated[int, Option(min=0, help="The longest path. 0 means no limit.")] = 3,
    types: Annotated[
        list[str] | None, Option("--type", metavar="TYPE", help="Count its rank within this type.")
    ] = None,
    where: Annotated[
        list[str] | None,
        Option(metavar="CONDITION", help="Count its rank among those that meet it."),
    ] = None,
    k: o.Count = 5,
    damped: Annotated[
        bool, Option("--damped/--undamped", help="Undamped flows are the paper's Equation 10.")
    ] = True,
    method: o.SearchMethod = "auto",
    match: o.Match = None,
    profile: o.Profile = None,
    rates: o.RatesFile = None,
    damping: o.SearchDamping = None,
    graph: o.GraphName = None,
    files: Files | None = None,
    around: o.Around = None,
    hops: o.Hops = 2,
    fanout: o.Fanout = 1000,
    output: o.Picture = None,
    write: o.WriteEdges = None,
    as_json: o.Json = False,
    as_csv: o.Csv = False,
) -> None:
    """Say exactly why a node has its score in a search."""

    check_suffix(output)
    with open_source(
        graph, files, around, hops, fanout, rates=rates, profile=profile, writes=write is not None
    ) as source:
        hits = source.search(
            query,
            seed,
            seeds,
            types=types,
            where=where,
            method=method,
            match=match,
            damping=damping,
        )
        why = whyrank.explain(hits, node, versus=versus, radius=radius or None, k=k, damped=damped)
        if not as_json:
            terminal.reading(hits.reading)
        terminal.emit(
            as_json=as_json,
            as_csv=as_csv,
            data=lambda: why.to_dict() if k else why.to_dict(edges=0),
            rows=lambda: (
                ("id", "type", "name", "contribution"),
                [*why.sources, ("", "", "remainder", why.remainder)],
            ),
            view=lambda: views.explanation_text(why),
        )
        terminal.notes(hits.notes)
        if output:
            whyrank.draw(why, output)
            terminal.say(f"Drew {output}.")
        source.write_edges(why, write)
