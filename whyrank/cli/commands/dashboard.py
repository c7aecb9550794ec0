"""`whyrank dashboard`."""

import json
import os
from pathlib import Path
from typing import Annotated

from typer import Option

import whyrank
from whyrank.cli import options as o
from whyrank.cli import terminal
from whyrank.errors import Remedy, UsageError
from whyrank.queries.catalog.service_lookup import USUAL_ADDRESS


def dashboard(
    output: Annotated[Path | None, Option("--output", "-o", help="By default, print it.")] = None,
    grafana: Annotated[bool, Option("--grafana", help="For Grafana, and not NeoDash.")] = False,
    replace: Annotated[bool, Option("--replace", help="Replace any file that is there.")] = False,
    service: o.Service = USUAL_ADDRESS,
    graph: o.GraphName = None,
) -> None:
    """Make a dashboard for NeoDash or Grafana: a live search with reasons, and written scores."""

    token = os.environ.get("WHYRANK_READ_TOKEN", "")
    with whyrank.connect() as db:
        made = db.dashboard(graph, service=service, token=token, grafana=grafana)
    text = json.dumps(made, indent=2, ensure_ascii=False) + "\n"
    if output and output.is_file() and not (replace or _is_titled(output, made["title"])):
        cause = f"{output} is there, and is not this graph's dashboard."
        raise UsageError(
            cause, Remedy("To replace it, add {}.", {"replace": True}), code="file_exists"
        )
    if output:
        output.write_text(text, encoding="utf-8")
        where = "Dashboards, New, Import" if grafana else "the dashboard menu, Import"
        terminal.say(f"Wrote {output}. Load it with {where}, and keep `whyrank serve` running.")
    else:
        print(text, end="")


def _is_titled(path: Path, title: object) -> bool:
    return f'\n  "title": {json.dumps(title, ensure_ascii=False)},'.encode() in path.read_bytes()
