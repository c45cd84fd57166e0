"""The back-test of every grade over several years."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass

import numpy as np

from mrm.checks.common.default_level import SIGNIFICANT
from mrm.checks.common.grading import at_scale_pd, drawn_places, grade_order, has_pds
from mrm.checks.common.sources import WP14
from mrm.checks.common.years import FEW_YEARS, Years, gathered_years
from mrm.checks.measure import Measure
from mrm.checks.registry import ONLY_A_RANKING, audit_check
from mrm.checks.subject import Subject
from mrm.data.dimensions import YEAR
from mrm.data.sample import Scored
from mrm.errors import NotApplicable, NotComputable
from mrm.evidence import Table
from mrm.stats import multi_period as stats
from mrm.stats.multiplicity import holm
from mrm.units import counted, listed, show

MOST_ROWS = 1_000_000


@dataclass
class _Tested:
    grade: str
    years: int
    pd: float
    rate: float
    p_normal: float | None = None
    p_student: float | None = None
    lights: list[int] | None = None
    p_lights: float | None = None


@audit_check(
    "rating.backtest_years",
    title="Grades with too many defaults over the years",
    purpose="A grade whose defaults exceed its PD year after year is not explained by one bad year.",
    unit="count",
    source=WP14,
    order=21,
)
def backtest_years(subject: Subject) -> Iterator[Measure]:
    """The normal test and the traffic lights of the calibration chapter, for each grade that has at least two
    held-out years. The figure counts the grades that fail the normal test at 5%, in Student's form and after
    Holm's correction."""
    order = grade_order(subject)
    if not has_pds(subject, subject.champion):
        raise NotApplicable(ONLY_A_RANKING)
    by_grade, basis = _years_by_grade(subject, order)
    grades = [_tested(grade, years) for grade, years in by_grade.items() if len(years.names) > 1]
    if not grades:
        raise NotApplicable(FEW_YEARS)
    adjusted = holm(np.array([1.0 if g.p_student is None else g.p_student for g in grades]))
    failed = [grades[k] for k in np.flatnonzero(adjusted < SIGNIFICANT)]
    note = f"None of the {counted(len(grades), 'grade')} exceeds its PD persistently."
    if failed:
        worst = grades[int(np.argmin(adjusted))]
        note = (
            f"Defaults exceed the PD persistently in {len(failed)} of {counted(len(grades), 'grade')}: "
            f"{listed((g.grade for g in failed), most=10)}. Over {worst.years} years, grade {worst.grade} "
            f"averages {show(worst.rate, 'percent')} against {show(worst.pd, 'percent')}."
        )
    details = {
        "failed": [g.grade for g in failed],
        "worst_understatement": max((1 - g.pd / g.rate for g in failed), default=None),
        "grades": [asdict(g) for g in grades],
    }
    rows = sum(by_grade[g.grade].counted for g in grades)
    tables, model = [_table(grades, adjusted.tolist())], subject.champion.name
    yield Measure(len(failed), None, adjusted.min(), rows, note, details, tables, basis=basis, model=model)


def _years_by_grade(subject: Subject, order: list[str]) -> tuple[dict[str, Years], str | None]:
    parts: dict[str, list[tuple[int, Scored]]] = {grade: [] for grade in order}
    basis = None
    for draw in (sample.draw(MOST_ROWS) for sample in subject.held_out if YEAR in sample.dimensions):
        scored = Scored(draw.outcome, draw.prediction(subject.champion.name), draw.design)
        year, places = draw.frame[subject.plan.date].dt.year.to_numpy(float), drawn_places(subject, draw)
        usable = (places >= 0) & ~np.isnan(scored.outcome + scored.prediction + year)
        for place, grade in enumerate(order):
            rows = np.flatnonzero(usable & (places == place))
            part = at_scale_pd(subject, grade, scored[rows])
            parts[grade] += [(int(each), part[year[rows] == each]) for each in np.unique(year[rows])]
        basis = basis or draw.basis
    return {grade: gathered_years(found) for grade, found in parts.items()}, basis


def _tested(grade: str, years: Years) -> _Tested:
    found = _Tested(grade, len(years.names), float(years.pd.mean()), float(years.rate.mean()))
    with suppress(NotComputable):
        found.p_normal = stats.normal_test(years.rate, years.pd).p_value
        found.p_student = stats.mean_over_years(years.rate - years.pd).p_value
    with suppress(NotComputable):
        lights = stats.traffic_lights(years.rows, years.rows * years.rate, years.pd)
        found.lights, found.p_lights = lights.counts, lights.p_value
    return found


def _table(grades: list[_Tested], adjusted: list[float]) -> Table:
    return Table(
        title="Grades over the held-out years",
        columns={
            "Grade": "text",
            "PD": "percent",
            "Default rate": "percent",
            "Normal test p": "p_value",
            "Student's, after Holm": "p_value",
            "Lights": "text",
            "Lights p": "p_value",
        },
        rows=[
            [g.grade, g.pd, g.rate, g.p_normal, p, g.lights and "/".join(map(str, g.lights)), g.p_lights]
            for g, p in zip(grades, adjusted, strict=True)
        ],
        caption="Rates are averages of years. The lights count the green, yellow, orange and red years.",
    )
