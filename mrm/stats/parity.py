"""Shares within groups, and the gaps between groups."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from mrm.errors import NotComputable
from mrm.stats.calibration import effective_counts, jeffreys
from mrm.stats.design import CONFIDENCE, Design, Estimate, Floats, normal_interval


def share_estimate(flags: Floats, design: Design | None = None) -> Estimate:
    """A share with its Jeffreys interval and posterior standard error. Neither vanishes at 0 or 1."""
    rows, hits = effective_counts(flags, design)
    centre = (hits + 0.5) / (rows + 1)
    error = float(np.sqrt(centre * (1 - centre) / (rows + 2)))
    return replace(jeffreys(rows, hits, 0.5), p_value=None, standard_error=error)


def log_of(share: Estimate, divisor: float = 1.0) -> Estimate:
    """ln(share / divisor), by the delta method. A share of nil counts as about half a row."""
    error = share.standard_error or 0.0
    value = max(share.value, error / 2**0.5)
    return Estimate(float(np.log(value / divisor)), standard_error=error / value)


@dataclass(frozen=True)
class Gap:
    """The figure of group `high` less that of group `low`, with its own 95% interval.

    `at_least` is a lower bound that holds for all the pairs compared at once (Bonferroni).
    """

    high: int
    low: int
    estimate: Estimate
    at_least: float


def gaps(groups: Sequence[Estimate], reference: int | None = None) -> tuple[Gap, Gap]:
    """The widest gap between independent groups, and the one that is surest to be wide.

    A small group can have the widest gap by chance, and would then hide a real gap between large groups.
    With a `reference`, only the shortfalls against it count.
    """
    if len(groups) < 2:
        raise NotComputable("Fewer than two groups are large enough to compare.")
    everyone = range(len(groups))
    pairs = [(a, b) for a in (everyone if reference is None else [reference]) for b in everyone if a != b]
    compared = len(pairs) // 2 if reference is None else len(pairs)
    found = []
    for high, low in pairs:
        gap = groups[high].value - groups[low].value
        variance = sum((groups[k].standard_error or 0.0) ** 2 for k in (high, low))
        at_least = normal_interval(gap, variance, confidence=1 - (1 - CONFIDENCE) / compared)[0]
        found.append(Gap(high, low, Estimate(gap, normal_interval(gap, variance)), at_least))
    return max(found, key=lambda gap: gap.estimate.value), max(found, key=lambda gap: gap.at_least)
