"""Rows that are copies of other rows, beyond the twins that coarse data has by chance."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from mrm.stats.design import Floats, Integers
from mrm.stats.separation import Flags

_STRATA = 10
_DISTINCTIVE = np.log(1e-6)


@dataclass(frozen=True)
class Excess:
    """`found` of `rows` show a sign that `expected` of them would show by chance."""

    rows: int
    found: int
    expected: float
    variance: float

    @property
    def share(self) -> float:
        """The share of rows for which chance is not the explanation."""
        return max(self.found - self.expected, 0) / max(self.rows - self.expected, 1)

    @property
    def p_value(self) -> float:
        if not self.found:
            return 1.0
        return float(ndtr(-(self.found - self.expected - 0.5) / (self.variance + 1) ** 0.5))

    @classmethod
    def against(cls, signs: Flags, control: Flags) -> "Excess":
        """Chance is what a control group shows. Twins come in pairs, which doubles the variance."""
        rate = float(control.mean()) if len(control) else 0.0
        variance = 2 * len(signs) * rate * (1 - rate) * (1 + len(signs) / max(len(control), 1))
        return cls(len(signs), int(signs.sum()), rate * len(signs), variance)


def patterns(columns: list[Integers]) -> np.ndarray:
    """One 64-bit number for each row, equal where all the codes are equal."""
    key = np.zeros(len(columns[0]), dtype=np.uint64)
    for codes in columns:
        key = (key ^ (key >> np.uint64(29))) * np.uint64(0x9E3779B97F4A7C15) + (codes + 1).astype(np.uint64)
    return key


def commonness(columns: list[Integers], earlier: int, pattern: Integers) -> tuple[Floats, Flags]:
    """The log of the twins that each row would have among the first `earlier`, were the columns independent;
    and whether the row is distinctive: so rare, with two values so much its own, that a twin is a copy."""
    copies = np.bincount(pattern)[pattern]
    expected, own = np.full(len(pattern), np.log(earlier)), np.zeros(len(pattern), dtype=int)
    for codes in columns:
        sharing = np.bincount(codes + 1)[codes + 1] - copies
        expected += np.log((sharing + 1) / len(pattern))
        own += sharing == 0
    return expected, (expected < _DISTINCTIVE) & (own >= 2)


def shared_rows(has_twin: Flags, earlier: int, rarity: Floats, distinctive: Flags) -> Excess:
    """How many later rows have a twin among the first `earlier`. Chance is how often an earlier row that is
    as rare has one. Where most rows have a twin anyway, a copy cannot be told, and the rows are left out."""
    edges = np.unique(np.quantile(rarity[:earlier], np.linspace(0, 1, _STRATA + 1)[1:-1]))
    stratum = np.where(distinctive, _STRATA, np.searchsorted(edges, rarity))
    before, after = (np.bincount(part, minlength=_STRATA + 1) for part in np.split(stratum, [earlier]))
    twins = np.bincount(stratum[:earlier], has_twin[:earlier], _STRATA + 1)
    chance = np.where(before > 0, twins / np.maximum(before, 1), 1.0)
    chance[_STRATA] = 0.0
    after = after * (chance <= 0.5)
    found = np.bincount(stratum[earlier:], has_twin[earlier:], _STRATA + 1) @ (after > 0)
    variance = (2 * after * chance * (1 - chance) * (1 + after / np.maximum(before, 1))).sum()
    return Excess(int(after.sum()), round(float(found)), float(after @ chance), float(variance))
