"""Reads SPARQL's property paths, such as `ACTED_IN/^DIRECTED`, as steps and what may follow each.

That is Glushkov's construction. It knows no graph.
"""

import re
from functools import lru_cache, reduce
from typing import NamedTuple, NoReturn

from whyrank import limits
from whyrank.errors import UsageError

_PLAIN_NAME = r"\w+(?:[.-]\w+)*"
_TOKEN = re.compile(rf":?(?:`((?:[^`]|``)+)`|({_PLAIN_NAME}))|\S")


class Step(NamedTuple):
    """One edge of a named type or, if it `is_negated`, of any type but those."""

    names: tuple[str, ...]
    is_inverse: bool
    is_negated: bool = False


class Choice(NamedTuple):
    """Where a walk stands in a path: the numbers of the steps that it may take next."""

    steps: frozenset[int]
    may_end: bool


class PropertyPath(NamedTuple):
    text: str
    steps: tuple[Step, ...]
    start: Choice
    after: tuple[Choice, ...]  # For each step.
    length: int  # Of the longest walk that repeats no step.


class _Piece(NamedTuple):
    first: frozenset[int]
    last: frozenset[int]
    is_optional: bool
    length: int


_ANY_STEP = Choice(frozenset({0, 1}), may_end=True)
EVERY_WALK = PropertyPath(
    "", (Step((), False, True), Step((), True, True)), _ANY_STEP, (_ANY_STEP, _ANY_STEP), 1
)


def spelled(name: str, is_inverse: bool = False) -> str:
    """A relationship type as a step.

    >>> spelled("CITES", is_inverse=True), spelled("binds to")
    ('^CITES', '`binds to`')
    """
    is_plain = re.fullmatch(_PLAIN_NAME, name)
    return "^" * is_inverse + (name if is_plain else f"`{name.replace('`', '``')}`")


@lru_cache(maxsize=64)
def parsed(text: str) -> PropertyPath:
    if len(text) > limits.QUERY:
        raise UsageError(f"The path has {len(text):,} characters; the limit is {limits.QUERY:,}.")
    return _Parser(text).path()


class _Parser:
    def __init__(self, text: str) -> None:
        self.text, self.tokens = text, list(_TOKEN.finditer(text))[::-1]
        self.steps, self.following = list[Step](), list[set[int]]()
        names = sum(bool(token.lastindex) for token in self.tokens)
        for count, what in ((names, "steps"), (sum(t[0] == "(" for t in self.tokens), "brackets")):
            if count > limits.PATH_STEPS:
                raise UsageError(
                    f"The path has {count:,} {what}; the limit is {limits.PATH_STEPS}."
                )

    def path(self) -> PropertyPath:
        whole = self._alternatives(is_inverse=False)
        if self.tokens:
            self._fail("/, | or the end")
        after = (Choice(frozenset(s), at in whole.last) for at, s in enumerate(self.following))
        start = Choice(whole.first, whole.is_optional)
        return PropertyPath(self.text, tuple(self.steps), start, tuple(after), whole.length)

    def _alternatives(self, is_inverse: bool) -> _Piece:
        pieces = [self._sequence(is_inverse)]
        while self._takes("|"):
            pieces.append(self._sequence(is_inverse))
        return reduce(_either, pieces)

    def _sequence(self, is_inverse: bool) -> _Piece:
        pieces = [self._element(is_inverse)]
        while self._takes("/"):
            pieces.append(self._element(is_inverse))
        return reduce(self._joined, pieces[::-1] if is_inverse else pieces)

    def _element(self, is_inverse: bool) -> _Piece:
        is_inverse ^= bool(self._takes("^"))
        if self._takes("("):
            piece = self._alternatives(is_inverse)
            self._close()
        elif self._takes("!"):
            piece = self._negated(is_inverse)
        else:
            piece = self._added(Step((self._name(),), is_inverse))
        sign = self._takes("+", "*", "?")
        if sign in ("+", "*"):
            self._joined(piece, piece)
        return piece._replace(is_optional=piece.is_optional or sign in ("*", "?"))

    def _negated(self, is_inverse: bool) -> _Piece:
        """As in SPARQL, it goes only in the directions in which it forbids a type."""
        is_list, names = self._takes("("), dict[bool, list[str]]()
        while not names or (is_list and self._takes("|")):
            names.setdefault(is_inverse ^ bool(self._takes("^")), []).append(self._name())
        if is_list:
            self._close()
        return reduce(_either, [self._added(Step((*n,), way, True)) for way, n in names.items()])

    def _added(self, step: Step) -> _Piece:
        only = frozenset({len(self.steps)})
        self.steps.append(step)
        self.following.append(set())
        return _Piece(only, only, False, 1)

    def _joined(self, one: _Piece, then: _Piece) -> _Piece:
        for step in one.last:
            self.following[step] |= then.first
        return _Piece(
            one.first | then.first if one.is_optional else one.first,
            one.last | then.last if then.is_optional else then.last,
            one.is_optional and then.is_optional,
            one.length + then.length,
        )

    def _takes(self, *signs: str) -> str:
        return self.tokens.pop()[0] if self.tokens and self.tokens[-1][0] in signs else ""

    def _name(self) -> str:
        if not (self.tokens and self.tokens[-1].lastindex):
            self._fail("a relationship type")
        token = self.tokens.pop()
        return token[2] or token[1].replace("``", "`")

    def _close(self) -> None:
        if not self._takes(")"):
            self._fail("a closing bracket")

    def _fail(self, expected: str) -> NoReturn:
        token = self.tokens[-1] if self.tokens else None
        place = f"{token[0]!r} at character {token.start() + 1}" if token else "its end"
        raise UsageError(
            f"Cannot read the path {self.text!r}: expected {expected}, and found {place}. "
            "A path is such as A/^B, (A|B)+ or `an odd name`.",
            code="path",
        )


def _either(one: _Piece, other: _Piece) -> _Piece:
    is_optional, length = one.is_optional or other.is_optional, max(one.length, other.length)
    return _Piece(one.first | other.first, one.last | other.last, is_optional, length)
