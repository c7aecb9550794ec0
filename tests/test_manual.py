import re

import typer

from docs.reference.generate import pages
from tests.support import ROOT
from whyrank.cli.main import app

PAGES = [*ROOT.glob("*.md"), *sorted((ROOT / "docs").rglob("*.md"))]


def test_every_link_leads_somewhere():
    for page in PAGES:
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / path if path else page
            assert target.exists(), f"{page.name}: {path}"
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text(), re.M)
                assert anchor in [h.lower().replace(" ", "-") for h in headings], (
                    f"{page.name}: {anchor}"
                )


def flags_of(command):
    below = getattr(command, "commands", {}).values()
    own = {flag for p in command.params for flag in (*p.opts, *p.secondary_opts)}
    return own.union(*map(flags_of, below))


def unknown_words(line, root):
    """In a command line, or in a flag that stands alone."""
    command, words = root, line.split()
    while words and not words[0].startswith("-") and hasattr(command, "commands"):
        if (command := command.commands.get(words[0])) is None:
            return words[:1]
        del words[0]
    return sorted({*re.findall(r"(?<!\S)--[a-z-]+", line)} - flags_of(command) - {"--help"})


def test_every_command_and_flag_that_a_page_names_exists():
    root = typer.main.get_command(app)
    assert unknown_words("graph drop x --yes --seed", root) == ["--seed"]
    assert unknown_words("graph dorp", root) == ["dorp"]
    for page in PAGES:
        text = page.read_text()
        blocks = "".join(re.findall(r"```(?:sh|console)\n(.*?)```", text, re.DOTALL))
        lines = re.findall(r"^(?:\$ )?whyrank ([^#\n]+)", blocks, re.MULTILINE)
        for line in lines + re.findall(r"`(?:whyrank |(?=--))([^`\n]+)`", text):
            assert unknown_words(line, root) == [], f"{page.name}: {line}"


def test_the_reference_is_what_the_code_gives():
    for path, text in pages().items():
        assert path.read_text(encoding="utf-8") == text, "Run `make reference`."
