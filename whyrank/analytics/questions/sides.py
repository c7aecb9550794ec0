"""Ties a question's further things to a stop of its route: "starring Ann", "after 2000"."""

from collections.abc import Sequence

import numpy as np

from whyrank.analytics.questions.attempts import Side, variants
from whyrank.analytics.questions.matching import Earned, Matching, Wording
from whyrank.analytics.questions.question import Link, Step
from whyrank.analytics.questions.scene import Scene
from whyrank.graph.arrays import Floats

_MOST_STEPS = 2
_NEAREST = 2.5  # What a stop gains whose noun stands nearest. It pays for one step.


class Sides:
    """Those of one attempt."""

    def __init__(self, scene: Scene, sides: Sequence[Side]) -> None:
        self._type_count = len(scene.graph.schema.node_types)
        self._sides = [(side, _matchings(scene, side)) for side in sides]

    def worth(self, main: Matching) -> Floats:
        """For each of the routes, the most that the sides can add to it."""
        total = np.zeros(len(main.scores))
        for side, matchings in self._sides:
            by_type = np.full(self._type_count + 1, -np.inf)
            for each in matchings:
                np.maximum.at(by_type, each.routes.ends, each.scores)
            at_a_stop = by_type.max() if side.follows else by_type[main.routes.types].max(axis=1)
            # A longer route is no better for passing by what is denied.
            total += np.maximum(by_type[main.routes.ends], at_a_stop - _NEAREST * side.is_negated)
        return total

    def linked(
        self, main: Matching, row: int, steps: tuple[Step, ...]
    ) -> tuple[tuple[Link, ...], list[Earned]] | None:
        """None if one fits no stop."""
        nouns, earned = main.nouns(row), list[Earned]()
        # What is listed with the start shares its route, as far as the first noun: both are in the
        # film in "who directed films with A and B", but not in the order in "who bought A and B".
        shared = min((stop for _, stop in nouns if stop), default=len(steps))
        links = [Link(main.thing, steps[:shared], shared, False)]
        for side, matchings in self._sides:
            leader = next((link for link in links if link.thing.span == side.follows), None)
            if leader and (link := _following(side, leader)):
                links.append(link)
            elif best := _best(side, matchings, main, row, nouns):
                links.append(best[0])
                earned += best[1]
            else:
                return None
        return tuple(links[1:]), earned


def _matchings(scene: Scene, side: Side) -> list[Matching]:
    wording = Wording(scene, side.cues)
    matchings = [Matching(thing, wording) for thing in variants(side.mention)]
    for each in matchings:
        # A condition holds for a stop's own nodes, unless it picks years that are nodes.
        most = each.thing.tested == "name" if each.thing.condition else _MOST_STEPS
        each.scores[each.routes.lengths > most] = -np.inf
        if each.thing.kind == "all":
            each.scores[0] = -np.inf
        # A name is seldom given to pick itself out of the answers.
        each.scores[0] -= 3 * (each.thing.is_name and not side.is_negated)
    return matchings


def _following(side: Side, leader: Link) -> Link | None:
    kind = leader.thing.type, leader.thing.is_name, leader.thing.tested
    alike = [thing for thing in side.mention if (thing.type, thing.is_name, thing.tested) == kind]
    if not alike or not all(cue.word.is_filler for cue in side.cues):
        return None
    goes_on = leader.is_negated and all(cue.word.text != "but" for cue in side.cues)
    return leader._replace(thing=alike[0], is_negated=side.is_negated or goes_on)


def _best(
    side: Side, matchings: list[Matching], main: Matching, row: int, nouns: list[tuple[int, int]]
) -> tuple[Link, list[Earned]] | None:
    """It belongs to the nearest noun before it, or else to the answers, if it can."""
    place, last = side.mention[0].span.start, int(main.routes.lengths[row])
    nearest = max(
        ((at < place, -abs(at - place), stop) for at, stop in nouns), default=(0, 0, last)
    )
    options = []
    for stop, code in enumerate(main.routes.types[row, : last + 1].tolist()):
        is_subject = stop == 0 and last > 0 and main.thing.is_name
        lean = _NEAREST * (stop == nearest[2]) + 0.1 * stop - 4 * is_subject
        for each in matchings:
            scores = np.where(each.routes.ends == code, each.scores, -np.inf)
            options.append((scores.max() + lean, stop, each, int(scores.argmax())))
    score, stop, chosen, route = max(options, key=lambda option: option[0])
    link = Link(chosen.thing, chosen.steps(route), stop, side.is_negated)
    return (link, chosen.earned(route)) if np.isfinite(score) else None
