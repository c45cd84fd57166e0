"""Checks on IFRS 9 stages."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
from scipy.special import betaincinv, ndtr

from mrm.checks.common.lifetime_study import lifetime_check
from mrm.checks.measure import Measure, with_interval
from mrm.errors import NotApplicable, NotComputable
from mrm.evidence import Table
from mrm.lifetime.panel import STAGE, Panel
from mrm.lifetime.stages import defaults_by_stage, stage_2_warnings
from mrm.stats.design import Estimate
from mrm.units import counted, show

if TYPE_CHECKING:
    from mrm.lifetime.study import Study


def _staged(study: "Study") -> Panel:
    if STAGE not in study.portfolio.panel.rows:
        raise NotApplicable("The plan names no column of IFRS 9 stages.")
    return study.portfolio.panel


def _share(some: int, of: int) -> Estimate:
    """With Jeffreys' interval."""
    low, high = betaincinv(some + 0.5, of - some + 0.5, [0.025, 0.975])
    return Estimate(some / of, (float(low) if some else 0.0, float(high) if some < of else 1.0))


@lifetime_check(
    "lifetime.stage_2_share",
    title="Defaults that passed through stage 2",
    purpose="Stage 2 should catch a rise in risk before default, so that lifetime loss is booked in time.",
    unit="percent",
    order=70,
)
def stage_2_share(study: "Study") -> Iterator[Measure]:
    """The share of defaults that were in stage 2 at some time in their last 12 months as performing loans,
    with Jeffreys' interval. Defaults that were never seen in stage 1 or 2 are left out."""
    found = stage_2_warnings(_staged(study))
    if not found.defaults:
        raise NotComputable("No default was seen in stage 1 or 2 beforehand.")
    estimate, just_before = _share(found.within_a_year, found.defaults), found.just_before / found.defaults
    note = (
        f"Of {counted(found.defaults, 'default')}, {with_interval(estimate, 'percent')} had been in "
        f"stage 2 in the year before, and {show(just_before, 'percent')} were in it "
        "in their last performing period."
    )
    yield Measure.of(estimate, n=found.defaults, note=note, details={"just_before": just_before})


@lifetime_check(
    "lifetime.stage_rates",
    title="Default rates by stage",
    purpose="If stage 2 marks a significant rise in risk, it defaults far more often than stage 1.",
    order=72,
)
def stage_rates(study: "Study") -> Iterator[Measure]:
    """The 12-month default rate of stage 2 over that of stage 1, pooled over yearly snapshots that do not
    overlap. The interval and the one-sided test that stage 2 is riskier use the logarithm of the ratio, with
    half a default added to each stage. Loans censored within the year are left out."""
    counts = defaults_by_stage(_staged(study))
    if 1 not in counts or 2 not in counts or not counts[1][1] + counts[2][1]:
        raise NotComputable("This needs loans in both stage 1 and stage 2, and a default in the year after.")
    loans, defaults = np.array([counts[1], counts[2]]).T + 0.5
    log_ratio, error = np.diff(np.log(defaults / loans))[0], np.sqrt((1 / defaults - 1 / loans).sum())
    low, ratio, high = np.exp(log_ratio + error * np.array([-1.96, 0, 1.96])).tolist()
    shares = {stage: _share(defaulted, held) for stage, (held, defaulted) in counts.items()}
    note = (
        f"Stage 2 defaults {ratio:.1f} times as often as stage 1 within a year: "
        f"{show(shares[2].value, 'percent')} against {show(shares[1].value, 'percent')}."
    )
    table = Table(
        title="12-month default rate by stage",
        columns={
            "Stage": "text",
            "Loan-years": "count",
            "Defaults": "count",
            "Rate": "percent",
            "95% interval": "text",
        },
        rows=[
            [
                str(stage),
                *counts[stage],
                share.value,
                " to ".join(show(end, "percent") for end in share.interval or ()),
            ]
            for stage, share in shares.items()
        ],
    )
    details = {"rates": {str(stage): share.value for stage, share in shares.items()}}
    p_value = float(ndtr(-log_ratio / error)) if error else None
    yield Measure(ratio, (low, high), p_value, counts[1][0] + counts[2][0], note, details, [table])
