"""Whether a rejected applicant could do anything about it."""

from collections.abc import Iterator

import numpy as np

from mrm.checks.explanation.studying import (
    IN_BRACKETS,
    cell,
    figures,
    mean_of,
    placed,
    require_inputs,
    share_of,
    study_of,
)
from mrm.checks.measure import Measure, with_interval
from mrm.checks.registry import audit_check
from mrm.checks.subject import Subject
from mrm.errors import NotApplicable
from mrm.evidence import Table
from mrm.explain.recourse import paths, reachable
from mrm.explain.study import SHAP
from mrm.units import listed, show


@audit_check(
    "explanation.usability",
    title="Paths to acceptance",
    purpose="A reason is of use to an applicant only if some feasible change would reverse the decision.",
    unit="percent",
    source="Spiess (2022), as proposed by Tsai",
    order=30,
)
def usability(subject: Subject) -> Iterator[Measure]:
    """The share of rejected applicants whom the champion would accept after changes to the inputs that the
    plan marks as changeable, within its bounds. Each step makes the change that lowers the PD most, trying
    nine values across a number's range or each allowed level. In an additive model that is the shortest
    path; with interactions a path can be missed. A missing number is never changed, and other inputs stay
    as they are. The search is repeated with only those inputs that are among the applicant's SHAP drivers."""
    study = study_of(subject)
    if not study.plan.changeable:
        raise NotApplicable("The plan marks no input as changeable.")
    require_inputs(study, "changeable")
    model, rows, design = study.champion, study.applicants.values, study.design
    options = {
        k: reachable(found, study.profile.known(k), rows[:, k], study.plan.changeable[found.name])
        for k, found in enumerate(study.inputs)
        if found.name in study.plan.changeable
    }
    scorer, line = study.scorer(model), study.cut_off(model).value
    reached, changed = paths(scorer, rows, options, np.ones(rows.shape, dtype=bool), line)
    share = share_of(reached, design)
    by_drivers = share_of(paths(scorer, rows, options, study.drivers(model, SHAP), line)[0], design)
    counts = np.where(reached, changed.sum(axis=1), np.nan)
    changes = mean_of(counts, design)
    note = f"{with_interval(share, 'percent')} of rejected applicants have a feasible path to acceptance."
    if changes:
        used = changed[reached].mean(axis=0)
        most = [
            f"{study.inputs[k].name} ({used[k]:.0%})" for k in np.argsort(-used, kind="stable")[:3] if used[k]
        ]
        note += (
            f" The mean number of changes is {with_interval(changes)}, and the paths most often use "
            f"{listed(most)}. {show(by_drivers.value, 'percent')} have a path through their drivers alone."
        )
    kinds = {"1": counts == 1, "2": counts == 2, "3 or more": counts >= 3, "No path": ~reached}
    table = Table(
        title="Changes needed for acceptance",
        columns={"Inputs changed": "text", "Applicants": "count", "Share": "text"},
        rows=[[name, int(found.sum()), cell(share_of(found, design))] for name, found in kinds.items()],
        caption=f"Changeable: {listed(study.plan.changeable, 12)}. {IN_BRACKETS}",
    )
    details = figures("changes", changes) | figures("by_drivers", by_drivers)
    yield placed(
        study, Measure.of(share, n=len(rows), note=note, details=details, tables=[table] * bool(changes))
    )
