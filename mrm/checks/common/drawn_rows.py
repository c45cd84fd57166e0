"""The rows at one place of an audit, for checks that need further columns than `Scored` holds."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mrm.caching import once
from mrm.checks.registry import ONLY_A_RANKING, Where
from mrm.checks.subject import Subject
from mrm.data.dimensions import dimensions_of
from mrm.data.frame_sample import MISSING_LABEL
from mrm.data.loss_columns import flags_of, numbers_of
from mrm.data.sample import Draw, Sample, Scored
from mrm.data.values import levels_of
from mrm.errors import NotApplicable
from mrm.plan import Plan
from mrm.stats.design import Floats, Integers

MOST_ROWS = 1_000_000


@once
def draw_of(subject: Subject, sample: Sample) -> Draw:
    return sample.draw(MOST_ROWS)


@once
def _levels(subject: Subject, sample: Sample, by: str) -> tuple[Integers, list[str]]:
    return levels_of(dimensions_of(draw_of(subject, sample).frame, subject.plan)[by])


@dataclass(frozen=True, eq=False)
class DrawnRows:
    """`places` holds the position in the draw of each entry of `scored`."""

    scored: Scored
    draw: Draw
    places: Integers
    plan: Plan

    def numbers(self, given: float | str | None) -> Floats:
        return numbers_of(self.draw.frame, given, self.plan)[self.places]

    def flags(self, column: str | None) -> NDArray[np.bool_]:
        return flags_of(self.draw.frame, column, self.plan)[self.places]

    def __getitem__(self, chosen: NDArray[Any]) -> "DrawnRows":
        return replace(self, scored=self.scored[chosen], places=self.places[chosen])


def drawn_rows(where: Where) -> DrawnRows:
    """The drawn rows of this sample and segment that have an outcome and this model's prediction."""
    subject, draw = where.subject, draw_of(where.subject, where.sample)
    outcome, prediction = draw.outcome, draw.prediction(where.model.name)
    kept = ~np.isnan(outcome + prediction)
    if by := where.by:
        codes, levels = _levels(subject, where.sample, by)
        kept &= np.array([level == str(where.label) for level in [*levels, MISSING_LABEL]])[codes]
    exposure = numbers_of(draw.frame, subject.plan.exposure, subject.plan) if subject.plan.exposure else None
    everything = Scored(outcome, prediction, draw.design, exposure, draw.basis)
    return DrawnRows(everything[kept], draw, np.flatnonzero(kept), subject.plan)


def tested_places(subject: Subject) -> list[Where]:
    """The champion in each sample that has outcomes, for a check on the level of its estimates."""
    if subject.champion.is_ranking:
        raise NotApplicable(ONLY_A_RANKING)
    if not subject.observed:
        raise NotApplicable("No sample has outcomes yet.")
    return [Where(subject, subject.champion, sample) for sample in subject.observed]
