"""The line that ties points to the odds of good to bad."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:  # plans hold a scaling, and the gate reads them without NumPy
    import numpy as np
    from numpy.typing import NDArray

Numbers = TypeVar("Numbers", float, "NDArray[np.float64]")
SAME_POINTS = 1e-6
"""Scores closer than this are equal: a sum of points is not exact."""


@dataclass(frozen=True)
class Scaling:
    """`points` mean `odds` good to one bad, and `pdo` more double them. It is negative if more is riskier."""

    points: float = 600.0
    odds: float = 50.0
    pdo: float = 20.0

    @property
    def factor(self) -> float:
        """Points for one unit of log-odds."""
        return self.pdo / math.log(2)

    @property
    def offset(self) -> float:
        """The points at even odds."""
        return self.points - self.factor * math.log(self.odds)

    def __str__(self) -> str:
        more = f"{abs(self.pdo):.5g} {'more' if self.pdo > 0 else 'fewer'}"
        return f"{self.points:.5g} points mean odds of {self.odds:.5g} to 1 and {more} double them"

    def pd_of(self, points: Numbers) -> Numbers:
        import numpy as np

        with np.errstate(invalid="ignore"):  # no score gives no PD
            return np.exp(-np.logaddexp(0, (points - self.offset) / self.factor))  # type: ignore[no-any-return]

    def points_of(self, pd: Numbers) -> Numbers:
        """Rounded so that whole points come back whole."""
        import numpy as np

        inside = np.clip(pd, 1e-300, 1 - 1e-16)
        points = self.offset + self.factor * (np.log1p(-inside) - np.log(inside))
        return np.round(points, 7)  # type: ignore[no-any-return]
