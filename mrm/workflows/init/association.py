"""How strongly, and how surely, a column goes with an outcome."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from mrm.errors import NotComputable
from mrm.stats.design import Floats
from mrm.stats.discrimination import auc

_MOST_ROWS = 100_000
_SURE = 3  # standard errors, since many columns are tried


@dataclass(frozen=True)
class Ranking:
    """The AUC of a column whose higher values are taken as riskier, and its standard error."""

    auc: float = 0.5
    error: float = 0.5

    @property
    def power(self) -> float:
        """The AUC in the better direction."""
        return max(self.auc, 1 - self.auc)

    @property
    def least_power(self) -> float:
        return self.power - _SURE * self.error

    @property
    def direction(self) -> int:
        """1 where higher is surely riskier, −1 where it is surely safer, and else 0."""
        return 0 if self.least_power <= 0.5 else 1 if self.auc > 0.5 else -1


@dataclass(frozen=True)
class Sign:
    """A sign of a leak. Unless `is_sure`, it rests on too few rows, or has an honest reading."""

    text: str
    is_sure: bool = True


def spaced(rows: int) -> slice:
    """Rows at even steps, enough for a guess."""
    return slice(None, None, rows // _MOST_ROWS + 1)


def ranking(values: Floats, flags: Floats) -> Ranking:
    """The error is Hanley and McNeil's, kept above zero so that a few rows in perfect order prove little."""
    rows = np.flatnonzero(np.isfinite(values) & ~np.isnan(flags))
    rows = rows[spaced(len(rows))]
    try:
        area = auc(flags[rows], values[rows]).value
    except NotComputable:
        return Ranking()
    bad, good = flags[rows].sum(), len(rows) - flags[rows].sum()
    a = min(max(area, 1 - area), 1 - 0.5 / (min(bad, good) + 1))
    spread = a * (1 - a) + (bad - 1) * (a / (2 - a) - a**2) + (good - 1) * (2 * a**2 / (1 + a) - a**2)
    return Ranking(area, float(np.sqrt(spread / (bad * good))))


def rank_correlation(one: Floats, other: Floats) -> float:
    """Spearman's, over the rows that have both; 0 where it is undefined."""
    pairs = pd.DataFrame({"one": one, "other": other}).dropna()
    pairs = pairs.iloc[spaced(len(pairs))]
    return float(pairs.rank().corr().to_numpy()[0, 1]) if (pairs.nunique() > 1).all() else 0.0


def share_explained(values: Floats, groups: pd.Series) -> float:
    """How much of the variance of `values` lies between the groups, beyond what chance would put there."""
    rows = pd.DataFrame({"value": values, "group": groups.to_numpy()}).dropna()
    by_group = rows.groupby("group", observed=True)["value"]
    if rows["value"].nunique() < 2 or len(rows) <= by_group.ngroups:
        return 0.0
    within = ((rows["value"] - by_group.transform("mean")) ** 2).sum() / (len(rows) - by_group.ngroups)
    return float(1 - within / np.var(rows["value"].to_numpy(), ddof=1))
