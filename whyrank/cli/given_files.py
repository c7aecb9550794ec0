"""`--file`, with all the options by which `load` reads files."""

import inspect
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Annotated, Any, NamedTuple

from typer import Option

from whyrank.cli import options as o
from whyrank.errors import UsageError
from whyrank.loaders.options import OptionArguments

_PANEL = "Reading files"


class Files(NamedTuple):
    paths: list[Path]
    options: OptionArguments


def _reading(
    symmetric: Annotated[list[str] | None, o.symmetric(_PANEL)] = None,
    text: Annotated[list[str] | None, o.text_properties(_PANEL)] = None,
    weight: Annotated[str | None, o.rate_weight(_PANEL)] = None,
    encoding: Annotated[
        str | None, Option(help="For files that are not Unicode.", rich_help_panel=_PANEL)
    ] = None,
    column: Annotated[list[str] | None, o.columns(_PANEL)] = None,
    schema: Annotated[
        Path | None, Option(help="A TOML file of the types allowed.", rich_help_panel=_PANEL)
    ] = None,
) -> OptionArguments:
    return {
        "encoding": encoding,
        "symmetric": symmetric or (),
        "text": text,
        "columns": dict(map(o.key_and_value, column or ())),
        "schema": schema,
        "weight": weight,
    }


def reads_files(spelled: Any = o.Files) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Gives a command the options for its parameter `files`, whose paths are `spelled` so.

    An option that the command has of its own keeps its meaning.
    """

    def decorated(command: Callable[..., None]) -> Callable[..., None]:
        own = dict(inspect.signature(command, eval_str=True).parameters)
        own["files"] = own["files"].replace(annotation=spelled)
        added = {n: p for n, p in inspect.signature(_reading).parameters.items() if n not in own}

        @wraps(command)
        def run(files: list[Path] | None, **arguments: Any) -> None:
            given = {name: value for name in added if (value := arguments.pop(name))}
            if given and not files:
                raise UsageError(
                    f"--{next(iter(given))} says how to read files, so it needs --file."
                )
            command(files=Files(files, _reading(**given)) if files else None, **arguments)

        parameters = [*own.values(), *added.values()]
        run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        run.__annotations__ = {each.name: each.annotation for each in parameters}
        return run

    return decorated
