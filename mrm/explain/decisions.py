"""Where the line between accepted and rejected applicants lies."""

from dataclasses import dataclass

import numpy as np

from mrm.data.sample import Draw
from mrm.errors import NotApplicable
from mrm.plan import Plan
from mrm.scoring.audited import AuditedModel
from mrm.stats.design import Floats
from mrm.units import show

DEFAULT_PD = 0.2
DEFAULT_SHARE = 0.1
FEWEST_ON_A_SIDE = 5
ONE_ESTIMATE = "The model gives every row the same estimate, so it has no decisions to examine."


@dataclass(frozen=True)
class CutOff:
    """An estimate above `value` is rejected. `is_pd` is False where the line was set to reject a share."""

    value: float
    share: float
    is_pd: bool
    why: str

    def describe(self, plan: Plan, model: AuditedModel) -> str:
        share = show(self.share, "percent")
        if not plan.predicts_default:
            return f"The highest {share} of estimates, those above {show(self.value)}, are explained."
        if model.is_ranking:
            return f"The cut-off rejects the riskiest {share} of applicants ({self.why})."
        return f"The cut-off is a PD of {show(self.value, 'percent')} ({self.why}); it rejects {share}."


def cut_off_for(plan: Plan, model: AuditedModel, draw: Draw) -> CutOff:
    estimates, mass = _known(draw, model)
    is_pd = plan.predicts_default and not model.is_ranking
    if plan.reject_rate:
        return _at_share(estimates, mass, plan.reject_rate, "from the plan's rejection rate")
    if is_pd and plan.cut_off:
        return _at_pd(estimates, mass, plan.cut_off, "from the plan")
    if not is_pd:
        return _at_share(estimates, mass, DEFAULT_SHARE, "the default for a score that is no PD")
    rejected = int(np.sum(estimates > DEFAULT_PD))
    too_few = rejected < max(min(plan.explanation.applicants, DEFAULT_SHARE * len(estimates)), 1)
    if too_few or len(estimates) - rejected < DEFAULT_SHARE * len(estimates):
        why = (
            f"the riskiest tenth, as a PD of {DEFAULT_PD:.0%} would reject too {'few' if too_few else 'many'}"
        )
        return _at_share(estimates, mass, DEFAULT_SHARE, why)
    return _at_pd(estimates, mass, DEFAULT_PD, "the default, as the plan sets none")


def matching_cut_off(champion: CutOff, model: AuditedModel, draw: Draw) -> CutOff:
    """For a challenger: the same PD, or else the line that rejects the same share."""
    estimates, mass = _known(draw, model)
    if champion.is_pd and not model.is_ranking:
        return _at_pd(estimates, mass, champion.value, champion.why)
    return _at_share(estimates, mass, champion.share, champion.why)


def require_both_sides(rejected: int, accepted: int) -> None:
    if min(rejected, accepted) < FEWEST_ON_A_SIDE:
        side = "above" if rejected < accepted else "below"
        raise NotApplicable(f"Fewer than {FEWEST_ON_A_SIDE} rows lie {side} the cut-off.")


def _known(draw: Draw, model: AuditedModel) -> tuple[Floats, Floats]:
    estimates = draw.prediction(model.name)
    known = ~np.isnan(estimates)
    if not known.any():
        raise NotApplicable("No row has an estimate.")
    return estimates[known], draw.design.mass[known]


def _at_pd(estimates: Floats, mass: Floats, value: float, why: str) -> CutOff:
    return CutOff(value, float(mass[estimates > value].sum() / mass.sum()), True, why)


def _at_share(estimates: Floats, mass: Floats, share: float, why: str) -> CutOff:
    """Equal estimates stay together, so the share is the nearest that can be had."""
    distinct, place = np.unique(estimates, return_inverse=True)
    if len(distinct) < 2:
        raise NotApplicable(ONE_ESTIMATE)
    above = 1 - np.cumsum(np.bincount(place, mass))[:-1] / mass.sum()
    best = int(np.argmin(np.abs(above - share)))
    # Midway, so that rounding in a later prediction cannot carry a row across.
    return CutOff(float(distinct[best : best + 2].mean()), float(above[best]), False, why)
