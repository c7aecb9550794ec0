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
from typing import Any, NamedTuple

from whyrank.errors import UsageError, listed
from whyrank.queries.catalog.service_lookup import LOOKUP, USUAL_ADDRESS

_DECLARATION = re.compile(r"// \$(\w+) \(([\w|]+)(?: = (.+?))?\): (.*)")
# `@live ROUTE PAIRS;` gives the service's rows. A pair is a key with a value, a list or null.
_LIVE = re.compile(r"@live (\w+) (.+?);", re.DOTALL)
_SERVICE = r"""// $service (text = "<usual>"): Its address. This one means the last that started.
// $token (text = ""): Its read token, if the database does not hold it.
WITH <lookup> AS service,
     [['%', '%25'], ['&', '%26'], ['+', '%2B'], ['#', '%23'], [' ', '+'], ['\t', '%09'],
      ['\n', '%0A'], ['\r', '%0D'], ['"', '%22'], ['\\', '%5C'], ['<', '%3C'], ['>', '%3E'],
      ['^', '%5E'], ['`', '%60'], ['{', '%7B'], ['|', '%7C'], ['}', '%7D'], ['\u00a0', '%C2%A0'],
      ['\u2009', '%E2%80%89'], ['\u202f', '%E2%80%AF'], ['\u3000', '%E3%80%80']] AS url_swaps,
     [['%22', '"'], ['%5C', '\\'], ['%0A', '\n'], ['%0D', '\r'], ['%25', '%']] AS csv_swaps
WITH csv_swaps, reduce(
  url = service.address + '/api/graphs/' + substring($graph, size('Graph_'))
    + '/<route>?format=csv&escape=percent',
  pair IN [['token', service.token], <pairs>] |
  reduce(longer = url, value IN [value IN [] + coalesce(pair[1], []) WHERE value <> ''] |
    longer + '&' + pair[0] + '='
      + reduce(text = toString(value), swap IN url_swaps | replace(text, swap[0], swap[1])))
) AS url
LOAD CSV WITH HEADERS FROM url AS row"""
# What `live_search` and `live_explain` both take: a name, a kind and its help.
_SEARCH_OPTIONS = (
    ("seed", "list", "Nodes to start from."),
    ("type", "list", "Only nodes of these types."),
    ("where", "text", "Only nodes that meet this condition, such as year >= 2015."),
    ("match", "any|all", "Whether to be near all parts of the query, or add their scores."),
    ("method", "auto|objectrank2|objectrank|global", "How to read the query."),
    ("damping", "number", "The part of its authority that a node can pass on."),
    ("tolerance", "number", "The most L1 error of all scores."),
    ("profile", "text", "The named set of rates and judgements to use."),
)
# A node with no id of its own goes by Neo4j's. An OR of the two would read every node.
_NODE_OF_ID = """OPTIONAL MATCH (named:@graph) WHERE @id(named) = id
OPTIONAL MATCH (unnamed:@graph) WHERE elementId(unnamed) = id
WITH *, coalesce(named, unnamed) AS node"""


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
    text: str

    def arguments(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """The given values, checked, with the defaults of the rest."""
        if unknown := set(given) - set(self.parameters):
            known = listed(name for name in self.parameters if name != "graph") or "none"
            raise UsageError(
                f"{self.name} has no parameter {listed(sorted(unknown))}. It takes: {known}."
            )
        values = {}
        for name, parameter in self.parameters.items():
            if given.get(name) is not None:
                values[name] = parameter.parse(given[name])
            elif parameter.required:
                raise UsageError(f"{self.name} needs {name}=VALUE. {parameter.help}")
            else:
                values[name] = parameter.default
        return values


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
    pairs = (f"['{name}', ${name}]" for name, _, _ in _SEARCH_OPTIONS)
    text = text.replace("@search_options", ",\n    ".join(pairs))
    text = _LIVE.sub(lambda at: _SERVICE.replace("<route>", at[1]).replace("<pairs>", at[2]), text)
    text = text.replace("<usual>", USUAL_ADDRESS).replace("<lookup>", LOOKUP)
    return text.replace("@node_of_id", _NODE_OF_ID)


def procedure(name: str) -> Procedure:
    if name not in procedures():
        raise UsageError(f"There is no procedure {name!r}. There are: {listed(procedures(), 99)}.")
    return procedures()[name]
