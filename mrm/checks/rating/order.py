"""Checks on whether the grades put risk in order, and differ from their neighbours."""

import numpy as np

from mrm.checks.common.grading import Grades, grades_of, has_pds
from mrm.checks.measure import Measure
from mrm.checks.registry import Where, sample_check
from mrm.data.sample import Scored
from mrm.evidence import Chart, Series, Table
from mrm.stats import grade_order as stats
from mrm.stats.calibration import jeffreys
from mrm.stats.design import normal_interval
from mrm.units import counted, listed, show, show_p

SIGNIFICANT = 0.05
ALIKE_BELOW = 1.25  # a ratio of default rates
MOST_LISTED = 20


@sample_check(
    "rating.monotonicity",
    title="Breaks in the order of default rates",
    purpose="Each grade should default more often than the one before it. Small grades break this by chance.",
    unit="count",
    order=10,
    by=(),
)
def monotonicity(scored: Scored, where: Where) -> Measure:
    """Grades are ordered by the master scale or, without one, by mean PD. The figure counts neighbours whose
    default rates fall. To tell noise from a real reversal, every pair of grades is given Fisher's one-sided
    exact test. The p-value is the smallest of these after Bonferroni's correction, which gives half of the
    significance level to neighbours and half to the other pairs. A reversal is real below 0.05."""
    grades = grades_of(where.subject, where.sample, where.model)
    found = stats.monotonicity(grades.effective, grades.effective_defaults)
    names, rate = grades.names, grades.rate
    real = [reversal for reversal in found.reversals if reversal.p_value < SIGNIFICANT]
    breaks, ties = ([[names[k], names[k + 1]] for k in places] for places in (found.breaks, found.ties))
    if real:
        better, worse = real[0].better, real[0].worse
        note = (
            f"Grade {names[better]} is rated better than {names[worse]} but defaults more often. The rates "
            f"are {show(rate[better], 'percent')} against {show(rate[worse], 'percent')} "
            f"({show_p(found.p_value)}). "
            + (
                f"In all, {len(real)} pairs of grades are reversed"
                if real[1:]
                else "No other pair is reversed"
            )
            + " beyond chance."
        )
    elif breaks:
        note = f"No grade is out of order beyond chance. The default rate does fall {_steps(breaks)}."
    else:
        note = f"The default rate never falls over the {len(names)} grades."
    details = {
        "grades": names,
        "default_rates": rate,
        "breaks": breaks,
        "ties": ties,
        "reversals": [[names[r.better], names[r.worse]] for r in real[:MOST_LISTED]],
        "gap": max((1 - rate[r.worse] / rate[r.better] for r in real), default=0.0),
    }
    note += f" It stays level {_steps(ties)}." if ties and not real else ""
    chart = _rates_chart(grades, with_pd=has_pds(where.subject, where.model))
    return Measure(len(breaks), None, found.p_value, sum(grades.rows), note, details, charts=[chart])


def _steps(pairs: list[list[str]]) -> str:
    return "from " + listed(f"{better} to {worse}" for better, worse in pairs)


def _rates_chart(grades: Grades, with_pd: bool) -> Chart:
    counts = zip(grades.effective, grades.effective_defaults, strict=True)
    low, high = zip(*(jeffreys(rows, defaults, 0.5).interval or () for rows, defaults in counts), strict=True)
    rates = grades.rate.tolist()
    series = [Series(name="Default rate", x=grades.names, y=rates, low=[*low], high=[*high], mark="points")]
    return Chart(
        title="Default rate by grade",
        x_label="Grade, best first",
        y_unit="percent",
        series=series + [Series(name="PD", x=grades.names, y=grades.pd.tolist())] * with_pd,
        wide=True,
        caption="The points should rise from left to right. Bars are 95% intervals.",
    )


@sample_check(
    "rating.heterogeneity",
    title="Neighbouring grades not told apart",
    purpose="Two grades with the same default rate are one grade under two names.",
    unit="count",
    source="EBA/GL/2017/16, section 5.2.5",
    order=30,
    by=(),
)
def heterogeneity(scored: Scored, where: Where) -> Measure:
    """Each grade is compared with the one before it by Fisher's one-sided exact test. The figure counts the
    pairs in which the worse grade is not shown, at 5%, to default more often. That is often for want of
    defaults, so a pair is called alike only if, besides, the 95% interval for the ratio of its default rates
    ends below 1.25."""
    grades = grades_of(where.subject, where.sample, where.model)
    rows, defaults = grades.effective, grades.effective_defaults
    p_values = stats.heterogeneity(rows, defaults)
    log_rate, variance = np.log((defaults + 0.5) / (rows + 0.5)), 1 / (defaults + 0.5) - 1 / (rows + 0.5)
    lines, alike = [], []
    for k, p_value in enumerate(p_values.tolist()):
        pair, rates = f"{grades.names[k]} and {grades.names[k + 1]}", grades.rate[k : k + 2].tolist()
        highest = np.exp(normal_interval(log_rate[k + 1] - log_rate[k], variance[k] + variance[k + 1])[1])
        reading = "Distinct" if p_value < SIGNIFICANT else "Alike" if highest < ALIKE_BELOW else "Undecided"
        alike += [pair] * (reading == "Alike")
        lines.append([pair, *rates, p_value, reading])
    unclear = int(np.sum(p_values >= SIGNIFICANT))
    note = f"Of {counted(len(lines), 'pair')} of neighbouring grades, {len(lines) - unclear} differ clearly."
    if alike:
        note += f" Risk does not rise materially between grades {'; '.join(alike[:6])}."
    elif unclear:
        note += f" The other{' has' if unclear == 1 else 's have'} too few defaults to tell."
    table = Table(
        title="Neighbouring grades",
        columns={
            "Grades": "text",
            "Default rate of the better": "percent",
            "Default rate of the worse": "percent",
            "p-value": "p_value",
            "Reading": "text",
        },
        rows=lines,
        caption="A small p-value shows that the worse grade does default more often.",
    )
    details = {"pairs": len(lines), "alike": len(alike), "p_values": p_values}
    return Measure(unclear, n=sum(grades.rows), note=note, details=details, tables=[table])
