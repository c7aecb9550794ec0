"""Puts a route into words: "cited by papers that match olap"."""

from collections.abc import Sequence

from whyrank.analytics.search.marks.scoring import Effect
from whyrank.graph.phrases import THIRD_PERSON, step_in_a_chain, step_in_words
from whyrank.graph.schema import Channel, Schema, nouns
from whyrank.graph.text.parts import Part

MEANING = "close in meaning to the query"
FITS = "fits the question"
MARKED = "a result that you marked"
HAS_TERMS = "has the terms or kinds of them, or matches itself"
EFFECTS: dict[Effect, str] = {
    "near": f"near {MARKED}",
    "text": f"worded like {MARKED}",
    "lift": "you marked it relevant",
}


def route_in_words(
    route: Sequence[Channel], schema: Schema, parts: Sequence[Part], on: str = ""
) -> str:
    """Reads from the target back to the base set of these parts, which match `on` something."""
    has_seeds = any(part.kind == "seed" for part in parts)
    keywords = " or ".join(_cut(_subjects(parts)))
    if any(part.kind == "meaning" for part in parts):
        return _with_meaning(route, schema, keywords and keywords + on)
    if not route:
        if keywords:
            return f"matches {keywords}{on or ' itself'}" + (" or is a seed" if has_seeds else "")
        return "is a seed itself" if has_seeds else "its own even share"
    words = steps_in_words(route, schema)
    if keywords:
        words.append(f"that match {keywords}{on}" + (" or are seeds" if has_seeds else ""))
    elif has_seeds:
        words.insert(-1, "seed")
    return " ".join(words)


def route_of_part(route: Sequence[Channel], schema: Schema, part: Part, on: str = "") -> str:
    """The same for one part, which names its node where it starts at no others."""
    if part.node_share < 1:
        return route_in_words(route, schema, [part], on)
    name = part.nodes[0].name
    return route_to(route, schema, name) if route else f"is {name} itself"


def route_of_type(route: Sequence[Channel], schema: Schema, *, is_narrowed: bool) -> str:
    """For a question that starts at all the nodes of a type, or at those that meet its terms."""
    if not route:
        return FITS
    return " ".join(steps_in_words(route, schema)) + " that fit the question" * is_narrowed


def route_of_voters(route: Sequence[Channel], schema: Schema, part: Part) -> str:
    if not route:
        return f"ranks high for {part.label} itself"
    return " ".join([*steps_in_words(route, schema), f"that rank high for {part.label}"])


def route_of_mark(route: Sequence[Channel], schema: Schema, effect: Effect) -> str:
    return route_to(route, schema, MARKED) if route else EFFECTS[effect]


def route_to(route: Sequence[Channel], schema: Schema, start: str) -> str:
    return " ".join([*steps_in_words(route, schema)[:-1], start])


def as_clause(words: str, route: Sequence[Channel], schema: Schema) -> str:
    """A route's words, to follow "It": "is cited by papers that match olap"."""
    if not route:
        verbs = {"its": "has ", "near": "is ", "worded": "is ", "you": "leads since "}
        return verbs.get(words.partition(" ")[0], "") + words
    phrase = step_in_words(route[-1], schema)
    if phrase.startswith("that ") and not phrase.startswith("that are "):
        return words
    if phrase.startswith("with ") or phrase == "with":
        return "has" + words.removeprefix("with")
    if (first := phrase.partition(" ")[0]) in THIRD_PERSON:
        return THIRD_PERSON[first] + words.removeprefix(first)
    if phrase[0] in "←–":
        return f"is linked {words}"
    if phrase.endswith(" of") and not phrase.startswith("that "):
        return f"is {'an' if words[0] in 'aeiou' else 'a'} {words}"
    return f"is {words}"


def _with_meaning(route: Sequence[Channel], schema: Schema, keywords: str) -> str:
    if not route:
        return (keywords and f"matches {keywords} or ") + f"is {MEANING}"
    which = (keywords and f"match {keywords} or ") + f"are {MEANING}"
    return " ".join([*steps_in_words(route, schema), "that", which])


def _subjects(parts: Sequence[Part]) -> list[str]:
    asked = [part for part in parts if part.kind not in ("seed", "meaning")]
    if len(asked) == 1:
        return [asked[0].label] if asked[0].nodes else [k.word for k in asked[0].keywords]
    return ["the query"] if asked else []


def _cut(subjects: list[str], most: int = 4) -> list[str]:
    return (
        subjects if len(subjects) <= most else [*subjects[:most], f"{len(subjects) - most:,} more"]
    )


def steps_in_words(route: Sequence[Channel], schema: Schema) -> list[str]:
    words: list[str] = []
    for channel in reversed(route):
        if words:
            phrase = step_in_a_chain(channel, schema)
        else:
            phrase = step_in_words(channel, schema).removeprefix("that ").removeprefix("are ")
        words += [phrase, nouns(channel.giver)[1]]
    return words
