"""The plain table layout, shared by files and data frames."""

import re
from collections.abc import Iterable

NODE_COLUMNS = ("id", "type", "name")
EDGE_COLUMNS = ("source", "target", "type", "probability")

_BOOKKEEPING = re.compile(
    r"(^|[\W_])(ids?|uuid|key|url|uri|link|doi|isbn|issn|path|file|hash|source|version|date|time"
    r"|timestamp|created|updated|modified|colou?r)($|[\W_])",
    re.IGNORECASE,
)
_NOT_PROSE = re.compile(r"\w+://\S*$|www\.\S+$|[\W\d_]*$")


def is_descriptive(column: str, sample: Iterable[object]) -> bool:
    """Whether a column holds words worth searching, and not numbers, links or bookkeeping.

    >>> is_descriptive("abstract", ["We study cubes."]), is_descriptive("page", ["https://a.b/c"])
    (True, False)
    """
    prose = [isinstance(value, list | str) and not _NOT_PROSE.match(str(value)) for value in sample]
    return not _BOOKKEEPING.search(column) and 2 * sum(prose) > len(prose)
