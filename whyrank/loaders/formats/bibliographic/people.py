"""Authors' names, as exports list and spell them."""

import re

from whyrank.graph.tables.cells import items_of
from whyrank.loaders.formats.bibliographic.bibliography import Author

_NOBODY = re.compile(
    r"others|et al\.?|\[?anonymous\]?|\[no author.*|n/?a|none|null|nan", re.IGNORECASE
)
_INITIALS = re.compile(r"(?:[^\W\d_]\.[\s-]*)+|[A-Z]{1,3}|(?:Jr|Sr|II|III)\.?")
_WITH_ID = re.compile(r"(.*?)\s*\((\d+)\)")


def names_in(cell: str) -> list[str]:
    """
    >>> names_in("Ash, B.; Elm, C."), names_in("Ash B., Elm C."), names_in("Ash, B., Elm, C.")
    (['Ash, B.', 'Elm, C.'], ['Ash B.', 'Elm C.'], ['Ash, B.', 'Elm, C.'])
    >>> names_in("van der Ash, Bea"), names_in("Bea Ash, Cy Elm and Di Oak")
    (['van der Ash, Bea'], ['Bea Ash', 'Cy Elm', 'Di Oak'])
    """
    if (items := items_of(cell)) is not None:
        return items
    if re.search(r"[;|\n]", cell):
        return [name.strip() for name in re.split(r"[;|\n]", cell.rstrip("; "))]
    parts = re.split(r",?\s+(?:and|&)\s+", re.sub(r"(?<= [A-Z])\.$|(?<= [A-Z]{2})\.$", _stop, cell))
    return [name for part in parts for name in _between_commas(part)]


def _stop(found: re.Match[str]) -> str:
    """PubMed ends a list with a full stop, and has none after other initials."""
    return "." if "." in found.string[:-1] or "," in found.string[-4:] else ""


def _between_commas(text: str) -> list[str]:
    pieces = [piece.strip() for piece in text.split(",") if piece.strip()]
    if len(pieces) == 2 and (
        " " not in pieces[1] or pieces[0][0].islower() or " " not in pieces[0]
    ):
        return [", ".join(pieces)]
    names: list[str] = []
    for piece in pieces:
        if names and _INITIALS.fullmatch(piece):
            names[-1] += f", {piece}"
        else:
            names.append(piece)
    return names


def author(written: str, key: str = "") -> Author | None:
    """Given names come first, as people type them in a query. Scopus adds an id in brackets.

    >>> author("Ash, Bea (57)"), author("Elm, Jr., Cy").name
    (Author(key='57', name='Bea Ash'), 'Cy Elm Jr.')
    """
    if found := _WITH_ID.fullmatch(written):
        written, key = found[1], key or found[2]
    if not written or _NOBODY.fullmatch(written):
        return None
    family, *rest = [piece.strip() for piece in written.split(",")]
    suffixes = [piece for piece in rest if re.fullmatch(r"(Jr|Sr|II|III)\.?", piece)]
    name = " ".join([*(p for p in rest if p not in suffixes), family, *suffixes]).strip()
    name = " ".join(name.split())
    return Author(key or name, name) if name else None


def authors_of(names: list[str], keys: list[str] | None = None) -> list[Author]:
    """`keys` count only where there is one for each name."""
    paired = keys if keys and len(keys) == len(names) else [""] * len(names)
    return list(filter(None, map(author, names, paired)))
