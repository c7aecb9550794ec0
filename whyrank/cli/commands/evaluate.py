"""`whyrank evaluate`."""

from pathlib import Path
from typing import Annotated

from typer import Option

import whyrank
from whyrank import analytics
from whyrank.cli import options as o
from whyrank.cli import terminal
from whyrank.cli.source import open_source
from whyrank.render import terminal as views


def evaluate(
    queries: Annotated[Path, Option(metavar="FILE", help="BEIR's queries.jsonl, or TREC topics.")],
    qrels: Annotated[Path, Option(metavar="FILE", help="Their labels, as BEIR or TREC has them.")],
    types: o.Types = None,
    method: Annotated[
        list[str] | None,
        Option("--method", metavar="METHOD", help="As in search. By default auto. Repeatable."),
    ] = None,
    match: o.Match = None,
    use: Annotated[str, Option(metavar="text|seeds", help="For a query that has both.")] = "text",
    measure: Annotated[
        list[str] | None,
        Option(metavar="NAME[@K]", help="nDCG, MAP, MRR, hit, recall, P or all. Repeatable."),
    ] = None,
    profile: o.Profile = None,
    rates: o.RatesFile = None,
    graph: o.GraphName = None,
    files: o.Files = None,
    as_json: o.Json = False,
    as_csv: o.Csv = False,
) -> None:
    """Measure searches on your own labels, beside text search alone and the global ranking."""

    with open_source(graph, files, rates=rates, profile=profile) as source:
        result = whyrank.evaluate(
            source.graph, queries, qrels, types=types, methods=o.choice(method or "auto"),
            match=o.choice(match), use=o.choice(use), measures=measure or analytics.USUAL_MEASURES,
        )  # fmt: skip
    rows = result.rows()
    terminal.emit(
        as_json=as_json,
        as_csv=as_csv,
        data=result.to_dict,
        rows=lambda: (list(rows[0]), [list(row.values()) for row in rows]),
        view=lambda: views.evaluation_text(result),
    )
    terminal.notes(result.notes)
