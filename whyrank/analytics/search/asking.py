"""Tells whether a query is a question, for those who must know before they search."""

from contextlib import suppress

from whyrank.analytics.questions import mentions
from whyrank.analytics.questions.question import Question
from whyrank.analytics.questions.scene import Scene
from whyrank.analytics.search.base_set import read
from whyrank.errors import WhyrankError
from whyrank.graph.graph import Graph
from whyrank.graph.having import term_types
from whyrank.graph.request import SearchRequest


def may_ask(graph: Graph, request: SearchRequest) -> bool:
    """A quick look, which loads no model."""
    if not request.text or request.method != "auto" or request.via or request.seeds:
        return False
    corpus = graph.corpus(term_types(graph.schema))
    return mentions.may_be_a_question(Scene(graph, corpus, request.text))


def question_in(graph: Graph, request: SearchRequest) -> Question | None:
    with suppress(WhyrankError):
        if may_ask(graph, request):
            return read(graph, request).question
    return None
