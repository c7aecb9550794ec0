"""`whyrank load`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import whyrank
from whyrank.cli import options as o
from whyrank.cli import terminal


def load(
    files: Annotated[list[Path], Argument(metavar="FILE", help="Files, folders or archives.")],
    graph: Annotated[str, Option("--graph", "-g", metavar="NAME", help="The graph's name.")],
    replace: Annotated[bool, Option("--replace", help="Load an existing graph anew.")] = False,
    append: Annotated[bool, Option("--append", help="Add to an existing graph.")] = False,
    symmetric: Annotated[
        list[str] | None,
        Option(metavar="TYPE", help="This relationship type has no direction. Repeatable."),
    ] = None,
    text: Annotated[
        list[str] | None,
        Option(metavar="PROPERTY", help="Search only the name and this property. Repeatable."),
    ] = None,
    encoding: Annotated[str | None, Option(help="For files that are not Unicode.")] = None,
    yes: o.Yes = False,
    as_json: o.Json = False,
) -> None:
    """Load files into Neo4j as one graph. Formats are recognised by their content."""
    from whyrank.render.summaries import load_account

    with whyrank.connect() as db:
        if replace and not append and any(stored["name"] == graph for stored in db.graphs()):
            # The flag already says what is wanted, so a script is not stopped.
            question = f"Replace graph {graph!r} and the scores written to it?"
            terminal.confirm(question, yes or not terminal.can_ask())
        report = db.load(
            *files,
            graph=graph,
            replace=replace,
            append=append,
            encoding=encoding,
            symmetric=symmetric or (),
            text=text,
        )
    terminal.emit(as_json=as_json, data=report.to_dict, view=lambda: load_account(report))
    terminal.notes(report.notes)
    if report.changed:
        terminal.say(f"Loaded {graph}. Next: whyrank search WORDS --graph {graph}")
    else:
        terminal.say(f"{graph} already holds these files, so nothing was written.")
