"""`whyrank graph`."""

import typer

import whyrank
from whyrank.cli import options as o
from whyrank.cli import terminal
from whyrank.cli.source import open_source
from whyrank.errors import UsageError

app = typer.Typer(help="List, inspect and drop stored graphs.", no_args_is_help=True)


@app.command("list")
def list_graphs(as_json: o.Json = False) -> None:
    """List the stored graphs."""
    from whyrank.render.summaries import graph_list

    with whyrank.connect() as db:
        graphs = db.graphs()
    terminal.emit(as_json=as_json, data=lambda: {"graphs": graphs}, view=lambda: graph_list(graphs))


@app.command()
def show(
    name: o.GraphArgument = None,
    graph: o.GraphName = None,
    files: o.Files = None,
    around: o.Around = None,
    hops: o.Hops = 2,
    fanout: o.Fanout = 1000,
    as_json: o.Json = False,
) -> None:
    """Show a graph's schema with counts, and the scores written to it."""
    from whyrank.render.summaries import graph_summary

    with open_source(o.graph_name(name, graph), files, around, hops, fanout) as source:
        shown, stored = source.graph, source.stored()
    terminal.emit(
        as_json=as_json,
        data=lambda: shown.counts() | (stored or {}),
        view=lambda: graph_summary(shown, stored),
    )


@app.command()
def refresh(name: o.GraphArgument = None, graph: o.GraphName = None) -> None:
    """Read a graph from Neo4j again, in place of its cache."""
    with whyrank.connect() as db:
        fresh = db.refresh(o.graph_name(name, graph))
    terminal.say(f"Read {fresh.name}: {fresh.node_count:,} nodes, {fresh.edge_count:,} edges.")


@app.command()
def drop(name: o.GraphArgument = None, graph: o.GraphName = None, yes: o.Yes = False) -> None:
    """Delete a stored graph, with its rates and scores."""
    chosen = o.graph_name(name, graph)
    if chosen is None:
        raise UsageError("Name the graph to drop. `whyrank graph list` shows them.")
    with whyrank.connect() as db:
        if any(stored["name"] == chosen for stored in db.graphs()):
            terminal.confirm(f"Drop graph {chosen!r}, with its rates and scores?", yes)
        db.drop(chosen)
    terminal.say(f"Dropped {chosen}.")
