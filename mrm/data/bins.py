"""Bins for a column, fitted on a reference sample. Missing and unseen values have bins of their own."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from mrm.data.values import as_floats, is_date, is_number, levels_of
from mrm.errors import NotComputable
from mrm.stats.binning import bin_of, quantile_edges
from mrm.stats.design import Integers

MOST_LEVELS = 20
RARE_LEVEL_ROWS = 5  # a rarer level could identify a borrower


@dataclass(frozen=True)
class NumberBins:
    edges: tuple[float, ...]
    of_dates: bool = False
    constant: float | None = None
    basis: str | None = None

    @property
    def labels(self) -> list[str]:
        shown = self._shown_edges()
        inner = [f"{low} to {high}" for low, high in pairwise(shown)]
        ranges = [f"up to {shown[0]}", *inner, f"above {shown[-1]}"] if shown else ["reference value"]
        return [*ranges, "unseen", "missing"]

    def _shown_edges(self) -> list[str]:
        if self.of_dates:
            return [f"{pd.Timestamp(edge, unit='D'):%Y-%m-%d}" for edge in self.edges]
        for digits in range(3, 18):
            shown = [f"{float(f'{edge:.{digits}g}'):,.{max(digits, 12)}g}" for edge in self.edges]
            if len(set(shown)) == len(shown):
                break
        return shown

    def assign(self, column: pd.Series) -> Integers:
        values = as_floats(column)
        position = bin_of(np.array(self.edges), values)
        unseen = len(self.edges) + 1
        position[np.isnan(values) if self.constant is None else values != self.constant] = unseen
        position[column.isna().to_numpy()] = unseen + 1
        return position


@dataclass(frozen=True)
class LevelBins:
    common: tuple[str, ...]
    rare: frozenset[str]
    basis: str | None = None

    @property
    def labels(self) -> list[str]:
        return [*self.common, "rare levels", "unseen", "missing"]

    def assign(self, column: pd.Series) -> Integers:
        codes, levels = levels_of(column)
        known, rare = {level: place for place, level in enumerate(self.common)}, len(self.common)
        places = [known.get(level, rare if level in self.rare else rare + 1) for level in levels]
        return np.array([*places, rare + 2], dtype=np.intp)[codes]


Bins = NumberBins | LevelBins


def fit_bins(reference: pd.Series) -> Bins:
    if reference.isna().all():
        raise NotComputable("The column is empty in the reference sample.")
    if is_number(reference) or is_date(reference):
        values = as_floats(reference.dropna() if reference.hasnans else reference)
        edges = quantile_edges(values)
        constant = None if len(edges) else float(values[0])
        return NumberBins(tuple(edges.tolist()), is_date(reference), constant)
    codes, levels = levels_of(reference)
    rows = dict(zip(levels, np.bincount(codes[codes >= 0]).tolist(), strict=True))
    by_size = sorted(levels, key=lambda level: (-rows[level], level))
    common = sorted(level for level in by_size[:MOST_LEVELS] if rows[level] >= RARE_LEVEL_ROWS)
    return LevelBins(tuple(common), frozenset(levels) - set(common))
