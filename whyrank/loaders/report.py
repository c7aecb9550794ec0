"""The closing account of a load."""

from dataclasses import asdict, dataclass, field, replace
from typing import Any

from whyrank.errors import listed
from whyrank.graph.records.state import FileReading, Skipped


@dataclass(frozen=True)
class LoadReport:
    """What the files hold, by type, and what was left out and why.

    `changed` is False where nothing was written, as when the graph already holds these files.
    `files` says how each was read.
    """

    nodes: dict[str, int]
    edges: dict[str, int]
    skipped: list[Skipped]
    notes: list[str]
    changed: bool = False
    files: list[FileReading] = field(default_factory=list)

    def warnings(self) -> list[str]:
        return [*map(str, self.skipped), *self.notes]

    def how_read(self) -> list[str]:
        """A line for each file, or for several that were read alike."""
        alike: dict[str, list[FileReading]] = {}
        for reading in self.files:
            alike.setdefault(str(replace(reading, file="")), []).append(reading)
        return [
            str(replace(first, file=listed([each.file for each in [first, *others]], 3)))
            for first, *others in alike.values()
        ]

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints.

        >>> whyrank.dry_run("examples/papers").to_dict()["edges"]["CITES"]
        4
        """
        return asdict(self)
