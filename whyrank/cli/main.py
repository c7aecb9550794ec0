"""The `whyrank` command."""

import errno
import io
import logging
import os
import sys
import tempfile
from typing import Annotated

import typer

from whyrank import __version__, folders, progress
from whyrank.cli import start_up, terminal
from whyrank.cli.commands import (
    centrality,
    cypher,
    dashboard,
    db,
    demo,
    diverse,
    evaluate,
    feedback,
    graph,
    groups,
    links,
    load,
    rates,
    search,
    serve,
    spark,
)
from whyrank.cli.query_command import QueryCommand
from whyrank.errors import UsageError, WhyrankError

app = typer.Typer(
    help="Search a typed graph, and see why each result ranks where it does.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["--help", "-h"]},
)
app.command()(demo.demo)
app.command()(load.load)
app.command(cls=QueryCommand)(search.search)
app.command(cls=QueryCommand)(search.explain)
app.command(cls=feedback.FeedbackCommand)(feedback.feedback)
for command in (
    evaluate.evaluate,
    evaluate.train,
    diverse.diverse,
    diverse.between,
    diverse.reliability,
    centrality.centrality,
    links.links,
    groups.dense,
    groups.cluster,
    groups.patterns,
    cypher.cypher,
    serve.serve,
    serve.mcp,
    dashboard.dashboard,
):
    app.command()(command)
app.add_typer(graph.app, name="graph")
app.add_typer(rates.app, name="rates")
app.add_typer(spark.app, name="spark")
app.add_typer(db.app, name="db")


def _print_version(asked: bool) -> None:
    if asked:
        print(f"whyrank {__version__}")
        raise typer.Exit


@app.callback()
def _common(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    pass


def main(arguments: list[str] | None = None) -> None:
    """Run a command. An error is one message: exit 2 for usage, and 1 otherwise."""
    if arguments is None:
        start_up.exit_quickly()
    if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
        sys.stdout.reconfigure(encoding="utf-8")
    terminal.said.clear()
    progress.log.handlers = [terminal.Warnings()]
    progress.log.setLevel(logging.INFO)
    # The driver logs the connection failures that our own messages explain.
    logging.getLogger("neo4j").setLevel(logging.CRITICAL)
    try:
        with progress.reporting_to(terminal.progress_bar):
            app(arguments, prog_name="whyrank")
    except Exception as error:
        if os.environ.get("WHYRANK_DEBUG"):
            raise
        terminal.say(f"Error: {_message(error)}", "red")
        sys.exit(2 if isinstance(error, UsageError) else 1)


def _message(error: Exception) -> str:
    if isinstance(error, WhyrankError):
        return "\n".join(notice.worded(terminal.as_flags) for notice in error.notices)
    if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT):
        where = error.filename or f"the output, {tempfile.gettempdir()} or {folders.home()}"
        return f"The disk is full at {where}. Free some space, and run the command again."
    if isinstance(error, OSError) and error.strerror:
        return f"{error.strerror}: {error.filename}" if error.filename else error.strerror
    return (
        f"{type(error).__name__}: {error}\n"
        "This is a fault in whyrank. Set WHYRANK_DEBUG=1 to get a traceback to report."
    )
