"""A question's reading in words: "people that directed movies acted in by “Tom Hanks”"."""

from collections.abc import Sequence

from whyrank.analytics.questions.question import Link, Question, Step, kinds_step
from whyrank.analytics.questions.things import Thing
from whyrank.errors import listed
from whyrank.graph.graph import Graph
from whyrank.graph.phrases import step_in_a_chain
from whyrank.graph.schema import nouns
from whyrank.graph.text.parts import QuestionDescription


def summary(question: Question) -> str:
    said = _chain(question.graph, question.start, question.steps, question.links)
    said = said.replace(" matching ", " near ", question.is_search)
    return f"{said}, showing {listed(question.asked)}" if question.asked else said


def described(question: Question) -> QuestionDescription:
    things = [(question.start, False), *((link.thing, link.is_negated) for link in question.links)]
    return {
        "path": question.path,
        "conditions": [
            f"not ({t.condition})" if no else t.condition for t, no in things if t.condition
        ],
        "words": [
            {"word": c.word, "means": c.name, "kind": c.kind, "by": c.source}
            for c in question.calls
        ],
        "passed_over": list(question.passed_over),
        "answers": len(question.stops[-1]),
        "has_model": question.has_model,
    }


def _chain(graph: Graph, start: Thing, steps: Sequence[Step], links: Sequence[Link]) -> str:
    said = _thing(graph, start) + " or a kind of it" * bool(kinds_step(graph, start, steps))
    for stop, step in enumerate([None, *steps]):
        if step:
            kinds = (nouns(graph.schema.channels[at].receiver)[1] for at in step.channels)
            said = f"{' or '.join(dict.fromkeys(kinds))} {_phrase(graph, step)} {said}"
        own = [link for link in links if link.stop == stop]
        for link in sorted(own, key=lambda link: link.is_negated):
            is_first = not step and start.kind == "all" and link is own[0]
            said += _lead(link, is_first) + _clause(graph, link)
        said = f"({said})" if own and stop < len(steps) else said
    return said


def _lead(link: Link, is_first: bool) -> str:
    if link.is_negated:
        return ", except those "
    if is_first:
        return " "
    return " and " if link.steps else ", "


def _thing(graph: Graph, thing: Thing) -> str:
    one, many = nouns(graph.schema.node_types[thing.type])
    if thing.kind == "name":
        return f"the {one if len(thing.named) == 1 else many} {thing.label}"
    return f"{many} {_test(thing)}".strip()


def _test(thing: Thing) -> str:
    lead = {"value": "with", "topic": "matching", "part of a name": "named like", "name": "named"}
    return f"{lead.get(thing.kind, '')} {thing.label}"


def _clause(graph: Graph, link: Link) -> str:
    if not link.steps:
        return _test(link.thing)
    *earlier, last = link.steps
    has_kinds = not earlier and kinds_step(graph, link.thing, link.steps)
    rest = _chain(graph, link.thing, earlier, ()) + " or a kind of it" * bool(has_kinds)
    return f"{_phrase(graph, last)} {rest}"


def _phrase(graph: Graph, step: Step) -> str:
    schema = graph.schema
    phrases = dict.fromkeys(step_in_a_chain(schema.channels[at], schema) for at in step.channels)
    return "linked to" if len(phrases) > 2 else " or ".join(phrases)
