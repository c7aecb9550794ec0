"""`whyrank rates`."""

from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

import whyrank
from whyrank.cli import options as o
from whyrank.cli import terminal
from whyrank.cli.option_groups import Form, grouped
from whyrank.cli.source import WHOLE, Rated
from whyrank.errors import UsageError
from whyrank.render import terminal as views

if TYPE_CHECKING:
    from whyrank.graph.profile import Tuning

app = typer.Typer(help="Show and set the authority transfer rates.", no_args_is_help=True)


@app.command()
@grouped(*WHOLE)
def show(
    *,
    which: Rated,
    as_toml: Annotated[bool, Option("--toml", help="Print a file for --rates.")] = False,
    as_json: o.Json = False,
) -> None:
    """Show the rates that searches use."""

    with which.open() as source:
        if as_toml:
            print(views.rates_toml(source.graph.rates), end="")
        else:
            _show(source.graph.rates, as_json, source.graph.profile.tuning)


@app.command("set")
def set_rates(
    changes: Annotated[
        list[str] | None,
        Argument(
            metavar="EDGE=RATES",
            help="CITES=0.6/0.1 sets forward and backward, CITES.backward=0.1 one of them.",
        ),
    ] = None,
    rates: o.RatesFile = None,
    profile: o.Profile = None,
    graph: o.GraphName = None,
    as_json: o.Json = False,
) -> None:
    """Store new rates. A set that might not converge is refused."""
    tables = whyrank.read_rates(rates) if rates else {}
    for change in changes or ():
        key, table = _parse(change)
        tables[key] = tables.get(key, {}) | table
    if not tables:
        raise UsageError("Give rates such as CITES=0.6/0.1, or a file with --rates.")
    with whyrank.connect() as db:
        _show(db.set_rates(tables, graph, profile=profile), as_json)


@app.command()
def reset(profile: o.Profile = None, graph: o.GraphName = None, as_json: o.Json = False) -> None:
    """Go back to the default rates, and set marks, tuning and saved routes aside."""
    with whyrank.connect() as db:
        _show(db.set_rates(None, graph, profile=profile), as_json)


@app.command()
def history(profile: o.Profile = None, graph: o.GraphName = None, as_json: o.Json = False) -> None:
    """List the saved versions, of one profile or of all."""

    with whyrank.connect() as db:
        versions = db.rates_history(graph, profile=profile)
    terminal.emit(
        Form(as_json),
        data=lambda: {"versions": versions},
        view=lambda: views.history_table(versions),
    )


@app.command()
def restore(
    version: Annotated[int, Argument(help="A version that `rates history` lists.")],
    profile: o.Profile = None,
    graph: o.GraphName = None,
    as_json: o.Json = False,
) -> None:
    """Go back to an earlier version's rates, judgements and routes."""
    with whyrank.connect() as db:
        _show(db.restore_rates(version, graph, profile=profile), as_json)


def _parse(change: str) -> tuple[str, dict[str, float]]:
    key, _, numbers = change.rpartition("=")
    edge, _, direction = key.rpartition(".")
    directions = [direction] if direction in ("forward", "backward") else ["forward", "backward"]
    try:
        values = [float(number) for number in numbers.split("/")]
    except ValueError:
        values = []
    if not key or not 0 < len(values) <= len(directions):
        raise UsageError(f"Cannot read {change!r}. Write CITES=0.6/0.1 or CITES.backward=0.1.")
    return edge if len(directions) == 1 else key, dict(zip(directions, values, strict=False))


def _show(rates: "whyrank.Rates", as_json: bool, tuning: "Tuning | None" = None) -> None:
    terminal.emit(
        Form(as_json),
        data=lambda: {"rates": rates.to_list()} | ({"tuning": tuning._asdict()} if tuning else {}),
        view=lambda: views.rates_table(rates),
    )
    if tuning and not as_json:
        for part in views.tuning_changes(type(tuning)(), tuning, ("default", "trained")):
            terminal.show(part)
