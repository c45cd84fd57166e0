"""Ranking and calibration in each protected group."""

from collections.abc import Iterator

import numpy as np

from mrm.checks.fairness.groups import Groups, for_each_attribute
from mrm.checks.fairness.showing import (
    FEWEST_OF_A_CLASS,
    Rates,
    also_surest,
    as_ratio,
    group_measure,
    group_table,
    outcomes_of,
    values_of,
)
from mrm.checks.measure import Measure, with_interval
from mrm.checks.registry import ONLY_A_RANKING, audit_check
from mrm.checks.subject import Subject
from mrm.errors import NotApplicable
from mrm.stats.design import Estimate
from mrm.stats.discrimination import auc
from mrm.stats.parity import gaps, log_of, share_estimate
from mrm.units import Unit, show


@audit_check(
    "fairness.auc",
    title="Discrimination within each group",
    purpose="A model that ranks one group worse makes more arbitrary decisions about its members.",
    source="DeLong, DeLong and Clarke-Pearson (1988)",
    order=30,
)
def group_auc(subject: Subject) -> Iterator[Measure]:
    """The AUC within each group that has ten defaults and ten non-defaults, with DeLong's interval. The
    figure is the widest gap between two groups. The policy judges a bound that holds for all pairs."""
    return for_each_attribute(subject, _group_auc)


def _group_auc(subject: Subject, groups: Groups) -> Measure:
    outcome = outcomes_of(groups)
    known = {label: members[~np.isnan(outcome[members])] for label, members in groups.members()}
    areas = {
        label: auc(outcome[rows], groups.score[rows], groups.draw.design[rows])
        for label, rows in known.items()
        if min(outcome[rows].sum(), (1 - outcome[rows]).sum()) >= FEWEST_OF_A_CLASS
    }
    (widest, surest), labels = gaps(list(areas.values())), list(areas)
    high, low = labels[widest.high], labels[widest.low]
    note = (
        f"AUC is {show(areas[low].value)} in group '{low}' and {show(areas[high].value)} in group '{high}', "
        f"a gap of {with_interval(widest.estimate)}.{also_surest(widest, surest, labels)}"
    )
    table = group_table(
        groups, "AUC", "A group with too few defaults has no figure.", {"AUC": (areas, "number")}
    )
    return group_measure(
        groups, widest.estimate, note, {"at_least": surest.at_least, "auc": values_of(areas)}, table
    )


@audit_check(
    "fairness.calibration",
    title="Calibration within each group",
    purpose="A group whose PDs overstate its defaults more than another's pays for risk that it lacks.",
    order=40,
)
def group_calibration(subject: Subject) -> Iterator[Measure]:
    """In each group, the default rate over the mean PD. The figure is the highest of these ratios over the
    lowest, so an error that all groups share does not count. Its interval uses the delta method on the
    logarithm. The policy judges a bound that holds for all pairs at once."""
    return for_each_attribute(subject, _group_calibration)


def _group_calibration(subject: Subject, groups: Groups) -> Measure:
    if subject.champion.is_ranking:
        raise NotApplicable(ONLY_A_RANKING)
    outcome, rates, pds = outcomes_of(groups), {}, {}
    for label, members in groups.members():
        rows = members[~np.isnan(outcome[members])]
        if (
            max(outcome[rows].sum(), groups.score[rows].sum()) >= FEWEST_OF_A_CLASS / 2
            and groups.score[rows].any()
        ):
            rates[label] = share_estimate(outcome[rows], groups.draw.design[rows])
            pds[label] = Estimate(groups.draw.design[rows].mean(groups.score[rows]))
    ratios = {
        label: Estimate(
            rate.value / pds[label].value,
            (rate.interval[0] / pds[label].value, rate.interval[1] / pds[label].value),
        )
        for label, rate in rates.items()
        if rate.interval
    }
    labels = list(rates)
    widest, surest = gaps([log_of(rates[label], pds[label].value) for label in labels])
    high, low, found = labels[widest.high], labels[widest.low], as_ratio(widest.estimate)
    note = (
        f"Defaults are {ratios[low].value:.2f} times the PD in group '{low}' and "
        f"{ratios[high].value:.2f} times in group '{high}'. So the PD is harsher on the first, by a factor "
        f"of {with_interval(found)}.{also_surest(widest, surest, labels)}"
    )
    columns: dict[str, tuple[Rates, Unit]] = {
        "Mean PD": (pds, "percent"),
        "Default rate": (rates, "percent"),
        "Defaults over PD": (ratios, "number"),
    }
    table = group_table(
        groups, "Calibration", "A ratio below 1 means that the group's risk is overstated.", columns
    )
    details = {"at_least": float(np.exp(surest.at_least)), "defaults_over_pd": values_of(ratios)}
    return group_measure(groups, found, note, details, table)
