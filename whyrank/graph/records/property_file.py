"""Keeps properties out of memory between reading a file and writing it to the database."""

import os
import pickle
import tempfile
from typing import IO, cast

from whyrank.graph.records.batches import Properties

# The offset of a record with no properties.
NOTHING = -1
_IN_MEMORY = 1 << 20


class PropertyFile:
    def __init__(self) -> None:
        self._file: IO[bytes] | None = None
        self._written, self._waiting = 0, bytearray()

    @property
    def size(self) -> int:
        return self._written + len(self._waiting)

    def put(self, properties: Properties | None) -> int:
        """Store properties, and return the offset that fetches them."""
        if not properties:
            return NOTHING
        offset = self.size
        self._waiting += pickle.dumps(properties)
        if len(self._waiting) > _IN_MEMORY:
            self._file = self._file or tempfile.TemporaryFile()  # noqa: SIM115 - closed by close()
            self._file.seek(0, os.SEEK_END)
            self._written += self._file.write(self._waiting)
            self._waiting.clear()
        return offset

    def get(self, offset: int) -> Properties:
        if offset == NOTHING:
            return {}
        if self._file is None or offset >= self._written:
            properties = pickle.loads(memoryview(self._waiting)[offset - self._written :])
        else:
            self._file.seek(offset)
            properties = pickle.load(self._file)
        return cast(Properties, properties)

    def merge(self, earlier: int, later: int) -> int:
        """The offset of both sets of properties, the later one winning."""
        if NOTHING in (earlier, later):
            return max(earlier, later)
        return self.put(self.get(earlier) | self.get(later))

    def close(self) -> None:
        if self._file:
            self._file.close()
