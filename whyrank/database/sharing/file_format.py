"""A file of profiles. It is JSON, and all of it is checked before any is used."""

import json
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    ValidationError,
    field_serializer,
    field_validator,
    model_serializer,
)

from whyrank import limits
from whyrank.database.sharing import filed_routes
from whyrank.errors import InputError, UsageError
from whyrank.exporters.export import check_free
from whyrank.graph.lexicon import Lexicon
from whyrank.graph.profile import Tuning
from whyrank.graph.request import SearchRequest
from whyrank.graph.route_model import RouteModel
from whyrank.queries.catalog import catalog

FORMAT, VERSION = "whyrank profiles", 1

Share = Annotated[float, Field(ge=0, le=1 + 1e-9)]
Damping = Annotated[float, Field(ge=0, le=limits.DAMPING)]
Weight = Annotated[float, Field(ge=0)]


class _Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


class Sketch(_Strict):
    """A node, for a database where it has another id. `name` is empty if it has none.

    Where the name does not tell it from all others of its type, `facts` is a digest of its
    properties, and `neighbours` has some of theirs by name.
    """

    type: str
    name: str
    facts: str | None = None
    neighbours: list[str] = []


class FiledRate(_Strict):
    source: str
    type: str
    target: str
    forward: Share
    backward: Share


class FiledTuning(_Strict):
    damping: Damping
    near_damping: Damping
    sharpness: Annotated[float, Field(gt=0, le=100)]
    boost: Annotated[float, Field(gt=0, le=1e6)]
    specificity: Annotated[float, Field(ge=0, le=1)] = 0.0

    @model_serializer
    def _as_stored(self) -> dict[str, float]:
        return Tuning(**dict(self)).as_stored()


class FiledOptions(_Strict):
    method: Literal["gradient", "structure", "content", "both"]
    decay: Share | None = None
    expansion: Share | None = None
    adjustment: Share | None = None
    radius: int | None = None
    terms: int | None = None
    combine: str | None = None


class FiledJudgement(_Strict):
    search: SearchRequest
    shown: list[str]
    relevant: list[str]
    irrelevant: list[str]
    options: FiledOptions
    text: str | None
    expanded: dict[str, Weight] | None
    pinned: list[str] | None

    @field_validator("search")
    @classmethod
    def _can_be_searched(cls, search: SearchRequest) -> SearchRequest:
        options = search.as_stored()
        if not isinstance(options["seeds"], dict) and options["seeds"]:
            raise ValueError("Its seeds have no weights.")
        del options["meaning"]
        SearchRequest.of(**options)
        return search

    @field_serializer("search")
    def _as_stored(self, search: SearchRequest) -> dict[str, Any]:
        return search.as_stored()


class FiledProfile(_Strict):
    """`start` has the rates that learning is pulled toward, if those are not the `rates`."""

    name: str
    rates: list[FiledRate]
    start: list[FiledRate]
    tuning: FiledTuning
    judgements: list[FiledJudgement]
    routes: list[RouteModel] = []
    lexicon: Lexicon = Lexicon()

    @field_validator("name")
    @classmethod
    def _is_a_name(cls, name: str) -> str:
        catalog.check_name(name, "profile")
        return name

    @field_validator("routes")
    @classmethod
    def _can_be_walked(cls, routes: list[RouteModel]) -> list[RouteModel]:
        filed_routes.check(routes)
        return routes

    @field_validator("lexicon")
    @classmethod
    def _can_be_scored(cls, lexicon: Lexicon) -> Lexicon:
        gains = [gain for calls in lexicon.calls.values() for gain in calls.values()]
        if not all(abs(number) < 1000 for number in (*gains, *lexicon.leanings)):
            raise ValueError("A word's gain or a leaning is too large.")
        return lexicon

    @model_serializer(mode="wrap")
    def _as_stored(self, dump: Callable[[Any], dict[str, Any]]) -> dict[str, Any]:
        """Without routes and a lexicon, an earlier release can read it."""
        stored = dump(self) | {"lexicon": self.lexicon.calls and json.loads(self.lexicon.to_json())}
        return {k: v for k, v in stored.items() if v or k not in ("routes", "lexicon")}


class ProfilesFile(_Strict):
    format: str = FORMAT
    version: int = VERSION
    graph: str
    profiles: Annotated[list[FiledProfile], Field(min_length=1)]
    nodes: dict[str, Sketch]

    @field_validator("profiles")
    @classmethod
    def _have_other_names(cls, profiles: list[FiledProfile]) -> list[FiledProfile]:
        if len({profile.name for profile in profiles}) < len(profiles):
            raise ValueError("Two have one name.")
        return profiles


def read(path: Path) -> ProfilesFile:
    try:
        content = json.loads(path.read_bytes())
    except OSError as error:
        raise InputError(f"{path}: it cannot be read: {error.strerror}.") from None
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"{path}: it is damaged, or no file of profiles. It is not valid JSON: {error}."
        ) from None
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise InputError(f"{path}: it is no file of profiles. `whyrank profiles export` makes one.")
    if (version := content.get("version")) != VERSION:
        is_later = isinstance(version, int) and version > VERSION
        raise InputError(
            f"{path}: its format has version {version!r}, and this whyrank reads {VERSION}. "
            + ("Upgrade whyrank." if is_later else "Export it anew.")
        )
    try:
        return ProfilesFile.model_validate_json(json.dumps(content), strict=True)
    except ValidationError as error:
        first = error.errors()[0]
        cause = first["msg"].removeprefix("Value error, ").rstrip(".")
        place = ".".join(map(str, first["loc"])) or "its text"
        raise InputError(f"{path}: it is damaged at {place}: {cause}.") from None


def write(path: Path, content: ProfilesFile, replace: bool) -> None:
    """The file appears whole or not at all."""
    if path.is_dir():
        raise UsageError(f"{path} is a folder, but profiles are one file. Name that file.")
    check_free([path], replace)
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=path.parent, prefix=".") as scratch:
        draft = Path(scratch, path.name)
        draft.write_text(content.model_dump_json(indent=1) + "\n", encoding="utf-8")
        draft.replace(path)
