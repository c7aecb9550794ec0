"""The findings of one patient, from a GA4GH phenopacket in JSON, version 1 or 2.

Its diseases and interpretations are the answer that a search looks for, so they are not read.
"""

from typing import Any, NamedTuple

from whyrank.loaders.files import json_stream
from whyrank.loaders.files.input_file import InputFile

# Protocol Buffers accept a field by either name.
_FEATURES = "phenotypicFeatures", "phenotypic_features"


class Finding(NamedTuple):
    id: str
    label: str
    is_excluded: bool

    def __str__(self) -> str:
        return f"{self.label} ({self.id})" if self.id and self.label else self.id or self.label


def findings_in(file: InputFile) -> list[Finding]:
    cases = [case for found, _ in json_stream.objects(file) for case in _cases(found)]
    if len(cases) > 1:
        raise file.error(f"it has {len(cases):,} cases. Give one phenopacket at a time.")
    features = next((case[key] for case in cases for key in _FEATURES if key in case), None)
    if not isinstance(features, list):
        raise file.error(
            "it is JSON, but no phenopacket with phenotypicFeatures. Other seeds go one on a line."
        )
    return [_finding(file, number, feature) for number, feature in enumerate(features, 1)]


def _cases(found: json_stream.JsonObject) -> list[dict[str, Any]]:
    """A family stands for its proband, and a cohort has members."""
    inner = found.get("proband") or found.get("phenopacket") or found.get("members") or found
    return [each for each in (inner if isinstance(inner, list) else [inner]) if type(each) is dict]


def _finding(file: InputFile, number: int, feature: Any) -> Finding:
    term = feature.get("type") if isinstance(feature, dict) else None
    if not (isinstance(term, dict) and (term.get("id") or term.get("label"))):
        raise file.error(f"phenotypic feature {number} has no type with an id.")
    # Version 1 says negated.
    flag = str(feature.get("excluded") or feature.get("negated") or False).strip().lower()
    if flag not in ("true", "false"):
        raise file.error(f"phenotypic feature {number} is excluded by {flag!r}, not true or false.")
    id_, label = (str(term.get(key) or "").strip() for key in ("id", "label"))
    return Finding(id_, label, flag == "true")
