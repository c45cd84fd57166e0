"""Checks on PDs against the default rates of several years."""

from collections.abc import Iterator, Sequence

import numpy as np

from mrm.checks.calibration.money import cost_of_raising
from mrm.checks.common.default_level import SIGNIFICANT
from mrm.checks.common.sources import WP14
from mrm.checks.common.years import FEW_YEARS, Years, gathered_years
from mrm.checks.measure import Measure
from mrm.checks.registry import ONLY_A_RANKING, audit_check, scored_by
from mrm.checks.subject import Subject
from mrm.data.dimensions import YEAR
from mrm.data.sample import Sample
from mrm.errors import NotApplicable, NotComputable
from mrm.evidence import Chart, Series, Table
from mrm.stats import multi_period as stats
from mrm.units import counted, listed, show, show_p


def years_of(subject: Subject, samples: Sequence[Sample]) -> Years:
    if subject.champion.is_ranking:
        raise NotApplicable(ONLY_A_RANKING)
    dated = (sample for sample in samples if YEAR in sample.dimensions)
    return gathered_years(
        each for sample in dated for each in scored_by(subject, sample, subject.champion.name, YEAR).items()
    )


def _held_out_years(subject: Subject) -> Years:
    years = subject.shared("held_out_years", lambda: years_of(subject, subject.held_out))
    if len(years.names) < 2:
        raise NotApplicable(FEW_YEARS)
    return years


def _cost(subject: Subject, years: Years, p_value: float) -> str:
    if p_value >= SIGNIFICANT:
        return ""
    aim = "to these years' default rate"
    return cost_of_raising(subject, subject.headline, years.pd.mean(), years.rate.mean(), aim)


@audit_check(
    "calibration.normal_test",
    title="Normal test over the years",
    purpose="One bad year can be chance. This test asks whether defaults exceed the PDs year after year.",
    source=WP14,
    order=30,
)
def normal_test(subject: Subject) -> Iterator[Measure]:
    """Test and out-of-time rows are pooled by calendar year; a year with under 2% of the median year's rows
    is left out. With e the default rate less the mean PD in each of T years, z = Σe / √(T·var(e)) and
    p = 1 − Φ(z). Defaults may be correlated within a year. With few years that p-value is too small, so the
    policy reads the one from Student's t with T − 1 degrees of freedom."""
    years = _held_out_years(subject)
    estimate, excess = stats.normal_test(years.rate, years.pd), stats.mean_over_years(years.rate - years.pd)
    assert estimate.p_value is not None and excess.p_value is not None
    note = (
        f"Over {len(years.names)} years the default rate averages {show(years.rate.mean(), 'percent')} "
        f"against a PD of {show(years.pd.mean(), 'percent')} ({show_p(estimate.p_value)}; allowing for so "
        f"few years, {show_p(excess.p_value)}).{_cost(subject, years, excess.p_value)}"
    )
    details = {"years": len(years.names), "understatement": years.understatement, "p_student": excess.p_value}
    at = {"model": subject.champion.name, "basis": years.basis}
    yield Measure.of(estimate, n=years.counted, note=note, details=details, **at)


@audit_check(
    "calibration.traffic_lights",
    title="Traffic lights over the years",
    purpose=(
        "Each year gets a colour by how far defaults exceed expectation. Half of all years should be green."
    ),
    unit="p_value",
    source=WP14,
    order=31,
)
def traffic_lights(subject: Subject) -> Iterator[Measure]:
    """For each held-out year, R = (D − N·PD) / √(N·PD·(1 − PD)). The year is green up to the median of the
    normal distribution, yellow up to its 80% point, orange up to 95%, and red beyond. Outcomes are ranked by
    their greens, then yellows, then oranges. The figure is the multinomial chance of an outcome no better
    than the observed one. Defaults are taken as independent, so a large book turns red easily."""
    years = _held_out_years(subject)
    lights = stats.traffic_lights(years.rows, years.rows * years.rate, years.pd)
    tally = listed(f"{n} {colour}" for n, colour in zip(lights.counts, stats.COLOURS, strict=True) if n)
    colours = [colour.capitalize() for colour in lights.colours]
    table = Table(
        title="Held-out rows by year",
        columns={"Year": "text", "Mean PD": "percent", "Default rate": "percent", "Light": "text"},
        rows=[list(row) for row in zip(years.names, years.pd, years.rate, colours, strict=True)],
        caption="With right PDs and independent defaults, one year in twenty is red.",
    )
    yield Measure(
        lights.p_value,
        p_value=lights.p_value,
        n=years.counted,
        note=f"The lights of {len(years.names)} years are {tally} ({show_p(lights.p_value)})."
        + _cost(subject, years, lights.p_value),
        details={"understatement": years.understatement, "colours": lights.colours},
        tables=[table],
        model=subject.champion.name,
        basis=years.basis,
    )


@audit_check(
    "calibration.long_run_average",
    title="Shortfall against the long-run default rate",
    purpose="A PD for capital must reflect the average default rate over good years and bad.",
    unit="percent",
    source="CRR Article 180; EBA/GL/2017/16, section 5.3",
    order=32,
)
def long_run_average(subject: Subject) -> Iterator[Measure]:
    """The long-run rate is the plan's, or else the simple average of the yearly default rates of all samples.
    A through-the-cycle model should meet it at any time, so the mean PD of the latest sample is compared. A
    point-in-time model should meet it only on average, so the average of its yearly mean PDs is compared; a
    plan that states neither is read as point-in-time. The figure is 1 − PD / long-run rate. Where the rate
    comes from the data, the interval and the one-sided p-value are Student's over the years."""
    plan, name = subject.plan, subject.champion.name
    years, stated = (
        years_of(subject, subject.observed if plan.has_outcomes else []),
        plan.long_run_default_rate,
    )
    if stated is None and len(years.names) < 2:
        raise NotApplicable("There are fewer than two years of outcomes, and no 'long_run_default_rate'.")
    long_run, is_smooth = stated or float(years.rate.mean()), plan.rating_philosophy == "through_the_cycle"
    if not long_run:
        raise NotComputable("There are no defaults.")
    latest = list(subject.samples.values())[-1].scored(name, with_unknown=True)
    as_of_today = is_smooth or len(years.names) < 2
    compared = np.array([latest.design.mean(latest.prediction)]) if as_of_today else years.pd
    pd, interval, p_value = float(compared.mean()), None, None
    if stated is None and np.ptp(years.rate - compared) > 1e-14:
        gap = stats.mean_over_years(years.rate - compared)
        assert gap.interval is not None
        interval, p_value = (gap.interval[0] / long_run, gap.interval[1] / long_run), gap.p_value
    span, p_text = counted(len(years.names), "year"), "" if p_value is None else f"; {show_p(p_value)}"
    note = (
        f"{'The latest mean PD is' if as_of_today else f'Over {span} the mean PD averages'} "
        f"{show(pd, 'percent')}, against a long-run default rate of {show(long_run, 'percent')} "
        f"({'stated in the plan' if stated else f'from {span} of data'}{p_text}). "
        + _PHILOSOPHIES[plan.rating_philosophy]
        + cost_of_raising(subject, subject.headline, pd, long_run, "to the long-run rate")
    )
    details = {
        "mean_pd": pd,
        "long_run_rate": long_run,
        "years": len(years.names),
        "stated": stated is not None,
        "through_the_cycle": is_smooth,
    }
    charts = [_years_chart(years, long_run)] if len(years.names) > 2 else []
    at = {"model": name, "basis": years.basis or latest.basis, "n": years.counted or latest.rows}
    yield Measure(1 - pd / long_run, interval, p_value, note=note, details=details, charts=charts, **at)  # type: ignore[arg-type]


_PHILOSOPHIES = {
    "through_the_cycle": "The model is through-the-cycle, so its PD should stay near that rate.",
    "point_in_time": "The model is point-in-time, so its PD should meet that rate over a whole cycle.",
    None: "The plan gives no 'rating_philosophy', so the model is read as point-in-time.",
}


def _years_chart(years: Years, long_run: float) -> Chart:
    names = [str(year) for year in years.names]
    return Chart(
        title="Default rate and PD by year",
        y_unit="percent",
        series=[
            Series(name="Default rate", x=names, y=years.rate.tolist(), mark="points"),
            Series(name="Mean PD", x=names, y=years.pd.tolist()),
            Series(name="Long-run rate", x=[names[0], names[-1]], y=[long_run] * 2, mark="reference"),
        ],
        wide=True,
        caption=(
            "All samples together. A point-in-time PD follows the points; a through-the-cycle PD stays level."
        ),
    )
