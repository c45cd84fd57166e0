"""Two models on the same rows. Each estimate is the first model's figure less the second's."""

import numpy as np
from scipy.special import ndtr

from mrm.errors import NotComputable
from mrm.stats.design import CONFIDENCE, Design, Estimate, Floats, design_of, normal_interval
from mrm.stats.discrimination import auc_influence, rank
from mrm.stats.model_risk import pearson_influence


def delong(outcome: Floats, first: Floats, second: Floats, design: Design | None = None) -> Estimate:
    """The difference in AUC, with the two-sided test of DeLong, DeLong and Clarke-Pearson (1988)."""
    design = design_of(outcome, design)
    one, other = (auc_influence(outcome, s, design, rank(outcome, s, design)) for s in (first, second))
    return difference(one, other, design)


def correlation_gap(
    outcome: Floats,
    first: Floats,
    second: Floats,
    design: Design | None = None,
    confidence: float = CONFIDENCE,
) -> Estimate:
    """The difference in correlation with the outcome, with a two-sided p-value.

    Unlike Zou's interval it does not assume normal data, and it allows for weights and recurring borrowers.
    """
    design = design_of(outcome, design)
    one, other = (pearson_influence(outcome, prediction, design) for prediction in (first, second))
    return difference(one, other, design, confidence)


def difference(
    one: tuple[float, Floats], other: tuple[float, Floats], design: Design, confidence: float = CONFIDENCE
) -> Estimate:
    """From each model's figure and each row's influence on it."""
    value, variance = one[0] - other[0], design.variance_of_mean(one[1] - other[1])
    if abs(value) < 1e-12 and variance < 1e-24:  # equal but for rounding, whose noise is not evidence
        return Estimate(0.0, (0.0, 0.0), 1.0, 0.0)
    p_value = float(2 * ndtr(-abs(value) / variance**0.5)) if variance > 0 else 0.0
    return Estimate(value, normal_interval(value, variance, confidence=confidence), p_value, variance**0.5)


def zou(
    outcome: Floats,
    first: Floats,
    second: Floats,
    design: Design | None = None,
    confidence: float = CONFIDENCE,
) -> Estimate:
    """The difference in correlation with the outcome, with Zou's interval."""
    design = design_of(outcome, design)
    r1, r2, r12 = (
        pearson_influence(a, b, design)[0] for a, b in ((outcome, first), (outcome, second), (first, second))
    )
    return zou_interval(r1, r2, r12, design.rows, confidence)


def zou_interval(r1: float, r2: float, r12: float, rows: float, confidence: float = CONFIDENCE) -> Estimate:
    """Zou's (2007) interval for r1 − r2: two correlations with one outcome, of scores that correlate r12."""
    if rows <= 3:
        raise NotComputable("Zou's interval needs more than three rows.")
    if max(abs(r1), abs(r2)) > 1 - 1e-12:
        raise NotComputable("A model predicts the outcome exactly.")
    (low1, high1), (low2, high2) = (
        np.tanh(normal_interval(float(np.arctanh(r)), 1 / (rows - 3), confidence=confidence))
        for r in (r1, r2)
    )
    c = ((r12 - r1 * r2 / 2) * (1 - r1**2 - r2**2 - r12**2) + r12**3) / ((1 - r1**2) * (1 - r2**2))

    def reach(x: float, y: float) -> float:
        return float(np.sqrt(max(x * x + y * y - 2 * c * x * y, 0.0)))

    gap = r1 - r2
    return Estimate(gap, (gap - reach(r1 - low1, high2 - r2), gap + reach(high1 - r1, r2 - low2)))
