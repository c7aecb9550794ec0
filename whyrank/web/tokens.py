"""The two tokens: from the environment, or else made for this run."""

import os
import secrets
from dataclasses import dataclass, field
from typing import Self

from whyrank.errors import UsageError

LEAST_TOKEN = 16


@dataclass(frozen=True)
class Tokens:
    """`read` is for clients that can only put a token in the URL, as LOAD CSV must."""

    full: str | None = field(default=None, repr=False)
    read: str | None = field(default=None, repr=False)
    # Only a full token that we made is shown, and kept in a file.
    is_made: bool = False

    def __post_init__(self) -> None:
        if self.read and (not self.full or self.read == self.full):
            raise UsageError("WHYRANK_READ_TOKEN needs WHYRANK_TOKEN too, and must differ from it.")
        if any(token and len(token) < LEAST_TOKEN for token in (self.full, self.read)):
            raise UsageError(f"A token needs at least {LEAST_TOKEN} characters.")

    @classmethod
    def of_environment(cls, *, make: bool) -> Self:
        full, read = os.environ.get("WHYRANK_TOKEN"), os.environ.get("WHYRANK_READ_TOKEN")
        if not (make or full):
            return cls(full, read)
        return cls(full or secrets.token_hex(24), read or secrets.token_hex(24), is_made=not full)

    @property
    def made(self) -> str | None:
        return self.full if self.is_made else None
