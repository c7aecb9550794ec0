"""When the sum b + d·A·b + (d·A)²·b + ... may leap ahead, and when it ends.

Terms are taken in pairs, so that each is (d·A)² times the one before. If `last` were q times
`earlier`, all the rest would add λ = q / (1 − q) times `last`. A leap adds that, and goes on from
(1 + λ)·last − λ·earlier. That keeps the whole sum as it was, for any λ.
"""

from dataclasses import dataclass
from math import inf
from typing import Literal

Norm = Literal["sum", "max"]
# Where nothing leaks, a plain step gains exactly what it must.
_ROUNDING = 1 + 1e-6


@dataclass
class Series:
    damping: float
    allowed_error: float
    leap: float = 0.0
    _norm: float = inf
    _may_leap: bool = True

    @property
    def is_done(self) -> bool:
        kept = self.damping**2
        return not kept or self._norm * kept / (1 - kept) <= self.allowed_error

    def note(self, norm: float, overlap: float, earlier: float) -> None:
        """Takes the norm of `last`, and the dot products of `earlier` with it and with itself.

        Leaps end for good once they gain less than plain steps must.
        """
        kept = self.damping**2
        self._may_leap &= norm <= self._norm * kept * _ROUNDING
        fading = min(max(overlap / earlier, 0), kept) if earlier and self._may_leap else 0.0
        self._norm, self.leap = norm, fading / (1 - fading)
