"""From the paths that were named to the files that are read."""

import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path

from whyrank.errors import InputError
from whyrank.loaders.files.input_file import InputFile, PathLike
from whyrank.loaders.files.sheets import ParquetFile, worksheets

SIDECAR = "whyrank.json"
# What systems and publishers leave beside the data.
_LITTER_BEGINS = (".", "__macosx", "readme", "license", "~$", "_success")
_LITTER_ENDS = (".dtd", "thumbs.db", "desktop.ini", SIDECAR)


def input_files(paths: Iterable[PathLike], encoding: str | None = None) -> Iterator[InputFile]:
    """Folders, zip archives and workbooks are opened up."""
    for path in (Path(given).expanduser() for given in paths):
        if path.is_dir():
            inside = sorted(child for child in path.iterdir() if not _is_litter(child.name))
            yield from input_files(inside, encoding)
        elif not path.exists():
            raise InputError(f"There is no file {path}.")
        elif not path.is_file():
            raise InputError(f"{path} is a pipe or a device. Save its content to a file first.")
        elif path.name != SIDECAR:
            yield from _parts(path, encoding)


def _parts(path: Path, encoding: str | None) -> list[InputFile]:
    file = InputFile(path, None, encoding)
    with file.open_bytes() as (stream, raw):
        if stream.read(262)[257:] == b"ustar":
            raise file.error("it is a tar archive. Unpack it, and load the folder.")
        raw.seek(0)
        magic = raw.read(4)
        if magic == b"PAR1":
            return [ParquetFile(path)]
        if magic == b"\xd0\xcf\x11\xe0":
            raise file.error("it is an old or protected Excel file. Save it as plain xlsx or CSV.")
        if magic == b"\x28\xb5\x2f\xfd":
            raise file.error("it is compressed with zstd. Unpack it first.")
        if magic != b"PK\x03\x04":
            return [file]
        with zipfile.ZipFile(raw) as archive:
            names = sorted(name for name in archive.namelist() if name and not name.endswith("/"))
    if "xl/workbook.xml" in names:
        return [*worksheets(path)]
    return [InputFile(path, n, encoding) for n in names if not any(map(_is_litter, n.split("/")))]


def _is_litter(name: str) -> bool:
    return name.lower().startswith(_LITTER_BEGINS) or name.lower().endswith(_LITTER_ENDS)


def only_file(path: PathLike) -> InputFile:
    if len(files := list(input_files([path]))) != 1:
        raise InputError(f"{path} holds {len(files)} files or sheets. Name one file.")
    return files[0]
