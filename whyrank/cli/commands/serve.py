"""`whyrank serve`, `whyrank mcp` and `whyrank dashboard`."""

import json
import logging
import os
from contextlib import suppress
from pathlib import Path
from typing import Annotated
from urllib.parse import urlsplit

from typer import Option

import whyrank
from whyrank import dashboards, integrations, local_neo4j, progress, web
from whyrank.cli import options as o
from whyrank.cli import terminal


def serve(
    port: Annotated[int, Option(min=0, max=65535, help="0 takes any free one.")] = 8765,
    host: Annotated[str, Option(help="Any but loopback needs WHYRANK_TOKEN.")] = "127.0.0.1",
    browser_url: Annotated[str | None, Option(help="Where Neo4j Browser is, for links.")] = None,
    verbose: Annotated[bool, Option("--verbose", help="Log each request's path.")] = False,
) -> None:
    """Serve the explorer and the HTTP API."""

    tokens = web.guard.Tokens(os.environ.get("WHYRANK_TOKEN"), os.environ.get("WHYRANK_READ_TOKEN"))
    web.guard.access_log.setLevel(logging.INFO if verbose else logging.WARNING)
    with web.app.listen(host, port, tokens) as listener, whyrank.connect() as db:
        server = web.app.server_for(web.app.create_app(db, tokens, browser_url or _browser_url()))
        address = f"[{host}]" if ":" in host else host
        print(f"http://{address}:{listener.getsockname()[1]}/", flush=True)
        terminal.say("That is the explorer. The API is described at /docs. Ctrl-C stops it.")
        with progress.reporting_to(lambda *_: progress.silence()), suppress(KeyboardInterrupt):
            server.run([listener])


def mcp() -> None:
    """Offer read-only tools to a language model's client, over MCP on standard input and output."""

    with progress.reporting_to(lambda *_: progress.silence()), suppress(KeyboardInterrupt):
        integrations.mcp_server.serve()


def dashboard(
    output: Annotated[Path | None, Option("--output", "-o", help="By default, print it.")] = None,
    grafana: Annotated[bool, Option("--grafana", help="Give the queries, for Grafana.")] = False,
    service: o.Service = "http://127.0.0.1:8765",
    graph: o.GraphName = None,
) -> None:
    """Make a NeoDash dashboard for a graph, with its written scores and a live search."""

    with whyrank.connect() as db:
        made = db.dashboard(graph, service=service, token=os.environ.get("WHYRANK_READ_TOKEN", ""))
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


def _browser_url() -> str:
    if uri := os.environ.get("NEO4J_URI"):
        return f"http://{urlsplit(uri).hostname}:7474/browser/?dbms={uri}"
    return local_neo4j.LocalServer().start().browser_url
