"""Whether others who share the named drivers meet with the same decision."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mrm.checks.explanation.margins import (
    RANDOM_SETS,
    Found,
    case_measure,
    case_table,
    drivers_and_random,
    margin_of,
    whose,
)
from mrm.checks.explanation.studying import (
    TSAI,
    every_case,
    for_each,
    mean_of,
    share_of,
    study_of,
    with_exhibits_first,
    words_for,
)
from mrm.checks.measure import Measure, with_interval
from mrm.checks.registry import audit_check
from mrm.checks.subject import Subject
from mrm.explain.fidelity import NEIGHBOURS, Neighbourhood
from mrm.explain.study import Study
from mrm.plan.fields import SCORED_KINDS
from mrm.scoring.audited import AuditedModel
from mrm.units import show


@audit_check(
    "explanation.nearest_neighbour",
    title="Nearest-neighbour test",
    purpose="If the drivers are true, others who share their values meet with the same decision.",
    unit="percent",
    source=TSAI,
    kinds=SCORED_KINDS,
    order=11,
)
def nearest_neighbour(subject: Subject) -> Iterator[Measure]:
    """For each applicant, the share rejected among the ten rows that are nearest on the drivers alone, with
    ties included and the applicant's own rows left out. Numbers are compared by the normal scores of their
    ranks; unlike levels, or a value and a gap, count as two standard deviations apart. Neighbours come from
    up to 20,000 rows of all samples. The margin is the gain over as many inputs chosen at random.

    Tsai's rule takes every row whose drivers all lie within 10% of the applicant's. Its figure is the mean
    over the applicants who have such a neighbour, and in small data most have none."""
    study = study_of(subject)
    words = words_for(study)
    around = Neighbourhood.of(study.profile, study.pool, study.applicants)
    cases, failures = for_each(study, every_case(study), lambda m, tool: _neighbours(study, m, tool, around))
    measures = [
        case_measure(study, *case, found, _near_note(study, case[1], found)) for case, found in cases.items()
    ]
    near, random = f"Neighbours {words.rejected}", "With random drivers"
    tables = [
        case_table(
            "The nearest rows on the drivers",
            cases,
            {
                "own": (near, "percent"),
                "random": (random, "percent"),
                "margin": ("Margin", "percent"),
                "all_rejected": (f"All rows {words.rejected}", "percent"),
            },
            "A margin above nil shows that the drivers say more about the decision than other inputs.",
        ),
        case_table(
            "Rows within 10% on every driver (Tsai's rule)",
            cases,
            {
                "paper": (near, "percent"),
                "paper_random": (random, "percent"),
                "no_neighbour": ("With no neighbour", "percent"),
            },
            "The first two figures rest only on those who have a neighbour. They are not judged.",
        ),
    ]
    yield from with_exhibits_first(replace(measures[0], tables=tables), [*measures[1:], *failures])


def _neighbours(study: Study, model: AuditedModel, tool: str, around: Neighbourhood) -> Found:
    drivers, random = drivers_and_random(study, model, tool, RANDOM_SETS)
    rejected = study.pool.estimates(model.name) > study.cut_off(model).value
    count = int(np.clip(rejected.sum() // 4, 3, NEIGHBOURS))
    nearest, within = around.rejected_shares(
        rejected, np.concatenate([drivers[:, None], random], axis=1), count
    )
    have = np.sum(~np.isnan(within[:, 1:]), axis=1)
    within_random = np.where(have > 0, np.nansum(within[:, 1:], axis=1) / np.maximum(have, 1), np.nan)
    return {
        "own": share_of(nearest[:, 0], study.design),
        "random": share_of(nearest[:, 1:].mean(axis=1), study.design),
        "margin": margin_of(study, model, nearest[:, 0], nearest[:, 1:].mean(axis=1)),
        "all_rejected": share_of(rejected, study.pool.design),
        "paper": mean_of(within[:, 0], study.design, True),
        "paper_random": mean_of(within_random, study.design, True),
        "no_neighbour": share_of(np.isnan(within[:, 0]), study.design),
    }


def _near_note(study: Study, tool: str, found: Found) -> str:
    own, random, margin = found["own"], found["random"], found["margin"]
    assert own and random
    note = (
        f"Of the rows nearest on the {whose(tool)}, {with_interval(own, 'percent')} are "
        f"{words_for(study).rejected} too."
    )
    if not margin:
        return note
    by_chance = show(random.value, "percent")
    return f"{note} Random drivers give {by_chance}, a margin of {with_interval(margin, 'percent')}."
