"""Mistakes that put every estimate off in a known way, each with the change that undoes it."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import expit, logit

from mrm.checks.diagnosis.scores.rows import Change, ScoreRows
from mrm.stats.design import Floats

Mistake = Literal[
    "horizon", "lifetime", "unit", "complement", "odds", "log_odds", "balanced", "unweighted", "margin_twice"
]
WIDE_REACH = 0.3
"""A mistake with less reach can be told only where the model was calibrated."""
_EDGE = 1e-12


@dataclass(frozen=True, eq=False)
class Factor:
    """`size` is a horizon in months, or a multiple. The data must place the level within `reach` of what
    `undo` gives, in logarithms: the nearer a rival explanation lies, the less that is."""

    mistake: Mistake
    undo: Change
    reach: float
    size: float | None = None


def over_horizon(pd: Floats, times: float | Floats) -> Floats:
    """The PD over a horizon `times` as long, at a constant hazard."""
    return np.asarray(-np.expm1(times * np.log1p(-np.minimum(pd, 1 - _EDGE))))


def log_odds(pd: Floats) -> Floats:
    return np.asarray(logit(np.clip(pd, _EDGE, 1 - _EDGE)))


def odds_times(factor: float) -> Change:
    return lambda pd: expit(log_odds(pd) + np.log(factor))


def factors_for(rows: ScoreRows) -> list[Factor]:
    plan = rows.subject.plan
    if rows.subject.champion.is_ranking or rows.subject.champion.scaling:
        return []  # PDs that mrm made from points have no unit to mistake, and wrong base points look alike
    top = 1.0 if plan.predicts_default else np.inf

    def unit(size: float) -> Factor:
        return Factor("unit", lambda scores: np.minimum(scores / size, top), 0.9, size)

    factors = [unit(100), unit(0.01), Factor("complement", lambda scores: 1 - scores, 0.5)]
    if not plan.predicts_default:
        return factors + ([unit(size) for size in (1e3, 1e-3, 1e6, 1e-6)] if plan.kind == "ead" else [])
    wanted = plan.window_months or 12

    def horizon(months: int, reach: float) -> Factor:
        return Factor("horizon", lambda pd: over_horizon(pd, wanted / months), reach, months)

    reaches = {1: 0.55, 3: 0.4, 6: 0.12, 12: 0.3, 24: 0.12, 36: 0.14, 60: 0.16}
    return [
        *factors,
        *(horizon(months, reach) for months, reach in reaches.items() if months != wanted),
        Factor("odds", lambda odds: odds / (1 + odds), 0.08),
        Factor("log_odds", lambda twice: np.clip(log_odds(twice), 0, 1), 0.5),
    ]
