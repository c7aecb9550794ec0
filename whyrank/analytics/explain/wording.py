"""Puts a route into words: "cited by papers that match olap"."""

from collections.abc import Sequence

from whyrank.analytics.search.marks.scoring import Effect
from whyrank.graph.schema import Channel, Schema, nouns
from whyrank.graph.text.parts import Part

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
MARKED = "a result that you marked"
EFFECTS: dict[Effect, str] = {
    "near": f"near {MARKED}",
    "text": f"worded like {MARKED}",
    "lift": "you marked it relevant",
}


def route_in_words(route: Sequence[Channel], schema: Schema, parts: Sequence[Part]) -> str:
    """Reads from the target back to the base set of these parts of the query."""
    has_seeds = any(part.kind == "seed" for part in parts)
    keywords = " or ".join(_cut(_subjects(parts)))
    if not route:
        if keywords:
            return f"matches {keywords} itself" + (" or is a seed" if has_seeds else "")
        return "is a seed itself" if has_seeds else "its own even share"
    words = _steps(route, schema)
    if keywords:
        words.append(f"that match {keywords}" + (" or are seeds" if has_seeds else ""))
    elif has_seeds:
        words.insert(-1, "seed")
    return " ".join(words)


def route_of_part(route: Sequence[Channel], schema: Schema, part: Part) -> str:
    """The same for one part, which names its node where it starts at no others."""
    if part.node_share < 1:
        return route_in_words(route, schema, [part])
    name = part.nodes[0].name
    return " ".join([*_steps(route, schema)[:-1], name]) if route else f"is {name} itself"


def route_of_mark(route: Sequence[Channel], schema: Schema, effect: Effect) -> str:
    return " ".join([*_steps(route, schema)[:-1], MARKED]) if route else EFFECTS[effect]


def _subjects(parts: Sequence[Part]) -> list[str]:
    asked = [part for part in parts if part.kind != "seed"]
    if len(asked) == 1:
        return [asked[0].label] if asked[0].nodes else [k.word for k in asked[0].keywords]
    return ["the query"] if asked else []


def _cut(subjects: list[str], most: int = 4) -> list[str]:
    return (
        subjects if len(subjects) <= most else [*subjects[:most], f"{len(subjects) - most:,} more"]
    )


def _steps(route: Sequence[Channel], schema: Schema) -> list[str]:
    words: list[str] = []
    for channel in reversed(route):
        phrase = step_in_words(channel, schema)
        # "written by authors of papers", not "written by authors author of papers".
        words += ["of" if words and phrase.endswith(" of") else phrase, nouns(channel.giver)[1]]
    return words


def step_in_words(channel: Channel, schema: Schema) -> str:
    """What the receiver of authority is to its giver."""
    kind = channel.edge.type
    fallback = (f"linked by {kind} from", f"linked by {kind} to")
    if kind in schema.symmetric and len(set(_PHRASES.get(kind, fallback))) > 1:
        return fallback[1]
    return _PHRASES.get(kind, fallback)[channel.direction == "backward"]
