"""Puts a route into words: "cited by papers that match olap"."""

import re
from collections.abc import Sequence

from whyrank.analytics.authority.base_set import BaseSet
from whyrank.errors import listed
from whyrank.graph.schema import Channel, Schema

# What an edge's target is to its source, and what its source is to its target.
_PHRASES = {
    "CITES": ("cited by", "citing"),
    "BY": ("author of", "written by"),
    "CONTAINS": ("in", "containing"),
    "HAS_EDITION": ("edition of", "venue of"),
    "IS_A": ("broader than", "narrower than"),
    "HAS_PHENOTYPE": ("seen in", "with"),
    "ASSOCIATED_WITH": ("associated with", "associated with"),
    "DESCRIBES": ("described in", "describing"),
    "PARTICIPATES_IN": ("involving", "taking part in"),
    "HAS_FUNCTION": ("function of", "with"),
    "IS_LOCATED_IN": ("location of", "located in"),
    "AFFECTS": ("affected by", "affecting"),
    "CODES_FOR": ("coded by", "coding for"),
    "INTERACTS_WITH": ("interacting with", "interacting with"),
    "FUNCTIONALLY_ASSOCIATED_TO": ("functionally associated to", "functionally associated to"),
    "IS_HOMOLOGOUS_TO": ("homologous to", "homologous to"),
    "RELATED_TO": ("linked from", "linking to"),
}


def route_in_words(route: Sequence[Channel], schema: Schema, base: BaseSet) -> str:
    """Reads from the target back to the base set."""
    keywords = listed(base.keywords, most=4).replace(", ", " or ")
    if not route:
        if base.keywords:
            return f"matches {keywords} itself" + " or is a seed" * bool(base.seeds)
        return "is a seed itself" if base.seeds else "its own even share"
    words: list[str] = []
    for channel in reversed(route):
        phrase = step_in_words(channel, schema)
        # "written by authors of papers", not "written by authors author of papers".
        words += ["of" if words and phrase.endswith(" of") else phrase, plural(channel.giver)]
    if base.keywords:
        words.append(f"that match {keywords}" + " or are seeds" * bool(base.seeds))
    elif base.seeds:
        words.insert(-1, "seed")
    return " ".join(words)


def step_in_words(channel: Channel, schema: Schema) -> str:
    """What the receiver of authority is to its giver."""
    kind = channel.edge.type
    fallback = (f"linked by {kind} from", f"linked by {kind} to")
    if kind in schema.symmetric and len(set(_PHRASES.get(kind, fallback))) > 1:
        return fallback[1]
    return _PHRASES.get(kind, fallback)[channel.direction == "backward"]


def plural(node_type: str) -> str:
    """
    >>> plural("Paper"), plural("BiologicalProcess"), plural("Family"), plural("GO")
    ('papers', 'biological processes', 'families', 'GO nodes')
    """
    if not node_type[-1:].islower():
        return f"{node_type} nodes"
    noun = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", node_type).lower()
    if re.search(r"[^aeiou]y$", noun):
        return noun[:-1] + "ies"
    if re.search(r"(ss|us|x|ch|sh)$", noun):
        return noun + "es"
    return noun if noun.endswith("s") else noun + "s"
