"""Approval and its errors in each protected group."""

from mrm.checks.fairness.decisions import ApprovalRatios, ErrorRates
from mrm.evidence import Chart, Series
from mrm.presenters.common.decisions import cut_off_sentence
from mrm.presenters.common.error_bars import with_error_bars
from mrm.presenters.fairness.comparison import best_attested, group_table
from mrm.presenters.registry import presents
from mrm.presenters.words import Found, Words, sentences, with_interval
from mrm.units import show, show_times

FEW_REJECTED = 0.2


@presents("fairness.approval_ratio")
def approval_ratio(found: Found[ApprovalRatios]) -> Words:
    figures, rejected = found.figures, found.figures.decision.rejected
    lowest, base = figures.approved[figures.group], figures.approved[figures.reference]
    opening = f"The lowest approval ratio by {found.column} is"
    note = sentences(
        f"{opening} {with_interval(found.estimate)}.",
        f"Group '{figures.group}' has {show(lowest, 'percent')} approved, and group '{figures.reference}' "
        f"{show(base, 'percent')}.",
        best_attested(figures),
    )
    if rejected < FEW_REJECTED and base < 1:
        note += (
            f" With only {show(rejected, 'percent')} rejected, the ratio stays near 1; "
            f"the first group is rejected {show_times((1 - lowest) / (1 - base))} as often."
        )
    return Words(
        f"{opening} {show(found.value)}, for group '{figures.group}' against '{figures.reference}'.",
        note,
        [group_table("Approval", found, figures.groups, cut_off_sentence(figures.decision, found.kind))],
        [_approval_chart(found, base)] if len(figures.approved) > 2 else [],
    )


def _approval_chart(found: Found[ApprovalRatios], base: float) -> Chart:
    rates = {one.group: one.approved for one in found.figures.groups if one.approved}
    line = Series(
        name="Four fifths of the reference", x=list(rates), y=[0.8 * base] * len(rates), mark="reference"
    )
    return Chart(
        title=f"Approval rate by {found.column}",
        y_label="Approved",
        y_unit="percent",
        series=[with_error_bars(rates, rates.values(), "bars"), line],
        layout="horizontal",
        caption="A bar that ends short of the dashed line has a ratio below 0.8.",
    )


@presents("fairness.error_rates")
def error_rates(found: Found[ErrorRates]) -> Words:
    figures = found.figures
    high, low = (f"'{group}'" for group in figures.widest)
    most, least = (show(figures.good_rejected[group], "percent") for group in figures.widest)
    note = sentences(
        f"Of good payers, {most} are rejected in group {high} and {least} in group {low}, a gap of "
        f"{with_interval(found.estimate, 'percent')}.",
        best_attested(figures),
    )
    caption = "The first error costs the applicant, and the second the bank."
    return Words(
        f"By {found.column}, {most} of good payers are rejected in group {high} and {least} in {low}.",
        note,
        [group_table("Errors", found, figures.groups, caption)],
    )
