"""Joining the small levels of a column, as little as a comparison of two samples allows.

Too few bins hide a move, and too many give two samples of one distribution a high PSI by chance.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mrm.data.bins import RARE, RARE_LEVEL_ROWS, Bins, LevelBins
from mrm.stats.design import Floats, Integers
from mrm.stats.effective_rows import BinEffect
from mrm.stats.stability import psi

FEW_LEVELS = 20
FEWEST_GROUPS = 10
HARMLESS_PSI = 0.02
TIMES_CHANCE = 3


@dataclass(frozen=True, eq=False)
class Pooling:
    """`group` gives each bin's position in `labels`."""

    group: Integers
    labels: list[str]

    def counts(self, tally: Floats) -> Floats:
        return np.bincount(self.group, tally, len(self.labels)).astype(float)


def pooling(bins: Bins, first: Floats, second: Floats, effects: Sequence[BinEffect]) -> Pooling:
    """The finest groups in which chance gives a harmless PSI, or at most a third of the PSI found."""
    if not isinstance(bins, LevelBins) or not (first.sum() > 0 and second.sum() > 0):
        return coarse_pooling(bins, first + second)
    rows = np.array([first.sum() / effects[0].mean, second.sum() / effects[1].mean])
    share, groups = (first / first.sum() + second / second.sum()) / 2, float(rows.min()) / RARE_LEVEL_ROWS
    while groups > FEWEST_GROUPS:
        found = _pooled(bins, share, groups)
        before, after = found.counts(first), found.counts(second)
        chance = (np.count_nonzero(before + after) - 1) * float((1 / rows).sum())
        if chance <= HARMLESS_PSI or psi(before, after).value >= TIMES_CHANCE * chance:
            return found
        groups /= 2
    return _pooled(bins, share, FEWEST_GROUPS)


def coarse_pooling(bins: Bins, tally: Floats) -> Pooling:
    if not isinstance(bins, LevelBins) or not tally.sum() > 0:
        return Pooling(np.arange(len(bins.labels)), bins.labels)
    return _pooled(bins, tally / tally.sum(), FEWEST_GROUPS)


def with_surplus_unseen(bins: Bins, later: Floats) -> Floats:
    """Rows of new levels count among their neighbours as far as chance brings them, and beyond as unseen."""
    if not isinstance(bins, LevelBins) or not bins.newcomers or not later.sum() > 0:
        return later
    new, moved = slice(len(bins.names), 2 * len(bins.names)), later.copy()
    if (surplus := later[new].sum() - bins.newcomers.most(later.sum())) > 0:
        moved[new] *= 1 - surplus / later[new].sum()
        moved[-2] += surplus
    return moved


def _pooled(bins: LevelBins, share: Floats, groups: float) -> Pooling:
    """A slot with a share of 1 / `groups` stands alone. Others join their neighbours to make up as much."""
    slots, width = len(bins.names), len(bins.value_labels)
    is_large = share[:slots] * groups >= 1
    keeps_name = np.array([name != RARE for name in bins.names], dtype=bool) & (
        is_large | (slots <= FEW_LEVELS)
    )
    named = np.flatnonzero(keeps_name)
    # New levels count with the slot that they sort into, as rare levels that the reference missed.
    slot, rest = np.arange(width) % max(slots, 1), np.ones(width, dtype=bool)
    rest[named] = False
    runs = _runs(np.bincount(slot[rest], share[:width][rest], slots).astype(float), groups)
    runs, run = np.unique(runs[slot[rest]], return_inverse=True)
    group = np.arange(len(share)) - width + len(named) + len(runs)
    group[named], group[np.flatnonzero(rest)] = np.arange(len(named)), len(named) + run
    used = np.flatnonzero(np.bincount(run, share[:width][rest]))
    pooled = [RARE] * len(runs)
    for number, place in enumerate(used if len(used) > 1 else [], start=1):
        pooled[place] = f"{RARE}, group {number}"
    return Pooling(group, [*(bins.names[k] for k in named), *pooled, *bins.labels[width:]])


def _runs(share: Floats, groups: float) -> Integers:
    """Each slot's run of neighbours. Runs have about equal shares, and a large slot is one by itself."""
    is_large = share * groups >= 1
    small = np.where(is_large, 0.0, share)
    count = max(int(small.sum() * groups), 1)
    middle = (np.cumsum(small) - small / 2) / (small.sum() or 1.0)
    run = (middle * count).astype(np.intp).clip(max=count - 1)
    return np.where(is_large, count + np.arange(len(share)), run)
