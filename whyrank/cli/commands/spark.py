"""`whyrank spark`."""

import tempfile
from typing import Annotated

import typer
from typer import Argument, Option

import whyrank
import whyrank.queries
from whyrank import configuration
from whyrank.cli import options as o
from whyrank.cli import terminal
from whyrank.cli.commands.load import confirm_replacing, may_discard
from whyrank.cli.option_groups import Form, Searching, grouped
from whyrank.errors import UsageError
from whyrank.render import terminal as views
from whyrank.spark import session

app = typer.Typer(help="Rank a graph that does not fit on one machine.", no_args_is_help=True)


@app.command()
@grouped(
    "offset",
    "where",
    "show",
    "diverse",
    "repulsion",
    "via",
    "not_through",
    "hide_seeds",
    "among",
    "specificity",
    "near",
)
def rank(
    *,
    folder: Annotated[str, Argument(help="Holds the Parquet tables nodes and edges.")],
    output: Annotated[str, Option("--output", "-o", metavar="FOLDER", help="For all scores.")],
    more: Annotated[list[str] | None, Argument(metavar="QUERY", help="More queries.")] = None,
    query: Annotated[list[str] | None, Option(metavar="WORDS", help="A query. Repeatable.")] = None,
    master: Annotated[
        str | None, Option(metavar="URL", help="The cluster. Default: Spark's own, or local[*].")
    ] = None,
    conf: Annotated[
        list[str] | None, Option(metavar="KEY=VALUE", help="A Spark setting. Repeatable.")
    ] = None,
    method: Annotated[
        str, Option(metavar="auto|objectrank2|global", help="How to read the queries.")
    ] = "auto",
    searching: Searching,
    rates: o.RatesFile = None,
    tolerance: Annotated[float, Option(help="The most L1 error of a query's scores.")] = 1e-6,
    k: Annotated[int, Option("-k", min=1, help="How many to list and write.")] = 10,
    explain: Annotated[str | None, Option(metavar="ID", help="Account for its score.")] = None,
    save: Annotated[
        str | None, Option(metavar="NAME", help="Store the best part as a graph.")
    ] = None,
    keep: Annotated[
        int, Option(min=1, help="How many of each query's nodes --save takes.")
    ] = 50_000,
    column: o.Columns = None,
    text: o.TextProperties = None,
    symmetric: o.Symmetric = None,
    replace: Annotated[bool, Option("--replace", help="Replace earlier scores and graph.")] = False,
    graph: o.GraphName = None,
    write: o.Write = None,
    yes: o.Yes = False,
    as_json: o.Json = False,
) -> None:
    """Rank by authority flow on Apache Spark, for many queries in one pass."""

    queries = [*(query or ()), *(more or ())]
    if write is not None and len(set(queries)) > 1:
        raise UsageError("--write stores one ranking, so give one query.")
    if save or write is not None:
        graph = _checked_target(graph, save, write is not None, replace, yes)
    changes = whyrank.read_rates(rates) if rates else None
    columns, settings = (dict(map(o.key_and_value, pairs or ())) for pairs in (column, conf))
    with session.session_for(master, settings) as spark:
        result = whyrank.spark_rank(
            folder, queries, output=output, master=spark, method=o.choice(method),
            rates=changes, tolerance=tolerance, k=k, **searching.options(),
            explain=explain, keep=keep if save else 0, columns=columns, text=text,
            symmetric=symmetric or (), replace=replace, graph=graph,
        )  # fmt: skip
    for reading in () if as_json else result.readings.values():
        terminal.reading(reading)
    terminal.emit(Form(as_json), data=result.to_dict, view=lambda: views.spark_tables(result))
    terminal.notices(each for ranking in result.rankings.values() for each in ranking.notices)
    terminal.say(f"Wrote all scores to {output}.")
    if save and result.part:
        with whyrank.connect() as db, tempfile.TemporaryDirectory() as scratch:
            whyrank.export(result.part, f"{scratch}/part", "parquet")
            db.load(f"{scratch}/part", graph=save, replace=replace, discard=may_discard(yes))
            db.set_rates(result.part.rates, save)
        terminal.say(
            f"Saved {result.part.node_count:,} nodes. Next: whyrank explain --graph {save}"
        )
    if write is not None:
        with whyrank.connect() as db:
            written = db.write(next(iter(result.rankings.values())), write)
        terminal.say(f"Wrote {write} to {written:,} nodes of {graph}.")


def _checked_target(
    graph: str | None, save: str | None, writes: bool, replace: bool, yes: bool
) -> str | None:
    """The graph to write to. What Neo4j would refuse is found before a run of hours."""

    with whyrank.connect() as db:
        stored = [entry["name"] for entry in db.graphs()]
        if save:
            whyrank.queries.check_name(save)
            if save in stored and not replace:
                raise UsageError(f"Graph {save!r} exists. Choose another name, or add --replace.")
            confirm_replacing(db, save, yes)
    only = stored[0] if len(stored) == 1 else None
    target = graph or save or configuration.value("graph") or only
    if writes and (target is None or target not in [*stored, save]):
        raise UsageError("--write needs a stored graph. Name one with --graph, or add --save NAME.")
    return target
