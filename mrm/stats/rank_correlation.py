"""Spearman's and Kendall's correlations. Their intervals allow for ties, weights and recurring borrowers."""

from dataclasses import dataclass

import numpy as np

from mrm.stats.design import Design, Estimate, Floats, Integers, design_of
from mrm.stats.model_risk import correlation_estimate, require_variation


@dataclass(frozen=True, eq=False)
class Ranks:
    """`position` places each entry among the distinct values. `share` is each entry's part of the whole."""

    position: Integers
    share: Floats

    @classmethod
    def of(cls, values: Floats, design: Design) -> "Ranks":
        return cls(np.unique(values, return_inverse=True)[1], design.mass / design.total)

    def below(self, values: Floats | float = 1.0) -> Floats:
        """The share-weighted sum of `values` over lower entries, ties counting half."""
        held = np.bincount(self.position, self.share * values)
        return np.asarray(np.cumsum(held) - held / 2, dtype=float)[self.position]

    def tied(self) -> Floats:
        return np.asarray(np.bincount(self.position, self.share), dtype=float)[self.position]

    def influence(self, slope: Floats) -> Floats:
        """What each entry does to the mean of slope × rank by moving the ranks of the others."""
        moved = -self.below(slope)
        return moved - float(self.share @ moved)


def _both(outcome: Floats, prediction: Floats, design: Design) -> tuple[Ranks, Ranks]:
    require_variation(outcome, design, "outcome")
    require_variation(prediction, design, "prediction")
    return Ranks.of(outcome, design), Ranks.of(prediction, design)


def spearman(outcome: Floats, prediction: Floats, design: Design | None = None) -> Estimate:
    """Pearson's correlation of the mid-ranks."""
    design = design_of(outcome, design)
    of_y, of_x = _both(outcome, prediction, design)
    y, x = of_y.below() - 0.5, of_x.below() - 0.5
    spread_y, spread_x = design.mean(y * y) ** 0.5, design.mean(x * x) ** 0.5
    y, x = y / spread_y, x / spread_x
    value = float(np.clip(design.mean(x * y), -1, 1))
    through_ranks = of_x.influence((y - value * x) / spread_x) + of_y.influence((x - value * y) / spread_y)
    return correlation_estimate(value, x * y - value / 2 * (x * x + y * y) + through_ranks, design)


def kendall(outcome: Floats, prediction: Floats, design: Design | None = None) -> Estimate:
    """Tau-b: concordant less discordant pairs, over the geometric mean of the pairs not tied on each side."""
    design = design_of(outcome, design)
    of_y, of_x = _both(outcome, prediction, design)
    agreement = _concordance(of_x, of_y)
    untied_y, untied_x = 1 - of_y.tied(), 1 - of_x.tied()
    pairs_y, pairs_x = design.mean(untied_y), design.mean(untied_x)
    scale = (pairs_x * pairs_y) ** 0.5
    value = float(np.clip(design.mean(agreement) / scale, -1, 1))
    influence = 2 * agreement / scale - value * (untied_x / pairs_x + untied_y / pairs_y)
    return correlation_estimate(value, influence, design)


def _concordance(first: Ranks, second: Ranks) -> Floats:
    """For each entry, the share of entries concordant with it less the share discordant, in n·log n steps."""
    if second.position.max() > first.position.max():
        first, second = second, first
    cell = first.position.astype(np.int64) * (second.position.max() + 1) + second.position
    cells, place = np.unique(cell, return_inverse=True)
    held = np.bincount(place, first.share).astype(float)
    earlier = _signed_share_before(cells % (second.position.max() + 1), held)[place]
    # Cells that tie on `first` were counted as concordant, since they stand in the order of `second`.
    return np.asarray(2 * earlier - (2 * second.below() - 1) - (first.tied() - held[place]))


def _signed_share_before(keys: Integers, share: Floats) -> Floats:
    """For each entry, the share of earlier entries with a lower key less that with a higher one.

    Two keys are compared at the highest bit in which they differ. A stable partition by each bit in turn
    keeps entries that agree on all higher bits together and in their order.
    """
    order, total = np.arange(len(keys)), np.zeros(len(keys))
    for bit in reversed(range(int(keys.max()).bit_length())):
        is_high = (keys >> bit) & 1 == 1
        starts = np.flatnonzero(np.diff(keys >> (bit + 1), prepend=-1))
        sizes = np.diff(starts, append=len(keys))
        before = []
        for part in (share * ~is_high, share * is_high):
            running = np.cumsum(part) - part
            before.append(running - np.repeat(running[starts], sizes))
        total += np.where(is_high, before[0], -before[1])
        moved = np.concatenate([np.flatnonzero(~is_high), np.flatnonzero(is_high)])
        keys, share, order, total = keys[moved], share[moved], order[moved], total[moved]
    restored = np.empty(len(keys))
    restored[order] = total
    return restored
