"""Options that come as a group. A command takes a group as one parameter."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, fields, is_dataclass
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from whyrank.cli import options as o
from whyrank.errors import UsageError
from whyrank.loaders.options import OptionArguments

Command = Callable[..., None]
_READING = "Reading files"


def grouped(*without: str) -> Callable[[Command], Command]:
    """Spells out each parameter that is a dataclass as its fields, but `without` some.

    An option that the command has of its own keeps its meaning.
    """

    def decorated(command: Command) -> Command:
        own = inspect.signature(command, eval_str=True).parameters
        parameters, members = list[inspect.Parameter](), dict[str, list[str]]()
        for name, parameter in own.items():
            if not is_dataclass(parameter.annotation):
                parameters.append(parameter)
                continue
            group = inspect.signature(parameter.annotation).parameters  # type: ignore[arg-type]
            members[name] = [field for field in group if field not in (*own, *without)]
            parameters += [group[field] for field in members[name]]

        @wraps(command)
        def run(**given: Any) -> None:
            groups = {
                name: own[name].annotation(**{field: given.pop(field) for field in group})
                for name, group in members.items()
            }
            command(**given, **groups)

        named = [each.replace(kind=each.KEYWORD_ONLY) for each in parameters]
        run.__signature__ = inspect.Signature(named)  # type: ignore[attr-defined]
        run.__annotations__ = {each.name: each.annotation for each in named}
        return run

    return decorated


def given_in(group: Any, kind: Any) -> dict[str, object]:
    """Those fields of a `kind` of group that are not at their defaults."""
    values = {field: getattr(group, field.name) for field in fields(kind)}
    return {f.name: value for f, value in values.items() if value not in (f.default, [])}


@dataclass
class Form:
    as_json: o.Json = False
    as_csv: o.Csv = False

    def __post_init__(self) -> None:
        if self.as_json and self.as_csv:
            raise UsageError("Give either --json or --csv, not both.")


@dataclass
class Report(Form):
    """For a result that can be cited."""

    methods: o.Methods = False


@dataclass
class Reading:
    symmetric: Annotated[list[str] | None, o.symmetric(_READING)] = None
    text: Annotated[list[str] | None, o.text_properties(_READING)] = None
    weight: Annotated[str | None, o.rate_weight(_READING)] = None
    encoding: Annotated[
        str | None,
        Option(help="For files that are not UTF-8, such as cp1252.", rich_help_panel=_READING),
    ] = None
    column: Annotated[list[str] | None, o.columns(_READING)] = None
    schema: Annotated[
        Path | None,
        Option(
            help="A TOML file of the types allowed, or of the tables' model.",
            rich_help_panel=_READING,
        ),
    ] = None
    format: Annotated[
        list[str] | None,
        Option(
            metavar="[FILE=]NAME",
            help="The format, where it is not recognised. Repeatable.",
            rich_help_panel=_READING,
        ),
    ] = None
    link: Annotated[
        list[str] | None,
        Option(
            metavar="TABLE.COLUMN=TABLE",
            help="What a column refers to, or none. Repeatable.",
            rich_help_panel=_READING,
        ),
    ] = None

    def options(self) -> OptionArguments:
        formats = (given.rpartition("=") for given in self.format or ())
        return {
            "encoding": self.encoding,
            "symmetric": self.symmetric or (),
            "text": self.text,
            "columns": dict(map(o.key_and_value, self.column or ())),
            "schema": self.schema,
            "weight": self.weight,
            "format": {file or "*": name for file, _, name in formats},
            "links": dict(map(o.key_and_value, self.link or ())),
        }


@dataclass
class Searching:
    """The `SearchOptions`. The library checks them."""

    k: o.Count = 10
    offset: Annotated[int, Option(min=0, help="Pass over so many of the best.")] = 0
    types: o.Types = None
    where: o.Where = None
    show: o.Show = None
    diverse: o.Diverse = False
    repulsion: o.Repulsion = 1.0
    method: o.SearchMethod = "auto"
    match: o.Match = None
    damping: Annotated[
        float | None,
        Option(
            help="The part of its authority that a node can pass on. "
            "By default 0.85 for seeds, a question, one word or a subject, and otherwise less."
        ),
    ] = None
    tolerance: Annotated[float | None, Option(help="The most L1 error of all scores.")] = None
    via: Annotated[
        str | None,
        Option(metavar="PATH", help="Follow only such walks, to their ends: 'ACTED_IN/^DIRECTED'."),
    ] = None
    not_through: Annotated[
        list[str] | None, Option(metavar="NODE", help="Let no authority pass it. Repeatable.")
    ] = None
    hide_seeds: Annotated[
        bool, Option("--hide-seeds", help="Leave out the seeds, and nodes that the query names.")
    ] = False
    among: Annotated[
        Path | None, Option(metavar="FILE", help="Rank only these: an id or name on each line.")
    ] = None
    specificity: Annotated[
        float | None,
        Option(metavar="0..1", help="Discount what is near everything. By default the profile's."),
    ] = None
    reading: Annotated[
        int,
        Option(min=1, metavar="N", help="Which of the query's readings to take. 1 is the best."),
    ] = 1
    near: Annotated[
        bool, Option("--near", help="For half a word or a slip, take the nearest word or name.")
    ] = False

    def options(self) -> Any:
        return given_in(self, Searching)
