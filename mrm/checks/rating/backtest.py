"""The back-test of every grade, in one table."""

from typing import Any

import numpy as np

from mrm.checks.common.default_level import SIGNIFICANT, Level
from mrm.checks.common.grading import Grades, grades_of, has_pds
from mrm.checks.common.sources import ECB
from mrm.checks.measure import Measure
from mrm.checks.registry import ONLY_A_RANKING, Where, sample_check
from mrm.data.sample import Scored
from mrm.errors import NotApplicable, NotComputable
from mrm.evidence import Table
from mrm.scoring.graded import GradedModel
from mrm.stats.binomial import detectable_understatement
from mrm.stats.calibration import jeffreys
from mrm.stats.multiplicity import holm
from mrm.units import counted, listed, show, show_p


@sample_check(
    "rating.backtest",
    title="Grades with too many defaults",
    purpose="Each grade's default rate is set against its PD. With many grades, one would fail by chance.",
    unit="count",
    source=f"{ECB}, section 2.5.3.1",
    order=20,
    by=(),
)
def backtest(scored: Scored, where: Where) -> Measure:
    """A grade's PD is the master scale's where the scale states one, and else the mean PD of its rows. Each
    grade gets the Jeffreys test, and the figure counts those that fail at 5% after Holm's correction. The
    portfolio is tested against the mean of the grades' PDs. The table adds the binomial test with the plan's
    asset correlation, and the smallest understatement that each grade's Jeffreys test would show with 80%
    power."""
    subject, plan = where.subject, where.subject.plan
    grades = grades_of(subject, where.sample, where.model)
    if not has_pds(subject, where.model):
        raise NotApplicable(ONLY_A_RANKING)
    levels = [Level.of(part) for part in grades.parts]
    whole = _portfolio(grades, scored)
    p_values = np.array(
        [jeffreys(level.rows, level.defaults, level.pd).p_value for level in [*levels, whole]]
    )
    adjusted = holm(p_values[:-1])
    failed = np.flatnonzero(adjusted < SIGNIFICANT).tolist()
    note = f"None of the {counted(len(levels), 'grade')} has significantly more defaults than its PD allows."
    if failed:
        worst = int(np.argmin(p_values[:-1]))
        note = (
            f"Defaults are significantly above the PD in {len(failed)} of {counted(len(levels), 'grade')}: "
            f"{listed((grades.names[k] for k in failed), most=10)}. In grade {grades.names[worst]} the "
            f"default rate is {show(levels[worst].rate, 'percent')} against "
            f"{show(levels[worst].pd, 'percent')}."
        )
    if failed or p_values[-1] < SIGNIFICANT:
        note += (
            f" Over all grades, {show(whole.rate, 'percent')} default against a PD of "
            f"{show(whole.pd, 'percent')} ({show_p(p_values[-1])})."
        )
    details = {
        "failed": [grades.names[k] for k in failed],
        "mean_pd": whole.pd,
        "understatement": whole.understatement,
        "worst_understatement": max((levels[k].understatement or 0.0 for k in failed), default=None),
        "p_worst": float(adjusted.min()),
        "within_cycle": whole.is_within_cycle(plan),
        # Only then do these PDs differ from the ones that the tests of calibration judge.
        "scale_apart": bool(plan.scale and plan.scale.pds and not isinstance(where.model, GradedModel)),
    }
    names, rows = [*grades.names, "All"], [*grades.rows, sum(grades.rows)]
    lines = zip(names, rows, [*levels, whole], p_values, [*adjusted, None], strict=True)
    table = _table([_line(*line, plan.asset_correlation) for line in lines])
    return Measure(len(failed), None, float(p_values[-1]), rows[-1], note, details, tables=[table])


def _portfolio(grades: Grades, scored: Scored) -> Level:
    """The graded rows at their grades' PDs, worth as much per row as the whole sample is."""
    mass = np.array([part.design.total for part in grades.parts])
    rows = sum(grades.rows) * Level.of(scored).rows / scored.rows
    rate, pd = (float(np.average(figures, weights=mass)) for figures in (grades.rate, grades.pd))
    return Level(rows, min(round(rate * rows, 6), rows), min(pd, 1.0), sum(grades.defaults))


def _line(
    name: str, rows: int, level: Level, p: float, adjusted: float | None, correlation: float
) -> list[Any]:
    try:
        detectable = detectable_understatement(level.rows, level.pd)
    except NotComputable:
        detectable = None
    return [
        name,
        rows,
        level.counted,
        level.pd,
        level.rate,
        p,
        adjusted,
        level.binomial(correlation),
        detectable,
    ]


def _table(lines: list[list[Any]]) -> Table:
    return Table(
        title="Back-test by grade",
        columns={
            "Grade": "text",
            "Rows": "count",
            "Defaults": "count",
            "PD": "percent",
            "Default rate": "percent",
            "Jeffreys p": "p_value",
            "After Holm": "p_value",
            "Correlated p": "p_value",
            "Detectable": "percent",
        },
        rows=lines,
        caption=(
            "A small p-value means that the PD is too low. The last column is the smallest understatement "
            "that so many rows would reliably show."
        ),
    )
