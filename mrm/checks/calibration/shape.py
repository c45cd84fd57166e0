"""Checks on whether PDs are right across their range."""

import numpy as np

from mrm.checks.common.grading import grades_of, tested
from mrm.checks.common.sources import WP14
from mrm.checks.measure import Measure, with_interval
from mrm.checks.registry import Where, sample_check
from mrm.data.dimensions import GRADE
from mrm.data.sample import Scored
from mrm.evidence import Chart, Series, Table
from mrm.stats import calibration as stats
from mrm.stats import recalibration
from mrm.units import show, show_p

FEW_EXPECTED = 5


@sample_check(
    "calibration.hosmer_lemeshow",
    title="Hosmer-Lemeshow",
    purpose="This test asks whether PDs are right across their whole range, in either direction.",
    source=WP14,
    order=20,
    needs_estimates=True,
)
def hosmer_lemeshow(scored: Scored, where: Where) -> Measure:
    """Rows are put in ten groups of rising PD, and equal PDs stay together. For a whole sample of a rating
    model, the groups are its grades. The statistic is the sum over groups of (D − N·PD)² / (N·PD·(1 − PD)),
    compared with χ². It has one degree of freedom for each group, and two fewer on the rows that a model was
    fitted to. The gap is the sum over groups of the distance between observed and expected defaults, as a
    share of expected defaults.

    One default in a group that expects almost none is enough to reject. The policy therefore reads a second
    p-value, for which neighbouring groups are merged until each expects five defaults."""
    subject = where.subject
    by_grade = subject.plan.kind == "rating" and where.is_whole and where.model is subject.champion
    if by_grade:
        groups = grades_of(subject, where.sample, where.model).groups
    else:
        groups = stats.group_by_pd(scored.outcome, scored.prediction, scored.design)
    fitted_here = where.model.record.origin == "trained" and where.sample.name == "development"
    estimate = stats.hosmer_lemeshow(groups, fitted_here and where.is_whole and len(groups.rows) > 2)
    expected, merged = groups.rows * groups.pd, groups.merged(FEW_EXPECTED)
    small = int(np.sum(expected < FEW_EXPECTED))
    p_merged = stats.hosmer_lemeshow(merged).p_value if small else estimate.p_value
    assert estimate.p_value is not None and p_merged is not None
    gap = float(np.abs(groups.defaults - expected).sum() / expected.sum())
    note = (
        f"Across {len(expected)} {'grades' if by_grade else 'groups of PD'}, observed defaults differ from "
        f"expected by {show(gap, 'percent')} in all ({show_p(estimate.p_value)})."
    )
    if small:
        note += (
            f" In {small} of them fewer than five defaults are expected, so that p-value is rough; with "
            f"those merged, {show_p(p_merged)}."
        )
    details = {"groups": len(expected), "small_groups": small, "gap": gap, "p_merged": p_merged}
    if not where.is_whole:
        return Measure.of(estimate, note=note, details=details)
    tables = [] if by_grade else [_groups_table(groups, scored.design.is_simple)]
    return Measure.of(estimate, note=note, details=details, charts=[_groups_chart(groups)], tables=tables)


def _groups_chart(groups: stats.Groups) -> Chart:
    rates = [stats.jeffreys(*group) for group in zip(groups.rows, groups.defaults, groups.pd, strict=True)]
    low, high = ([rate.interval[end] for rate in rates if rate.interval] for end in (0, 1))
    observed, top = [rate.value for rate in rates], float(groups.pd.max())
    return Chart(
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


def _groups_table(groups: stats.Groups, is_simple: bool) -> Table:
    columns = [
        groups.rows,
        groups.pd,
        groups.defaults / groups.rows,
        groups.rows * groups.pd,
        groups.defaults,
    ]
    return Table(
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
        caption="The last two columns should be close."
        + " Counts are effective ones, which allow for weights and recurring borrowers." * (not is_simple),
    )


@sample_check(
    "calibration.spiegelhalter",
    title="Spiegelhalter's z",
    purpose=(
        "This test asks, row by row and with no groups, whether the errors are as large as the PDs imply."
    ),
    source="Spiegelhalter (1986)",
    order=21,
    by=(GRADE,),
    needs_estimates=True,
)
def spiegelhalter(scored: Scored, where: Where) -> Measure:
    """z = Σ (y − p)(1 − 2p) / √Σ (1 − 2p)²·p·(1 − p) over rows, where y is the outcome and p the PD. The
    p-value is two-sided. The gap is the distance of the Brier score from the one that right PDs would give,
    the mean of p·(1 − p), as a share of the latter."""
    scored = tested(where.subject, where.by, where.label, scored)
    pd, design = scored.prediction, scored.design
    estimate = stats.spiegelhalter(scored.outcome, pd, design)
    assert estimate.p_value is not None
    excess = design.mean(np.square(scored.outcome - pd)) / design.mean(pd * (1 - pd)) - 1
    note = (
        f"The Brier score is {show(abs(excess), 'percent')} {'above' if excess > 0 else 'below'} what right "
        f"PDs would give (z = {estimate.value:z.2f}, {show_p(estimate.p_value)})."
    )
    return Measure.of(estimate, note=note, details={"gap": abs(excess)})


@sample_check(
    "calibration.slope",
    title="Calibration slope",
    purpose=(
        "The slope should be 1. Below it the PDs are too far apart, as after overfitting; above, too close."
    ),
    source="Cox (1958)",
    order=22,
    by=(),
    needs_estimates=True,
)
def slope(scored: Scored, where: Where) -> Measure:
    """The coefficient of the PD's log-odds in a logistic regression of the outcome, with an intercept. The
    interval and the two-sided test against 1 are Wald's, with a sandwich variance for weights or recurring
    borrowers. PDs are kept between 1e-9 and 1 − 1e-9."""
    estimate = recalibration.slope(scored.outcome, scored.prediction, scored.design)
    assert estimate.interval is not None
    low, high = estimate.interval
    reading = ""
    if high < 1 or low > 1:
        reading = f" Risk differs {'less' if high < 1 else 'more'} between rows than the PDs say."
    return Measure.of(estimate, note=f"The calibration slope is {with_interval(estimate)}.{reading}")


@sample_check(
    "calibration.intercept",
    title="Calibration intercept",
    purpose="The intercept should be 0. Above it the PDs are too low on the whole; below, too high.",
    source="Cox (1958)",
    order=23,
    by=(GRADE,),
    needs_estimates=True,
)
def intercept(scored: Scored, where: Where) -> Measure:
    """The constant that must be added to the log-odds of every PD for expected defaults to equal observed
    ones: a logistic regression with the slope held at 1. The interval and the two-sided test are Wald's."""
    scored = tested(where.subject, where.by, where.label, scored)
    estimate = recalibration.intercept(scored.outcome, scored.prediction, scored.design)
    note = (
        f"The calibration intercept is {with_interval(estimate)}: the odds of default were "
        f"{np.exp(estimate.value):.2f} times those predicted."
    )
    return Measure.of(estimate, note=note)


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
