"""`whyrank dashboard`."""

import json
import os
from pathlib import Path
from typing import Annotated, Any

from typer import Option

import whyrank
from whyrank import dashboards
from whyrank.cli import options as o
from whyrank.cli import terminal


def dashboard(
    output: Annotated[Path | None, Option("--output", "-o", help="By default, print it.")] = None,
    grafana: Annotated[bool, Option("--grafana", help="Give the queries, for Grafana.")] = False,
    service: o.Service = "http://127.0.0.1:8765",
    graph: o.GraphName = None,
) -> None:
    """Make a NeoDash dashboard for a graph, with its written scores and a live search."""

    with whyrank.connect() as db:
        made: Any = db.dashboard(
            graph, service=service, token=os.environ.get("WHYRANK_READ_TOKEN", "")
        )
    text = json.dumps(made, indent=2, ensure_ascii=False) + "\n"
    if grafana:
        cards = [card for card in made["pages"][0]["reports"] if card["type"] != "select"]
        text = "\n".join(
            f"// {card['title']!r}\n{dashboards.reports.for_grafana(card['query']).strip()}\n"
            for card in cards
        )
    if output:
        output.write_text(text, encoding="utf-8")
        terminal.say(f"Wrote {output}.")
    else:
        print(text, end="")
