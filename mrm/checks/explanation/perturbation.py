"""Whether an applicant who sheds the named drivers is any better off."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated

import numpy as np

from mrm.checks.common.decisions import DecisionRule, decision_rule
from mrm.checks.common.means import mean_of
from mrm.checks.common.study import (
    TSAI,
    OutputName,
    every_case,
    for_each,
    placed,
    study_of,
)
from mrm.checks.explanation.fidelity import RANDOM_SETS, DriverTest, drivers_and_random, margin_of
from mrm.checks.figures import Figure
from mrm.checks.measure import Measure
from mrm.checks.registry import audit_check
from mrm.checks.subject import Subject
from mrm.data.sample import applicants_basis
from mrm.explain.fidelity import halved_or_doubled, moved_to_accepted
from mrm.explain.study import DONORS, Study, Tool
from mrm.plan.fields import SCORED_KINDS
from mrm.scoring.audited import AuditedModel
from mrm.stats.design import Estimate, Floats


class EstimateFalls(DriverTest):
    """Falls are on the scale of `output`. Those named `paper` follow Tsai's rule."""

    output: OutputName
    decision: Annotated[DecisionRule, Figure("decision rule")]
    random: Annotated[Estimate, Figure("fall with random drivers")]
    margin: Annotated[Estimate | None, Figure("margin")]
    accepted: Annotated[Estimate | None, Figure("share then accepted", "percent")]
    accepted_random: Annotated[Estimate | None, Figure("share accepted with random drivers", "percent")]
    paper_fall: Annotated[Estimate | None, Figure("fall by Tsai's rule")]
    paper_random: Annotated[Estimate | None, Figure("fall by Tsai's rule with random drivers")]
    paper_accepted: Annotated[Estimate | None, Figure("share accepted by Tsai's rule", "percent")]


@audit_check(
    "explanation.perturbation",
    title="Perturbation test",
    purpose="If the drivers are true, improving them lowers the estimate more than improving other inputs.",
    source=TSAI,
    kinds=SCORED_KINDS,
    order=10,
)
def perturbation(subject: Subject) -> Iterator[Measure[EstimateFalls]]:
    """Applicants are drawn from the champion's rejects, and are the same for all models and tools. Their
    drivers are the inputs that raise their estimate most. The drivers take the values of 20 accepted
    applicants in turn, and the figure is the mean fall in the estimate. The margin is what that gains over
    as many inputs chosen at random. The share accepted counts only those whom the model rejected before.

    Tsai's rule swaps 0 and 1, halves other positive values and doubles negative ones, whichever way that
    moves the risk. Here a level becomes the commonest other level, and a number with at most 25 distinct
    values becomes the nearest of them."""
    study = study_of(subject)
    by_rule = halved_or_doubled(study.profile, study.applicants.values)
    cases, failures = for_each(study, every_case(study), lambda m, tool: _perturbed(study, m, tool, by_rule))
    first, *others = cases.values()
    counts = len(study.applicants), study.rejected_rows, len(study.draw)
    basis = applicants_basis(*counts, study.driver_count(study.champion), study.plan.predicts_default)
    yield from [replace(first, basis=basis), *others, *failures]


def _perturbed(study: Study, model: AuditedModel, tool: Tool, by_rule: Floats) -> Measure[EstimateFalls]:
    drivers, random = drivers_and_random(study, model, tool, DONORS)
    scorer, rows, line = study.scorer(model), study.applicants.values, study.cut_off(model).value
    before = study.applicants.prediction(model.name)

    def fall(after: Floats) -> Floats:
        return np.asarray(before - after.mean(axis=1))

    def accepted(after: Floats) -> Estimate | None:
        return mean_of(np.where(before > line, (after <= line).mean(axis=1), np.nan), study.design, True)

    own, others = (moved_to_accepted(scorer, rows, study.donors, chosen) for chosen in (drivers, random))
    sets = np.concatenate([drivers[:, None], random[:, :RANDOM_SETS]], axis=1)
    try:
        ruled = scorer(np.where(sets, by_rule[:, None], rows[:, None]))
    except Exception:  # the rule makes values that never occur, and a model may rightly refuse them
        ruled = np.full(sets.shape[:2], np.nan)
    own_fall, random_fall = (mean_of(fall(after), study.design) for after in (own, others))
    assert own_fall and random_fall
    figures = EstimateFalls(
        tool=tool,
        drivers=study.driver_count(model),
        cut_off=line,
        output=study.unit(model),
        decision=decision_rule(study.cut_off(model), model),
        random=random_fall,
        margin=margin_of(study, model, fall(own), fall(others)),
        accepted=accepted(own),
        accepted_random=accepted(others),
        paper_fall=mean_of(fall(ruled[:, :1]), study.design),
        paper_random=mean_of(fall(ruled[:, 1:]), study.design),
        paper_accepted=None if np.isnan(ruled).any() else accepted(ruled[:, :1]),
    )
    return placed(study, Measure.of(own_fall, figures, n=len(rows)), model, tool)
