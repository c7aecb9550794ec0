"""`whyrank scores`."""

from typing import Annotated

import typer
from typer import Argument

import whyrank
from whyrank.cli import options as o
from whyrank.cli import terminal
from whyrank.cli.option_groups import Form
from whyrank.render import terminal as views
from whyrank.render.text import table

app = typer.Typer(help="See the written scores, and bring them up to date.", no_args_is_help=True)
_NONE = "No scores are written yet. Add --write PROPERTY to a search."
_OF_EDGES = "`whyrank graph show` lists what is written as relationships."


@app.command("list")
def list_scores(graph: o.GraphName = None, as_json: o.Json = False) -> None:
    """List the written scores, and say whether the graph has changed since."""
    with whyrank.connect() as db:
        written = db.scores(graph)
    if not (written or as_json):
        return terminal.say(f"{_NONE} {_OF_EDGES}")
    return terminal.emit(
        Form(as_json), data=lambda: {"scores": written}, view=lambda: views.scores_table(written)
    )


@app.command()
def refresh(
    properties: Annotated[
        list[str] | None, Argument(metavar="PROPERTY", help="By default, all.")
    ] = None,
    graph: o.GraphName = None,
    as_json: o.Json = False,
) -> None:
    """Compute written scores again, from their stored settings."""
    with whyrank.connect() as db:
        written = db.refresh_scores(properties or (), graph)
    if not (written or as_json):
        return terminal.say("Nothing was computed.")
    rows = [(name, f"{nodes:,}") for name, nodes in written.items()]
    return terminal.emit(
        Form(as_json),
        data=lambda: {"refreshed": written},
        view=lambda: table("computed again", "nodes", right=(1,), rows=rows),
    )
