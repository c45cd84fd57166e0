"""Approval and its errors in each protected group."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from mrm.checks.fairness.groups import NOT_STATED, OTHER, Groups, for_each_attribute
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
from mrm.checks.registry import audit_check
from mrm.checks.subject import Subject
from mrm.data.values import level_key
from mrm.errors import InputError, NotComputable, suggest
from mrm.evidence import Chart, Series
from mrm.explain.decisions import CutOff, cut_off_for, require_both_sides
from mrm.stats.design import Estimate
from mrm.stats.parity import gaps, log_of, share_estimate
from mrm.units import Unit, show

FEW_REJECTED = 0.2
FAIRLEARN = "Fairlearn (Weerts and others, 2023)"


@dataclass(frozen=True)
class Decisions:
    """By group. A group with too few good payers or defaulters is left out of that rate."""

    cut_off: CutOff
    approved: Rates
    good_rejected: Rates
    bad_approved: Rates


def _decisions(subject: Subject, groups: Groups) -> Decisions:
    from fairlearn.metrics import MetricFrame, false_negative_rate, false_positive_rate, selection_rate

    cut_off = cut_off_for(subject.plan, subject.champion, groups.draw)
    approved, outcome, design = groups.score <= cut_off.value, groups.draw.outcome, groups.draw.design
    require_both_sides(int((~approved).sum()), int(approved.sum()))
    if len(groups.labels) < 2:
        raise NotComputable("Fewer than two groups are large enough to compare.")

    def rates(metric: object, among: np.ndarray, counted: np.ndarray) -> Rates:
        # Fairlearn gets one weighted row for each cell, which is far faster than the rows themselves.
        rows = np.flatnonzero(among & (groups.place >= 0))
        cells = 4 * groups.place[rows] + 2 * (outcome[rows] == 0) + approved[rows]
        present, place = np.unique(cells, return_inverse=True)
        if not len(present):
            return {}
        by_group = MetricFrame(
            metrics=metric,
            y_true=present // 2 % 2,
            y_pred=present % 2,
            sensitive_features=present // 4,
            sample_params={"sample_weight": np.bincount(place, design.mass[rows])},
        ).by_group
        found = {label: members[among[members]] for label, members in groups.members()}
        return {
            label: replace(share_estimate(counted[members] * 1.0, design[members]), value=float(by_group[k]))
            for k, (label, members) in enumerate(found.items())
            if len(members) >= FEWEST_OF_A_CLASS
        }

    return Decisions(
        cut_off,
        rates(selection_rate, np.ones(len(approved), dtype=bool), approved),
        rates(false_negative_rate, outcome == 0, ~approved),
        rates(false_positive_rate, outcome == 1, approved),
    )


def _decided(subject: Subject, groups: Groups) -> Decisions:
    return subject.shared(("decisions", groups.attribute), lambda: _decisions(subject, groups))


@audit_check(
    "fairness.approval_ratio",
    title="Approval ratio",
    purpose="A group's approval rate over the reference group's. By custom, one below 0.8 needs a reason.",
    source=FAIRLEARN,
    order=10,
)
def approval_ratio(subject: Subject) -> Iterator[Measure]:
    """The lowest ratio of a group's approval rate to that of the reference group, which is the most approved
    group unless the plan names one. Rates have Jeffreys intervals, and ratios use the delta method on their
    logarithm. The policy judges a bound that holds for all groups at once. A number is cut at the plan's
    bands or into quartiles; groups of under 30 rows are pooled. A gap may reflect real gaps in risk."""
    return for_each_attribute(subject, _approval_ratio)


def _approval_ratio(subject: Subject, groups: Groups) -> Measure:
    decided = _decided(subject, groups)
    rates, labels = decided.approved, list(decided.approved)
    logs, reference = [log_of(rate) for rate in rates.values()], _reference(groups, rates)
    widest, surest = gaps(logs, reference if groups.options.reference else None)
    widest = gaps(logs, reference)[0]
    base = rates[labels[reference]].value
    if not base > 0:
        raise NotComputable("No one in the reference group is approved.")
    ratios = {label: _ratio(rate, rates[labels[reference]]) for label, rate in rates.items()}
    ratios[labels[reference]] = Estimate(1.0)
    lowest = labels[widest.low]
    note = (
        f"The lowest approval ratio by {groups.attribute} is {with_interval(ratios[lowest])}. Group "
        f"'{lowest}' has {show(rates[lowest].value, 'percent')} approved, and group '{labels[reference]}' "
        f"{show(base, 'percent')}.{also_surest(widest, surest, labels)}"
    )
    if decided.cut_off.share < FEW_REJECTED and base < 1:
        times = (1 - rates[lowest].value) / (1 - base)
        note += (
            f" With only {show(decided.cut_off.share, 'percent')} rejected, the ratio stays near 1; "
            f"the first group is rejected {times:.2f} times as often."
        )
    details = {"at_most": float(np.exp(-surest.at_least)), "group": lowest, "reference": labels[reference]}
    caption = decided.cut_off.describe(subject.plan, subject.champion)
    table = group_table(
        groups, "Approval", caption, {"Approved": (rates, "percent"), "Ratio": (ratios, "number")}
    )
    measure = group_measure(groups, ratios[lowest], note, details | {"approved": values_of(rates)}, table)
    return replace(measure, charts=[_approval_chart(groups, rates, base)] if len(labels) > 2 else [])


def _ratio(rate: Estimate, base: Estimate) -> Estimate:
    found = as_ratio(gaps([log_of(base), log_of(rate)], 0)[0].estimate, -1)
    assert found.interval
    return Estimate(rate.value / base.value, found.interval if rate.value else (0.0, found.interval[1]))


def _reference(groups: Groups, rates: Rates) -> int:
    labels, wanted = list(rates), groups.options.reference
    if wanted is None:
        real = [label for label in labels if label not in (NOT_STATED, OTHER)] or labels
        return labels.index(max(real, key=lambda label: rates[label].value))
    wanted = {level_key(k): label for k, label in groups.options.labels.items()}.get(
        level_key(wanted), wanted
    )
    if level_key(wanted) not in map(level_key, labels):
        cause = f"'{groups.attribute}' has no group '{wanted}' that is large enough to be the reference."
        raise InputError(cause, suggest(wanted, labels), "plan")
    return list(map(level_key, labels)).index(level_key(wanted))


def _approval_chart(groups: Groups, rates: Rates, base: float) -> Chart:
    labels = list(rates)
    low, high = ([(rate.interval or (None, None))[end] for rate in rates.values()] for end in (0, 1))
    return Chart(
        title=f"Approval rate by {groups.attribute}",
        y_label="Approved",
        y_unit="percent",
        series=[
            Series(x=labels, y=[rate.value for rate in rates.values()], low=low, high=high, mark="bars"),
            Series(
                name="Four fifths of the reference", x=labels, y=[0.8 * base] * len(labels), mark="reference"
            ),
        ],
        layout="horizontal",
        caption="A bar that ends short of the dashed line has a ratio below 0.8.",
    )


@audit_check(
    "fairness.error_rates",
    title="Error rates",
    purpose="Those who would have repaid should run the same risk of rejection in every group.",
    unit="percent",
    source=f"Hardt, Price and Srebro (2016); {FAIRLEARN}",
    order=20,
)
def error_rates(subject: Subject) -> Iterator[Measure]:
    """In each group, the share of good payers who are rejected and of defaulters who are approved. The figure
    is the widest gap between two groups in the first share. The policy judges a bound that holds for all
    pairs at once. Outcomes are known only for loans that were granted, which limits what these rates show."""
    return for_each_attribute(subject, _error_rates)


def _error_rates(subject: Subject, groups: Groups) -> Measure:
    outcomes_of(groups)
    decided = _decided(subject, groups)
    good, bad = decided.good_rejected, decided.bad_approved
    (widest, surest), labels = gaps(list(good.values())), list(good)
    high, low = labels[widest.high], labels[widest.low]
    note = (
        f"Of good payers, {show(good[high].value, 'percent')} are rejected in group '{high}' and "
        f"{show(good[low].value, 'percent')} in group '{low}', a gap of "
        f"{with_interval(widest.estimate, 'percent')}.{also_surest(widest, surest, labels)}"
    )
    details = {
        "at_least": surest.at_least,
        "defaulters_gap": gaps(list(bad.values()))[0].estimate.value if len(bad) > 1 else None,
        "good_rejected": values_of(good),
        "defaulters_approved": values_of(bad),
    }
    columns: dict[str, tuple[Rates, Unit]] = {
        "Good payers rejected": (good, "percent"),
        "Defaulters approved": (bad, "percent"),
    }
    caption = "The first error costs the applicant, and the second the bank."
    return group_measure(
        groups, widest.estimate, note, details, group_table(groups, "Errors", caption, columns)
    )
