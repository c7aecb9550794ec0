"""Names the parameters that a route does not know, so that a misspelt filter is no secret."""

import difflib
import inspect
from collections.abc import Callable, Collection
from contextlib import suppress
from functools import cache
from typing import get_type_hints

from fastapi import Request
from pydantic import BaseModel

from whyrank.errors import Notice
from whyrank.web.middleware.notices import add_notices
from whyrank.web.responses import is_from_cypher

# They may go into a header, of which a proxy takes only a few kB.
_MOST_NAMED, _LONGEST_NAME = 3, 30
# What the live procedures and the command line call them.
_ELSEWHERE = {"query": "q", "text": "q", "limit": "k"}


async def note_unknown(request: Request) -> None:
    known = _known_to(request.scope["endpoint"]) - set(request.path_params)
    # The guard reads the token, and `ForLoadCsv` sees to the other two.
    given = set(request.query_params) - {"token", *["escape", "refusal"] * is_from_cypher(request)}
    notices = []
    if request.method == "POST":
        notices += [_in_the_url(name) for name in sorted(given & known)]
        with suppress(ValueError, RecursionError):  # The route refuses such a body.
            if isinstance(body := await request.json(), dict):
                given |= set(body)
    unknown = given - known
    notices += [_unknown(name, known) for name in sorted(unknown)[:_MOST_NAMED]]
    if (more := len(unknown) - _MOST_NAMED) > 0:
        said = f"{more:,} more unknown parameters were ignored."
        notices.append(Notice("unknown_parameters", said, {"count": more}))
    add_notices(request.scope, *notices)


@cache
def _known_to(endpoint: Callable[..., object]) -> frozenset[str]:
    """A route takes its parameters one by one, or as the fields of a model."""
    known = set[str]()
    for name, kind in get_type_hints(endpoint).items():
        if name not in ("return", "service", "request"):
            is_model = inspect.isclass(kind) and issubclass(kind, BaseModel)
            known.update(kind.model_fields if is_model else [name])
    return frozenset(known)


def _unknown(name: str, known: Collection[str]) -> Notice:
    name = name[:_LONGEST_NAME].encode(errors="replace").decode()
    near = _nearest(name.lower(), known)
    advice = f"The nearest known one is {near!r}." if near else "This route takes none."
    said = f"The parameter {name!r} is not known, and was ignored. {advice}"
    return Notice("unknown_parameter", said, {"parameter": name, "near": near})


def _in_the_url(name: str) -> Notice:
    said = f"The parameter {name!r} was ignored in the URL. It belongs in the body."
    return Notice("unknown_parameter", said, {"parameter": name, "near": name})


def _nearest(name: str, known: Collection[str]) -> str | None:
    if (usual := _ELSEWHERE.get(name)) in known:
        return usual
    return next(iter(difflib.get_close_matches(name, sorted(known), n=1, cutoff=0)), None)
