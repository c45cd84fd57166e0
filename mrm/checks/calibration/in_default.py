"""Checks on the estimates that are made for facilities already in default."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Literal

import numpy as np

from mrm.checks.calibration.loss_backtests import (
    CLEAR,
    Chosen,
    backtest,
    backtest_table,
    by_estimate,
    is_clear,
    with_effect,
)
from mrm.checks.calibration.loss_effects import defaulted_effect
from mrm.checks.common.drawn_rows import draw_of
from mrm.checks.common.loss_terms import LGD, Terms
from mrm.checks.common.sources import ECB
from mrm.checks.measure import Measure, attempt
from mrm.checks.registry import adjusted, audit_check
from mrm.checks.subject import Subject
from mrm.data.loss_columns import numbers_of
from mrm.data.loss_outcome import censored
from mrm.data.sample import Sample, Scored
from mrm.data.workout import DAYS_A_YEAR, default_days, in_default_lgd
from mrm.errors import NotApplicable
from mrm.plan.loss import InDefault
from mrm.stats import irb
from mrm.stats.design import Floats
from mrm.units import counted, listed, show

NO_ESTIMATES = "The plan gives no such estimates under 'in_default'."
YEARS = "years in default"


def _still_in_default(
    subject: Subject, sample: Sample, point: InDefault, of_elbe: bool
) -> tuple[Scored, Floats]:
    """The closed workouts that were open at this point, with the loss then ahead, and the other estimate."""
    draw, plan = draw_of(subject, sample), subject.plan
    frame = draw.frame
    owed = numbers_of(frame, point.exposure or plan.exposure, plan)
    if point.realised:
        realised = censored(numbers_of(frame, point.realised, plan), frame, plan)
    elif point.years:
        ahead, owed = in_default_lgd(frame, plan, point.years, point.exposure)
        realised = censored(ahead, frame, plan)
    else:
        realised = draw.outcome
    columns = (point.elbe, point.lgd) if of_elbe else (point.lgd, point.elbe)
    estimated, other = (numbers_of(frame, column, plan) for column in columns)
    lasted = numbers_of(frame, plan.outcome_date, plan) - default_days(frame, plan)
    kept = ~np.isnan(realised + estimated + draw.outcome) & ~(lasted < round(point.years * DAYS_A_YEAR))
    exposure = owed if point.exposure or plan.exposure else None
    return Scored(realised, estimated, draw.design, exposure, draw.basis)[kept], other[kept]


def _tests_at(
    subject: Subject, sample: Sample, point: InDefault, terms: Terms, of_elbe: bool
) -> tuple[Measure, list[Measure]]:
    """The test of all facilities at this point, and those of its bands. Only ELBE's are two-sided."""
    part, other = _still_in_default(subject, sample, point, of_elbe)
    at, segment = {"model": subject.champion.name, "sample": sample.name}, {YEARS: f"{point.years:g}"}

    def effect(band: Chosen) -> str:
        return defaulted_effect(part[band], other[band], of_elbe)

    whole = attempt(backtest, part, terms, of_elbe, segment=segment, n=part.rows, **at)
    bands = by_estimate(part, terms, effect, of_elbe, within=segment, **at)
    measured = [band for band in bands if band.status != "not_computable"]
    return with_effect(whole, defaulted_effect(part, other, of_elbe)), measured


def _at_each_point(subject: Subject, key: Literal["elbe", "lgd"], name: str) -> Iterator[Measure]:
    points = sorted((p for p in subject.plan.in_default if getattr(p, key)), key=lambda point: point.years)
    if not points or not subject.observed:
        raise NotApplicable(NO_ESTIMATES)
    terms, two_sided = replace(LGD, estimate=f"an {name}"), key == "elbe"
    for sample in subject.observed:
        at = {"model": subject.champion.name, "sample": sample.name}
        parts = {f"{p.years:g}": _tests_at(subject, sample, p, terms, two_sided) for p in points}
        tests = adjusted([whole for whole, _ in parts.values()])
        bands = adjusted([band for _, own in parts.values() for band in own])
        if sample is subject.headline:
            labelled = list(zip(parts, tests, strict=True))
            off = [years for years, test in labelled if test.details.get("p_adjusted", 1) < CLEAR]
            fault, tested = "off" if two_sided else "too low", sum(t.p_value is not None for t in tests)
            note = f"{name} is not clearly {fault} at any point after default ({tested} tested)."
            note = f"{name} is clearly {fault} at {listed(off)} years after default." if off else note
            clear = sum(map(is_clear, bands)) or "none"
            note += f" Of {counted(len(bands), 'band')} of the estimate, it is clearly {fault} in {clear}."
            table = backtest_table(f"{name} by time in default", YEARS.capitalize(), labelled, terms)
            yield replace(Measure(len(off), note=note, tables=[table], basis=tests[0].basis), **at)  # type: ignore[arg-type]
        yield from [*tests, *bands]


@audit_check(
    "calibration.elbe",
    title="Best estimate of expected loss (ELBE)",
    purpose="ELBE is the loss still to expect on a defaulted facility. It should be neither low nor high.",
    source=f"{ECB}, section 2.7.2.1",
    kinds=["lgd"],
    order=50,
)
def elbe(subject: Subject) -> Iterator[Measure]:
    """A two-sided t-test of realised loss less ELBE at each of the plan's points after default, for all
    facilities and within the twelve segments of the estimate. It takes the closed workouts that were still
    open at that point. Only later payments count, discounted to that day and set against what was then owed:
    the plan's column, or else the exposure at default less the recoveries so far."""
    return _at_each_point(subject, "elbe", "ELBE")


@audit_check(
    "calibration.lgd_in_default",
    title="LGD in default",
    purpose="LGD in default adds unexpected loss to ELBE, so it should not fall short of what is lost.",
    source=f"{ECB}, section 2.8.2.1",
    kinds=["lgd"],
    order=51,
)
def lgd_in_default(subject: Subject) -> Iterator[Measure]:
    """The t-test of ELBE, but one-sided: a small p-value means that the estimates are too low."""
    return _at_each_point(subject, "lgd", "LGD in default")


@audit_check(
    "calibration.add_on",
    title="LGD in default against ELBE",
    purpose="The gap between the two is the capital held for defaulted facilities. It cannot be negative.",
    unit="percent",
    source="Basel CRE31",
    kinds=["lgd"],
    order=52,
)
def add_on(subject: Subject) -> Iterator[Measure]:
    """The share of all pairs of estimates, of open workouts too, in which LGD in default lies below ELBE. The
    risk weight of a defaulted facility is 12.5 × max(0, LGD in default − ELBE); its mean is unweighted."""
    plan = subject.plan
    points = [point for point in plan.in_default if point.elbe and point.lgd]
    if not points:
        raise NotApplicable(NO_ESTIMATES)
    draws = [draw_of(subject, sample) for sample in subject.samples.values()]
    lgd, best = (
        np.concatenate([numbers_of(draw.frame, getattr(p, key), plan) for draw in draws for p in points])
        for key in ("lgd", "elbe")
    )
    both = ~np.isnan(lgd + best)
    if not both.any():
        raise NotApplicable("No facility has both an ELBE and an LGD in default.")
    below, pairs = int(np.sum(lgd < best - 1e-9)), int(both.sum())
    weight = float(irb.defaulted_risk_weight(lgd[both], best[both]).mean())
    note = (
        f"LGD in default lies below ELBE in {below:,} of {counted(pairs, 'pair')} of estimates. The mean "
        f"risk weight of a defaulted facility is {show(weight, 'percent')}."
    )
    basis = next((draw.basis for draw in draws if draw.basis), None)
    details = {"below": below, "risk_weight": weight}
    yield Measure(
        below / pairs, n=pairs, note=note, details=details, basis=basis, model=subject.champion.name
    )
