"""Whether PDs are right across their range."""

from mrm.checks.calibration.shape import (
    BrierScore,
    CalibrationIntercept,
    HosmerLemeshowTest,
    PdGroup,
    SpiegelhalterTest,
)
from mrm.checks.figures import Figures
from mrm.evidence import Chart, Series, Table
from mrm.presenters.common.error_bars import with_error_bars
from mrm.presenters.registry import presents
from mrm.presenters.tables import table
from mrm.presenters.words import Found, Words, in_brief, sentences, with_interval
from mrm.units import counted, show, show_p, show_times

_CLEAR_INTERCEPT = 0.35  # from here on, the two rates say more than the intercept does


@presents("calibration.hosmer_lemeshow")
def hosmer_lemeshow(found: Found[HosmerLemeshowTest]) -> Words:
    figures = found.figures
    assert found.p_value is not None
    groups = (
        counted(figures.groups, "grade") if figures.by_grade else f"{counted(figures.groups, 'group')} of PD"
    )
    gap = f"Across {groups}, observed defaults differ from expected by {show(figures.gap, 'percent')} in all"
    note = sentences(
        f"{gap} ({show_p(found.p_value)}).",
        figures.small_groups
        and f"In {figures.small_groups} of them fewer than five defaults are expected, so that p-value is "
        f"rough; with those merged, {show_p(figures.p_merged)}.",
    )
    if not figures.by_group:
        return Words(f"{gap}.", note)
    tables = [] if figures.by_grade else [_groups_table(figures)]
    return Words(f"{gap}.", note, tables, [_groups_chart(figures.by_group)])


def _groups_table(figures: HosmerLemeshowTest) -> Table:
    return table(
        "Defaults by group of PD",
        {
            "Group": "text",
            "Rows": "count",
            "Mean PD": "percent",
            "Default rate": "percent",
            "Expected defaults": "count",
            "Observed defaults": "count",
        },
        [
            [
                number,
                each.rows,
                each.mean_pd,
                each.default_rate.value,
                each.rows * each.mean_pd,
                each.defaults,
            ]
            for number, each in enumerate(figures.by_group, start=1)
        ],
        sentences(
            "The last two columns should be close.",
            figures.in_effective_counts
            and "Counts are effective ones, which allow for weights and recurring borrowers.",
        ),
    )


def _groups_chart(groups: list[PdGroup]) -> Chart:
    pds, rates = [group.mean_pd for group in groups], [group.default_rate for group in groups]
    return Chart(
        title="Calibration",
        x_label="Mean PD",
        y_label="Observed default rate",
        x_unit="percent",
        y_unit="percent",
        series=[
            with_error_bars(pds, rates, "points"),
            Series(name="Perfect", x=[0, max(pds)], y=[0, max(pds)], mark="reference"),
        ],
        overlay=True,
        wide=True,
        caption="Points above the line are groups whose risk is understated. Bars are 95% intervals.",
    )


@presents("calibration.spiegelhalter")
def spiegelhalter(found: Found[SpiegelhalterTest]) -> Words:
    assert found.p_value is not None
    side = "above" if found.figures.is_above else "below"
    gap = f"The Brier score is {show(found.figures.gap, 'percent')} {side} what right PDs would give"
    return Words(f"{gap}.", f"{gap} (z = {show(found.value)}, {show_p(found.p_value)}).")


@presents("calibration.slope")
def slope(found: Found[Figures]) -> Words:
    assert found.interval is not None
    low, high = found.interval
    name, reading = "The calibration slope", None
    if high < 1 or low > 1:
        reading = f"Risk differs {'less' if high < 1 else 'more'} between rows than the PDs say."
    note = sentences(f"{name} is {with_interval(found.estimate)}.", reading)
    return Words(f"{name} is {show(found.value)}, where right PDs would give 1.", note)


@presents("calibration.intercept")
def intercept(found: Found[CalibrationIntercept]) -> Words:
    name = "The calibration intercept"
    odds = f"the odds of default were {show_times(found.figures.odds_ratio)} those predicted"
    headline, note = (
        f"{name} is {show(found.value)}: {odds}.",
        f"{name} is {with_interval(found.estimate)}: {odds}.",
    )
    pd, excess = found.figures.mean_pd, found.figures.excess
    if pd is None or excess is None or abs(found.value) < _CLEAR_INTERCEPT:
        return Words(headline, note)
    rates = f"The mean PD is {show(pd, 'percent')} against a default rate of {show(pd - excess, 'percent')}."
    return Words(rates, f"{rates} {note}")


@presents("calibration.brier")
def brier(found: Found[BrierScore]) -> Words:
    note = (
        f"The Brier score is {show(found.value)}; one PD for all would give {show(found.figures.benchmark)}."
    )
    return Words(note, note)


@presents("calibration.log_loss")
def log_loss(found: Found[Figures]) -> Words:
    return in_brief("Log loss", found)
