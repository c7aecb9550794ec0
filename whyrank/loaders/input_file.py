"""Opens plain and compressed files as text. Every format reads through here."""

import bz2
import gzip
import hashlib
import io
import lzma
import os
import re
import unicodedata
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cached_property
from pathlib import Path
from typing import IO, Any

from whyrank import progress
from whyrank.errors import InputError, UsageError
from whyrank.loaders import encoding as encodings

PathLike = str | os.PathLike[str]

_DECOMPRESSORS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"\xfd7zXZ\x00": lzma.open,
    **{b"BZh%d1AY" % level: bz2.open for level in range(1, 10)},
}
_BLOCK = 1 << 18
# Left by `cat` (a byte-order mark in mid-file), by fixed-width exports, and by pasted Markdown.
_DEBRIS = re.compile(r"^\ufeff+|\x00+|^```[a-z]*$")


class InputFile:
    """A file, or one member of a zip archive."""

    def __init__(self, path: Path, member: str | None = None, encoding: str | None = None) -> None:
        if encoding and not encodings.is_known(encoding):
            raise UsageError(f"{encoding!r} is not an encoding. Try cp1252, cp1251 or shift_jis.")
        self.path = path
        self.member = member
        self.name = f"{path.name}/{member}" if member else path.name
        self._fallback = encoding

    def error(self, problem: str, line: int | None = None) -> InputError:
        return InputError(f"{self.place(line)}: {problem}")

    def place(self, line: int | None) -> str:
        return f"{self.name}, line {line}" if line else self.name

    @cached_property
    def encoding(self) -> encodings.Encoding:
        with self.open_bytes() as (stream, _):
            return encodings.detect(stream, self._fallback)

    @cached_property
    def head(self) -> str:
        """The first few hundred lines, by which a format is recognised."""
        for block in self.blocks(announce=False):
            return "".join(block)
        return ""

    def digest(self) -> str:
        with self.path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()

    def lines(self, *, announce: bool = True) -> Iterator[str]:
        for block in self.blocks(announce=announce):
            yield from block

    def blocks(self, *, announce: bool = True) -> Iterator[list[str]]:
        """The lines, a few thousand at a time, in composed Unicode and ending in a line feed."""
        name, lines_read, bytes_read = self.encoding.name, 0, 0
        with ExitStack() as stack:
            stream, raw = stack.enter_context(self.open_bytes())
            if announce:
                size = self.path.stat().st_size
                advance = stack.enter_context(progress.task(f"Reading {self.name}", size))
            text = io.TextIOWrapper(stream, name, errors="surrogateescape")
            while block := text.readlines(_BLOCK):
                joined = "".join(block)
                if not joined.isascii() or "\0" in joined or "```" in joined:
                    block = self._composed(block, lines_read)
                lines_read += len(block)
                if announce:
                    advance(raw.tell() - bytes_read)
                    bytes_read = raw.tell()
                yield block

    @contextmanager
    def open_bytes(self) -> Iterator[tuple[IO[bytes], IO[bytes]]]:
        """The uncompressed stream, and the file beneath it, whose position shows the progress."""
        try:
            with ExitStack() as stack:
                raw: IO[bytes] = stack.enter_context(self.path.open("rb"))
                stream = raw
                if self.member:
                    archive = stack.enter_context(zipfile.ZipFile(raw))
                    stream = stack.enter_context(archive.open(self.member))
                magic = stream.read(8)
                stream.seek(0)
                for prefix, decompress in _DECOMPRESSORS.items():
                    if magic.startswith(prefix):
                        stream = stack.enter_context(decompress(stream))
                yield stream, raw
        except EOFError:
            raise self.error("the archive is cut short. Download it again.") from None
        except (gzip.BadGzipFile, zipfile.BadZipFile, zlib.error, lzma.LZMAError) as error:
            raise self.error(f"the archive is damaged ({error}). Download it again.") from None
        except encodings.AmbiguousEncodingError as error:
            raise self.error(str(error)) from None
        except UnicodeError as error:
            raise self.error(f"it is not valid text ({error}).") from None
        except OSError as error:
            raise self.error(f"it cannot be read ({error.strerror or error}).") from None

    def _composed(self, block: list[str], lines_before: int) -> list[str]:
        for number, line in enumerate(block, lines_before + 1):
            try:
                line.encode()
            except UnicodeEncodeError:
                problem = f"this line is not valid {self.encoding.name}. Save the file as UTF-8."
                raise self.error(problem, number) from None
        return [unicodedata.normalize("NFC", _DEBRIS.sub("", line)) for line in block]


def input_files(paths: Iterable[PathLike], encoding: str | None = None) -> Iterator[InputFile]:
    """The files named, with folders and zip archives opened up."""
    for path in (Path(given).expanduser() for given in paths):
        if path.is_dir():
            inside = sorted(child for child in path.iterdir() if not _is_litter(child.name))
            yield from input_files(inside, encoding)
        elif not path.exists():
            raise InputError(f"There is no file {path}.")
        elif not path.is_file():
            raise InputError(f"{path} is a pipe or a device. Save its content to a file first.")
        elif members := _zip_members(path):
            yield from (InputFile(path, member, encoding) for member in members)
        else:
            yield InputFile(path, None, encoding)


def _zip_members(path: Path) -> list[str]:
    with InputFile(path).open_bytes() as (_, raw):
        raw.seek(0)
        if raw.read(4) != b"PK\x03\x04":
            return []
        with zipfile.ZipFile(raw) as archive:
            names = [entry.filename for entry in archive.infolist() if not entry.is_dir()]
    return sorted(name for name in names if not any(map(_is_litter, name.split("/"))))


def _is_litter(name: str) -> bool:
    """Whether this is what systems and publishers leave beside the data."""
    lowered = name.lower()
    return lowered.startswith((".", "__macosx", "readme", "license", "~$")) or lowered.endswith(
        (".dtd", "thumbs.db", "desktop.ini")
    )
