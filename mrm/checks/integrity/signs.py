"""What a search for leakage finds."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from mrm.checks.integrity.patterns import Pocket, Relation
from mrm.stats.design import Floats, Integers
from mrm.stats.separation import Flags

Mark = Literal["declared", "bookkeeping", "near_copy", "suspicious"]
"""`bookkeeping` is an exact identity or a sharp boundary; `near_copy` is one of those with some noise."""

Route = Literal["value", "missing", "combination", "identifier", "declared"]
MARKS: tuple[Mark, ...] = ("declared", "bookkeeping", "near_copy", "suspicious")
LEAST_LEVEL_ROWS = 10


@dataclass(frozen=True, eq=False)
class Sign:
    """`power` is the AUC, or for a loss the size of the rank correlation, on the confirming half.
    `fit` says how much of the outcome is explained; it chooses between rival signs. `inside` marks the rows
    of a pocket."""

    columns: tuple[str, ...]
    route: Route
    power: float
    mark: Mark | None = None
    pattern: Pocket | Relation | None = None
    formula: str | None = None
    fit: float = 0.0
    values: Floats | None = field(default=None, repr=False)
    inside: Flags | None = field(default=None, repr=False)

    @property
    def is_leak(self) -> bool:
        return self.mark not in (None, "suspicious")

    @property
    def gravity(self) -> int:
        return len(MARKS) - MARKS.index(self.mark) if self.mark else 0


def gravest(signs: Iterable[Sign]) -> Sign:
    """The gravest mark, and then the fewest inputs that explain nearly as much as any."""
    ranked = sorted(signs, key=lambda sign: (-sign.gravity, len(sign.columns), -round(sign.fit, 2)))
    rivals = [sign for sign in ranked if sign.gravity == ranked[0].gravity]
    best = max(sign.fit for sign in rivals)
    return next(sign for sign in rivals if sign.fit >= best - 0.15 * abs(best))


def level_means(codes: Integers, outcome: Floats, searched: np.ndarray) -> Floats:
    """Each row's level as its mean outcome in the searched half. Rare levels count as one; −1 is missing."""
    size = int(codes.max(initial=0)) + 2
    rows = np.bincount(codes[searched] + 1, minlength=size)
    pooled = np.where(rows[codes + 1] < LEAST_LEVEL_ROWS, size, codes + 1)
    totals = np.bincount(pooled[searched], outcome[searched], size + 1) + outcome[searched].mean()
    means = totals / (np.bincount(pooled[searched], minlength=size + 1) + 1)
    return np.where(codes < 0, np.nan, means[pooled])


def is_serial(values: Floats) -> bool:
    """Whole numbers that often follow one another yet hardly ever repeat: chance does not do that."""
    ordered = np.sort(values[~np.isnan(values)])
    gaps = np.diff(ordered)
    if not np.any(gaps > 0) or np.any(ordered % 1):
        return False
    return bool(np.sum(gaps == gaps[gaps > 0].min()) >= 30 + 20 * np.sum(gaps == 0))
