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
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cached_property
from pathlib import Path, PurePath
from typing import IO, Any

from whyrank import limits, progress
from whyrank.errors import InputError
from whyrank.loaders.files import encoding as encodings

PathLike = str | os.PathLike[str]

_DECOMPRESSORS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"\xfd7zXZ\x00": lzma.open,
    **{b"BZh%d1AY" % level: bz2.open for level in range(1, 10)},
}
_BLOCK = 1 << 18
_LINE = re.compile(r"[^\n]*\n|[^\n]+")
# Left by `cat` (a byte-order mark in mid-file), by fixed-width exports, and by pasted Markdown.
_DEBRIS = re.compile(r"^\ufeff+|\x00+|^```[a-z]*$")


class InputFile:
    """A file, or one member of a zip archive."""

    def __init__(self, path: Path, member: str | None = None, encoding: str | None = None) -> None:
        self.path = path
        self.member = member
        self.name = f"{path.name}/{member}" if member else path.name
        self._fallback = encoding
        self.is_named = True  # By the caller, and not just found in a folder or an archive.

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
        return "".join(next(self.blocks(announce=False, longest=None), []))

    @property
    def suffixes(self) -> list[str]:
        return PurePath(self.name.lower()).suffixes

    @property
    def list_columns(self) -> list[str]:
        """Those of a typed table that hold lists."""
        return []

    def least_rows(self) -> int:
        """A low guess for a table, by its size as stored. For any other file, 0."""
        if self.member or not {".csv", ".tsv"} & set(self.path.suffixes):
            return 0
        return self.path.stat().st_size * self.head.count("\n") // max(len(self.head.encode()), 1)

    def digest(self) -> str:
        with self.path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()

    def lines(self, *, announce: bool = True) -> Iterator[str]:
        for block in self.blocks(announce=announce):
            yield from block

    def blocks(
        self, *, announce: bool = True, longest: int | None = limits.LINE
    ) -> Iterator[list[str]]:
        """The lines, a few thousand at a time, in composed Unicode and ending in a line feed.

        A line above `longest` is refused. With None, it is cut.
        """
        name, lines_read, bytes_read = self.encoding.name, 0, 0
        with ExitStack() as stack:
            stream, raw = stack.enter_context(self.open_bytes())
            if announce:
                size = self.path.stat().st_size
                advance = stack.enter_context(progress.task(f"Reading {self.name}", size))
            text = io.TextIOWrapper(stream, name, errors="surrogateescape")
            while joined := text.read(_BLOCK):
                rest = text.readline(longest or _BLOCK)
                block = _LINE.findall(joined := joined + rest)
                if len(rest) == longest:
                    problem = f"this line has more than {longest:,} characters."
                    raise self.error(problem, lines_read + len(block))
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
                if stream is not raw:
                    stream = io.BufferedReader(_Unpacking(stream, self))
                yield stream, raw
        except EOFError:
            raise self.error("the archive is cut short. Download it again.") from None
        except (gzip.BadGzipFile, zipfile.BadZipFile, zlib.error, lzma.LZMAError) as error:
            raise self.error(f"the archive is damaged ({error}). Download it again.") from None
        except RuntimeError as error:  # A zip file has a password, or an unknown method.
            raise self.error(f"it cannot be unpacked ({error}).") from None
        except encodings.AmbiguousEncodingError as error:
            raise self.error(str(error)) from None
        except UnicodeError as error:
            raise self.error(f"it is not valid text ({error}).") from None
        except OSError as error:
            raise self.error(f"it cannot be read ({error.strerror or error}).") from None

    def check_ratio(self, unpacked: int, packed: int) -> None:
        if unpacked > max(limits.RATIO * packed, limits.FREE_BYTES):
            raise self.error(
                f"it unpacks to more than {limits.RATIO} times its size. "
                "If that is right, unpack it first."
            )

    def _composed(self, block: list[str], lines_before: int) -> list[str]:
        for number, line in enumerate(block, lines_before + 1):
            try:
                line.encode()
            except UnicodeEncodeError:
                problem = f"this line is not valid {self.encoding.name}. Save the file as UTF-8."
                raise self.error(problem, number) from None
        return list(map(composed, block))


class _Unpacking(io.RawIOBase):
    """Stops a stream that grows out of all proportion to its archive."""

    def __init__(self, stream: IO[bytes], file: InputFile) -> None:
        self.stream, self.file, self.unpacked = stream, file, 0
        self.size = file.path.stat().st_size

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self.stream.read(len(buffer))
        buffer[: len(data)] = data
        self.unpacked += len(data)
        self.file.check_ratio(self.unpacked, self.size)
        return len(data)


def composed(line: str) -> str:
    return unicodedata.normalize("NFC", _DEBRIS.sub("", line))
