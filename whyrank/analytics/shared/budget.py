"""A count of steps that bounds a search."""

from dataclasses import dataclass

from whyrank import progress
from whyrank.errors import Notice, Remedy


@dataclass
class Budget:
    """`advance` is told of the steps, about a thousand times in all."""

    left: int
    advance: progress.Advance = lambda _: None

    def __post_init__(self) -> None:
        self._steps, self._told, self._stride = self.left, self.left, max(self.left // 1000, 1)

    def spend(self, steps: int = 1) -> bool:
        self.left -= steps
        if self._told - self.left >= self._stride:
            self.advance(self._told - self.left)
            self._told = self.left
        return self.left >= 0

    def notice(self) -> Notice:
        said = f"The search stopped early, after {self._steps:,} steps."
        remedy = Remedy("Raise {} to go on.", {"budget": ...})
        return Notice("stopped_early", said, {"steps": self._steps}, remedy)
