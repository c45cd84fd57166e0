"""The points of a line in a chart."""

from typing import Annotated, Self

import numpy as np
from numpy.typing import ArrayLike

from mrm.checks.figures import Figure, Figures


class Line(Figures):
    x: Annotated[list[float], Figure("position")]
    y: Annotated[list[float], Figure("value")]
    low: Annotated[list[float] | None, Figure("lower end of the 95% band")] = None
    high: Annotated[list[float] | None, Figure("upper end of the 95% band")] = None

    @classmethod
    def of(cls, *arrays: ArrayLike) -> Self:
        return cls(*(np.asarray(array).tolist() for array in arrays))
