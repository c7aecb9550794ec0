"""The values in a question, as conditions: "after 2000", "born in 1956", "in Germany"."""

import json
import re
from collections.abc import Iterator, Sequence

import numpy as np

from whyrank.analytics.questions import meaning
from whyrank.analytics.questions.facts import Facts, Property
from whyrank.analytics.questions.things import CAPITAL, PLAIN, Thing, is_whole
from whyrank.analytics.questions.vocabulary import CLEAR, STEP, Vocabulary
from whyrank.analytics.questions.words import Word, root

_SIGNS = {
    ">=": "since|at least|no less than|>=",
    "<=": "until|till|up to|at most|no more than|<=",
    ">": "after|over|above|(?:more|greater|higher|larger|bigger|longer|later|newer) than|>",
    "<": "before|under|below|(?:less|fewer|lower|smaller|shorter|cheaper|earlier|older) than|<",
    "=": "in|from|during|of|on|=|",
}
_NUMBER = r"[$€£]?(?:\d{4}-\d\d(?:-\d\d)?|\d+(?:,\d{3})*(?:\.\d+)?)(?![\w-]|[.:,]\d)"
_VALUE = re.compile(
    rf"""(?<!\S)(?:
      (?:between|from)\ (?P<low>{_NUMBER})\ (?:and|to)\ (?P<high>{_NUMBER})
    | (?:(?:in|from|during|of)\ )?(?:the\ )?['’]?(?P<decade>(?:1\d|20)?\d0)['’]?s\b
    | (?P<sign>{"|".join(_SIGNS.values()).replace(" ", "[ ]")})\ ?(?P<number>{_NUMBER})
      (?:\ or\ (?P<onward>more|later|less|fewer|earlier))?
    )""",
    re.IGNORECASE | re.VERBOSE,
)
_TIME = re.compile(r"(?:1[5-9]|20)\d\d(?:-.*)?")
_LONGEST_VALUE = 4  # In words.


def has_number(text: str) -> bool:
    """One that may be more than a word of a name or a topic."""
    return any(
        m["sign"] or not m["number"] or _TIME.fullmatch(m["number"]) for m in _VALUE.finditer(text)
    )


class Values:
    def __init__(
        self,
        words: Sequence[Word],
        facts: Facts,
        vocabulary: Vocabulary,
        model: meaning.Model | None,
    ) -> None:
        self.words, self.facts, self.vocabulary, self.model = words, facts, vocabulary, model

    def numbers(self, text: str) -> Iterator[Thing]:
        for found in _VALUE.finditer(text):
            inside = [
                at for at, w in enumerate(self.words) if found.start() <= w.start < found.end()
            ]
            if not inside:
                continue
            span, tests = range(inside[0], inside[-1] + 1), _tests(found)
            is_time = all(_TIME.fullmatch(number) for _, number in tests)
            fits = np.array(
                [
                    p.kind == "number" or (is_time and p.kind == "time") or "id" in p.words
                    for p in self.facts.properties
                ],
                bool,
            )
            wider, gains = self._named(span, fits)
            for at, each in enumerate(self.facts.properties):
                if gains[at] >= CLEAR or (not gains.max() and is_time and each.kind == "time"):
                    # A type may have several times, and the one of its own name is its own.
                    own = self.vocabulary.types_named(each.words[0]) or each.words == ("year",)
                    credit = PLAIN + gains[at] + 0.2 * bool(own) - 0.001 * at
                    yield _thing(wider, credit, each, tests)

    def texts(self) -> Iterator[Thing]:
        words, count = self.words, len(self.words)
        for start in range(count):
            for stop in range(start + 1, min(start + _LONGEST_VALUE, count) + 1):
                span, own = range(start, stop), tuple(word.text for word in words[start:stop])
                seen = self.facts.values.get(own, {})
                is_bare = all(
                    w.is_filler and not (w.is_capital and w.chunk.isupper())
                    for w in words[start:stop]
                )
                if not seen or is_bare or not is_whole(words, span):
                    continue
                fits = np.isin(np.arange(len(self.facts.properties)), list(seen))
                wider, gains = self._named(span, fits, by_meaning=False)
                each_word = CAPITAL if words[start].is_capital else PLAIN
                # "In" more often leads to a place than to a node that has its name.
                is_led = start > 0 and words[start - 1].text in ("in", "from")
                for at, value in seen.items():
                    credit = (each_word - 0.5) * len(span) + gains[at] + 0.4 * is_led - 0.001 * at
                    tests = [("=", json.dumps(value, ensure_ascii=False))]
                    yield _thing(
                        wider if gains[at] else span, credit, self.facts.properties[at], tests
                    )

    def flags(self) -> Iterator[Thing]:
        for each in self.facts.properties:
            own = [root(word) for word in each.words if word not in ("is", "has")]
            for at in range(len(self.words)) if each.kind == "flag" else ():
                if [root(word.text) for word in self.words[at : at + len(own)]] == own:
                    truth = "1" if str(each.example).isdigit() else "true"
                    yield _thing(range(at, at + len(own)), STEP * len(own), each, [("=", truth)])

    def _named(
        self, span: range, fits: np.ndarray, by_meaning: bool = True
    ) -> tuple[range, np.ndarray]:
        """With the words beside it that best name a property, and what they gain for each."""
        words, options = self.words, [(span, np.zeros(len(fits)))]
        before = [at for at in range(span.start - 1, -1, -1)[:4] if not words[at].is_filler][:2]
        after = [at for at in range(span.stop, len(words))[:3] if not words[at].is_filler][:2]
        is_compared = (
            words[span.start].text.endswith("er")
            and words[span.start + 1 :][:1]
            and words[span.start + 1].text == "than"
        )
        for beside in [before[:1], before, after[:1], after, [span.start] * bool(is_compared)]:
            texts = [words[at].text for at in sorted(beside)]
            is_other = any(
                words[at].is_capital
                or words[at].text.isdigit()
                or self.vocabulary.types_named(words[at].text)
                for at in beside
            )
            if beside and not is_other:
                is_free = by_meaning and len(texts) == 1 and not self.vocabulary.has(texts[0])
                gains = fits * self.facts.gains(texts, self.model if is_free else None)
                if gains.max(initial=0) >= CLEAR:
                    wider = range(min(span.start, *beside), max(span.stop, max(beside) + 1))
                    options.append((wider, gains))
        return max(options, key=lambda option: option[1].max(initial=0))


def _tests(found: re.Match[str]) -> list[tuple[str, str]]:
    def bare(number: str) -> str:
        return re.sub("[$€£,]", "", number)

    if found["low"]:
        return [(">=", bare(found["low"])), ("<=", bare(found["high"]))]
    if found["decade"]:
        first = int(found["decade"])
        first += 0 if first > 100 else 1900 if first >= 30 else 2000
        return [(">=", str(first)), ("<=", str(first + 9))]
    sign = next(s for s, words in _SIGNS.items() if re.fullmatch(words, found["sign"].lower()))
    if found["onward"]:
        sign = ">=" if found["onward"].lower() in ("more", "later") else "<="
    return [(sign, bare(found["number"]))]


def _thing(span: range, credit: float, of: Property, tests: list[tuple[str, str]]) -> Thing:
    name = of.name if of.name.isidentifier() and of.name.lower() != "not" else f"`{of.name}`"
    condition = " and ".join(f"{name} {sign} {value}" for sign, value in tests)
    return Thing(span, "value", of.type, credit, condition, condition=condition)
