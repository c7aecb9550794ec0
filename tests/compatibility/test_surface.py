"""surface.txt lists all that programs may rely on. Lines are added to it, and never taken out."""

import inspect
import re
from pathlib import Path

import typer

import whyrank
from tests.support import ROOT
from whyrank.cli.main import app
from whyrank.web.app import create_app

MANUAL = (ROOT / "docs" / "python.md").read_text()


def parameters(name, function):
    yield name
    for position, parameter in enumerate(inspect.signature(function).parameters.values()):
        place = "" if parameter.kind >= parameter.KEYWORD_ONLY else f"{position}: "
        default = "" if parameter.default is parameter.empty else f"={parameter.default!r}"
        if parameter.name != "self":
            yield f"{name}({place}{parameter.name}{default})"


def python_names():
    for name in whyrank.__all__:
        value = getattr(whyrank, name)
        if not inspect.isclass(value):
            yield from parameters(name, value)
            continue
        yield name
        for member in {*dir(value), *getattr(value, "__dataclass_fields__", ())}:
            if not member.startswith("_") and re.search(rf"[`.]{member}[`(]", MANUAL):
                found = getattr(value, member, None)
                is_ours = inspect.isroutine(found) and "whyrank" in (
                    getattr(found, "__module__", None) or ""
                )
                yield from (
                    parameters(f"{name}.{member}", found) if is_ours else [f"{name}.{member}"]
                )


def flags(command, name):
    yield name
    for parameter in command.params:
        spellings = [*parameter.opts, *parameter.secondary_opts]
        yield from (f"{name} {flag}" for flag in spellings if flag.startswith("-"))
    for word, child in getattr(command, "commands", {}).items():
        yield from flags(child, f"{name} {word}")


def routes(schema):
    for path, methods in schema["paths"].items():
        for method, operation in methods.items():
            yield f"{method.upper()} {path}"
            yield from (
                f"{method.upper()} {path} {p['name']}" for p in operation.get("parameters", ())
            )
    for model, facts in schema["components"]["schemas"].items():
        yield from (f"JSON {model}.{key}" for key in facts.get("properties", ()))


def surface():
    schema = create_app(None, None, "").openapi()
    return {*python_names(), *flags(typer.main.get_command(app), "whyrank"), *routes(schema)}


def test_the_public_surface_is_the_pinned_one():
    pinned, present = (
        set(Path(__file__).with_name("surface.txt").read_text().splitlines()),
        surface(),
    )
    assert pinned - present == set(), "A release had these."
    assert present - pinned == set(), "Add these to surface.txt if they are meant to be public."
