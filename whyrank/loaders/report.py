"""The closing account of a load."""

from dataclasses import asdict, dataclass
from typing import Any

from whyrank.graph.records.state import Skipped


@dataclass(frozen=True)
class LoadReport:
    """What the files hold, by type, and what was left out and why.

    `changed` is False where nothing was written, as when the graph already holds these files.
    """

    nodes: dict[str, int]
    edges: dict[str, int]
    skipped: list[Skipped]
    notes: list[str]
    changed: bool = False

    def warnings(self) -> list[str]:
        return [*map(str, self.skipped), *self.notes]

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints.

        >>> whyrank.dry_run("examples/papers").to_dict()["edges"]["CITES"]
        4
        """
        return asdict(self)
