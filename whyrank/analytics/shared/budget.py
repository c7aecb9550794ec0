"""A count of steps that bounds a search."""

from dataclasses import dataclass

from whyrank import progress


@dataclass
class Budget:
    """`advance` is told of the steps, about a thousand times in all."""

    left: int
    advance: progress.Advance = lambda _: None

    def __post_init__(self) -> None:
        self._told, self._stride = self.left, max(self.left // 1000, 1)

    def spend(self, steps: int = 1) -> bool:
        self.left -= steps
        if self._told - self.left >= self._stride:
            self.advance(self._told - self.left)
            self._told = self.left
        return self.left >= 0
