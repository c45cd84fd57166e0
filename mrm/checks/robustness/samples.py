"""Checks on what changes between development and a later sample."""

from collections.abc import Iterator

import numpy as np

from mrm.checks.common.ranking_power import ranking_power
from mrm.checks.common.search_rows import drawn, inputs_of, numbers_of
from mrm.checks.measure import Measure
from mrm.checks.registry import audit_check
from mrm.checks.subject import Subject
from mrm.data.sample import Draw, Sample
from mrm.data.values import is_date
from mrm.errors import NotApplicable, NotComputable
from mrm.plan.fields import SCORED_KINDS
from mrm.stats.design import Floats
from mrm.stats.discrimination import fall
from mrm.stats.separation import Contrast
from mrm.units import place, show, show_p

_QUANTILES = (0.1, 0.25, 0.5, 0.75, 0.9)
_USUAL_FACTORS = (12.0, 30.0, 52.0, 365.0, *(10.0**power for power in range(1, 10)))
_LEAST_VALUES = 30


@audit_check(
    "robustness.overfitting",
    title="Overfitting",
    purpose="A model that has learnt the noise of its development rows ranks them better than any others.",
    unit="percent",
    kinds=SCORED_KINDS,
    order=10,
)
def overfitting(subject: Subject) -> Iterator[Measure]:
    """The share of the development sample's Gini, or for a loss its rank correlation, that is lost on the
    test sample. Both come from one period, so a change in the portfolio cannot explain the loss. With no
    test sample the out-of-time sample stands in, and the two causes cannot be told apart. The interval and
    the one-sided p-value take the samples as independent."""
    development = subject.development
    if not subject.held_out:
        raise NotApplicable("There is no test or out-of-time sample.")
    sample = subject.held_out[0]
    try:
        before, earlier_basis = ranking_power(subject, development)
        after, basis = ranking_power(subject, sample)
    except NotComputable as error:  # the tests of discrimination report the same gap
        raise NotApplicable(str(error)) from None
    if before.value <= 0:
        raise NotApplicable("The development sample shows no discrimination to fall from.")
    lost = fall(before, after)
    assert lost.interval is not None and lost.p_value is not None
    name = "Gini" if subject.plan.predicts_default else "rank correlation"
    figures = (
        f"The {name} is {show(before.value)} in development and {show(after.value)} in the "
        f"{place(sample.name)}"
    )
    note = f"There is no sign of overfitting. {figures}."
    if lost.p_value < 0.05:
        note = f"The model loses {lost.value / before.value:.0%} of its power on new rows. "
        note += f"{figures} ({show_p(lost.p_value)})."
        note += "" if sample.name == "test" else " A change in the portfolio may be part of the cause."
    yield Measure(
        lost.value / before.value,
        (lost.interval[0] / before.value, lost.interval[1] / before.value),
        lost.p_value,
        sample.record.with_outcome,
        note,
        {"same_period": sample.name == "test"},
        basis=basis or earlier_basis,
        model=subject.champion.name,
        sample=sample.name,
    )


@audit_check(
    "robustness.input_breaks",
    title="Changes of unit and surges of missing values",
    purpose="When a source system changes, the model goes on scoring values that no longer mean the same.",
    unit="count",
    kinds=SCORED_KINDS,
    order=40,
)
def input_breaks(subject: Subject) -> Iterator[Measure]:
    """Each input of a later sample is compared with development. Its unit has changed where the 10th, 25th,
    50th, 75th and 90th percentiles of its non-zero sizes have all moved by about one factor, of three or
    more. The factor is a usual one if it lies within 25% of a power of ten, or of 12, 30, 52 or 365. Part of
    a sample has changed unit where a twentieth of its values or more lie five times beyond the development
    range. A surge is a rise of five points or more in the share of empty cells. The figure counts breaks."""
    inputs, earlier = inputs_of(subject), drawn(subject, subject.development)
    if not subject.later:
        raise NotApplicable("There is no later sample to compare with development.")
    found = [
        measure
        for sample in subject.later
        for name in inputs
        for test in (_unit_change, _missing_surge)
        for measure in test(name, earlier, drawn(subject, sample), sample)
    ]
    note = "No input changes its unit or is missing much more often than in development."
    yield from found or [Measure(0, note=note, details={"kind": None})]


def _sizes(draw: Draw, name: str) -> Floats:
    values = None if is_date(draw.frame[name]) else numbers_of(draw.frame[name])
    return np.empty(0) if values is None else np.abs(values[np.abs(values) > 0])


def _unit_change(name: str, earlier: Draw, later: Draw, sample: Sample) -> Iterator[Measure]:
    before, after = _sizes(earlier, name), _sizes(later, name)
    if min(len(before), len(after)) < _LEAST_VALUES:
        return
    old, new = np.quantile(before, _QUANTILES), np.quantile(after, _QUANTILES)
    moves = np.log(new / old)
    factor, slack = float(np.exp(abs(np.median(moves)))), 0.5 + 6 / min(len(before), len(after)) ** 0.5
    low, high = np.quantile(before, [0.001, 0.999])
    beyond = max(float(np.mean(after > 5 * high)), float(np.mean(after < low / 5)))
    if factor >= 3 and np.ptp(moves) <= slack * max(np.log10(factor), 1):
        # A rate that is set for the whole book can move that far by itself, but it takes few values.
        is_fine = min(len(np.unique(before)), len(np.unique(after))) >= _LEAST_VALUES
        is_usual = any(abs(np.log(factor / usual)) < np.log(1.25) for usual in _USUAL_FACTORS)
        note = (
            f"In the {place(sample.name)}, {name} is about {float(f'{factor:.2g}'):,.10g} times "
            f"{'larger' if moves[2] > 0 else 'smaller'} than in development, across its whole range: its "
            f"typical size is {show(float(new[2]))}, against {show(float(old[2]))}."
        )
        details = {"kind": "unit", "factor": factor, "usual": is_usual and (is_fine or factor > 50)}
    elif beyond >= 0.05 and beyond * len(after) >= 10:
        note = (
            f"In the {place(sample.name)}, {beyond:.0%} of the values of {name} lie more than five times "
            "beyond its range in development, as if some rows were in another unit."
        )
        details = {"kind": "unit", "factor": None, "usual": False}
    else:
        return
    yield Measure(
        1,
        n=len(after),
        note=note,
        details=details | {"columns": [name]},
        sample=sample.name,
        basis=later.basis,
    )


def _missing_surge(name: str, earlier: Draw, later: Draw, sample: Sample) -> Iterator[Measure]:
    counts = [n for draw in (later, earlier) for n in (len(draw.frame), int(draw.frame[name].isna().sum()))]
    empty = Contrast(*counts)
    if empty.rate_in - empty.rate_out >= 0.05 and empty.p_value < 0.001:
        note = (
            f"{name} is empty in {empty.events_in:,} of {empty.rows_in:,} rows of the {place(sample.name)} "
            f"({show(empty.rate_in, 'percent')}), against {show(empty.rate_out, 'percent')} in development."
        )
        details = {"kind": "missing", "rise": empty.rate_in - empty.rate_out, "columns": [name]}
        yield Measure(1, None, empty.p_value, counts[0], note, details, basis=later.basis, sample=sample.name)
