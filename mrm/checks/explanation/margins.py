"""What the two fidelity tests share: each sets a tool's drivers beside random ones."""

from mrm.checks.explanation.studying import (
    IN_BRACKETS,
    TOOL_NAMES,
    cell,
    figures,
    mean_of,
    model_name,
    placed,
    require_inputs,
)
from mrm.checks.measure import Measure
from mrm.evidence import Table
from mrm.explain.attribution import random_like
from mrm.explain.inputs import Flags
from mrm.explain.study import STATED, Study
from mrm.scoring.audited import AuditedModel
from mrm.stats.design import Estimate, Floats
from mrm.units import Unit

RANDOM_SETS = 4
Found = dict[str, Estimate | None]
Cases = dict[tuple[AuditedModel, str], Found]


def drivers_and_random(study: Study, model: AuditedModel, tool: str, repeats: int) -> tuple[Flags, Flags]:
    """The tool's drivers, and `repeats` random sets of the same size."""
    if tool == STATED:
        require_inputs(study, "reasons.wording", "reasons.codes")
    drivers = study.drivers(model, tool)
    return drivers, random_like(drivers, study.scorer(model).columns, repeats, study.random("random drivers"))


def margin_of(study: Study, model: AuditedModel, own: Floats, random: Floats) -> Estimate | None:
    """With one input there is no other driver to choose."""
    return mean_of(own - random, study.design) if len(model.features) > 1 else None


def whose(tool: str) -> str:
    return "stated reasons" if tool == STATED else f"{TOOL_NAMES[tool]} drivers"


def case_measure(study: Study, model: AuditedModel, tool: str, found: Found, note: str) -> Measure:
    assert found["own"]
    details = {
        key: x for name, one in found.items() if name != "own" for key, x in figures(name, one).items()
    }
    facts = {"tool": tool, "drivers": study.driver_count(model), "cut_off": study.cut_off(model).value}
    measure = Measure.of(found["own"], n=len(study.applicants), note=note, details=facts | details)
    return placed(study, measure, model, tool)


def case_table(title: str, cases: Cases, shown: dict[str, tuple[str, Unit]], caption: str) -> Table:
    several = len({model for model, _ in cases}) > 1
    headings = [*["Model"] * several, "Drivers", *(heading for heading, _ in shown.values())]
    rows = [
        [
            *[model_name(model)] * several,
            TOOL_NAMES[tool],
            *(cell(found[k], u) for k, (_, u) in shown.items()),
        ]
        for (model, tool), found in cases.items()
    ]
    columns: dict[str, Unit] = dict.fromkeys(headings, "text")
    return Table(title=title, columns=columns, rows=rows, caption=f"{caption} {IN_BRACKETS}")
