"""One question on one graph: its words, and what each of them may stand for."""

import numpy as np

from whyrank.analytics.questions.language.facts import Facts, Property
from whyrank.analytics.questions.language.grammar import Cue
from whyrank.analytics.questions.language.meaning import Model
from whyrank.analytics.questions.language.vocabulary import CLEAR, KIND, STEP, Calls, Vocabulary
from whyrank.analytics.questions.language.words import (
    ASKING,
    Word,
    is_past,
    is_plural,
    stem,
    words_in,
)
from whyrank.graph.graph import Graph
from whyrank.graph.text.corpus import IndexedCorpus
from whyrank.graph.text.syntax import PRAISE

_TIMES = "when", "year", "date"
_MOST_WORDS = 40  # A longer text is prose.


class Scene:
    """The `model` and the `facts` are set only where some word has need of them."""

    def __init__(self, graph: Graph, corpus: IndexedCorpus, text: str) -> None:
        self.graph, self.corpus, self.text = graph, corpus, text.strip()
        self.vocabulary = Vocabulary.of(graph)
        self.learned = self.vocabulary.learned(graph.profile.lexicon)
        self.words = words_in(text) if len(text.split()) <= _MOST_WORDS else []
        self._pass_over_praise()
        ends = {word.text for word in (*self.words[:2], *self.words[-2:])}
        self.is_asked = bool(ASKING & ends or (ends and "?" in text) or self.text_at(1) == "you")
        self.model: Model | None = None
        self.may_load_model, self.lacks_model = True, False
        self.facts: Facts | None = None

    def text_at(self, at: int) -> str:
        return self.words[at].text if 0 <= at < len(self.words) else ""

    def calls(self, cue: Cue) -> Calls:
        calls = self._calls(cue, cue.word)
        if cue.or_else:
            return calls._replace(
                gains=np.maximum(calls.gains, self._calls(cue, cue.or_else).gains)
            )
        return calls

    def properties_named(self, cue: Cue) -> list[tuple[Property, float]]:
        """Those whose value the word more likely asks for than for a step, with its gains."""
        word = cue.word
        if not (self.facts and self.facts.properties):
            return []
        if word.text in _TIMES and not (self.is_known(word) or self.facts.has(word.text)):
            gains = np.array([CLEAR * (each.kind == "time") for each in self.facts.properties])
        elif word.is_filler or word.is_capital or self.is_known(word):
            return []
        else:
            gains = self.facts.gains([word.text], self.model) * KIND / STEP
            rival = self.calls(cue).gains.max()  # A guess at a property gives way to one at a step.
            gains *= gains >= max(0.8 * gains.max(), 2 * rival)
        pairs = zip(self.facts.properties, gains.tolist(), strict=True)
        return [(each, gain) for each, gain in pairs if gain >= CLEAR and each.name != "name"]

    def is_known(self, word: Word) -> bool:
        """Without the model."""
        text, vocabulary = word.text, self.vocabulary
        return vocabulary.has(text) or stem(text) in self.learned or vocabulary.is_returning(text)

    def is_needed(self, word: Word) -> bool:
        """Whether a reading that has no use for it may have missed the point."""
        is_idle = (learned := self.learned.get(stem(word.text))) and learned.gains.max() < STEP
        return not (word.is_filler or is_idle or self.vocabulary.is_returning(word.text))

    def is_telling(self, cue: Cue) -> bool:
        """Whether a reading that has no use for it has missed the point for sure."""
        word = cue.word
        # As in "release date", or "wrote the script for".
        is_modified = (
            cue.place == 0
            or self.text_at(cue.place + 1) == "for"
            or self.is_known(self.words[cue.place - 1])
        )
        is_own = (
            self.vocabulary.has(word.text)
            if cue.usage != "verb"
            else self.vocabulary.names_a_step(word.text)
        )
        is_step = is_own or (cue.role == "owner" and not is_modified)
        # As in "stopped buying".
        is_qualifier = is_past(word.text) and self.text_at(cue.place + 1).endswith("ing")
        is_slip = bool(self.model and not self.model.has_a_sense(word.text))
        return word.is_capital or is_slip or word.text.isdigit() or is_step or is_qualifier

    def is_noun(self, word: Word, least: float = CLEAR) -> bool:
        """Whether it stands for a node type, and not for a step."""
        if word.is_filler or is_past(word.text) or word.text.endswith("ing"):
            return False
        vocabulary = self.vocabulary
        if vocabulary.has(word.text):
            return bool(vocabulary.types_named(word.text))
        calls = self.learned.get(stem(word.text)) or vocabulary.prior(
            word.text, "open", "", self.model
        )
        steps, kinds, _ = np.split(calls.gains, [vocabulary.first_type, vocabulary.back])
        return bool(kinds.max() >= max(least, 0.7 * steps.max(initial=0)))

    def _pass_over_praise(self) -> None:
        """The most influential papers are just the papers, ranked. Each word keeps its place."""
        for at, word in enumerate(self.words):
            is_praise = word.text in PRAISE and not (word.is_capital or self.is_known(word))
            if is_praise and self.vocabulary.types_named(self.text_at(at + 1)):
                span = slice(at - 1 if self.text_at(at - 1) == "most" else at, at + 1)
                self.words[span] = [each._replace(text="the") for each in self.words[span]]

    def _calls(self, cue: Cue, word: Word) -> Calls:
        vocabulary = self.vocabulary
        if word.is_capital and not (word.is_filler or vocabulary.has(word.text)):
            return Calls(np.zeros(len(vocabulary.keys)), "stem")
        if learned := self.learned.get(stem(word.text)):
            return learned
        following = self.words[cue.place + 1 :][:1]
        if (
            cue.usage == "open"
            and not self.is_known(word)
            and any(
                is_plural(each.text) and vocabulary.types_named(each.text) for each in following
            )
        ):
            return Calls(np.zeros(len(vocabulary.keys)), "stem")  # It says which: "new customers".
        is_property = self.facts and not vocabulary.has(word.text) and self.facts.has(word.text)
        model = None if is_property else self.model
        calls = vocabulary.prior(word.text, cue.usage, cue.particle, model)
        if (
            calls.source == "meaning"
            and cue.usage == "open"
            and not (self.is_asked or self.text_at(cue.place - 1) == "co")
        ):
            # Outside a question, such a word is more likely a topic than a relationship.
            is_other = np.arange(len(calls.gains)) >= vocabulary.first_type
            is_named = any(each.is_capital for each in following)
            is_noun = (
                is_plural(word.text) or is_named or self.text_at(cue.place - 1) in ("a", "the")
            )
            return calls._replace(gains=is_noun * is_other * calls.gains)
        return calls
