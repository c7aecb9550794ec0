"""Each command still prints the keys that json_keys.toml promises."""

import json
import shlex
import shutil
import tomllib
from pathlib import Path

from tests.support import ROOT

PROMISED = tomllib.loads(Path(__file__).with_name("json_keys.toml").read_text())
SPARK = next(command for command in PROMISED if command.startswith("spark"))
TREES = "source,type,target,note\nBirch,IS_A,Tree,\nAsh,GROWS_BY,Birch,grafted in the old orchard\n"


def keys_at(value, path):
    """A list has the keys of all its items."""
    if isinstance(value, list):
        return {key for item in value for key in keys_at(item, path)}
    if not isinstance(value, dict):
        return set()
    return keys_at(value.get(path[0]), path[1:]) if path else set(value)


def missing_keys(command, printed):
    return [
        f"{command}: {within}.{key}"
        for within, keys in PROMISED[command].items()
        for key in keys.split()
        if key not in keys_at(printed, [] if within == "_" else within.split("."))
    ]


def test_a_missing_key_is_noticed():
    assert missing_keys("patterns", {"patterns": [{"support": 1, "types": 1, "edges": 1}]}) == [
        "patterns: _.complete",
        "patterns: patterns.cypher",
    ]


def test_each_command_prints_its_keys(cli, db, cypher, write, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("WHYRANK_GRAPH", "papers")
    write("gaps.csv", "source,target\na,b\nc,\n")
    write("trees.csv", TREES)
    cypher("CREATE (:Tree {name: 'Ash'})-[:NEAR]->(:Tree {name: 'Elm'})")
    earlier = cli("search", "olap", "-f", "examples/papers", "--json").json
    earlier["results"][0]["score"] *= 2
    write("result.json", json.dumps(earlier))
    missing = []
    for command in PROMISED:
        if command != SPARK:  # The tests of Spark check that one.
            outcome = cli(*shlex.split(command), "--json")
            assert outcome.code == command.startswith("replay"), outcome.err
            missing += missing_keys(command, json.loads(outcome.out))
    assert missing == []
