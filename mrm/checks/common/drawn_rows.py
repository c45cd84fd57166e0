"""The rows at one place of an audit, for checks that need further columns than `Scored` holds."""

import numpy as np

from mrm.caching import once
from mrm.checks.registry import ONLY_A_RANKING, Where
from mrm.checks.subject import Subject
from mrm.data.dimensions import dimensions_of
from mrm.data.frame_sample import MISSING_LABEL
from mrm.data.loss_columns import numbers_of
from mrm.data.sample import LARGE_DRAW, Draw, Sample, Scored
from mrm.data.values import levels_of
from mrm.errors import NotApplicable
from mrm.stats.design import Integers


@once
def _levels(subject: Subject, sample: Sample, by: str) -> tuple[Integers, list[str]]:
    return levels_of(dimensions_of(sample.draw(LARGE_DRAW).frame, subject.plan)[by])


def drawn_rows(where: Where) -> Draw:
    """The drawn rows of this sample and segment that have an outcome and this model's prediction."""
    draw = where.sample.draw(LARGE_DRAW)
    if by := where.by:
        codes, levels = _levels(where.subject, where.sample, by)
        draw = draw[np.array([level == str(where.label) for level in [*levels, MISSING_LABEL]])[codes]]
    return draw.usable(where.model.name)


def scored_at(rows: Draw, where: Where) -> Scored:
    plan = where.subject.plan
    exposure = rows.take(numbers_of(rows.source, plan.exposure, plan)) if plan.exposure else None
    return rows.scored(where.model.name, exposure)


def tested_places(subject: Subject) -> list[Where]:
    """The champion in each sample that has outcomes, for a check on the level of its estimates."""
    if subject.champion.is_ranking:
        raise NotApplicable(ONLY_A_RANKING)
    if not subject.observed:
        raise NotApplicable("No sample has outcomes yet.")
    return [Where(subject, subject.champion, sample) for sample in subject.observed]
