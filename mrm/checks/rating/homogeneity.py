"""The check on whether the rows of one grade share one default rate."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from mrm.checks.common.grading import drawn_places, grade_order, latest_with_outcomes
from mrm.checks.measure import Measure
from mrm.checks.registry import audit_check
from mrm.checks.subject import Subject
from mrm.data.sample import Draw
from mrm.data.values import levels_of
from mrm.errors import NotApplicable
from mrm.evidence import Table
from mrm.stats import grade_order as stats
from mrm.stats.design import Floats, Integers
from mrm.stats.effective_rows import effective_rows
from mrm.stats.multiplicity import holm
from mrm.units import counted, show, show_p

FEWEST_ROWS = 30
MATERIAL_RATIO = 1.5
MOST_LISTED = 10


@dataclass(frozen=True)
class _Part:
    """Effective counts of a part of a grade, and of the whole grade."""

    grade: str
    name: str
    rows: float
    defaults: float
    grade_rows: float
    grade_defaults: float

    @property
    def rates(self) -> tuple[float, float]:
        """Its own default rate, and that of the rest of the grade."""
        return self.defaults / self.rows, (self.grade_defaults - self.defaults) / (
            self.grade_rows - self.rows
        )


@audit_check(
    "rating.homogeneity",
    title="Grades that mix unlike risks",
    purpose="Borrowers in one grade get one PD, so no part of a grade should default far more than the rest.",
    unit="count",
    source="EBA/GL/2017/16, section 5.2.5",
    order=40,
)
def homogeneity(subject: Subject) -> Iterator[Measure]:
    """On the latest sample with outcomes, each grade is divided by each of the plan's segments, and at its
    median prediction. Every part of at least 30 rows is compared with the rest of its grade by Fisher's exact
    test, two-sided, with Holm's correction over all parts. The figure counts the grades with a part that
    differs at 5%, and by a factor of at least 1.5."""
    order = grade_order(subject)
    sample = latest_with_outcomes(subject)
    draw = sample.draw()
    places = np.where(np.isnan(draw.outcome), -1, drawn_places(subject, draw))
    segments = {str(name): levels_of(draw.frame[name]) for name in subject.plan.segments}
    parts = [
        part
        for place, grade in enumerate(order)
        for part in _parts(grade, np.flatnonzero(places == place), draw, subject.champion.name, segments)
    ]
    if not parts:
        raise NotApplicable("No segment or finer score divides a grade into parts of 30 rows.")
    counts = np.array([[p.rows, p.defaults, p.grade_rows, p.grade_defaults] for p in parts])
    p_values = holm(stats.homogeneity(*counts.T))
    unlike = [
        (parts[k], float(p_values[k]))
        for k in np.argsort(p_values, kind="stable")
        if p_values[k] < 0.05 and max(parts[k].rates) >= MATERIAL_RATIO * min(parts[k].rates)
    ]
    mixed = [grade for grade in order if any(part.grade == grade for part, _ in unlike)]
    note = (
        f"None of {counted(len(parts), 'part')} of the grades differs materially from the rest of its grade."
    )
    if unlike:
        (first, p_value), (own, rest) = unlike[0], unlike[0][0].rates
        note = (
            f"Unlike risks are mixed in {counted(len(mixed), 'grade')}. In grade {first.grade}, rows with "
            f"{first.name} default at {show(own, 'percent')} and the rest at {show(rest, 'percent')} "
            f"({show_p(p_value)})."
        )
    table = Table(
        title="Parts that differ from their grade",
        columns={
            "Grade": "text",
            "Rows with": "text",
            "Default rate": "percent",
            "Rest of the grade": "percent",
            "After Holm": "p_value",
        },
        rows=[[part.grade, part.name, *part.rates, p] for part, p in unlike[:MOST_LISTED]],
        caption=(
            "The clearest first. Each points to a driver that the grades leave out, or a grade that is too "
            "wide."
        ),
    )
    yield Measure(
        len(mixed),
        p_value=float(p_values.min()),
        n=int(np.sum(places >= 0)),
        note=note,
        details={"mixed": mixed, "parts": len(parts)},
        tables=[table] if unlike else [],
        model=subject.champion.name,
        sample=sample.name,
        basis=draw.basis,
    )


def _parts(
    grade: str, rows: Integers, draw: Draw, model: str, segments: dict[str, tuple[Integers, list[str]]]
) -> Iterator[_Part]:
    if len(rows) < 2 * FEWEST_ROWS:
        return
    outcome, design, score = draw.outcome[rows], draw.design[rows], draw.prediction(model)[rows]
    worth = effective_rows(outcome, design)
    mass: Floats = design.mass * worth / design.total
    divisions = [((score > pd.Series(score).median()).astype(np.intp) - 1, ["a prediction above the median"])]
    divisions += [
        (codes[rows], [f"{name} {x}" for x in levels]) for name, (codes, levels) in segments.items()
    ]
    for codes, names in divisions:
        sizes, held, defaults = (np.bincount(codes + 1, x)[1:] for x in (design.count, mass, mass * outcome))
        usable = np.flatnonzero(
            (np.minimum(sizes, design.rows - sizes) >= FEWEST_ROWS) & (held > 0) & (held < worth)
        )
        is_pair = len(usable) == 2 and sizes[usable].sum() == design.rows  # each is the rest of the other
        for k in usable[int(is_pair) :]:
            yield _Part(grade, names[k], held[k], defaults[k], worth, float(mass @ outcome))
