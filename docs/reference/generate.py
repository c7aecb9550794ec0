"""Writes the reference pages from the code. A class shows the members that PINS names."""

import inspect
import re
import tomllib
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import typer

import whyrank
from whyrank.cli.main import app
from whyrank.queries.procedures.procedures import Parameter, procedures
from whyrank.web.app import create_app

FOLDER = Path(__file__).parent
PINS = FOLDER.parents[1] / "tests" / "compatibility" / "surface.txt"
JSON_KEYS = PINS.with_name("json_keys.toml")
_PUBLIC: list[str] = vars(whyrank)["__all__"]
_BANNER = "<!-- Generated from the code by `make reference`. -->"
_SHARED_BY = 9  # An option of so many commands is described once.
_FOR_THE_EXPLORER = {"width", "may_write", "examples", "partners"}
# A signature names no other type that is not public.
_PLAIN_TYPES = {"dict", "float", "int", "list", "str", "tuple", "DataFrame", "Iterator", "Self"}
_LIMITS = {"minimum": "≥ {:,.10g}", "maximum": "≤ {:,.10g}", "maxItems": "at most {:,}"}

Row = tuple[str, ...]


def pages() -> dict[Path, str]:
    blocks = {
        "cli": _cli(),
        "json": _json(),
        "python": _python(),
        "http": _http(),
        "cypher": _cypher(),
    }
    return {
        FOLDER / f"{name}.md": "\n\n".join(filter(None, [*page, _BANNER])) + "\n"
        for name, page in blocks.items()
    }


def _code(words: Iterable[object]) -> str:
    return ", ".join(f"`{word}`" for word in words)


def _table(head: Row, rows: list[Row]) -> str:
    lines = [f"| {' | '.join(row)} |" for row in (head, *rows)]
    return "\n".join([lines[0], "|---" * len(head) + "|", *lines[1:]]) if rows else ""


def _own_and_shared(head: Row, rows: list[Row], shared: list[Row], link: str) -> Iterator[str]:
    yield _table(head, [row for row in rows if row not in shared])
    if names := [re.findall(r"[\w-]+", row[0])[0] for row in rows if row in shared]:
        yield f"{link}: {_code(names)}."


def _common(tables: Iterable[list[Row]], least: int) -> list[Row]:
    """Under each name, the commonest row, if it is common enough."""
    found: dict[str, Row] = {}
    for row, count in Counter(row for rows in tables for row in rows).most_common():
        if count >= least:
            found.setdefault(re.findall(r"[\w-]+", row[0])[0], row)
    return [found[name] for name in sorted(found, key=lambda name: name.lstrip("-"))]


def _commands(command: Any, name: str) -> Iterator[tuple[str, Any]]:
    for word, child in command.commands.items():
        if hasattr(child, "commands"):
            yield from _commands(child, f"{name} {word}")
        else:
            yield f"{name} {word}", child


def _option(option: Any) -> Row:
    if option.param_type_name == "argument":
        spelled = _code([option.metavar or option.name.upper()])
    else:
        kind = option.type_descriptor.annotation
        value = "" if option.is_flag else option.metavar or {int: "N", float: "X"}.get(kind)
        value = option.name.upper() if value is None else value
        first, *others = option.opts + option.secondary_opts
        # A bar would end the cell.
        spelled = _code([f"{first} {value}".strip().replace("|", "/"), *others])
    has_default = option.default is not None and not isinstance(option.default, bool)
    default = _code([option.default]) if has_default and option.default != "" else ""
    meaning = " ".join(option.help.split()).replace("\\[", "[").replace("|", "\\|")
    return spelled, meaning, "required" if option.required else default


def _cli() -> Iterator[str]:
    root: Any = typer.main.get_command(app)
    head, commands = ("Option", "Meaning", "Default"), dict(_commands(root, "whyrank"))
    rows = {name: list(map(_option, command.params)) for name, command in commands.items()}
    everywhere = _common(rows.values(), len(rows))
    rows = {name: [row for row in own if row not in everywhere] for name, own in rows.items()}
    shared = _common(rows.values(), _SHARED_BY)
    yield "# Command reference"
    yield (
        "A `NODE` is an id, a name or a synonym, and `a/b` means either. See also the "
        "[settings](settings.md),\nthe [keys of `--json`](json.md), and the [errors](codes.md)."
    )
    yield "## Before a command"
    yield _table(head, [row for row in map(_option, root.params) if row not in everywhere])
    yield "## On any command"
    yield _table(head, everywhere)
    yield "## Shared options"
    yield _table(head, shared)
    for name, command in commands.items():
        yield f"## {name}"
        usage = command.collect_usage_pieces(typer.Context(command))
        yield f"```text\n{' '.join([name, *usage])}\n```"
        yield inspect.cleandoc(command.help)
        yield from _own_and_shared(head, rows[name], shared, "[Shared options](#shared-options)")


def _json() -> Iterator[str]:
    yield "# JSON reference"
    yield (
        "The keys that `--json` prints, which later releases keep. An option adds to the keys of "
        "its command.\nBeside `notes` there are always [`notices`](codes.md), and a result that "
        "can be replayed has a `provenance`."
    )
    earlier, promised = "", tomllib.loads(JSON_KEYS.read_text())
    for example, places in sorted(promised.items(), key=lambda each: each[0].split()[0]):
        if (command := example.split()[0]) != earlier:
            yield f"## {command}"
        earlier = command
        rows: list[Row] = [
            ("The top" if within == "_" else _code([within]), _code(keys.split()))
            for within, keys in places.items()
        ]
        yield from (f"`whyrank {example} --json`", _table(("In", "Keys"), rows))


def _signature(name: str, function: Any) -> str:
    signature = inspect.signature(function)
    own = [p.replace(annotation=p.empty) for p in signature.parameters.values() if p.name != "self"]
    call = f"{name}{inspect.Signature(own)}"
    returned = re.sub(r"(\w+\.)+|'", "", inspect.formatannotation(signature.return_annotation))
    if set(re.findall(r"\w+", returned)) <= {*_PUBLIC, *_PLAIN_TYPES}:
        call += f" -> {returned}"
    lines = re.findall(r"(.{1,88}(?:,|$)) ?", call)
    return "```python\n" + "\n    ".join(lines) + "\n```"


def _docstring(value: Any) -> Iterator[str]:
    """Not one that a dataclass makes up, or that comes from another library."""
    text = inspect.cleandoc(value.__doc__ or "")
    if value.__module__.startswith("whyrank") and not text.startswith(f"{value.__name__}("):
        prose, prompt, example = text.partition(">>>")
        yield prose.strip()
        yield example and f"```pycon\n{prompt}{example}\n```".replace("<BLANKLINE>", "")


def _class(name: str, value: type, pins: list[str]) -> Iterator[str]:
    members = {pin[1:]: getattr(value, pin[1:], None) for pin in pins if pin[0] == "."}
    methods = {word: member for word, member in members.items() if callable(member)}
    if len(members) < len(pins):  # The others are the parameters of its constructor.
        yield _signature(name, value)
    yield from _docstring(value)
    bases = [b.__name__ for b in value.__mro__[1:] if b is getattr(whyrank, b.__name__, None)]
    yield from (f"A kind of [`{base}`](#class-{base.lower()})." for base in bases[:1])
    if attributes := [word for word in members if word not in methods]:
        yield f"Attributes: {_code(attributes)}."
    for word, method in methods.items():
        yield f"#### {name}.{word}"
        yield _signature(word, method)
        yield from _docstring(method)


def _python() -> Iterator[str]:
    pins = dict(line.split(": ") for line in PINS.read_text().splitlines() if line[0] != "#")
    public = {name: getattr(whyrank, name) for name in sorted(_PUBLIC)}
    yield "# Python reference"
    yield "[Work in Python](../how-to/python.md) introduces these."
    yield "The examples" + inspect.cleandoc(whyrank.__doc__).partition(" in docstrings")[2]
    yield "## Functions"
    for name, value in public.items():
        if not inspect.isclass(value):
            yield from (f"### {name}", _signature(name, value), *_docstring(value))
    yield "## Classes"
    for name, value in public.items():
        if inspect.isclass(value):
            yield from (f"### class {name}", *_class(name, value, pins.get(name, "").split()))


def _parameter(name: str, schema: dict[str, Any], is_required: bool) -> Row:
    schema = {**schema.get("anyOf", [{}])[0], **schema}
    kind = schema.get("type", "string").replace("array", "list")
    limits = [words.format(schema[key]) for key, words in _LIMITS.items() if key in schema]
    default = schema.get("default")
    shown = "" if default in (None, "", []) else f"`{str(default).lower()}`"
    values = ", ".join([_code(schema.get("enum", ())) or kind, *limits])
    meaning = " ".join(schema.get("description", "").split()).replace("|", "\\|")
    return f"`{name}`", values, "required" if is_required else shown, meaning


def _model(body: dict[str, Any], models: dict[str, Any]) -> Any:
    schema = body.get("content", {}).get("application/json", {}).get("schema", {})
    return models.get(schema.get("$ref", "").rpartition("/")[2], {})


def _parameters(operation: dict[str, Any], models: dict[str, Any]) -> list[Row]:
    body = _model(operation.get("requestBody", {}), models)
    found = [
        *((p["name"], p["schema"], p["required"]) for p in operation.get("parameters", ())
          if p["in"] == "query"),
        *((name, schema, name in body.get("required", ()))
          for name, schema in body.get("properties", {}).items()),
    ]  # fmt: skip
    return [_parameter(*each) for each in found if each[0] not in _FOR_THE_EXPLORER]


def _http() -> Iterator[str]:
    nothing: Any = None
    api = create_app(nothing, nothing, nothing).openapi()
    head, models = ("Parameter", "Values", "Default", "Meaning"), api["components"]["schemas"]
    operations = {
        f"{method.upper()} {path}".replace("{name}", "NAME").replace("{profile_name}", "P"): each
        for path, methods in api["paths"].items()
        for method, each in methods.items()
    }
    rows = {route: _parameters(each, models) for route, each in operations.items()}
    shared = _common(rows.values(), 4)
    yield "# HTTP reference"
    yield (
        "[The service](../how-to/service.md) covers tokens, errors and queues. `NAME` is a graph, "
        "and `P` a profile.\nA `GET` takes its parameters in the query string, where a list "
        "repeats its name. A `POST` takes a JSON object."
    )
    yield "## Shared parameters"
    yield _table(head, shared)
    for route, operation in operations.items():
        yield from (f"## `{route}`", operation.get("description", ""))
        link = "[Shared parameters](#shared-parameters)"
        yield from _own_and_shared(head, rows[route], shared, link)
        answer = _model(operation["responses"]["200"], models).get("properties", ())
        if keys := [key for key in answer if key not in _FOR_THE_EXPLORER]:
            yield f"The answer has {_code(keys)}."


def _argument(parameter: Parameter) -> Row:
    default = "" if parameter.default in (None, "") else _code([parameter.default])
    values = _code(parameter.kind.split("|")) if "|" in parameter.kind else parameter.kind
    return (
        _code([parameter.name]),
        values,
        "required" if parameter.required else default,
        parameter.help,
    )


def _columns(cypher: str) -> list[str]:
    returned = re.split(r"\n(?:ORDER|LIMIT)", cypher.rpartition("\nRETURN ")[2])[0]
    while (flatter := re.sub(r"[(\[{][^()\[\]{}]*[)\]}]", "", returned)) != returned:
        returned = flatter
    return [column.split()[-1] for column in returned.split(",")]


def _cypher() -> Iterator[str]:
    head = "Parameter", "Values", "Default", "Meaning"
    rows = {name: list(map(_argument, p.parameters.values())) for name, p in procedures().items()}
    shared = _common(rows.values(), 2)
    yield "# Cypher reference"
    yield "```sh\nwhyrank cypher neighbourhood nodes=P7 hops=2 types=CITES,BY -g papers\n```"
    yield (
        "`--show` prints a procedure as one statement, to paste into "
        "[Browser](../how-to/dashboards.md).\nA list is `a,b`, or JSON where an item has a comma."
    )
    for name, procedure in procedures().items():
        yield f"## {name}"
        about = re.findall(r"^// ([^$].*)", procedure.text.partition("\n// $")[0], re.MULTILINE)
        yield f"{about[0]}. {' '.join(about[1:])}".strip()
        yield from _own_and_shared(
            head, rows[name], shared, "[Shared parameters](#shared-parameters)"
        )
        yield f"It returns {_code(_columns(procedure.text))}."
    yield from ("## Shared parameters", _table(head, shared))


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8")
