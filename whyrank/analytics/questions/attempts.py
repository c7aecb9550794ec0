"""Tries each thing as the start of a question, and deals out the other words."""

from collections.abc import Iterator
from typing import NamedTuple

from whyrank.analytics.questions.language import grammar
from whyrank.analytics.questions.language.grammar import Cue
from whyrank.analytics.questions.language.vocabulary import STEP
from whyrank.analytics.questions.language.words import ASKING, NEGATIONS, PREPOSITIONS, is_plural
from whyrank.analytics.questions.mentions import JOINING, Mention, overlap, sure
from whyrank.analytics.questions.scene import Scene
from whyrank.analytics.questions.things import Thing

_MOST_RIVALS, _MOST_VARIANTS = 4, 6


class Side(NamedTuple):
    """A thing that narrows the route. It may be listed with the one that it `follows`, by "and"."""

    mention: Mention
    cues: list[Cue]
    is_negated: bool = False
    follows: range | None = None


class Attempt(NamedTuple):
    start: Mention
    cues: list[Cue]
    sides: list[Side]


def attempts(scene: Scene, mentions: list[Mention]) -> Iterator[Attempt]:
    chosen = sure(scene, mentions)
    worth = sum(mention[0].credit for mention in chosen)
    rivals = [mention for mention in mentions if _is_rival(scene, mention, chosen)]
    for start in [*chosen, *rivals[:_MOST_RIVALS]]:
        others = [mention for mention in chosen if not overlap(mention, start)]
        others += _denied(scene, [start, *others])
        if start[0].credit + sum(each[0].credit for each in others) > worth - 1.5 * STEP:
            yield from filter(None, [_attempt(scene, start, others)])
    # "Films not directed by Ann" and "directors born in 1956" start from all nodes of a type.
    inside = {at for mention in chosen for at in mention[0].span}
    is_negated = any(w.text in NEGATIONS for at, w in enumerate(scene.words) if at not in inside)
    chosen += _denied(scene, chosen)
    if chosen and (is_negated or not any(mention[0].is_name for mention in chosen)):
        before = scene.words[: chosen[0][0].span.start]
        if noun := next((at + 1 for at, word in enumerate(before) if not word.is_filler), 0):
            yield from filter(None, [_attempt(scene, _everyone(scene, range(noun, noun)), chosen)])


def variants(mention: Mention) -> Mention:
    """The types or properties that are tried for a span."""
    return mention if mention[0].kind == "all" else mention[:_MOST_VARIANTS]


def _denied(scene: Scene, chosen: list[Mention]) -> list[Mention]:
    """Anything at all, where a negation comes after the last thing: "who never ordered"."""
    end = range(len(scene.words), len(scene.words))
    rest = scene.words[max((each[0].span.stop for each in chosen), default=0) : -1]
    return [_everyone(scene, end)] if any(word.text in NEGATIONS for word in rest) else []


def _everyone(scene: Scene, span: range) -> Mention:
    return [Thing(span, "all", code, 0, "") for code in range(len(scene.graph.schema.node_types))]


def _is_rival(scene: Scene, mention: Mention, chosen: list[Mention]) -> bool:
    """Beside a name in capitals, only another way to cut it can be the start."""
    thing, names = mention[0], [each for each in chosen if each[0].is_name]
    if any(thing.span == each[0].span for each in chosen):
        return False
    if any(overlap(mention, each) for each in chosen):
        return thing.kind == "name" or any(overlap(mention, each) for each in names)
    if any(each[0].condition and each[0].span.stop == thing.span.start for each in chosen):
        return False  # As in "the year 2000 problem".
    is_plain = not any(scene.words[at].is_capital for each in names for at in each[0].span)
    return not names or (is_plain and thing.kind == "name")


def _attempt(scene: Scene, start: Mention, others: list[Mention]) -> Attempt | None:
    """None where a negation would fall on the start, or on nothing."""
    words, sides, is_everyone = scene.words, list[Side](), start[0].kind == "all"
    free = set(range(len(words))).difference(*(each[0].span for each in (start, *others)))
    ordered = sorted(others if is_everyone else [start, *others], key=lambda m: m[0].span.start)
    unclaimed, previous = set(free), None
    for mention in ordered:
        span, own = mention[0].span, _own_words(scene, mention[0], unclaimed)
        gap = {word.text for word in words[previous.stop : span.start]} if previous else {""}
        is_listed = gap <= JOINING and not (gap and gap <= PREPOSITIONS | {"the"})
        is_negated = any(words[at].text in NEGATIONS for at in own)
        if mention is start and (is_negated or (is_listed and gap)):
            return None
        if mention is not start:
            cues = _side_cues(scene, mention, own)
            sides.append(Side(mention, cues, is_negated, previous if is_listed else None))
            free -= set(own)
        unclaimed, previous = unclaimed - set(own), span
    if any(words[at].text in NEGATIONS for at in free):
        return None
    choices = {}
    for first, sign, second in _paired_verbs(scene, free):
        free -= set(range(first, sign + 1))
        if words[sign].text == "or":
            choices[second] = words[first]
        else:  # "Films written and directed by Ann" reach her twice.
            sides.append(Side(start, _side_cues(scene, start, [first, *({second + 1} & free)])))
    cues = grammar.cues(words, start[0].span, sorted(free), start[0].is_name)
    return Attempt(start, [cue._replace(or_else=choices.get(cue.place)) for cue in cues], sides)


def _side_cues(scene: Scene, mention: Mention, own: list[int]) -> list[Cue]:
    cues = grammar.cues(scene.words, mention[0].span, own, True)
    return [cue._replace(asks=False, leads=False) for cue in cues]


def _paired_verbs(scene: Scene, free: set[int]) -> list[tuple[int, int, int]]:
    """The places of two words with "and" or "or" between them, and of that."""
    words, found = scene.words, []
    for sign in sorted(at for at in free if words[at].text in ("and", "or")):
        first = sign - 1 - (scene.text_at(sign - 1) in PREPOSITIONS)
        second = sign + 1 + (scene.text_at(sign + 1) == "also")
        if all(
            at in free and not (words[at].is_filler or scene.is_noun(words[at]))
            for at in (first, second)
        ):
            found.append((first, sign, second))
    return found


def _own_words(scene: Scene, thing: Thing, free: set[int]) -> list[int]:
    """Those that tie it to the rest: "not directed by Ann", or "that Ann directed"."""
    words, own, has_verb = scene.words, list[int](), False
    if thing.kind == "all":
        negation = max(at for at, word in enumerate(words) if word.text in NEGATIONS)
        return [at for at in sorted(free) if at >= negation]
    for at in range(thing.span.start - 1, -1, -1):
        word = words[at]
        if at not in free or word.text in ASKING:
            break
        if not word.is_filler:
            is_head = scene.text_at(at - 1) in ("", *ASKING)
            if scene.is_noun(word):  # Only as in "the film Alien".
                if is_head or own or not thing.is_name or is_plural(word.text):
                    break
            elif (
                is_head
                or has_verb
                or thing.condition
                or any(words[a].text in JOINING - PREPOSITIONS - {"the"} for a in own)
            ):
                break
            else:
                has_verb = True
        own.insert(0, at)
    if not thing.is_name or has_verb or any(words[at].text in PREPOSITIONS for at in own):
        return own
    for at in range(thing.span.stop, len(words)):
        if at not in free or words[at].text in ASKING or scene.is_noun(words[at]):
            break
        if not words[at].is_filler:
            return own if scene.text_at(at + 1) == "by" else [*own, *range(thing.span.stop, at + 1)]
    return own
