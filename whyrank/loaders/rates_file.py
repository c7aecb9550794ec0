"""Transfer rates as TOML: a table per relationship type or schema edge."""

import tomllib
from pathlib import Path
from typing import Any

from whyrank.loaders.files.input_file import InputFile, PathLike


def read_rates(path: PathLike) -> dict[str, dict[str, object]]:
    """Read the changes in the rates file at `path`, to pass as `rates=` or to `Rates.updated`.

    >>> whyrank.read_rates("examples/rates.toml")
    {'CITES': {'forward': 0.5, 'backward': 0.1}}
    """
    file, changes = read_toml(path)
    if not changes:
        raise file.error("it sets no rate. Expected a table such as [CITES] with forward = 0.7.")
    return changes


def read_toml(path: PathLike) -> tuple[InputFile, dict[str, Any]]:
    file = InputFile(Path(path).expanduser(), encoding="utf-8")  # TOML allows no other.
    try:
        return file, tomllib.loads("".join(file.lines(announce=False)).replace("\xa0", " "))
    except tomllib.TOMLDecodeError as error:
        raise file.error(f"it is not valid TOML: {error}.") from None
