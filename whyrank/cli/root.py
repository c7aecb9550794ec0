"""The root of the commands. It gives each of them the settings' flags, and the settings file."""

import os
from collections.abc import Iterator
from contextlib import nullcontext
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Option
from typer.core import TyperGroup

from whyrank import __version__, configuration
from whyrank.cli import terminal
from whyrank.configuration import SERVE, Setting
from whyrank.errors import listed

_EVERYWHERE = "Any command"
_SERVE_PREFIX = "WHYRANK_SERVE"
_KINDS = {bool: "true or false", int: "a whole number", float: "a number"}


class Root(TyperGroup):
    def __init__(self, **attributes: Any) -> None:
        super().__init__(**attributes)
        shared = [p for p in self.params if getattr(p, "rich_help_panel", None) == _EVERYWHERE]
        for option in shared:
            option.expose_value = False
        for command in _below(self):
            command.params += shared
        self.commands[SERVE].context_settings["auto_envvar_prefix"] = _SERVE_PREFIX

    def invoke(self, ctx: Any) -> Any:
        # So that an error is the only document on stdout, even if it comes after some results.
        with terminal.printing_unless_error() if asks_for_json(ctx.args) else nullcontext():
            return super().invoke(ctx)


def asks_for_json(arguments: list[str]) -> bool:
    """Also of arguments that cannot be parsed."""
    options = arguments[: arguments.index("--")] if "--" in arguments else arguments
    return "--json" in options and not {"--help", "-h"} & set(options)


def serve_settings(ctx: Any) -> dict[str, Setting]:
    """The options of `serve` that the environment or the file sets."""
    found, file = {}, str(configuration.path())
    filed = _serve_table(ctx)
    for name, option in _serve_options(ctx).items():
        variables = [option.envvar or "", f"{_SERVE_PREFIX}_{option.name.upper()}"]
        if variable := next(filter(os.environ.get, variables), None):
            found[f"{SERVE}.{name}"] = Setting(os.environ[variable], variable)
        elif option.name in filed:
            found[f"{SERVE}.{name}"] = Setting(str(filed[option.name]), file)
    return found


def _below(group: Any) -> Iterator[Any]:
    for command in getattr(group, "commands", {}).values():
        yield command
        yield from _below(command)


def _serve_options(ctx: Any) -> dict[str, Any]:
    """By their keys in the file, which are their flags with underscores."""
    options = ctx.find_root().command.commands[SERVE].params
    return {p.opts[0][2:].replace("-", "_"): p for p in options if p.expose_value}


def _serve_table(ctx: Any) -> dict[str, object]:
    """By the names of the parameters."""
    filed, table = configuration.read_file().get(SERVE, {}), {}
    options = _serve_options(ctx) if filed else {}
    for key, given in filed.items():
        if not (option := options.get(key.replace("-", "_"))):
            advice = f"It has: {listed(options)}."
            if key in configuration.VARIABLES:
                advice = f"Move it above the line [{SERVE}]."
            raise configuration.file_error(f"[{SERVE}] has no setting {key!r}. {advice}")
        try:
            value = table[option.name] = option.process_value(ctx, given)
        except typer.BadParameter as error:
            raise configuration.file_error(f"{key} in [{SERVE}]: {error.message}.") from None
        # Typer would take `true` for the port 1, and a list for a host's name.
        if type(given) not in (str, type(value)) and (type(given), type(value)) != (int, float):
            kind = _KINDS.get(type(value), "text in quotes")
            raise configuration.file_error(f"{key} in [{SERVE}] must be {kind}.")
    return table


def _keep(parameter: typer.CallbackParam, given: object) -> None:
    if given and parameter.name:
        configuration.flags[parameter.name] = Setting(str(given), parameter.opts[0])


def _configure(ctx: typer.Context, parameter: typer.CallbackParam, given: Path | None) -> None:
    """It runs at each level, given or not. Only at the last is it sure which file counts."""
    _keep(parameter, given)
    if not (isinstance(ctx.command, TyperGroup) or ctx.resilient_parsing):
        of_serve = _serve_table(ctx)
        of_root = {name: flag.value for name, flag in configuration.flags.items()}
        ctx.default_map = of_root | (of_serve if ctx.command.name == SERVE else {})


def _hush(given: bool) -> None:
    terminal.is_quiet |= given


def _print_version(asked: bool) -> None:
    if asked:
        print(f"whyrank {__version__}")
        raise typer.Exit


def _shared(*flags: str, **options: Any) -> Any:
    options.setdefault("callback", _keep)
    return Option(*flags, rich_help_panel=_EVERYWHERE, allow_from_autoenv=False, **options)


def options(
    version: Annotated[
        bool, Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
    graph: Annotated[
        str | None, Option("--graph", "-g", metavar="NAME", callback=_keep, help="The graph.")
    ] = None,
    profile: Annotated[
        str | None, Option(metavar="NAME", callback=_keep, help="The rates and marks.")
    ] = None,
    uri: Annotated[
        str | None, _shared("--uri", metavar="URI", help="Your own Neo4j, as in NEO4J_URI.")
    ] = None,
    user: Annotated[
        str | None, _shared(metavar="NAME", help="Who logs in, with NEO4J_PASSWORD.")
    ] = None,
    database: Annotated[
        str | None, _shared(metavar="NAME", help="The database on that server.")
    ] = None,
    config: Annotated[
        Path | None,
        _shared(metavar="FILE", help="Another settings file.", callback=_configure, is_eager=True),
    ] = None,
    quiet: Annotated[
        bool, _shared("--quiet", "-q", help="Say only warnings and errors.", callback=_hush)
    ] = False,
) -> None:
    pass
