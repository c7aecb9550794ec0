import json
import subprocess
import sys

import pytest
import typer

from whyrank.cli.main import app


def settings_of(status):
    return {each["name"]: (each["value"], each["source"]) for each in status.json["settings"]}


def test_flags_go_before_variables_and_those_before_the_file(server, cli, write, monkeypatch):
    login = f'uri = "{server.running().uri}"\npassword = "{server.password}"\n'
    file = write("team.toml", login + 'database = "filed"\n[serve]\nport = 9000\nhost = "::1"')
    refused = cli("graph", "list", "--config", file)
    assert "no database 'filed'" in refused.err
    assert f"database from {file}" in refused.err
    monkeypatch.setenv("NEO4J_DATABASE", "variable")
    monkeypatch.setenv("WHYRANK_SERVE_PORT", "9001")
    assert "no database 'variable'" in cli("--config", file, "graph", "list").err
    for at in range(3):
        words = ["db", "status", "--json", "--config", file]
        words[at:at] = "--database", "neo4j"
        assert settings_of(status := cli(*words)) == {
            "uri": (server.running().uri, str(file)),
            "password": ("(hidden)", str(file)),
            "database": ("neo4j", "--database"),
            "config": (str(file), "--config"),
            "serve.port": ("9001", "WHYRANK_SERVE_PORT"),
            "serve.host": ("::1", str(file)),
        }
        assert server.password not in status.out


def test_the_local_server_has_no_other_database(stored, cli, monkeypatch):
    assert "only 'neo4j'" in cli("search", "olap", "--database", "sales").err
    monkeypatch.setenv("NEO4J_DATABASE", "of another program")
    assert cli("search", "olap").code == 0


def test_a_default_graph_is_never_dropped_or_loaded_into(stored, cli, paper_files, monkeypatch):
    stored.load(*paper_files, graph="other")
    assert cli("-g", "other", "graph", "show", "--json").json["name"] == "other"
    monkeypatch.setenv("WHYRANK_GRAPH", "paper")
    assert cli("graph", "show", "--json").json["name"] == "paper"
    assert cli("graph", "show", "other", "--json").json["name"] == "other"
    assert cli("search", "olap", "-f", paper_files[0], "-f", paper_files[1]).code == 0
    assert cli("graph", "drop", "--yes").code == cli("load", *paper_files, "--replace").code == 2


def test_serve_takes_its_options_in_the_same_order(write, monkeypatch):
    file = write(
        "team.toml", '[serve]\nport = 1\nhost = "a"\nservice = "http://a"\nno-token = true'
    )
    monkeypatch.setenv("WHYRANK_CONFIG", str(file))
    monkeypatch.setenv("WHYRANK_SERVE_PORT", "2")
    monkeypatch.setenv("WHYRANK_SERVE_HOST", "b")
    root = typer.main.get_command(app)
    given = (
        root.commands["serve"].make_context("serve", ["--port", "3"], typer.Context(root)).params
    )
    assert (
        given.items() >= {"port": 3, "host": "b", "service": "http://a", "no_token": True}.items()
    )


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("prot = 1", "no setting 'prot'"),
        ("port = true", "port in [serve] must be a whole number"),
        ("port = 70000", "65535"),
        ('host = ["a"]', "host in [serve] must be text"),
        ('graph = "films"', "Move it above"),
    ],
)
def test_a_fault_under_serve_is_named(cli, write, line, cause):
    file = write("team.toml", f"[serve]\n{line}")
    error = json.loads(cli("db", "status", "--json", "--config", file).out)["error"]
    assert error["code"] == "settings"
    assert str(file) in error["message"]
    assert cause in error["message"]


def test_quiet_keeps_data_and_warnings(cli, paper_files):
    search = "search", "olap zebra", "-f", paper_files[0], "-f", paper_files[1]
    quiet, usual = cli(*search, "-q"), cli(*search)
    assert quiet == cli("--quiet", *search)
    assert quiet.out == usual.out
    assert quiet.err == "No node contains 'zebra'.\n" != usual.err
    assert "put the whole query in quotes" in cli("search", "olap", "-quantum").err


@pytest.mark.parametrize(
    ("arguments", "status", "code"),
    [
        (["search", "--no-such"], 2, "usage"),
        (["serch"], 2, "usage"),
        (["search", "olap", "-k", "x"], 2, "usage"),
        (["search", "zebra", "-q"], 1, "no_match"),
        # This one fails once its result has been printed.
        (["explain", "olap", "--node", "P7", "-o", "/dev/null/why.svg"], 1, "system"),
    ],
)
def test_an_error_is_the_only_json_on_stdout(cli, paper_files, arguments, status, code):
    command = *arguments, "-f", paper_files[0], "-f", paper_files[1]
    failed, plain = cli(*command, "--json"), cli(*command)
    [(key, error)] = json.loads(failed.out).items()
    assert (failed.code, plain.code, key, error["code"]) == (status, status, "error", code)
    assert error["message"][:20] in failed.err
    assert '"error"' not in plain.out


def test_help_is_printed_beside_json(cli):
    assert "--damping" in cli("search", "--json", "--help").out


@pytest.mark.parametrize(
    ("typed", "offered"),
    [("prof", "profiles"), ("search -word --dat", "--database"), ("profiles im", "import")],
)
def test_a_shell_gets_completions(cli, monkeypatch, typed, offered):
    monkeypatch.setenv("_WHYRANK_COMPLETE", "complete_bash")
    monkeypatch.setenv("COMP_WORDS", f"whyrank {typed}")
    monkeypatch.setenv("COMP_CWORD", str(len(typed.split())))
    assert cli().out.split() == [offered]


def test_a_search_imports_only_what_it_needs(stored):
    command = [sys.executable, "-X", "importtime", "-m", "whyrank", "search", "olap"]
    for _ in range(2):  # The first may extract the graph, and compile.
        done = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.rpartition("| ")[2].strip() for line in done.stderr.splitlines()}
    assert "numba.core.caching" in imported
    heavy = {"pandas.core", "pyarrow.lib", "scipy.linalg", "scipy.sparse", "fastapi", "matplotlib"}
    assert imported & heavy == set()


def test_an_unfinished_load_is_not_listed_as_attached(stored, cypher, cli):
    cypher("MATCH (entry:_WhyrankGraph) SET entry.unfinished = 'load', entry.sources = []")
    assert cli("graph", "list").out.splitlines()[-1].split() == ["paper", "unfinished", "load"]
