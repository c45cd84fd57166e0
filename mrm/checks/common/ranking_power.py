"""How well the champion ranks, on one scale for defaults and losses."""

import numpy as np
from scipy.special import ndtr

from mrm.caching import once
from mrm.checks.common.search_rows import MOST_ROWS
from mrm.checks.subject import Subject
from mrm.data.sample import Sample
from mrm.errors import NotComputable
from mrm.stats.design import Estimate, normal_interval
from mrm.stats.discrimination import auc
from mrm.stats.relations import mid_ranks


@once
def ranking_power(subject: Subject, sample: Sample) -> tuple[Estimate, str | None]:
    """The champion's Gini, or its rank correlation with a loss, and the basis of that figure."""
    name = subject.champion.name
    if subject.plan.predicts_default:
        scored = sample.scored(name)
        area = auc(scored.outcome, scored.prediction, scored.design, scored.ranking)
        value, variance, basis = 2 * area.value - 1, (2 * (area.standard_error or 0)) ** 2, scored.basis
    else:
        draw = sample.draw(MOST_ROWS).usable(name)
        design, basis = draw.design, draw.basis
        first, second = (mid_ranks(values) for values in (draw.outcome, draw.prediction(name)))
        first, second = first - design.mean(first), second - design.mean(second)
        if len(draw) < 10 or not np.ptp(first):
            raise NotComputable("There are fewer than ten outcomes, or they do not vary.")
        first, second = (ranks / max(design.mean(ranks**2) ** 0.5, 1e-9) for ranks in (first, second))
        value = design.mean(first * second)
        variance = design.variance_of_mean(first * second - value * (first**2 + second**2) / 2)
    p_value = float(ndtr(-value / variance**0.5)) if variance > 0 else float(1 - np.sign(value)) / 2
    return Estimate(value, normal_interval(value, variance, (-1, 1)), p_value, variance**0.5), basis
