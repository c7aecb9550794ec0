"""The named Cypher procedures in `cypher/`.

Each file's opening comment declares its parameters. `Entry.rendered` fills in its placeholders,
except for those that the live procedures share, which are spelled out here.
"""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import TYPE_CHECKING, Any, NamedTuple

from whyrank.errors import UsageError, listed
from whyrank.graph import quoting
from whyrank.queries.catalog.service_lookup import USUAL_ADDRESS
from whyrank.queries.procedures import live

if TYPE_CHECKING:
    from whyrank.queries.catalog.entry import Entry

_DECLARATION = re.compile(r"// \$(\w+) \(([\w|]+)(?: = (.+?))?\): (.*)")
_PARAMETER = re.compile(r"\$(\w+)")
# `@live ROUTE KEY: $PARAMETER, …;` gives each `row` of the service's answer.
_LIVE = re.compile(r"@live (\w+) (.*?);", re.DOTALL)
_SERVICE = (
    f'// $service (text = "{USUAL_ADDRESS}"): This one, with no token, means the newest.\n'
    '// $token (text = ""): Its read token, if the database does not hold it.\n'
)
# In Browser, people type names.
_IDS = "@ids(named)"
_IDS_OF_NAMES = """COLLECT {
  MATCH (node:@graph) WHERE @id(node) IN named OR @name(node) IN named RETURN @id(node)
}"""
# What `live_search` and `live_explain` both take: a name, a kind and its help.
_SEARCH_OPTIONS = (
    ("seed", "list", "Nodes to start from."),
    ("type", "list", "Only nodes of these types."),
    ("where", "text", "Only nodes that meet this condition, such as year >= 2015."),
    ("match", "any|all", "Whether to be near all parts of the query, or add their scores."),
    ("method", "auto|objectrank2|objectrank|global", "How to read the query."),
    ("damping", "number", "The part of its authority that a node can pass on."),
    ("tolerance", "number", "The most L1 error of all scores."),
    ("via", "text", "Follow only such walks, to their ends, as in ACTED_IN/^DIRECTED."),
    ("not_through", "list", "Nodes that pass no authority on."),
    ("hide_seeds", "boolean", "Whether to leave out the seeds, and nodes that the query names."),
    ("among", "list", "Only rank these nodes."),
    ("specificity", "number", "From 0 to 1: how far to discount what is near everything."),
    ("reading", "number", "Which of the query's readings to take. 1 is the best."),
    ("near", "boolean", "Whether to take the nearest word for half a word or a slip."),
    ("profile", "text", "The named set of rates and judgements to use."),
)


class Parameter(NamedTuple):
    """`kind` is label, text, integer, list, nodes, or choices joined by `|`.

    The service checks the kinds number and boolean.
    """

    name: str
    kind: str
    required: bool
    default: Any
    help: str

    def parse(self, value: Any) -> Any:
        """Check a value. Text, as from a command line, is converted; `a,b` is a list."""
        if self.kind == "integer":
            if not str(value).isdecimal() or int(value) >= 1 << 62:
                raise UsageError(f"{self.name} takes a whole number, not {value!r}.")
            return int(value)
        if self.kind in ("list", "nodes"):
            return self._split(value) if isinstance(value, str) else list(value)
        if "|" in self.kind and value not in self.kind.split("|"):
            raise UsageError(f"{self.name} is one of {self.kind}, not {value!r}.")
        if self.kind == "label" and not value:
            raise UsageError(f"{self.name} cannot be empty.")
        return value

    def _split(self, text: str) -> list[Any]:
        if not text.startswith("["):
            return [item.strip() for item in text.split(",") if item.strip()]
        try:
            return list(json.loads(text))
        except ValueError:
            raise UsageError(f"{self.name}={text} is not a JSON list.") from None


@dataclass(frozen=True)
class Procedure:
    name: str
    title: str
    parameters: dict[str, Parameter]
    template: str

    @property
    def text(self) -> str:
        """For a caller who gives nodes by their ids."""
        return self.template.replace(_IDS, "named")

    def arguments(self, given: Mapping[str, Any], *, is_partial: bool = False) -> dict[str, Any]:
        """The given values, checked, with the defaults of the rest. `is_partial` requires none."""
        if unknown := set(given) - set(self.parameters):
            known = listed(self.parameters) or "none"
            raise UsageError(
                f"{self.name} has no parameter {listed(sorted(unknown))}. It takes: {known}."
            )
        values = {}
        for name, parameter in self.parameters.items():
            if given.get(name) is not None:
                values[name] = parameter.parse(given[name])
            elif parameter.required and not is_partial:
                raise UsageError(f"{self.name} needs {name}=VALUE. {parameter.help}")
            else:
                values[name] = parameter.default
        return values

    def open_parameters(self, given: Mapping[str, Any]) -> list[str]:
        """Those without which it would show nothing."""
        needed = [name for name, parameter in self.parameters.items() if parameter.required]
        needed += ["query"] if "query" in self.parameters and not given.get("seed") else []
        return [name for name in needed if given.get(name) is None]

    def with_values(self, entry: "Entry", arguments: Mapping[str, Any]) -> str:
        """One statement with no parameters. A comment explains each value where it first stands."""
        unexplained, lines = dict(self.parameters), []
        for line in self.template.replace(_IDS, _IDS_OF_NAMES).splitlines():
            if _DECLARATION.match(line):
                continue
            # Values and names go in apart, so that nothing in them is taken for a placeholder.
            parts = _PARAMETER.split(line)
            used = [*re.findall(r"@label\((\w+)\)", line), *parts[1::2]]
            parts[::2] = (entry.rendered(part, arguments) for part in parts[::2])
            parts[1::2] = (quoting.literal(arguments[name]) for name in parts[1::2])
            about = " ".join(unexplained.pop(name).help for name in used if name in unexplained)
            lines.append("".join(parts) + (about and f"  // {about}"))
        return "\n".join(lines).replace("\n//\n", "\n") + "\n"


@cache
def procedures() -> dict[str, Procedure]:
    found = {}
    for file in sorted(files(__package__).joinpath("cypher").iterdir(), key=lambda f: f.name):
        name, text = file.name.removesuffix(".cypher"), file.read_text(encoding="utf-8")
        text = _spelled_out(text)
        parameters = {
            key: Parameter(key, kind, not default, json.loads(default or "null"), help_)
            for key, kind, default, help_ in _DECLARATION.findall(text)
        }
        found[name] = Procedure(name, text.splitlines()[0].removeprefix("// "), parameters, text)
    return found


def _spelled_out(text: str) -> str:
    declared = (f"// ${name} ({kind} = null): {about}" for name, kind, about in _SEARCH_OPTIONS)
    text = text.replace("// @search_options", "\n".join(declared))
    pairs = (f"{name}: ${name}" for name, _, _ in _SEARCH_OPTIONS)
    text = text.replace("@search_options", ", ".join(pairs))

    def request(at: re.Match[str]) -> str:
        asked = dict(re.findall(r"(\w+): (\$\w+)", at[2]))
        return _SERVICE + live.request(at[1], asked, "$service", "$token")

    return live.with_cells(_LIVE.sub(request, text))


def procedure(name: str) -> Procedure:
    if name not in procedures():
        raise UsageError(f"There is no procedure {name!r}. There are: {listed(procedures(), 99)}.")
    return procedures()[name]
