"""Checks on whether estimates of LGD, CCF and EAD are high enough."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from mrm.checks.drawn_rows import tested_places
from mrm.checks.loss.terms import (
    ECB,
    LGD,
    Terms,
    as_ratios,
    class_labels,
    deciles,
    terms_of,
)
from mrm.checks.measure import Measure, attempt, failure, with_interval
from mrm.checks.registry import SEGMENTS, Where, adjusted, audit_check, sample_check
from mrm.checks.subject import Subject
from mrm.data.dimensions import GRADE
from mrm.data.sample import Scored
from mrm.errors import NotApplicable, NotComputable
from mrm.evidence import Chart, Series, Table
from mrm.plan.fields import LOSS_KINDS
from mrm.stats import accuracy as stats
from mrm.stats.loss_ranking import TWELVE_SEGMENTS
from mrm.units import show, show_p

FEW_ROWS = 20


def backtest(scored: Scored, terms: Terms, two_sided: bool = False) -> Measure:
    """The t-test of these rows. `understatement` is the gap as a share of the larger of the two means."""
    estimate = stats.t_test(scored.outcome, scored.prediction, scored.design, two_sided)
    assert estimate.p_value is not None and estimate.standard_error
    realised, estimated = scored.design.mean(scored.outcome), scored.design.mean(scored.prediction)
    note = (
        f"Realised {terms.name} averages {terms.show(realised)} against {terms.estimate} of "
        f"{terms.show(estimated)} ({show_p(estimate.p_value)})."
    )
    if scored.rows < FEW_ROWS:
        note += f" With only {scored.rows} facilities the p-value is rough."
    larger = max(abs(realised), abs(estimated))
    details = {
        "realised": realised,
        "estimated": estimated,
        "t": estimate.value / estimate.standard_error,
        "p_value": estimate.p_value,
        "understatement": estimate.value / larger if larger else 0.0,
        "gap": abs(estimate.value) / larger if larger else 0.0,
    }
    return Measure.of(estimate, n=scored.rows, note=note, details=details, basis=scored.basis)


@sample_check(
    "calibration.t_test",
    title="Realised less estimated (t-test)",
    purpose="The t-test asks whether more was lost, or drawn, than the estimates allow for.",
    source=f"{ECB}, sections 2.6.2.1, 2.9.3.1 and 2.9.3.2",
    kinds=LOSS_KINDS,
    order=10,
    by=(SEGMENTS, GRADE),
    needs_estimates=True,
    beside={
        "estimated": ("Mean estimate", "number"),
        "realised": ("Mean realised", "number"),
        "p_value": ("p-value of the t-test", "p_value"),
    },
)
def t_test(scored: Scored, where: Where) -> Measure:
    """The figure is the mean of d = realised − estimated over facilities, unweighted by exposure.
    T = √N·mean(d) / sd(d) has N − 1 degrees of freedom. The p-value is one-sided: a small one means that the
    estimates are too low. Where a borrower has several facilities, N counts borrowers and the standard error
    allows for them. Open workouts are left out."""
    return backtest(scored, terms_of(where.subject))


def _with_effect(scored: Scored, terms: Terms, two_sided: bool) -> Measure:
    """No check of impact is made by band, so a band's finding must carry its own effect."""
    found, design = backtest(scored, terms, two_sided), scored.design
    if terms != LGD or scored.exposure is None:
        return found
    exposure = np.fmax(scored.exposure, 0) * design.total
    realised, estimated = (design.mean(exposure * lgd) for lgd in (scored.outcome, scored.prediction))
    if estimated <= 0:
        return found
    effect = (
        f"The loss on these defaults is {show(realised, 'amount')}, not {show(estimated, 'amount')}, and "
        f"their risk-weighted assets change in proportion ({realised / estimated - 1:+z.1%})."
    )
    return replace(found, note=f"{found.note} {effect}")


def by_estimate(scored: Scored, terms: Terms, two_sided: bool = False, **at: Any) -> list[Measure]:
    """A t-test in each class of estimate that holds rows, with Holm's p-values."""
    scale = TWELVE_SEGMENTS if terms.is_ratio else deciles(scored.prediction, scored)
    classes, labels, within = (
        scale.assign(scored.prediction),
        class_labels(scale, terms),
        at.pop("within", {}),
    )
    parts = {labels[k]: scored[classes == k] for k in np.unique(classes)}
    return adjusted(
        [
            attempt(
                _with_effect, part, terms, two_sided, segment=within | {"estimate": label}, n=part.rows, **at
            )
            for label, part in parts.items()
        ]
    )


def backtest_table(title: str, heading: str, rows: Sequence[tuple[object, Measure]], terms: Terms) -> Table:
    keys = ("estimated", "realised", "p_value", "p_adjusted")
    return Table(
        title=title,
        columns={
            heading: "text",
            "Facilities": "count",
            "Estimated": terms.unit,
            "Realised": terms.unit,
            "p-value": "p_value",
            "Adjusted p-value": "p_value",
        },
        rows=[[label, measure.n, *(measure.details.get(key) for key in keys)] for label, measure in rows],
        caption="The last column is Holm's p-value, which allows for making all these tests at once.",
    )


@audit_check(
    "calibration.estimate_bands",
    title="Back-test by size of estimate",
    purpose="A right average can hide estimates that are too low at one end and too high at the other.",
    source=f"{ECB}, section 2.6.2.1",
    kinds=LOSS_KINDS,
    order=20,
)
def estimate_bands(subject: Subject) -> Iterator[Measure]:
    """The t-test within each of twelve segments of the estimate. They begin at 0%, 5%, 10% and each further
    tenth up to 100%; a segment includes its lower edge, and negative values join the first. An estimate of
    EAD is tested as the CCF that it implies or, where the plan gives no limits, in tenths."""
    for where in tested_places(subject):
        at = {"model": where.model.name, "sample": where.sample.name}
        try:
            scored, terms = as_ratios(where.sample.scored(where.model.name), where)
            if not scored.rows:
                raise NotComputable("There are no rows.")
        except NotComputable as error:
            yield replace(failure(error), **at)  # type: ignore[arg-type]
            continue
        bands = by_estimate(scored, terms, **at)
        if where.sample is subject.headline:
            yield replace(_bands_summary(bands, terms), n=scored.rows, basis=scored.basis, **at)  # type: ignore[arg-type]
        yield from (band for band in bands if band.status != "not_computable")  # the table shows those


def _is_short(band: Measure) -> bool:
    return bool(band.details.get("p_adjusted", 1) < 0.05) and (band.n or 0) >= FEW_ROWS


def _bands_summary(bands: list[Measure], terms: Terms) -> Measure:
    tested = [band for band in bands if band.p_value is not None and band.interval]
    labelled = [((band.segment or {})["estimate"], band) for band in bands]
    short = [str(label) for label, band in labelled if _is_short(band)]
    note = f"In none of {len(tested)} bands is {terms.name} clearly understated."
    if short:
        note = (
            f"{terms.name} is clearly understated in {len(short)} of {len(tested)} bands: {'; '.join(short)}."
        )
    table = backtest_table(f"{terms.name} by band of the estimate", "Estimate", labelled, terms)
    drawn = [band for band in tested if (band.n or 0) >= 5]
    x, y = ([band.details[key] for band in drawn] for key in ("estimated", "realised"))
    low, high = ([b.details["estimated"] + (b.interval or (0, 0))[end] for b in drawn] for end in (0, 1))
    ends = [min([0, *x]), max([0, *x])]
    chart = Chart(
        title="Calibration",
        x_label=f"Mean estimated {terms.name}",
        y_label=f"Mean realised {terms.name}",
        x_unit=terms.unit,
        y_unit=terms.unit,
        series=[
            Series(x=x, y=y, low=low, high=high, mark="points"),
            Series(name="Perfect", x=ends, y=[*ends], mark="reference"),
        ],
        wide=True,
        caption="Points above the line are bands whose estimates are too low. Bars are 95% intervals.",
    )
    return Measure(len(short), note=note, tables=[table], charts=[chart] * bool(drawn))


@sample_check(
    "calibration.shortfall",
    title="Exposure-weighted shortfall",
    purpose="The t-test counts each facility once. This shows whether the large ones are underestimated.",
    unit="percent",
    kinds=["lgd"],
    order=30,
    needs_estimates=True,
)
def shortfall(scored: Scored, where: Where) -> Measure:
    """One less the estimated loss over the realised loss, each being the sum of exposure × LGD. A positive
    figure is the share of the loss that the estimates missed. The interval is by the delta method, and the
    p-value is one-sided. Facilities with no positive exposure are left out."""
    if scored.exposure is None:
        raise NotApplicable("The plan names no 'exposure'.")
    owed = scored.exposure > 0
    exposure, scored = scored.exposure[owed], scored[owed]
    estimate = stats.shortfall(scored.outcome, scored.prediction, exposure, scored.design)
    realised, estimated = (
        scored.design.mean(exposure * lgd) / scored.design.mean(exposure)
        for lgd in (scored.outcome, scored.prediction)
    )
    note = (
        f"Weighted by exposure, realised LGD is {show(realised, 'percent')} against an estimate of "
        f"{show(estimated, 'percent')}: a shortfall of {with_interval(estimate, 'percent')}."
    )
    details = {"realised": realised, "estimated": estimated}
    return Measure.of(estimate, n=scored.rows, note=note, details=details)
