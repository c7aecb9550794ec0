"""What training has learned of how questions are worded. A profile stores it."""

import json
from collections import defaultdict
from typing import NamedTuple

from whyrank.graph.text.tokens import PROSE_STOP_WORDS

# What a word can call for, besides a step as a path spells it, or a node type after a colon.
BACK, TWICE = "<back>", "<twice>"
# A word that gains less is not worth a mention. A stop word must gain as much as a type's stem.
_LISTED_FROM, _STOP_WORD_FROM = 1.5, 4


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

    def to_json(self) -> str:
        return json.dumps({"calls": self.calls, "leanings": self.leanings._asdict()})

    @classmethod
    def from_json(cls, text: str) -> "Lexicon":
        stored = json.loads(text)
        return cls(stored.get("calls", {}), Leanings(**stored.get("leanings", {})))

    def in_words(self) -> dict[str, list[str]]:
        """The words that call most for each relationship or node type, the strongest first.

        >>> Lexicon({"boss": {"REPORTS_TO": 5}, "staff": {":Employee": 3}, "the": {}}).in_words()
        {'REPORTS_TO': ['boss'], 'the type Employee': ['staff']}
        """
        found = defaultdict[str, list[tuple[float, str]]](list)
        for word, calls in self.calls.items():
            gain, key = max(((g, k) for k, g in calls.items() if k != TWICE), default=(0, ""))
            if gain >= (_STOP_WORD_FROM if word in PROSE_STOP_WORDS else _LISTED_FROM):
                said = (
                    "out and back"
                    if key == BACK
                    else key.lstrip("^").replace(":", "the type ", key[0] == ":")
                )
                found[said + " twice" * (calls.get(TWICE, 0) >= _LISTED_FROM)].append((-gain, word))
        return {said: [word for _, word in sorted(found[said])] for said in sorted(found)}
