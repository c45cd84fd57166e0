"""Credit scoring model risk (CSMR) and the correlation behind it."""

import numpy as np

from mrm.errors import NotComputable
from mrm.stats.design import Design, Estimate, Floats, design_of, normal_interval


def pearson(outcome: Floats, prediction: Floats, design: Design | None = None) -> Estimate:
    """Pearson's correlation. The interval comes from its influence function, so it holds for 0/1 data."""
    design = design_of(outcome, design)
    y, x = _standardise(outcome, design, "outcome"), _standardise(prediction, design, "prediction")
    value = float(np.clip(design.mean(x * y), -1, 1))
    variance = design.variance_of_mean(x * y - value / 2 * (x * x + y * y))
    return Estimate(value, normal_interval(value, variance, (-1, 1)), standard_error=variance**0.5)


def _standardise(values: Floats, design: Design, name: str) -> Floats:
    centred = values - design.mean(values)
    if np.ptp(values[design.mass > 0]) == 0:
        raise NotComputable(f"The {name} is the same in every row.")
    standardised: Floats = centred / design.mean(centred * centred) ** 0.5
    return standardised


def csmr(correlation: Estimate) -> Estimate:
    """1 − |correlation of outcome and prediction|: 0 for a perfect model, 1 for a random one."""
    low, high = correlation.interval or (correlation.value, correlation.value)
    nearest_zero = 0.0 if low <= 0 <= high else min(abs(low), abs(high))
    interval = (1 - max(abs(low), abs(high)), 1 - nearest_zero)
    return Estimate(1 - abs(correlation.value), interval, standard_error=correlation.standard_error)
