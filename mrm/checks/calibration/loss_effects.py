"""The effect in money of a gap in rows that no check of impact covers, such as a band or the worst years."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated

import numpy as np

from mrm.checks.common.loss_terms import as_amounts, lines_with_ccf, terms_of
from mrm.checks.figures import Figure, Figures
from mrm.checks.registry import Where
from mrm.data.sample import Scored
from mrm.plan import Plan
from mrm.stats import irb
from mrm.stats.design import Floats


def amounts_of(ratios: Scored, where: Where) -> Scored | None:
    """The loss, or the exposure at default, of each row that `as_ratios` gave. None for a bare CCF."""
    plan = where.subject.plan
    if plan.kind == "lgd":
        owed = _owed(ratios)
        return replace(ratios, outcome=owed * ratios.outcome, prediction=owed * ratios.prediction)
    if plan.drawn:
        return as_amounts(lines_with_ccf(where), where)
    return None if terms_of(where.subject).is_ratio else ratios


class ProportionalEffect(Figures):
    """The totals are None where they would not be money: with no exposures, or on a draw."""

    change: Annotated[float, Figure("change in expected loss and risk-weighted assets", "percent")]
    realised: Annotated[float | None, Figure("realised total", "amount")]
    estimated: Annotated[float | None, Figure("estimated total", "amount")]
    equal_exposures: Annotated[bool, Figure("equal exposures assumed")]


InMoney = Annotated[ProportionalEffect | None, Figure("effect in money")]


def proportional_effect(amounts: Sequence[Scored], plan: Plan) -> ProportionalEffect | None:
    """Expected loss and risk-weighted assets are both linear in LGD and in EAD."""
    realised = sum(_total(part.outcome, part) for part in amounts)
    estimated = sum(_total(part.prediction, part) for part in amounts)
    if estimated <= 0:
        return None
    change, equal_exposures = realised / estimated - 1, plan.kind == "lgd" and not plan.exposure
    if equal_exposures or any(part.basis for part in amounts):
        return ProportionalEffect(change, None, None, equal_exposures)
    return ProportionalEffect(change, realised, estimated, equal_exposures)


class DefaultedEffect(Figures):
    """Each pair is at realised and at estimated values: amounts, or else shares of exposure."""

    is_amount: Annotated[bool, Figure("given as amounts")]
    loss: Annotated[tuple[float, float], Figure("loss still ahead")]
    assets: Annotated[tuple[float, float] | None, Figure("risk-weighted assets")]


def defaulted_effect(tested: Scored, other: Floats, of_elbe: bool) -> DefaultedEffect | None:
    """`other` is LGD in default where ELBE is tested, and the reverse. Capital is held for their gap."""
    owed = _owed(tested)
    exposure = _total(owed, tested)
    if exposure <= 0:
        return None
    is_amount = tested.exposure is not None and not tested.basis
    per = 1.0 if is_amount else exposure

    def assets(estimates: Floats) -> float:
        weights = irb.defaulted_risk_weight(*((other, estimates) if of_elbe else (estimates, other)))
        return _total(owed * weights, tested) / per

    realised, estimated = (_total(owed * values, tested) for values in (tested.outcome, tested.prediction))
    corrected = tested.prediction + (realised - estimated) / exposure
    weighted = None if np.isnan(other).any() else (assets(corrected), assets(tested.prediction))
    return DefaultedEffect(is_amount, (realised / per, estimated / per), weighted)


def _owed(scored: Scored) -> Floats:
    return np.ones(len(scored.outcome)) if scored.exposure is None else np.fmax(scored.exposure, 0)


def _total(values: Floats, scored: Scored) -> float:
    return float(scored.design.mass @ values)
