"""The choices that a caller can make about how files are read."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from os import PathLike
from typing import TypedDict

from whyrank.errors import UsageError, listed

ROLES = (
    "id", "type", "name", "source", "target", "probability",
    "source_type", "source_name", "target_type", "target_name", "edge_type",
    "title", "authors", "references", "year", "venue", "doi", "abstract",
)  # fmt: skip


class OptionArguments(TypedDict, total=False):
    encoding: str | None
    symmetric: Collection[str]
    text: Collection[str] | None
    columns: Mapping[str, str]
    schema: str | PathLike[str] | None
    weight: str | None


@dataclass(frozen=True)
class Options:
    encoding: str | None = None
    symmetric: Collection[str] = ()
    text: Collection[str] | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    schema: str | PathLike[str] | None = None
    weight: str | None = None

    def __post_init__(self) -> None:
        if unknown := sorted(set(self.columns) - set(ROLES)):
            raise UsageError(
                f"A column can be the {listed(ROLES, len(ROLES))}, but not {listed(unknown)}."
            )
        for name in ("symmetric", "text"):
            if isinstance(value := getattr(self, name), str):
                object.__setattr__(self, name, [value])
