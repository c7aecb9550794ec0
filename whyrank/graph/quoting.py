"""Puts users' text into Cypher as text. Parameters come first; this is for where they cannot go."""

import json
from typing import Any


def name(text: str) -> str:
    r"""A label, relationship type or property name.

    Neo4j expands `\u0060` to a backtick before it parses, so backslashes are escaped too.

    >>> print(name("a`b"), name("a\\u0060"))
    `a``b` `a\u005Cu0060`
    """
    return "`" + text.replace("\\", "\\u005C").replace("`", "``") + "`"


def readable_name(text: str) -> str:
    """As `name`, without the backticks where a person would leave them out."""
    return text if text.isascii() and text.isidentifier() else name(text)


def literal(value: Any) -> str:
    """A value, for a query that is printed to be pasted.

    >>> print(literal({"nodes": ['say "hi"'], "limit": 3, "type": None}))
    {nodes: ["say \\"hi\\""], limit: 3, type: null}
    """
    if isinstance(value, dict):
        return "{" + ", ".join(f"{readable_name(k)}: {literal(v)}" for k, v in value.items()) + "}"
    return json.dumps(value, ensure_ascii=False)
