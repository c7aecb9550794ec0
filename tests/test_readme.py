"""Runs the README and the how-to pages from top to bottom, with only the files of a clone."""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from urllib.request import Request, urlopen

from tests.support import ROOT
from tests.test_tutorials import WITH_DEMO, follow

README = (ROOT / "README.md").read_text()
COMMANDS = [shlex.split(line)[1:] for line in re.findall(r"(?:`|\$ )(whyrank [^`\n]+)", README)]


def test_its_make_targets_exist():
    targets = re.findall(r"^make ([\w-]+)", README, re.M)
    assert targets == ["demo", "test"]
    for target in targets:
        assert subprocess.run(["make", "-n", target], cwd=ROOT, capture_output=True).returncode == 0


def test_every_command_runs_and_prints_what_is_shown(cli, db, cypher, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    check_demo(follow(WITH_DEMO, cli, cypher)["demo"], cli, cypher)

    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    assert (len(COMMANDS) > 10, COMMANDS[-1]) == (True, ["serve"])
    outcomes = [cli(*command) for command in COMMANDS[:-1]]
    assert [outcome.err for outcome in outcomes if outcome.code] == []
    reading, shown = re.search(r"```console\n.*?\n(.*?\n)(.*?)```", README, re.DOTALL).groups()
    assert reading in outcomes[0].err
    assert shown in outcomes[0].out
    exec(re.search(r"```python\n(.*?)```", README, re.DOTALL)[1], {})
    assert cypher("MATCH (n) RETURN count(n.olap_score) AS n") == [{"n": 7}]
    check_how_to_pages(cli, cypher)

    serve = [sys.executable, "-m", "whyrank", *COMMANDS[-1], "--port", "0"]
    with subprocess.Popen(serve, stdout=subprocess.PIPE, text=True) as service:
        try:
            url, token = service.stdout.readline().strip().split("?token=")
            signed = {"Authorization": f"Bearer {token}"}
            with urlopen(Request(f"{url}api/graphs", headers=signed)) as graphs:
                assert b'"papers"' in graphs.read()
        finally:
            service.terminate()


def check_how_to_pages(cli, cypher):
    """In the order of the site. Examples on other graphs, and what serves, have their own tests."""
    pages = re.findall(r"how-to/\w+\.md", (ROOT / "mkdocs.yml").read_text())
    text = {page: (ROOT / "docs" / page).read_text() for page in pages}
    blocks = "".join(re.findall(r"```sh\n(.*?)```", "".join(text.values()), re.DOTALL))
    lines = re.findall(r"^whyrank (.*(?:papers|shop|hpo|result\.json).*)", blocks, re.MULTILINE)
    assert len(lines) > 40
    for line in lines:
        command, _, file = line.partition(" > ")
        outcome = cli(*shlex.split(command, comments=True), *["--yes"] * ("--replace" in line))
        assert outcome.code == 0, f"{line}\n{outcome.err}"
        if file:
            Path(file).write_text(outcome.out)
    assert len(cypher(re.search(r"```cypher\n(.*?)```", text["how-to/write.md"], re.S)[1])) == 3
    exec(re.search(r"```python\n(.*?)```", text["how-to/python.md"], re.DOTALL)[1], {})


def check_demo(shown, cli, cypher):
    """Each step names the right disease or gene, and what it suggests runs."""
    load, diseases, why, question, recommended, genes = shown.split("\n$ whyrank ")[1:]
    assert "hp/releases/2025-01-16" in load
    assert "no medical advice" in load
    assert re.search(r"\n1 .* Marfan syndrome ", diseases)
    assert re.search(r"spider fingers +with Arachnodactyly", why)
    assert question.startswith("search 'which genes are associated with Marfan syndrome'")
    assert re.search(r"Route: \^ASSOCIATED_WITH\n(.*\n)+1 .* FBN1 ", question)
    assert recommended.startswith("recommend FBN1 ASSOCIATED_WITH")
    assert re.search(r"\n1 .* Marfan syndrome +ORPHA:558 +because .*Ectopia lentis", recommended)
    assert re.search(r"\n2 .* Weill-Marchesani syndrome .* because .*“FBN1”", recommended)
    assert re.search(r"\n1 .* FBN1 ", genes)
    assert next(iter(cypher(re.search(r"MATCH .*", shown)[0])[0].values())) == "FBN1"
    commands = re.findall(r"whyrank ((?!load|db)\w+ .* -g hpo)", shown)
    assert len(commands) > 6
    for command in commands:
        assert cli(*shlex.split(command)).code == 0, command
