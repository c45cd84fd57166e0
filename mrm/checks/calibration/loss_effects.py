"""The effect in money of a gap in rows that no check of impact covers, such as a band or the worst years."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mrm.checks.common.loss_terms import as_amounts, lines_with_ccf, terms_of
from mrm.checks.registry import Where
from mrm.data.sample import Scored
from mrm.plan import Plan
from mrm.stats import irb
from mrm.stats.design import Floats
from mrm.units import show


def amounts_of(ratios: Scored, where: Where) -> Scored | None:
    """The loss, or the exposure at default, of each row that `as_ratios` gave. None for a bare CCF."""
    plan = where.subject.plan
    if plan.kind == "lgd":
        owed = _owed(ratios)
        return replace(ratios, outcome=owed * ratios.outcome, prediction=owed * ratios.prediction)
    if plan.drawn:
        return as_amounts(lines_with_ccf(where), where.subject)
    return None if terms_of(where.subject).is_ratio else ratios


def proportional_effect(amounts: Sequence[Scored], plan: Plan) -> str:
    """Expected loss and risk-weighted assets are both linear in LGD and in EAD."""
    realised = sum(_total(part.outcome, part) for part in amounts)
    estimated = sum(_total(part.prediction, part) for part in amounts)
    if estimated <= 0:
        return ""
    change = f"{realised / estimated - 1:+z.1%}"
    if (plan.kind == "lgd" and not plan.exposure) or any(part.basis for part in amounts):
        equal = ", assuming equal exposures" if plan.kind == "lgd" and not plan.exposure else ""
        return f"Expected loss and risk-weighted assets on these facilities would change by {change}{equal}."
    what = "The loss on these defaults" if plan.kind == "lgd" else "Their exposure at default"
    return (
        f"{what} is {show(realised, 'amount')}, not {show(estimated, 'amount')}; expected loss and "
        f"risk-weighted assets change in proportion ({change})."
    )


def defaulted_effect(tested: Scored, other: Floats, of_elbe: bool) -> str:
    """`other` is LGD in default where ELBE is tested, and the reverse. Capital is held for their gap."""
    owed = _owed(tested)
    exposure = _total(owed, tested)
    if exposure <= 0:
        return ""
    is_amount = tested.exposure is not None and not tested.basis

    def levels(realised: float, estimated: float) -> str:
        if is_amount:
            return f"{show(realised, 'amount')}, not {show(estimated, 'amount')}"
        after, before = (show(value / exposure, "percent") for value in (realised, estimated))
        return f"{after} of exposure, not {before}"

    def assets(estimates: Floats) -> float:
        weights = irb.defaulted_risk_weight(*((other, estimates) if of_elbe else (estimates, other)))
        return _total(owed * weights, tested)

    realised, estimated = (_total(owed * values, tested) for values in (tested.outcome, tested.prediction))
    effect = f"The loss still ahead on these facilities is {levels(realised, estimated)}."
    if np.isnan(other).any():
        return effect
    corrected = tested.prediction + (realised - estimated) / exposure
    held = "LGD in default" if of_elbe else "ELBE"
    return (
        f"{effect} With that gap closed and {held} unchanged, their risk-weighted assets would be "
        f"{levels(assets(corrected), assets(tested.prediction))}."
    )


def _owed(scored: Scored) -> Floats:
    return np.ones(len(scored.outcome)) if scored.exposure is None else np.fmax(scored.exposure, 0)


def _total(values: Floats, scored: Scored) -> float:
    return float(scored.design.mass @ values)
