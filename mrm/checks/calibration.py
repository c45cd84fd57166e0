"""Checks on whether PDs agree with the defaults that followed."""

import numpy as np

from mrm.checks.measure import Measure, with_interval
from mrm.checks.registry import Where, sample_check
from mrm.data.sample import Scored
from mrm.evidence import Chart, Series, Table
from mrm.stats import calibration as stats
from mrm.units import show, show_p

WP14 = "BCBS Working Paper 14 (2005)"
ECB = "ECB, Instructions for reporting the validation results of internal models (2019)"


@sample_check(
    "calibration.jeffreys",
    title="Default rate against PD (Jeffreys)",
    purpose="The Jeffreys test asks whether more borrowers defaulted than the PDs allow for.",
    unit="percent",
    source=f"{ECB}, section 2.5.3.1",
    order=10,
    needs_estimates=True,
)
def jeffreys(scored: Scored, where: Where) -> Measure:
    """With N rows and D defaults, the p-value is the Beta(D + ½, N − D + ½) distribution function at the
    mean PD. A small value means that the PD is too low. The figure shown is the observed default rate with
    its Jeffreys interval. The test assumes that defaults are independent."""
    rate, pd = scored.design.mean(scored.outcome), scored.design.mean(scored.prediction)
    estimate = stats.jeffreys(scored.rows, rate * scored.rows, pd)
    assert estimate.p_value is not None
    note = (
        f"The default rate is {show(rate, 'percent')} against a mean PD of {show(pd, 'percent')} "
        f"({show_p(estimate.p_value)})."
    )
    details = {
        "mean_pd": pd,
        "defaults": rate * scored.rows,
        "understatement": 1 - pd / rate if rate else None,
    }
    return Measure.of(estimate, note=note, details=details)


@sample_check(
    "calibration.hosmer_lemeshow",
    title="Hosmer-Lemeshow",
    purpose="This test asks whether PDs are right across their whole range, in either direction.",
    source=WP14,
    order=20,
    needs_estimates=True,
)
def hosmer_lemeshow(scored: Scored, where: Where) -> Measure:
    """Rows are put in ten groups of rising PD, and equal PDs stay together. The statistic is the sum over
    groups of (D − N·PD)² / (N·PD·(1 − PD)), compared with χ². It has one degree of freedom for each group,
    and two fewer on the rows that a model was fitted to. The gap is the sum over groups of the distance
    between observed and expected defaults, as a share of expected defaults."""
    groups = stats.group_by_pd(scored.outcome, scored.prediction, scored.design)
    fitted_here = where.model.record.origin == "trained" and where.sample.name == "development"
    estimate = stats.hosmer_lemeshow(groups, fitted_here and where.is_whole)
    assert estimate.p_value is not None
    expected = groups.rows * groups.pd
    gap = float(np.abs(groups.defaults - expected).sum() / expected.sum())
    small = int(np.sum(expected < 5))
    note = (
        f"Across {len(expected)} groups of PD, observed defaults differ from expected by "
        f"{show(gap, 'percent')} in all ({show_p(estimate.p_value)})."
    )
    if small:
        note += f" In {small} of them fewer than five defaults are expected, so the p-value is rough."
    rates = [stats.jeffreys(*group) for group in zip(groups.rows, groups.defaults, groups.pd, strict=True)]
    low, high = ([rate.interval[end] for rate in rates if rate.interval] for end in (0, 1))
    observed, top = [rate.value for rate in rates], float(groups.pd.max())
    chart = Chart(
        title="Calibration",
        x_label="Mean PD",
        y_label="Observed default rate",
        x_unit="percent",
        y_unit="percent",
        series=[
            Series(x=groups.pd.tolist(), y=[*observed], low=[*low], high=[*high], mark="points"),
            Series(name="Perfect", x=[0, top], y=[0, top], mark="reference"),
        ],
        overlay=True,
        wide=True,
        caption="Points above the line are groups whose risk is understated. Bars are 95% intervals.",
    )
    columns = [groups.rows, groups.pd, observed, expected, groups.defaults]
    table = Table(
        title="Defaults by group of PD",
        columns={
            "Group": "text",
            "Rows": "count",
            "Mean PD": "percent",
            "Default rate": "percent",
            "Expected defaults": "count",
            "Observed defaults": "count",
        },
        rows=[[number, *row] for number, row in enumerate(np.array(columns).T.tolist(), start=1)],
    )
    details = {"groups": len(expected), "small_groups": small, "gap": gap}
    return Measure.of(estimate, note=note, details=details, charts=[chart], tables=[table])


@sample_check(
    "calibration.brier",
    title="Brier score",
    purpose="The Brier score is the mean squared error of the PDs. Lower is better.",
    source=WP14,
    order=70,
    needs_estimates=True,
)
def brier(scored: Scored, where: Where) -> Measure:
    """The mean of (PD − outcome)² over rows. It depends on the default rate r, so it stands beside r·(1 − r),
    the score of giving every row that rate."""
    estimate = stats.brier(scored.outcome, scored.prediction, scored.design)
    rate = scored.design.mean(scored.outcome)
    note = f"The Brier score is {show(estimate.value)}; one PD for all would give {show(rate * (1 - rate))}."
    return Measure.of(estimate, note=note, details={"benchmark": rate * (1 - rate)})


@sample_check(
    "calibration.log_loss",
    title="Log loss",
    purpose="Log loss punishes confident mistakes hardest. Lower is better.",
    order=71,
    needs_estimates=True,
)
def log_loss(scored: Scored, where: Where) -> Measure:
    """The mean of −ln(q), where q is the probability that the model gave to what happened. q is floored at
    1e-15, so that one impossible outcome does not make the figure infinite."""
    estimate = stats.log_loss(scored.outcome, scored.prediction, scored.design)
    return Measure.of(estimate, note=f"Log loss is {with_interval(estimate)}.")
