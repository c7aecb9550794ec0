"""Named arrays as one file, which is mapped back into memory."""

import json
import mmap
import struct
import zlib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

_ALIGNMENT = 64
_FOOTER = struct.Struct("<QI")

Arrays = dict[str, NDArray[Any]]


def write(
    path: Path, header: Mapping[str, object], arrays: Iterable[tuple[str, NDArray[Any]]]
) -> None:
    """Write the arrays, then the header with their places. The file appears whole or not at all."""
    draft, places = draft_of(path), {}
    try:
        with draft.open("wb") as file:
            for name, array in arrays:
                file.write(bytes(-file.tell() % _ALIGNMENT))
                # One NaN stands for a whole array of them, as where no edge has a probability.
                is_blank = (
                    array.dtype.kind == "f" and np.isnan(array[:1]).all() and np.isnan(array).all()
                )
                stored = np.ascontiguousarray(array[:1] if is_blank else array)
                places[name] = [array.dtype.str, len(stored), file.tell(), len(array)]
                file.write(stored.data)
            size = file.write(json.dumps({**header, "arrays": places}).encode())
            file.flush()
            checksum = _checksum(np.memmap(draft, np.uint8, "r"))
            file.write(_FOOTER.pack(size, checksum))
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def read(path: Path) -> tuple[Any, Arrays] | None:
    """The header and the arrays, or None where the file is missing or damaged."""
    try:
        with path.open("rb") as file:
            mapped = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
        size, checksum = _FOOTER.unpack(mapped[-_FOOTER.size :])
        if checksum != _checksum(np.frombuffer(mapped, np.uint8)[: -_FOOTER.size]):
            return None
        header = json.loads(mapped[-_FOOTER.size - size : -_FOOTER.size])
        return header, {
            name: np.broadcast_to(np.frombuffer(mapped, dtype, stored, offset), length)
            for name, (dtype, stored, offset, length) in header.pop("arrays").items()
        }
    except (OSError, ValueError, KeyError, TypeError, struct.error):
        return None


def draft_of(path: Path) -> Path:
    """One name, so that the next save overwrites what a killed one left."""
    return path.with_suffix(".draft")


def _checksum(data: NDArray[np.uint8]) -> int:
    """A CRC of the sums of 4 kB blocks, which is several times quicker than one of the bytes."""
    whole = len(data) - len(data) % 4096
    sums = data[:whole].view(np.uint64).reshape(-1, 512).sum(axis=1)
    return zlib.crc32(data[whole:].tobytes(), zlib.crc32(sums.tobytes()))
