"""Checks on losses through the years."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mrm.checks.calibration.loss_backtests import FEW_ROWS, backtest
from mrm.checks.calibration.loss_effects import amounts_of, proportional_effect
from mrm.checks.common.drawn_rows import tested_places
from mrm.checks.common.loss_terms import Terms, as_ratios, terms_of
from mrm.checks.measure import Measure, attempt
from mrm.checks.registry import adjusted, audit_check, scored_by
from mrm.checks.subject import Subject
from mrm.data.dimensions import YEAR
from mrm.data.sample import Scored
from mrm.errors import NotApplicable, NotComputable
from mrm.evidence import Chart, Series, Table
from mrm.plan.fields import LOSS_KINDS
from mrm.stats.design import Design, mean_estimate
from mrm.units import listed, show_p

MOST_WORST_YEARS, LEAST_YEARS = 3, 3


def _joined(parts: list[Scored]) -> Scored:
    """Borrowers are numbered within a sample, so those of different parts are taken to differ."""
    outcome, prediction = (
        np.concatenate([getattr(p, key) for p in parts]) for key in ("outcome", "prediction")
    )
    designs = [part.design for part in parts]
    count = np.concatenate([design.count for design in designs])
    weight = cluster = None
    if any(design.weight is not None for design in designs):
        weight = np.concatenate([np.ones(len(d.count)) if d.weight is None else d.weight for d in designs])
    if all(design.cluster is not None for design in designs) or np.all(count == 1):
        own = [np.arange(len(d.count)) if d.cluster is None else d.cluster for d in designs]
        cluster = np.concatenate([numbers * len(own) + place for place, numbers in enumerate(own)])
    basis = next((part.basis for part in parts if part.basis), None)
    return Scored(outcome, prediction, Design(count, weight, cluster), None, basis)


def _years(subject: Subject) -> tuple[dict[int, Scored], dict[int, list[Scored]], Terms]:
    """Each year's ratios, and its amounts in each sample."""
    places = [where for where in tested_places(subject) if YEAR in where.sample.dimensions]
    if not places:
        raise NotApplicable("The plan names no 'date'.")
    parts: dict[int, list[Scored]] = {}
    amounts: dict[int, list[Scored]] = {}
    terms = terms_of(subject)
    for where in places:
        for year, part in scored_by(subject, where.sample, where.model.name, YEAR).items():
            in_year = replace(where, by=YEAR, label=year)
            try:
                part, terms = as_ratios(part, in_year)
            except NotComputable:
                continue
            if isinstance(year, int) and part.design.total > 0:
                parts.setdefault(year, []).append(part)
                if (in_money := amounts_of(part, in_year)) is not None:
                    amounts.setdefault(year, []).append(in_money)
    return {year: _joined(parts[year]) for year in sorted(parts)}, amounts, terms


@audit_check(
    "calibration.downturn",
    title="Worst years against the long-run average",
    purpose="Capital is for bad years, so its estimates should cover them and not only the average.",
    source="CRR Articles 181(1) and 182",
    kinds=LOSS_KINDS,
    order=40,
)
def downturn(subject: Subject) -> Iterator[Measure]:
    """All samples are pooled by the year of the plan's date. The long-run average counts each default once.
    Of the years with at least 20 facilities, the worst is that with the highest realised mean. The next two
    join it if their 95% intervals lie above the long-run average. The figure is their mean less that
    average. Some year is always the worst by chance, so the p-value is the smallest of these years' t-tests
    against their estimates, after Holm's correction over all years.

    This is a screen. A downturn estimate must rest on the economy of those years, which this does not
    see."""
    years, amounts, terms = _years(subject)
    means = {year: part.design.mean(part.outcome) for year, part in years.items() if part.rows >= FEW_ROWS}
    if len(means) < LEAST_YEARS:
        raise NotApplicable(f"Fewer than {LEAST_YEARS} years have {FEW_ROWS} outcomes or more.")
    tests = dict(zip(means, adjusted([attempt(backtest, years[year], terms) for year in means]), strict=True))
    everything = _joined(list(years.values()))
    long_run = everything.design.mean(everything.outcome)
    highest, *next_highest = sorted(means, key=lambda year: -means[year])[:MOST_WORST_YEARS]
    worst = sorted([highest, *(year for year in next_highest if _interval(years[year])[0] > long_run)])
    bad = _joined([years[year] for year in worst])
    realised, those = bad.design.mean(bad.outcome), "years" if worst[1:] else "year"
    estimated, usual = (part.design.mean(part.prediction) for part in (bad, everything))
    p_value = min(tests[year].details.get("p_adjusted", 1.0) for year in worst)
    note = (
        f"In the worst {those}, {listed(worst)}, realised {terms.name} is {terms.show(realised)} against an "
        f"estimate of {terms.show(estimated)} ({show_p(p_value)}). Over {len(years)} years the long-run "
        f"average is {terms.show(long_run)}, and the estimates average {terms.show(usual)}."
    )
    if realised > estimated and amounts:
        note += f" {proportional_effect([part for year in worst for part in amounts[year]], subject.plan)}"
    details = {
        "worst_years": worst,
        "worst": realised,
        "long_run_average": long_run,
        "mean_of_years": float(np.mean([part.design.mean(part.outcome) for part in years.values()])),
        "estimated_in_worst": estimated,
        "estimated": usual,
        "years": len(years),
        "uncovered": 1 - estimated / realised if realised > 0 else None,
        # A bias that all years share is the t-test's to report, and no sign of a downturn.
        "beyond_usual": (realised - estimated - (long_run - usual)) / realised if realised > 0 else None,
    }
    found = Measure(
        realised - long_run, None, p_value, everything.rows, note, details, basis=everything.basis
    )
    table = Table(
        title=f"{terms.name} by year",
        columns={"Year": "text", "Facilities": "count", "Estimated": terms.unit, "Realised": terms.unit},
        rows=[
            [str(year), part.rows, part.design.mean(part.prediction), part.design.mean(part.outcome)]
            for year, part in years.items()
        ],
        caption="Recent years hold only the workouts that closed quickly." if terms.name == "LGD" else None,
    )
    chart = _chart({year: years[year] for year in means}, long_run, terms)
    yield replace(found, model=subject.champion.name, tables=[table], charts=[chart])


def _interval(year: Scored) -> tuple[float, float]:
    try:
        return mean_estimate(year.outcome, year.design).interval or (-np.inf, np.inf)
    except NotComputable:  # all of the year's facilities belong to one borrower
        return float(year.outcome.min()), float(year.outcome.max())


def _chart(years: dict[int, Scored], long_run: float, terms: Terms) -> Chart:
    x, parts = [str(year) for year in years], years.values()
    realised = [part.design.mean(part.outcome) for part in parts]
    low, high = zip(*map(_interval, parts), strict=True)
    return Chart(
        title=f"{terms.name} through the years",
        y_label=f"Mean {terms.name}",
        y_unit=terms.unit,
        series=[
            Series(name="Realised", x=x, y=[*realised], low=[*low], high=[*high], mark="points"),
            Series(name="Estimated", x=x, y=[part.design.mean(part.prediction) for part in parts]),
            Series(name="Long-run average", x=[x[0], x[-1]], y=[long_run, long_run], mark="reference"),
        ],
        wide=True,
        caption="A year whose whole bar lies above the estimates was not covered. Bars are 95% intervals.",
    )
