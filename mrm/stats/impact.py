"""A total, such as expected loss or risk-weighted assets, under estimated and under realised parameters."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mrm.errors import NotComputable
from mrm.stats.accuracy import upper_tail
from mrm.stats.binning import bin_of, quantile_edges
from mrm.stats.design import Design, Estimate, Floats, Integers, design_of, normal_interval

LEAST_POOLED_DEFAULTS = 10.0
MOST_GRADES = 30


@dataclass(frozen=True)
class Effect:
    """`change` is realised / estimated − 1. Its p-value is one-sided: small where the estimate is too low."""

    estimated: float
    realised: float
    change: Estimate


def linear_effect(
    realised: Floats, estimated: Floats, amount: Floats, design: Design | None = None, of_pd: bool = False
) -> Effect:
    """For a total of amount × parameter. With `of_pd`, `realised` is the default flag."""
    design = design_of(realised, design)
    least = _variance_if_right(estimated, amount, design) if of_pd else 0.0
    return _effect(amount * estimated, amount * (realised - estimated), design, least)


def capital_effect(
    outcome: Floats, pd: Floats, assets: Callable[[Floats], Floats], design: Design | None = None
) -> Effect:
    """`assets` turns PDs into each row's risk-weighted assets. Realised PDs are the estimates, scaled in
    each pool to that pool's default rate, so the spread of PDs within a pool is no part of the effect."""
    design = design_of(outcome, design)
    if design.mean(pd) <= 0:
        raise NotComputable("Every PD is zero.")
    pool = pools(pd, design)

    def pooled(values: Floats) -> Floats:
        return np.asarray(np.bincount(pool, design.mass * values), dtype=float)[pool]

    expected = pooled(pd)
    factor = pooled(outcome) / expected
    factor[np.abs(factor - 1) < 1e-9] = 1 + 1e-9  # the slope below needs a step
    before = assets(pd)
    # What one more default than expected adds in each pool, on the line from estimated to realised PDs.
    slope = pooled(assets(np.minimum(pd * factor, 1)) - before) / (expected * (factor - 1))
    return _effect(before, slope * (outcome - pd), design, _variance_if_right(pd, slope, design))


def pools(pd: Floats, design: Design) -> Integers:
    """Each PD's own grade if there are few, or else its tenth, joined with the next until ten defaults are
    expected. Risk weights are concave in PD, so the noisy rates of thinner pools would bias the total."""
    distinct = np.unique(pd[:1000])  # that many rows mostly show that these are no grades
    distinct = np.unique(pd) if len(distinct) <= MOST_GRADES else distinct
    edges = distinct[:-1] if len(distinct) <= MOST_GRADES else quantile_edges(pd, design.mass)
    band = bin_of(edges, pd)
    expected = np.bincount(band, design.mass * pd) * design.rows / design.total
    joined, number, held = [], 0, 0.0
    for defaults in np.round(expected, 9):
        joined.append(number)
        held += defaults
        if held >= LEAST_POOLED_DEFAULTS:
            number, held = number + 1, 0.0
    return np.asarray(np.minimum(joined, max(number - 1, 0))[band], dtype=np.intp)


def _variance_if_right(pd: Floats, amount: Floats, design: Design) -> float:
    """Of the mean of amount × default. With few or no defaults, the observed variance is far too small."""
    variance = design.mean(np.square(amount) * pd * (1 - pd))
    # Kept defaults weigh least, and counting every row at that weight keeps this a floor under any sampling.
    lightest = 1.0 if design.weight is None else float(design.weight[design.mass > 0].min())
    return variance * lightest / design.total


def _effect(estimated: Floats, gaps: Floats, design: Design, least_variance: float) -> Effect:
    base, gap = design.mean(estimated), design.mean(gaps)
    if base <= 0:
        raise NotComputable("The total under the estimates is not above zero.")
    value = gap / base
    variance = max(design.variance_of_mean(gaps - value * estimated), least_variance) / base**2
    error = max(design.variance_of_mean(gaps - gap), least_variance) ** 0.5
    interval = normal_interval(value, variance, (min(value, -1), np.inf))
    change = Estimate(value, interval, upper_tail(gap, error), variance**0.5)
    return Effect(base * design.total, (base + gap) * design.total, change)


def risk_spread(loss_rate: float) -> float | None:
    """The spread s at which lending breaks even on its losses: (1 + s)·(1 − loss rate) = 1."""
    return loss_rate / (1 - loss_rate) if loss_rate < 1 else None
