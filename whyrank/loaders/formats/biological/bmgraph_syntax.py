"""The vocabulary and escapes of Biomine's BMGraph format."""

import re
import unicodedata
from dataclasses import dataclass, field

SYMMETRIC = frozenset({
    "is_related_to", "interacts_with", "is_homologous_to", "functionally_associated_to",
    "has_synonym", "overlaps",
})  # fmt: skip
FORWARD_OF = {
    "referred_by": "refers_to",
    "coded_by": "codes_for",
    "has_parent": "has_child",
    "contained_by": "contains",
    "affected_by": "affects",
    "has_member": "belongs_to",
    "is_variant_of": "has_variant",
    "is_function_of": "has_function",
    "subsumed_by": "subsumes",
    "targeted_by": "targets",
    "is_location_of": "is_located_in",
    "has_part": "is_part_of",
    "has_participant": "participates_in",
    "resolved_from": "resolves_to",
    "names": "has_name",
}
# The format defines these as whole-string replacements, in this order.
_ESCAPES = (("+", " "), ("%2B", "+"), ("\\n", "\n"), ("\\t", " "), ("\\\\", "\\"))


def unescape(text: str) -> str:
    for written, meant in _ESCAPES:
        text = text.replace(written, meant)
    return text


def escape(text: str) -> str:
    """Not all text survives: the format has no way to write a tab, or a literal %2B."""
    text = text.replace("\\", "\\\\").replace("+", "%2B").replace("\n", "\\n")
    return re.sub(r"[\s\x00-\x1f\ufeff]", "+", unicodedata.normalize("NFC", text))


@dataclass
class LinkNames:
    """The symmetric and reverse link names in force at one point of a file."""

    symmetric: set[str] = field(default_factory=lambda: set(SYMMETRIC))
    forward_of: dict[str, str] = field(default_factory=lambda: dict(FORWARD_OF))

    def declare(self, forward: str, reverse: str) -> None:
        """Define a pair of names, or with equal names a symmetric one."""
        self.symmetric -= {forward, reverse}
        self.forward_of.pop(forward, None)
        if forward == reverse:
            self.symmetric.add(forward)
        else:
            self.forward_of[reverse] = forward

    def normalise(self, source: str, target: str, link: str) -> tuple[str, str, str]:
        """An edge in its forward form.

        >>> LinkNames().normalise("B", "A", "coded_by"), LinkNames().normalise("B", "A", "-has")
        (('A', 'B', 'codes_for'), ('A', 'B', 'has'))
        """
        name = link.lstrip("-")
        is_reversed = (len(link) - len(name)) % 2 == 1
        if name in self.symmetric:
            is_reversed = source > target
        elif name in self.forward_of:
            name, is_reversed = self.forward_of[name], not is_reversed
        name = "" if name in ("+", "=") else name
        return (target, source, name) if is_reversed else (source, target, name)
