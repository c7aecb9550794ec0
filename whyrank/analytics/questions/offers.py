"""Puts a query's readings as a question among its other readings."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from whyrank.analytics.questions import reader, wording
from whyrank.analytics.questions.mentions import Mention, may_be_a_question, mentions
from whyrank.analytics.questions.question import Question
from whyrank.analytics.questions.scene import Scene
from whyrank.errors import Notice, listed
from whyrank.graph.graph import Graph
from whyrank.graph.request import SearchRequest
from whyrank.graph.text import reading as readings
from whyrank.graph.text import tokens
from whyrank.graph.text.corpus import IndexedCorpus, Pattern
from whyrank.graph.text.parts import Keyword, Part
from whyrank.graph.text.reading import Offer, Reading

_NO_ROUTE = "No route of the graph clearly fits this question, so its words were searched."
_NO_MODEL = " With no model (the extra `meaning`), they met the graph's types only by their stems."


class Asked(NamedTuple):
    """An offer of a question."""

    summary: str
    question: Question
    corrected: tuple[tuple[str, str], ...] = ()

    @property
    def notices(self) -> list[Notice]:
        found = [
            Notice(
                "guess",
                f"That {call.word!r} means {call.name} is only a guess.",
                {"word": call.word, "means": call.name},
            )
            for call in self.question.doubts
        ]
        if words := list(self.question.passed_over):
            said = f"The answers take no account of {listed(map(repr, words))}."
            found.append(Notice("passed_over", said, {"words": words}))
        return found

    def build(self) -> Reading:
        question, described = self.question, wording.described(self.question)
        return Reading(
            (_start(question),), types=tuple(question.types), question=described,
            corrected=self.corrected,
        )  # fmt: skip


def question_scene(graph: Graph, corpus: IndexedCorpus, request: SearchRequest) -> Scene | None:
    """None if a quick look shows no question. A path or seeds leave no route to choose."""
    if not request.text or request.via or request.seeds:
        return None
    scene = Scene(graph, corpus, request.text)
    return scene if may_be_a_question(scene) else None


def offers(
    graph: Graph, corpus: IndexedCorpus, request: SearchRequest
) -> tuple[Sequence[Offer | Asked], list[Notice]]:
    """Best first, and what to say if the first is taken."""
    assert request.query
    as_text = partial(readings.offers, request.query, corpus, request.match, request.near)
    if not (scene := question_scene(graph, corpus, request)):
        return as_text(), []
    types, corrected = graph.schema.type_codes(request.types), dict[str, str]()
    found = reader.questions(scene, things := mentions(scene), types)
    if request.near and not _sure(found) and (corrected := _slips(scene)):
        text = re.sub(r"\w+", lambda word: corrected.get(word[0], word[0]), scene.text)
        found = reader.questions(scene := Scene(graph, corpus, text), mentions(scene), types)
    slips, best = tuple(corrected.items()), _sure(found)
    offered = [read.question for read in found if read.verdict != "wrong"]
    # Two starts may come to the same nodes, as a type does with the value that narrows it.
    distinct = {each.stops[-1].tobytes() + each.path.encode(): each for each in offered[::-1]}
    asked = [Asked(wording.summary(q), q, slips) for q in offered if q in distinct.values()]
    if best and best.verdict == "sure":
        return [*asked, Offer("its words", lambda: as_text()[0].build())], []
    plain, wants_a_route = as_text(), _wants_a_route(scene, things)
    if not (best or wants_a_route):
        return [*plain, *asked], []
    # The words alone can ask for a type, and then what is near follows what is joined.
    words = plain[0].build()
    has_unknown = bool(words.unmatched)
    # No text need hold the schema's own words.
    unknown = (word for word in words.unmatched if not scene.vocabulary.has(word))
    words = replace(words, unmatched=tuple(unknown))
    plain[0] = plain[0]._replace(build=lambda: words)
    is_exact = (
        best
        and len(best.question.stops[-1])
        and (
            has_unknown
            or (scene.is_asked and best.question.start.is_name)
            or best.question.start.kind == "part of a name"
        )
    )
    if words.types and not is_exact:
        return [*plain, *asked[:1]], []
    if best:
        return [*asked, *plain], []
    return [*plain, *asked], [Notice("no_route", _NO_ROUTE + _NO_MODEL * scene.lacks_model)]


def _sure(found: list[reader.Read]) -> reader.Read | None:
    return found[0] if found and found[0].verdict in ("sure", "bare") else None


def _wants_a_route(scene: Scene, things: list[Mention]) -> bool:
    """Whether it asks for other nodes, unlike "who is Ann" or "how do b-trees work"."""
    named = {at for each in things if each[0].kind == "name" for at in each[0].span}
    rest = [w for at, w in enumerate(scene.words) if not (w.is_filler or at in named)]
    if scene.is_asked:
        return bool(rest) and scene.words[0].text not in ("how", "why")
    has_thing = any(each[0].is_name or each[0].condition for each in things)
    begins_so = any(map(scene.vocabulary.types_named, (word.text for word in rest[:1])))
    plain = (word.text for word in rest if not word.is_capital)
    return (has_thing or begins_so) and (
        scene.facts is not None if begins_so else any(map(scene.vocabulary.names_a_step, plain))
    )


def _slips(scene: Scene) -> dict[str, str]:
    """The nearest word for each that is neither the schema's nor in any text."""
    has_capitals, found = any(word.is_capital for word in scene.words), {}
    for word in scene.words:
        is_known = (
            word.is_filler or scene.is_known(word) or scene.corpus.has_term(tokens.term(word.text))
        )
        if not is_known and word.is_capital == has_capitals:
            for near in scene.corpus.near_words(word.text)[:1]:
                found[word.chunk] = near.capitalize() if word.is_capital else near
    return found


def _start(question: Question) -> Part:
    start, graph = question.start, question.graph
    text = start.label.replace("“", "").replace("”", "")
    if start.kind == "name":
        return Part(text, "name", nodes=start.named, node_share=1.0)
    if start.keywords and not start.named:
        return Part.of_keywords(text, start.keywords, "word" if question.steps else None)
    holders = {graph.schema.node_types[start.type]: len(question.origins)}
    text = start.condition or wording.summary(question)
    return Part(text, "condition", (Keyword(text, Pattern(), 1.0, 0.0, holders),))
