"""Keeps properties on disk between reading a file and writing it to the database."""

import os
import pickle
import tempfile

from whyrank.graph.records import Properties

NOTHING = -1


class Spool:
    def __init__(self) -> None:
        self._file = tempfile.TemporaryFile()  # noqa: SIM115 - closed by close()
        self._size = 0
        self._at_end = True

    def put(self, properties: Properties | None) -> int:
        """Store properties, and return the ticket that fetches them."""
        if not properties:
            return NOTHING
        if not self._at_end:
            self._file.seek(0, os.SEEK_END)
            self._at_end = True
        ticket = self._size
        self._size += self._file.write(pickle.dumps(properties))
        return ticket

    def get(self, ticket: int) -> Properties:
        if ticket == NOTHING:
            return {}
        self._file.seek(ticket)
        self._at_end = False
        properties: Properties = pickle.load(self._file)
        return properties

    def merge(self, earlier: int, later: int) -> int:
        """The ticket for both sets of properties, the later one winning."""
        if NOTHING in (earlier, later):
            return max(earlier, later)
        return self.put(self.get(earlier) | self.get(later))

    def close(self) -> None:
        self._file.close()
