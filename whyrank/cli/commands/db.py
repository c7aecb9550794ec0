"""`whyrank db`."""

import webbrowser
from pathlib import Path
from typing import Annotated

import typer
from typer import Option

import whyrank
from whyrank import configuration, dashboards, database, local_neo4j
from whyrank.cli import options as o
from whyrank.cli import root, terminal
from whyrank.cli.option_groups import Form
from whyrank.errors import DatabaseError
from whyrank.queries.catalog.service_lookup import USUAL_ADDRESS
from whyrank.render.text import table

app = typer.Typer(help="Run the local Neo4j.", no_args_is_help=True)


@app.command()
def start(ctx: typer.Context, as_json: o.Json = False) -> None:
    """Start the local server. The first start downloads it."""
    whyrank.connect().close()
    status(ctx, as_json)


@app.command()
def stop() -> None:
    """Stop the local server. Its data stays."""

    terminal.say(
        "Stopped Neo4j." if local_neo4j.LocalServer().stop() else "The local Neo4j is not running."
    )


@app.command()
def status(ctx: typer.Context, as_json: o.Json = False) -> None:
    """Say which server whyrank uses, how to log in to it, and which settings apply."""

    server = local_neo4j.LocalServer()
    facts: dict[str, object] = {"server": "local", "running": False, "folder": str(server.folder)}
    if uri := configuration.settings().get("uri"):
        whyrank.connect().close()
        facts = {"server": uri.source, "running": True, "uri": uri.value}
    elif cause := database.local_failure(server):
        facts["failure"] = f"{cause} `whyrank db start` starts it again."
    elif running := server.running():
        facts |= {
            "running": True,
            "uri": running.uri,
            "browser": running.browser_url,
            "user": local_neo4j.USER,
            "password_file": str(server.password_file),
            "pid": running.pid,
        }
    facts["settings_file"] = str(configuration.path())
    spoken = facts | {"running": "yes" if facts["running"] else "no"}
    rows = [(key.replace("_", " "), value) for key, value in spoken.items()]
    settings = [
        {"name": name, "value": "(hidden)" if name == "password" else value, "source": source}
        for name, (value, source) in (database.applying() | root.serve_settings(ctx)).items()
    ]
    data = facts | {"settings": settings}
    terminal.emit(Form(as_json), data=lambda: data, view=lambda: table("", "", rows=rows))
    if settings and not as_json:
        terminal.show("")
        terminal.show(table("setting", "value", "from", rows=[[*s.values()] for s in settings]))


@app.command()
def logs(lines: Annotated[int, Option("--lines", "-n", min=1, help="How many.")] = 50) -> None:
    """Print the end of the local server's log."""

    server = local_neo4j.LocalServer()
    if not (log := server.log()):
        raise DatabaseError("The local Neo4j has no log yet. Start it with `whyrank db start`.")
    print("\n".join(log.splitlines()[-lines:]))
    if cause := database.local_failure(server):
        print(f"The database has failed: {cause}")


@app.command()
def browser(
    graph: o.GraphName = None,
    service: o.Service = USUAL_ADDRESS,
    output: Annotated[
        Path | None, Option("--output", "-o", help="Write the two as files, into this folder.")
    ] = None,
) -> None:
    """Open Neo4j Browser, with the procedures as favourites and a style sheet for the graph."""

    if configuration.value("uri") and not output:
        raise DatabaseError(
            "The settings name your own server. Add --output FOLDER to get files for its Browser."
        )
    with whyrank.connect() as db:
        ready = [stored["name"] for stored in db.graphs() if not stored["unfinished"]]
        kits = {name: db.browser_kit(name, service) for name in ([graph] if graph else ready)}
    if output:
        for name, kit in kits.items():
            for path in dashboards.browser.write_files(output, name, *kit):
                print(path)
        return terminal.say("Drop these on Neo4j Browser's window.")
    server = local_neo4j.LocalServer()
    url = server.publish(dashboards.browser.set_up_page(kits))
    print(url)
    terminal.say(server.login)
    if terminal.can_ask():
        webbrowser.open(url)
    return None
