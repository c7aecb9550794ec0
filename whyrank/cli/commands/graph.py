"""`whyrank graph`."""

from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

import whyrank
from whyrank import exporters, loaders
from whyrank.cli import options as o
from whyrank.cli import terminal
from whyrank.cli.commands.load import confirm_replacing, may_discard
from whyrank.cli.option_groups import Form, grouped
from whyrank.cli.source import WHOLE, Which
from whyrank.errors import Notice, UsageError
from whyrank.graph.snapshot import in_words
from whyrank.render import terminal as views
from whyrank.render.text import one_line

app = typer.Typer(help="Attach, inspect, export and drop graphs.", no_args_is_help=True)
_PER_LABEL = "[LABEL=]PROPERTY"


@app.command("list")
def list_graphs(as_json: o.Json = False) -> None:
    """List the stored graphs."""

    with whyrank.connect() as db:
        graphs = db.graphs()
        for graph in graphs:
            if as_json and graph["written"] and not graph["unfinished"]:
                graph["written"] = db.scores(graph["name"])
    terminal.emit(
        Form(as_json), data=lambda: {"graphs": graphs}, view=lambda: views.graph_list(graphs)
    )


@app.command()
@grouped()
def show(
    *,
    name: o.GraphArgument = None,
    which: Which,
    as_json: o.Json = False,
) -> None:
    """Show a graph's schema with counts, and the scores written to it."""

    which.graph = o.graph_name(name, which.graph)
    with which.open() as source:
        shown, stored = source.graph, source.stored()
        if stored:
            stored["written"] = source.db.scores(stored["name"])
    terminal.emit(
        Form(as_json),
        data=lambda: {**shown.counts(), **stored} if stored else shown.counts(),
        view=lambda: views.graph_summary(shown, stored),
    )


def _names(flag: str, metavar: str, help: str) -> Any:
    return Option(flag, metavar=metavar, help=f"{help} Repeatable.")


@app.command()
def attach(
    name: Annotated[str, Argument(help="What to call the graph.")],
    labels: Annotated[list[str] | None, _names("--label", "L", "Only nodes with it.")] = None,
    relationships: Annotated[
        list[str] | None, _names("--relationship", "TYPE", "Only edges of this type.")
    ] = None,
    without: Annotated[
        list[str] | None, _names("--without", "TYPE", "Leave out the edges of this type.")
    ] = None,
    key: Annotated[list[str] | None, _names("--key", _PER_LABEL, "What identifies a node.")] = None,
    caption: Annotated[list[str] | None, _names("--caption", _PER_LABEL, "Its name.")] = None,
    text: Annotated[list[str] | None, _names("--text", _PER_LABEL, "What to search.")] = None,
    weight: o.RateWeight = None,
    probability: Annotated[
        str | None, Option(metavar="PROPERTY", help="An edge's probability.")
    ] = None,
    symmetric: Annotated[
        list[str] | None, _names("--symmetric", "TYPE", "It has no direction.")
    ] = None,
    fresh: Annotated[bool, Option("--fresh", help="Forget the earlier choices.")] = False,
    dry_run: o.DryRun = False,
    as_json: o.Json = False,
) -> None:
    """Search a graph that is already in Neo4j, without copying or changing it."""

    with whyrank.connect() as db:
        attached = db.attach(
            name, labels=labels or (), relationships=relationships or (), key=key, caption=caption,
            text=text, probability=probability, symmetric=symmetric or (), dry_run=dry_run,
            weight=weight, fresh=fresh, without=without or (),
        )  # fmt: skip
    terminal.emit(
        Form(as_json), data=lambda: attached, view=lambda: views.attachment_table(attached)
    )
    if not as_json:
        terminal.show(views.starting_rates_table(attached))
    terminal.notices(Notice("graph", note) for note in attached["notes"])
    nodes, edges = sum(attached["nodes"].values()), sum(attached["edges"].values())
    size = f"{nodes:,} nodes and {edges:,} edges" if nodes else "the graph"
    terminal.say(
        f"It would attach {size}. Nothing was written."
        if dry_run
        else f"Attached {size} as {name}."
    )


@app.command()
@grouped(*WHOLE)
def export(
    *,
    output: Annotated[Path, Option("--output", "-o", help="A file, or a folder for tables.")],
    name: o.GraphArgument = None,
    format: Annotated[
        str | None,
        Option(metavar="csv|parquet|graphml|bmgraph", help="By default, what the suffix says."),
    ] = None,
    replace: Annotated[bool, Option("--replace", help="Replace the files that are there.")] = False,
    which: Which,
) -> None:
    """Save a graph with its properties and scores. It loads back as the same graph."""
    which.graph = o.graph_name(name, which.graph)
    which.check()
    target = exporters.target_of(output, format, replace)
    if which.files:
        with loaders.read_dataset(which.files, **which.options()) as dataset:
            loaders.log_report(dataset.report())
            exporters.export_records(dataset, target)
    else:
        with whyrank.connect() as db:
            db.export(output, which.graph, format=format, replace=replace)
    terminal.say(f"Wrote {output}.")


@app.command()
def subset(
    name: Annotated[str, Argument(help="What to call the part.")],
    query: Annotated[str | None, Option(metavar="WORDS", help="Keep what matches.")] = None,
    around: Annotated[list[str] | None, _names("--around", "NODE", "Keep this node.")] = None,
    hops: Annotated[int, Option(min=0, help="Also keep what is this near to those.")] = 1,
    types: Annotated[list[str] | None, _names("--type", "TYPE", "Only keep this type.")] = None,
    replace: Annotated[bool, Option("--replace", help="Replace a graph of that name.")] = False,
    graph: o.GraphName = None,
    yes: o.Yes = False,
    as_json: o.Json = False,
) -> None:
    """Copy a focused part of a graph to a new graph."""

    with whyrank.connect() as db:
        if replace:
            confirm_replacing(db, name, yes)
        part = db.subset(
            name, graph, query=query, around=around or (), hops=hops, types=types, replace=replace,
            discard=may_discard(yes),
        )  # fmt: skip
    terminal.emit(Form(as_json), data=part.counts, view=lambda: views.graph_summary(part, None))


@app.command()
def refresh(
    name: o.GraphArgument = None,
    snapshot: Annotated[
        bool | None,
        Option("--snapshot/--live", help="Keep it as it is until the next refresh, or follow it."),
    ] = None,
    max_age: Annotated[
        str | None, Option(metavar="TIME", help="Answer from a copy no older than this, as in 10m.")
    ] = None,
    graph: o.GraphName = None,
) -> None:
    """Read a graph from Neo4j again, in place of its cache."""
    with whyrank.connect() as db:
        fresh = db.refresh(o.graph_name(name, graph), snapshot=snapshot, max_age=max_age)
    terminal.say(f"Read {fresh.name}: {fresh.node_count:,} nodes, {fresh.edge_count:,} edges.")
    terminal.notices(Notice("graph", note) for note in fresh.notes)
    if fresh.max_age:
        terminal.say(
            f"It may now be up to {in_words(fresh.max_age)} old. --live follows Neo4j again."
        )
    elif fresh.snapshot:
        terminal.say("It stays as it is until the next refresh. --live follows Neo4j again.")


@app.command()
def drop(name: o.GraphArgument = None, graph: o.GraphName = None, yes: o.Yes = False) -> None:
    """Delete a graph, with its rates and scores. An attached one keeps its nodes and edges."""
    chosen = o.graph_name(name, graph)
    if chosen is None:
        raise UsageError("Name the graph to drop. `whyrank graph list` shows them.")
    with whyrank.connect() as db:
        if not yes:
            added = one_line(db.added_to(chosen))
            also = added and f", and {added}"
            terminal.confirm(f"Drop graph {chosen!r}, with its rates and scores{also}?", yes)
        db.drop(chosen)
    terminal.say(f"Dropped {chosen}.")
