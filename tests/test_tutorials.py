"""Follows each tutorial in an empty folder, and checks that it prints what the page shows."""

import re
import shlex
import subprocess

import pytest

from tests.support import ROOT

PAGES = sorted((ROOT / "docs" / "tutorials").glob("*.md"))
# The demo's load is slow, and the README needs it too. So test_readme.py follows this page.
WITH_DEMO = ROOT / "docs" / "tutorials" / "symptoms.md"


def in_order(shown):
    """A page leaves lines out, and … stands for a part of one."""
    lines = (" ".join(line.split()).split("…") for line in shown.splitlines())
    return r"[\s\S]*".join(".*".join(map(re.escape, parts)) for parts in lines)


def is_shown(shown, printed):
    return re.search(in_order(shown), re.sub(r"[^\S\n]+", " ", printed))


def test_a_wrong_or_misplaced_line_is_caught():
    assert is_shown("1  a…c\nd", "1 abc\nx\nd")
    assert not is_shown("d\n1 abc", "1 abc\nd")
    assert len(PAGES) == 4


@pytest.mark.parametrize("page", sorted(set(PAGES) - {WITH_DEMO}), ids=lambda page: page.stem)
def test_a_tutorial_prints_what_it_shows(page, cli, db, cypher, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    follow(page, cli, cypher)


def follow(page, cli, cypher):
    """Returns what each command has printed."""
    rows, printed = [], {}
    for language, block in re.findall(r"```(\w+)\n(.*?)```", page.read_text(), re.DOTALL):
        if language == "sh":
            subprocess.run(["bash", "-ec", block], check=True)
        elif language == "cypher":
            rows = cypher(block)
        elif language == "text":
            assert block.splitlines() == [str(value) for row in rows for value in row.values()]
        for command, shown in re.findall(r"^\$ whyrank (.*)\n((?:[^$].*\n)*)", block, re.MULTILINE):
            outcome = cli(*shlex.split(command))
            assert outcome.code == 0, outcome.err
            assert is_shown(shown, outcome.err + outcome.out), f"{command}\n{outcome.out}"
            printed[command] = outcome.out
    return printed
