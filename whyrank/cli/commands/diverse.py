"""`whyrank diverse`, `whyrank between` and `whyrank reliability`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import whyrank
from whyrank import analytics, exporters
from whyrank.cli import options as o
from whyrank.cli import terminal
from whyrank.cli.option_groups import Form, grouped
from whyrank.cli.source import Which
from whyrank.render import terminal as views
from whyrank.render.pictures.draw import SUFFIXES, check_suffix

Nodes = Annotated[
    list[str] | None,
    Argument(metavar="NODE", help="The query nodes. By default, those of a BMGraph file."),
]
Group = Annotated[
    int | None,
    Option(min=1, help="Where no path joins the query nodes, use this group. 1 is the largest."),
]
Samples = Annotated[int, Option(min=1, help="How many possible worlds to try.")]


@grouped()
def diverse(
    *,
    nodes: Nodes = None,
    avoid: Annotated[
        list[str] | None, Option(metavar="NODE", help="Keep away from this node. Repeatable.")
    ] = None,
    types: o.Types = None,
    k: o.Count = 10,
    refine: Annotated[bool, Option("--refine", help="Swap picks while the set improves.")] = False,
    repulsion: o.Repulsion = 1.0,
    group: Group = None,
    budget: Annotated[
        int | None, Option(min=2, help="Work on the `between` subgraph of this many nodes.")
    ] = None,
    similarity: Annotated[
        str, Option(metavar="path|reliability", help="The best path, or any path.")
    ] = "path",
    samples: Samples = 1000,
    random_seed: o.RandomSeed = 0,
    discount_hubs: o.DiscountHubs = None,
    which: Which,
    output: o.Picture = None,
    write: o.Write = None,
    form: Form,
) -> None:
    """Find nodes that each stand for a different connection between the query nodes."""

    check_suffix(output)
    with which.open(writes=write is not None) as source:
        searched = source.graph
        if budget:
            subgraph = whyrank.between(
                searched, nodes or None, budget=budget, group=group, seed=random_seed,
                discount_hubs=discount_hubs,
            )  # fmt: skip
            terminal.notices(subgraph.notices)
            # The subgraph marks its query nodes, and has its final probabilities.
            searched, nodes, group, discount_hubs = subgraph.graph, None, None, None
        picks = whyrank.diverse(
            searched, nodes or None, avoid=avoid or (), types=types, k=k, refine=refine,
            repulsion=repulsion, group=group, similarity=o.choice(similarity), samples=samples,
            seed=random_seed, discount_hubs=discount_hubs,
        )  # fmt: skip
        source.deliver(picks, views.picks_with_paths, write, form)
        if output:
            whyrank.draw(picks, output)
            terminal.say(f"Drew {output}.")


@grouped()
def between(
    *,
    nodes: Nodes = None,
    budget: Annotated[
        int | None, Option(min=2, help="The most nodes. By default 20, or what is needed.")
    ] = None,
    group: Group = None,
    samples: Samples = 10_000,
    random_seed: o.RandomSeed = 0,
    discount_hubs: o.DiscountHubs = None,
    which: Which,
    output: Annotated[
        Path | None,
        Option("--output", "-o", help="Draw it (.svg, .png, .html) or save it (.bmg, .graphml)."),
    ] = None,
    replace: Annotated[bool, Option("--replace", help="Replace a saved graph's file.")] = False,
    write: o.WriteEdges = None,
    form: Form,
) -> None:
    """Find the small subgraph that connects the query nodes most reliably."""

    check_suffix(output, (*SUFFIXES, ".bmg", ".graphml"))
    target = None
    if output and output.suffix.lower() not in SUFFIXES:
        target = exporters.target_of(output, None, replace)
    with which.open(writes=write is not None) as source:
        found = whyrank.between(
            source.graph, nodes or None, budget=budget, group=group, samples=samples,
            seed=random_seed, discount_hubs=discount_hubs,
        )  # fmt: skip
        terminal.emit(
            form,
            data=found.to_dict,
            rows=lambda: (("source", "target", "type", "probability"), found.edges()),
            view=lambda: views.subgraph_text(found),
        )
        terminal.notices(found.notices)
        if output:
            if target:
                exporters.export_records(found.graph.records(), target)
            else:
                whyrank.draw(found, output)
            terminal.say(f"Wrote {output}.")
        source.write_edges(found, write)


@grouped()
def reliability(
    *,
    nodes: Nodes = None,
    samples: Samples = 10_000,
    random_seed: o.RandomSeed = 0,
    discount_hubs: o.DiscountHubs = None,
    which: Which,
    as_json: o.Json = False,
) -> None:
    """Estimate the probability that the query nodes are all connected."""

    with which.open() as source:
        found = whyrank.reliability(
            source.graph,
            nodes or None,
            samples=samples,
            seed=random_seed,
            discount_hubs=discount_hubs,
        )
        terminal.emit(Form(as_json), data=found._asdict, view=lambda: str(found))
        terminal.notices(analytics.network_of(source.graph, discount_hubs).notices)
