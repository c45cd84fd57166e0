"""The discrimination to expect of a score if a set of PDs is right. No outcome is used.

Each interval is the range in which the figure will then fall, if defaults are independent.
"""

import numpy as np

from mrm.errors import NotComputable
from mrm.stats.design import Design, Estimate, Floats, design_of, normal_interval
from mrm.stats.discrimination import Ranking
from mrm.stats.model_risk import standardise


def expected_correlation(pd: Floats, design: Design | None = None, score: Floats | None = None) -> Estimate:
    """cov(PD, score) / (sd(score)·√(r(1 − r))), where r is the mean PD. The score defaults to the PD."""
    design = design_of(pd, design)
    rate = _mean_pd(pd, design)
    x, spread = standardise(pd if score is None else score, design, "prediction"), (rate * (1 - rate)) ** 0.5
    value = float(np.clip(design.mean(x * pd) / spread, -1, 1))
    return _with_range(value, x / spread - value * (1 - 2 * rate) / (2 * spread**2), pd, design, -1)


def expected_auc(pd: Floats, design: Design | None = None, score: Floats | None = None) -> Estimate:
    """The AUC when each row is a default with weight PD and a non-default with weight 1 − PD."""
    design, score = design_of(pd, design), pd if score is None else score
    rate = _mean_pd(pd, design)
    scores, position = np.unique(score, return_inverse=True)
    ranking = Ranking(scores, *(np.bincount(position, design.mass * p).astype(float) for p in (pd, 1 - pd)))
    below, above = ranking.placements()
    pairs = rate * (1 - rate) * design.total**2
    with_itself = design.mean(pd * (1 - pd) * _weights(design)) * design.total  # no row is both at once
    if pairs - with_itself <= 1e-12 * pairs:
        raise NotComputable("There are fewer than two rows.")
    area = float(ranking.defaults @ below / ranking.defaults.sum())
    value = (area * pairs - with_itself / 2) / (pairs - with_itself)
    step = ((below - value) / rate - (above - value) / (1 - rate))[position]
    return _with_range(value, step, pd, design, 0)


def _mean_pd(pd: Floats, design: Design) -> float:
    rate = design.mean(pd)
    if not 0 < rate < 1:
        raise NotComputable("The mean PD is exactly 0 or 1.")
    return rate


def _weights(design: Design) -> Floats | float:
    return 1.0 if design.weight is None else design.weight


def _with_range(value: float, step: Floats, pd: Floats, design: Design, least: float) -> Estimate:
    """`step` is how much more a row influences the figure as a default than as a non-default."""
    variance = design.mean(np.square(step) * pd * (1 - pd) * _weights(design)) / design.total
    return Estimate(value, normal_interval(value, variance, (least, 1)), None, variance**0.5)
