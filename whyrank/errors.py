"""The one family of exceptions. Each message names the cause and, where there is one, the fix."""

from collections.abc import Iterable


class WhyrankError(Exception):
    """Base of every error that whyrank raises on purpose."""


class UsageError(WhyrankError, ValueError):
    """An argument is out of range, or two arguments contradict each other."""


class InputError(WhyrankError):
    """A file or data frame cannot be read as a graph."""


class NodeError(WhyrankError, LookupError):
    """A reference fits no node, or several."""


class DisconnectedError(WhyrankError):
    """No path joins the query nodes. `groups` lists the ids of each joined group."""

    def __init__(self, message: str, groups: list[list[str]]) -> None:
        super().__init__(message)
        self.groups = groups


class NoMatchError(WhyrankError):
    """No node contains any word of the query."""


class RatesError(WhyrankError, ValueError):
    """Transfer rates are malformed, or would not converge."""


class DatabaseError(WhyrankError):
    """Neo4j cannot be started or reached, or it refuses a request."""


def listed(items: Iterable[object], most: int = 12) -> str:
    """Join items for a message, cutting a long list short.

    >>> listed(range(5), most=2)
    '0, 1 and 3 more'
    """
    words = [str(item) for item in items]
    rest = f" and {len(words) - most:,} more" if len(words) > most else ""
    return ", ".join(words[:most]) + rest
