"""`whyrank cypher`."""

import json
from typing import Annotated, Any

from typer import Argument, Option

import whyrank
from whyrank.cli import options as o
from whyrank.cli import terminal
from whyrank.cli.option_groups import Form, grouped
from whyrank.errors import Notice
from whyrank.queries.procedures.procedures import procedure, procedures
from whyrank.render import terminal as views
from whyrank.render.text import table


@grouped()
def cypher(
    *,
    name: Annotated[
        str | None, Argument(metavar="PROCEDURE", help="Leave it out to list them.")
    ] = None,
    pairs: Annotated[
        list[str] | None, Argument(metavar="KEY=VALUE", help="A list is a,b or JSON.")
    ] = None,
    show: Annotated[
        bool, Option("--show", help="Print it for Browser, with examples for what is not given.")
    ] = False,
    graph: o.GraphName = None,
    form: Form,
) -> None:
    """Run a named Cypher procedure on a stored graph."""

    if name is None:
        return _list_procedures(form.as_json)
    parameters = dict(map(o.key_and_value, pairs or ()))
    graph = parameters.pop("graph", graph)
    # A mistake should not have to wait for the server to start.
    procedure(name).arguments(parameters, is_partial=show)
    with whyrank.connect() as db:
        if show:
            return print(db.cypher_text(name, graph, **parameters), end="")
        rows = db.cypher(name, graph, **parameters)
    header = list(rows[0]) if rows else []
    # Beside results, a note would only widen the table.
    is_noted = len(rows) > 1 and "note" in header
    shown = [key for key in header if not (is_noted and key == "note")]
    terminal.emit(
        form,
        data=lambda: {"rows": rows},
        rows=lambda: (header, ([_flat(value) for value in row.values()] for row in rows)),
        view=lambda: table(*shown, rows=([views.cell(row[key]) for key in shown] for row in rows)),
    )
    if is_noted and not form.as_json:
        terminal.notices(Notice("live", row["note"]) for row in rows if row["note"])
    return None if rows else terminal.say("No rows.")


def _flat(value: Any) -> Any:
    """A node's id, an edge's type, or the value itself."""
    if isinstance(value, list):
        return list(map(_flat, value))
    return value.get("id", value.get("type")) if isinstance(value, dict) else value


def _list_procedures(as_json: bool) -> None:

    described, rows = [], []
    for found in procedures().values():
        parameters = list(found.parameters.values())
        described.append(
            {
                "name": found.name,
                "title": found.title,
                "parameters": [p._asdict() for p in parameters],
            }
        )
        usage = [
            f"{p.name}=…" if p.required else f"[{p.name}={json.dumps(p.default)}]"
            for p in parameters
        ]
        rows.append((found.name, found.title, " ".join(usage)))
    terminal.emit(
        Form(as_json),
        data=lambda: {"procedures": described},
        view=lambda: table("procedure", "returns", "parameters", rows=rows),
    )
