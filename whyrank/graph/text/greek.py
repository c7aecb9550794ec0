"""Gives a Greek letter one spelling: `TNFα`, `TNF-alpha` and `TNFalpha` are the same."""

import re

_NAMES = dict(
    zip(
        "αβγδεζηθικλμνξοπρστυφχψω",
        re.findall(
            r"\w+",
            """alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron
            pi rho sigma tau upsilon phi chi psi omega""",
        ),
        strict=True,
    )
)
# Three letters in a row are a Greek word, and stay as they are.
_LETTERS = re.compile(r"(?<![α-ω])[α-ω]{1,2}(?![α-ω])")
# The other names, such as eta and chi, also end ordinary words.
_CLEAR = "alpha|beta|gamma|delta|epsilon|kappa|lambda"
_ANY_CLEAR = re.compile(_CLEAR)
# A name may be followed by one letter that is no plural, as in NF-kappaB, but not in alphabet.
_WRITTEN_OUT = re.compile(rf"(?:{_CLEAR})(?=[a-rt-z]?(?![a-z]))")


def spelled_out(folded: str) -> str:
    """Write each letter as its name, and set that off from the rest of its symbol.

    >>> spelled_out("ifnγ, nf-κb, il-1beta, γδ cells, alphabet, λογος")
    'ifn-gamma, nf-kappa-b, il-1-beta, gamma-delta cells, alphabet, λογος'
    """
    if _ANY_CLEAR.search(folded):
        folded = _WRITTEN_OUT.sub(lambda found: _set_off(found, found[0]), folded)
    if folded.isascii():
        return folded
    return _LETTERS.sub(
        lambda found: _set_off(found, "-".join(map(_NAMES.__getitem__, found[0]))), folded
    )


def _set_off(found: re.Match[str], name: str) -> str:
    text, (start, end) = found.string, found.span()
    before, after = text[max(start - 1, 0) : start], text[end : end + 1]
    return ("-" if before.isalnum() else "") + name + ("-" if after.isalnum() else "")
