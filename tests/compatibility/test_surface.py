"""surface.txt pins what the manual shows: names, parameters, flags, routes and JSON keys.

A release never takes an item out. `python -m tests.compatibility.test_surface` adds the new ones.
To show another member of a class in the reference, add it to that class's line by hand.
"""

import inspect
import re
from collections import defaultdict
from functools import cache
from pathlib import Path

import typer

import whyrank
from tests.support import ROOT
from whyrank.cli.main import app
from whyrank.web.app import create_app

PINS = Path(__file__).with_name("surface.txt")
PAGES = [ROOT / "README.md", *(ROOT / "docs").rglob("*.md"), *(ROOT / "examples").glob("*.md")]
MANUAL = "\n".join(page.read_text() for page in PAGES)
PYTHON, CLI, SERVICE = (
    (ROOT / "docs" / f"{name}.md").read_text()
    for name in ("how-to/python", "reference/cli", "reference/http")
)


def is_shown(word, text):
    return bool(re.search(rf"(?<![\w-]){re.escape(word)}(?![\w-])", text))


def code_in(text):
    return " ".join(re.findall(r"`[^`\n]+`", text))


def parameters(owner, function):
    """The reference shows each. A new one is pinned by place if it is required, else by name."""
    calls = " ".join(re.findall(rf"\b{owner.rpartition('.')[2]}\((.*)\)", MANUAL))
    own = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    for place, parameter in enumerate(own):
        by_place, by_name = (owner, f"{place}:{parameter.name}"), (owner, f"{parameter.name}=")
        if parameter.kind == parameter.VAR_KEYWORD:
            unpacked = getattr(parameter.annotation, "__args__", [None])[0]
            for name in getattr(unpacked, "__annotations__", ()):
                if (owner, f"{name}=") in pinned() or f"{name}=" in calls:
                    yield owner, f"{name}="
        elif parameter.kind != parameter.VAR_POSITIONAL:
            ways = [by_place] * (parameter.kind != parameter.KEYWORD_ONLY)
            ways += [by_name] * (parameter.kind != parameter.POSITIONAL_ONLY)
            usual = ways[0 if parameter.default is parameter.empty else -1]
            yield from pinned().intersection(ways) or [usual]


def python_names():
    for name in whyrank.__all__:
        yield "import whyrank", name
        if not inspect.isclass(value := getattr(whyrank, name)) or name == "Retriever":
            yield from parameters(name, value)
        if not inspect.isclass(value):
            continue
        about = " ".join(text for text in PYTHON.split("\n\n") if f"`{name}" in text)
        for member in {*dir(value), *getattr(value, "__dataclass_fields__", ())}:
            is_named = not member.startswith("_") and re.search(rf"[`.]{member}[`(]", about)
            if is_named or (name, f".{member}") in pinned():
                yield name, f".{member}"
                if callable(found := getattr(value, member, None)):
                    yield from parameters(f"{name}.{member}", found)


def flags(command, name):
    spellings = [flag for p in command.params for flag in (*p.opts, *p.secondary_opts)]
    yield from ((name, flag) for flag in spellings if flag[0] == "-" and is_shown(flag, CLI))
    for word, child in getattr(command, "commands", {}).items():
        if is_shown(f"{name} {word}", CLI):
            yield name, word
            yield from flags(child, f"{name} {word}")


def keys_of(schema, models):
    """At the top of a JSON object. The name of its model is no part of the interface."""
    return models.get(schema.get("$ref", "").rpartition("/")[2], {}).get("properties", ())


def routes(api):
    models, shown = api["components"]["schemas"], code_in(SERVICE + CLI)
    for path, methods in api["paths"].items():
        for method, operation in methods.items():
            bodies = {">": operation.get("requestBody", {}), "<": operation["responses"]["200"]}
            items = [
                ("?", p["name"]) for p in operation.get("parameters", ()) if p["in"] == "query"
            ]
            for sign, body in bodies.items():
                schema = body.get("content", {}).get("application/json", {}).get("schema", {})
                items += [(sign, key) for key in keys_of(schema, models)]
            if is_shown(
                path.replace("{name}", "NAME").replace("{profile_name}", "P").rpartition("/")[2],
                shown,
            ):
                yield path, method.upper()
                yield from ((path, sign + word) for sign, word in items if is_shown(word, shown))


def surface():
    api = create_app(None, None, "").openapi()
    return {*python_names(), *flags(typer.main.get_command(app), "whyrank"), *routes(api)}


@cache
def pinned():
    lines = (line.split(": ") for line in PINS.read_text().splitlines() if line[0] != "#")
    return {(owner, item) for owner, items in lines for item in items.split()}


def test_the_public_surface_is_the_pinned_one():
    present = surface()
    assert pinned() - present == set(), "A release had these, in its code and in its manual."
    assert present - pinned() == set(), "The manual shows these. Pin them."


if __name__ == "__main__":
    by_owner = defaultdict(list)
    for owner, item in sorted(pinned() | surface()):
        by_owner[owner].append(item)
    legend = "# 0:x may go by place, and x= by name. A route has ?parameter, >sent and <answered."
    lines = [legend, *(f"{owner}: {' '.join(items)}" for owner, items in by_owner.items())]
    PINS.write_text("\n".join(lines) + "\n")
