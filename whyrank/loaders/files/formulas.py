"""The apostrophe by which an export keeps a spreadsheet from running text as a formula."""

import json
import re
import zipfile
from pathlib import PurePosixPath

from whyrank.loaders.files.discovery import SIDECAR
from whyrank.loaders.files.input_file import InputFile
from whyrank.loaders.files.sheets import ParquetFile

ESCAPE = {"escape": "spreadsheet"}
# Text that looks guarded is guarded too, so that taking one apostrophe off is always right.
_FORMULA = re.compile(r"'*[=+\-@\t\r]")


def guarded(text: str) -> str:
    """
    >>> guarded("=1+1"), guarded("'=1+1"), guarded("'tis")
    ("'=1+1", "''=1+1", "'tis")
    """
    return f"'{text}" if _FORMULA.match(text) else text


def unguarded(text: str) -> str:
    return text[1:] if text[:1] == "'" and _FORMULA.match(text) else text


def is_guarded(file: InputFile) -> bool:
    """Whether it is a table of such an export, even if that was edited or packed since."""
    is_zipped = file.member and file.path.suffix.lower() != ".xlsx"
    place = PurePosixPath(file.member or "") if is_zipped else file.path
    if place.name.partition(".")[0] not in ("nodes", "edges") or isinstance(file, ParquetFile):
        return False
    try:
        if is_zipped:
            with zipfile.ZipFile(file.path) as archive:
                text = archive.read(str(place.with_name(SIDECAR)))
        else:
            text = file.path.with_name(SIDECAR).read_bytes()
        return bool(json.loads(text)["escape"] == ESCAPE["escape"])
    except (OSError, ValueError, KeyError, TypeError, zipfile.BadZipFile):
        return False
