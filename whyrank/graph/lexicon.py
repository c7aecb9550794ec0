"""What training has learned of how questions are worded. A profile stores it."""

from typing import NamedTuple

# What a word can call for, besides a step as a path spells it, or a node type after a colon.
BACK, TWICE = "<back>", "<twice>"


class Leanings(NamedTuple):
    """What each of these adds to the score of a reading."""

    step: float = -2.0
    # A step that no word names returns along the one before: "films by the director of Alien".
    unnamed_return: float = 0.5
    # The word that heads the question names the last step.
    leading: float = 1.5
    # A noun with an owner names a step: "Ann's boss".
    owned: float = 1.0
    # Two steps are named in the wrong order, by words on one side of the start or on both.
    swapped: float = -2.0
    crossed: float = -1.0
    # Two words in a row name one relationship twice: "which actors acted".
    repeated: float = -2.5
    # For each point that the start earns by its spelling.
    spelling: float = 1.0


class Lexicon(NamedTuple):
    """For each word, how strongly it calls for what. One that calls for nothing is passed over."""

    calls: dict[str, dict[str, float]] = {}  # noqa: RUF012
    leanings: Leanings = Leanings()
