"""`whyrank evaluate` and `whyrank train`, which read the same labels."""

from pathlib import Path
from typing import Annotated

from typer import Option

import whyrank
from whyrank import analytics
from whyrank.cli import options as o
from whyrank.cli import terminal
from whyrank.cli.option_groups import Form, Searching, grouped
from whyrank.cli.source import WHOLE, Rated
from whyrank.render import terminal as views

_UNUSED = *WHOLE, "k", "offset", "show"
Queries = Annotated[Path, Option(metavar="FILE", help="BEIR's queries.jsonl, or TREC topics.")]
Qrels = Annotated[Path, Option(metavar="FILE", help="Their labels, as BEIR or TREC has them.")]
Use = Annotated[str, Option(metavar="text|seeds", help="For a query that has both.")]
Measures = Annotated[
    list[str] | None,
    Option(metavar="NAME[@K]", help="nDCG, MAP, MRR, hit, recall, P or all. Repeatable."),
]
KeepEdges = Annotated[
    bool | None,
    Option(
        "--keep-edges/--no-keep-edges",
        help="The edges from a query's seeds to its relevant nodes. "
        "By default they are hidden where the labels are those edges.",
    ),
]


@grouped(*_UNUSED)
def evaluate(
    *,
    queries: Queries,
    qrels: Qrels,
    searching: Searching,
    method: Annotated[
        list[str] | None,
        Option("--method", metavar="METHOD", help="As in search. By default auto. Repeatable."),
    ] = None,
    use: Use = "text",
    measure: Measures = None,
    keep_edges: KeepEdges = None,
    which: Rated,
    form: Form,
) -> None:
    """Measure searches on your own labels, beside text search alone and the global ranking."""

    with which.open() as source:
        result = whyrank.evaluate(
            source.graph, queries, qrels, methods=o.choice(method or "auto"),
            use=o.choice(use), measures=measure or analytics.USUAL_MEASURES,
            encoding=source.encoding, keep_edges=keep_edges, **source.options(searching),
        )  # fmt: skip
    rows = result.rows()
    terminal.emit(
        form,
        data=result.to_dict,
        rows=lambda: (list(rows[0]), [list(row.values()) for row in rows]),
        view=lambda: views.evaluation_text(result),
    )
    terminal.notices(result.notices)


@grouped(*_UNUSED, "method", "damping", "specificity")
def train(
    *,
    queries: Queries,
    qrels: Qrels,
    searching: Searching,
    save: Annotated[bool, Option("--save", help="Keep what was learned in the profile.")] = False,
    use: Use = "text",
    measure: Measures = None,
    keep_edges: KeepEdges = None,
    which: Rated,
    as_json: o.Json = False,
) -> None:
    """Fit the ranking to your own labels, and see what that gains on queries held out."""

    with which.open(new=True, writes=save) as source:
        result = whyrank.train(
            source.graph, queries, qrels, use=o.choice(use),
            measures=measure or analytics.TRAINING_MEASURES,
            encoding=source.encoding, keep_edges=keep_edges, **source.options(searching),
        )  # fmt: skip
        version = source.db.save_training(result) if save else None
    terminal.emit(
        Form(as_json),
        data=lambda: result.to_dict() | {"version": version},
        view=lambda: views.training_text(result),
    )
    terminal.notices(result.notices)
    if version:
        profile = which.profile
        command = f"search --profile {profile}" if profile else "search"
        terminal.say(
            f"Saved version {version} of {result.graph.profile.name}. `{command}` uses it."
        )
    elif save:
        terminal.warn("Nothing was saved, as nothing was gained.")
    elif result.is_better:
        how = "Load the graph, and train with" if which.files else "Add"
        terminal.say(f"Nothing was saved. {how} --save to keep it.", "dim")
