"""Checks on whether estimates of LGD, CCF and EAD are high enough."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mrm.checks.calibration.loss_effects import amounts_of, proportional_effect
from mrm.checks.common.drawn_rows import tested_places
from mrm.checks.common.loss_terms import (
    CCF,
    Terms,
    as_ccf,
    as_ratios,
    class_labels,
    deciles,
    require_enough,
    terms_of,
)
from mrm.checks.common.sources import ECB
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
from mrm.units import counted, show, show_p

FEW_ROWS = 20
CLEAR, VERY_CLEAR = 0.05, 0.005
Chosen = NDArray[np.bool_]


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
    allows for them. Open workouts are left out, and so are direct estimates of EAD from a test of CCF."""
    terms = terms_of(where.subject)
    return backtest(as_ccf(where) if terms == CCF and where.subject.plan.direct_ead else scored, terms)


def with_effect(found: Measure, effect: str) -> Measure:
    """For a result that no check of impact matches, so that its finding still speaks of money."""
    return replace(found, note=f"{found.note} {effect}") if found.note and effect else found


def bands_of(scored: Scored, terms: Terms) -> dict[str, Chosen]:
    """The rows in each class of estimate that holds any."""
    scale = TWELVE_SEGMENTS if terms.is_ratio else deciles(scored.prediction, scored)
    classes, labels = scale.assign(scored.prediction), class_labels(scale, terms)
    return {labels[k]: classes == k for k in np.unique(classes)}


def by_estimate(
    scored: Scored, terms: Terms, effect: Callable[[Chosen], str], two_sided: bool = False, **at: Any
) -> list[Measure]:
    """A t-test in each band, with Holm's p-values."""
    within, bands = at.pop("within", {}), []
    for label, chosen in bands_of(scored, terms).items():
        part, segment = scored[chosen], within | {"estimate": label}
        found = attempt(backtest, part, terms, two_sided, segment=segment, n=part.rows, **at)
        bands.append(with_effect(found, effect(chosen)))
    return adjusted(bands)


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
    title="Understated bands of the estimate",
    unit="count",
    purpose="A right average can hide estimates that are too low at one end and too high at the other.",
    source=f"{ECB}, section 2.6.2.1",
    kinds=LOSS_KINDS,
    order=20,
)
def estimate_bands(subject: Subject) -> Iterator[Measure]:
    """The t-test within each of twelve segments of the estimate. They begin at 0%, 5%, 10% and each further
    tenth up to 100%; a segment includes its lower edge, and negative values join the first. An estimate of
    EAD is tested as the CCF that it implies or, where the plan gives no limits, in tenths.

    The figure counts the bands of at least 20 facilities that are clearly understated: Holm's p-value is
    below 0.05. The policy judges the largest such understatement, as a share of the realised mean, and the
    largest that is very clear (below 0.005)."""
    for where in tested_places(subject):
        yield from _bands_at(where)


def _bands_at(where: Where) -> Iterator[Measure]:
    at: dict[str, Any] = {"model": where.model.name, "sample": where.sample.name}
    try:
        scored, terms = as_ratios(where.sample.scored(where.model.name), where)
        if not scored.rows:
            raise NotComputable("There are no rows.")
    except NotComputable as error:
        yield replace(failure(error), **at)
        return
    amounts, members = amounts_of(scored, where), bands_of(scored, terms)

    def effect(chosen: Chosen) -> str:
        return "" if amounts is None else proportional_effect([amounts[chosen]], where.subject.plan)

    bands = dict(zip(members, by_estimate(scored, terms, effect, False, **at), strict=True))
    found = _bands_summary(bands, terms)
    if short := [members[label] for label, band in bands.items() if is_clear(band)]:
        found = with_effect(found, effect(np.any(short, axis=0)))
    if where.sample is where.subject.headline:
        table = backtest_table(f"{terms.name} by band of the estimate", "Estimate", [*bands.items()], terms)
        found = replace(found, tables=[table], charts=_calibration_chart([*bands.values()], terms))
    elif where.sample.name == "development" or not short:
        found = replace(found, note=None)
    yield replace(found, n=scored.rows, basis=scored.basis, **at)
    yield from (band for band in bands.values() if band.status != "not_computable")  # the table shows those


def is_clear(band: Measure, level: float = CLEAR) -> bool:
    return bool(band.details.get("p_adjusted", 1) < level) and (band.n or 0) >= FEW_ROWS


def _bands_summary(bands: dict[str, Measure], terms: Terms) -> Measure:
    tested = counted(sum(band.p_value is not None for band in bands.values()), "band")
    short = {label: band.details for label, band in bands.items() if is_clear(band)}
    note = f"{terms.name} is not clearly understated in any band ({tested} tested)."
    if short:
        worst = short[max(short, key=lambda label: short[label]["understatement"])]
        note = (
            f"{terms.name} is clearly understated in {len(short)} of {tested}: {'; '.join(short)}. At worst, "
            f"{terms.show(worst['realised'])} was realised against an estimate of "
            f"{terms.show(worst['estimated'])}."
        )
    details = {
        key: max((b.details["understatement"] for b in bands.values() if is_clear(b, level)), default=0.0)
        for key, level in (("clear_understatement", CLEAR), ("very_clear_understatement", VERY_CLEAR))
    }
    return Measure(len(short), note=note, details=details)


def _calibration_chart(bands: list[Measure], terms: Terms) -> list[Chart]:
    drawn = [band for band in bands if band.interval and (band.n or 0) >= 5]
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
    return [chart] * bool(drawn)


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
    require_enough(scored, where)
    estimate = stats.shortfall(scored.outcome, scored.prediction, exposure, scored.design)
    realised, estimated = (
        scored.design.mean(exposure * lgd) / scored.design.mean(exposure)
        for lgd in (scored.outcome, scored.prediction)
    )
    note = (
        f"Weighted by exposure, realised LGD is {show(realised, 'percent')} against an estimate of "
        f"{show(estimated, 'percent')}: a shortfall of {with_interval(estimate, 'percent')}."
    )
    if estimate.value < 0:
        note += " A negative shortfall means that the estimates covered the loss."
    details = {"realised": realised, "estimated": estimated}
    return Measure.of(estimate, n=scored.rows, note=note, details=details)
