"""Whether an applicant who sheds the named drivers is any better off."""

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
    study_of,
    with_exhibits_first,
    words_for,
)
from mrm.checks.measure import Measure, with_interval
from mrm.checks.registry import audit_check
from mrm.checks.subject import Subject
from mrm.explain.fidelity import halved_or_doubled, moved_to_accepted
from mrm.explain.study import DONORS, Study
from mrm.plan.fields import SCORED_KINDS
from mrm.scoring.audited import AuditedModel
from mrm.stats.design import Estimate, Floats
from mrm.units import Unit, counted, show


@audit_check(
    "explanation.perturbation",
    title="Perturbation test",
    purpose="If the drivers are true, improving them lowers the estimate more than improving other inputs.",
    source=TSAI,
    kinds=SCORED_KINDS,
    order=10,
)
def perturbation(subject: Subject) -> Iterator[Measure]:
    """Applicants are drawn from the champion's rejects, and are the same for all models and tools. Their
    drivers are the inputs that raise their estimate most. The drivers take the values of 20 accepted
    applicants in turn, and the figure is the mean fall in the estimate. The margin is what that gains over
    as many inputs chosen at random. The share accepted counts only those whom the model rejected before.

    Tsai's rule swaps 0 and 1, halves other positive values and doubles negative ones, whichever way that
    moves the risk. Here a level becomes the commonest other level, and a number with at most 25 distinct
    values becomes the nearest of them."""
    study = study_of(subject)
    words = words_for(study)
    by_rule = halved_or_doubled(study.profile, study.applicants.values)
    cases, failures = for_each(study, every_case(study), lambda m, tool: _perturbed(study, m, tool, by_rule))
    measures = [
        case_measure(study, *case, found, _fall_note(study, case[1], found)) for case, found in cases.items()
    ]
    same_unit = len({study.unit(model) for model, _ in cases}) == 1
    unit: Unit = words.unit if same_unit else "number"
    fall, accepted = f"Fall in {words.estimate}", f"Then {words.accepted}"
    tables = [
        case_table(
            "Drivers moved to the values of rows below the cut-off",
            cases,
            {
                "own": (fall, unit),
                "random": ("With random drivers", unit),
                "margin": ("Margin", unit),
                "accepted": (accepted, "percent"),
            },
            "A margin above nil shows that the drivers matter more than other inputs.",
        ),
        case_table(
            "Drivers halved or doubled (Tsai's rule)",
            cases,
            {
                "paper_fall": (fall, unit),
                "paper_random": ("With random drivers", unit),
                "paper_accepted": (accepted, "percent"),
            },
            "This rule ignores which direction helps, so the estimate can rise. It is not judged.",
        ),
    ]
    basis = (
        f"{study.cut_off(study.champion).describe(study.plan, study.champion)} The tests use "
        f"{len(study.applicants):,} of the {study.rejected_rows:,} {words.cases} among "
        f"{counted(len(study.draw.frame), 'row')}, with up to "
        f"{counted(study.driver_count(study.champion), 'driver')} each."
    )
    yield from with_exhibits_first(
        replace(measures[0], tables=tables, basis=basis), [*measures[1:], *failures]
    )


def _perturbed(study: Study, model: AuditedModel, tool: str, by_rule: Floats) -> Found:
    drivers, random = drivers_and_random(study, model, tool, DONORS)
    scorer, rows, line = study.scorer(model), study.applicants.values, study.cut_off(model).value
    before = study.applicants.estimates(model.name)

    def fall(after: Floats) -> Floats:
        return np.asarray(before - after.mean(axis=1))

    def accepted(after: Floats) -> Estimate | None:
        return mean_of(np.where(before > line, (after <= line).mean(axis=1), np.nan), study.design, True)

    own, others = (moved_to_accepted(scorer, rows, study.donors, chosen) for chosen in (drivers, random))
    found = {
        "own": mean_of(fall(own), study.design),
        "random": mean_of(fall(others), study.design),
        "margin": margin_of(study, model, fall(own), fall(others)),
        "accepted": accepted(own),
        "accepted_random": accepted(others),
    }
    sets = np.concatenate([drivers[:, None], random[:, :RANDOM_SETS]], axis=1)
    try:
        ruled = scorer(np.where(sets, by_rule[:, None], rows[:, None]))
    except Exception:  # the rule makes values that never occur, and a model may rightly refuse them
        ruled = np.full(sets.shape[:2], np.nan)
    return found | {
        "paper_fall": mean_of(fall(ruled[:, :1]), study.design),
        "paper_random": mean_of(fall(ruled[:, 1:]), study.design),
        "paper_accepted": None if np.isnan(ruled).any() else accepted(ruled[:, :1]),
    }


def _fall_note(study: Study, tool: str, found: Found) -> str:
    words = words_for(study)
    own, random, accepted = found["own"], found["random"], found["accepted"]
    assert own and random

    def by(value: float) -> str:
        return f"{100 * value:z.1f} points" if words.unit == "percent" else show(value)

    note = f"Improving the {whose(tool)} cuts the {words.estimate} by {by(own.value)}."
    if margin := found["margin"]:
        ends = " to ".join(by(end).removesuffix(" points") for end in margin.interval or ())
        note += f" Random drivers give {by(random.value)}, so the margin is {by(margin.value)}"
        note += f" (95% interval {ends})." if ends else "."
    return f"{note} Then {with_interval(accepted, 'percent')} are {words.accepted}." if accepted else note
