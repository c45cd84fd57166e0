"""Ranking and calibration in each protected group."""

from mrm.checks.fairness.performance import AucGap, CalibrationGap
from mrm.presenters.fairness.comparison import best_attested, group_table
from mrm.presenters.registry import presents
from mrm.presenters.words import Found, Words, sentences, with_interval
from mrm.units import show, show_times


@presents("fairness.auc")
def group_auc(found: Found[AucGap]) -> Words:
    figures, (high, low) = found.figures, found.figures.widest
    areas = (
        f"AUC is {show(figures.auc[low])} in group '{low}' and {show(figures.auc[high])} in group '{high}'"
    )
    return Words(
        f"By {found.column}, {areas}.",
        sentences(f"{areas}, a gap of {with_interval(found.estimate)}.", best_attested(figures)),
        [group_table("AUC", found, figures.groups, "A group with too few defaults has no figure.")],
    )


@presents("fairness.calibration")
def group_calibration(found: Found[CalibrationGap]) -> Words:
    figures, (high, low) = found.figures, found.figures.widest
    note = sentences(
        f"Defaults are {show_times(figures.defaults_over_pd[low])} the PD in group '{low}' and "
        f"{show_times(figures.defaults_over_pd[high])} in group '{high}'.",
        f"So the PD is harsher on the first, by a factor of {with_interval(found.estimate)}.",
        best_attested(figures),
    )
    factor = show(found.value)
    caption = "A ratio below 1 means that the group's risk is overstated."
    return Words(
        f"By {found.column}, the PD is harsher on group '{low}' than on '{high}', by a factor of {factor}.",
        note,
        [group_table("Calibration", found, figures.groups, caption)],
    )
