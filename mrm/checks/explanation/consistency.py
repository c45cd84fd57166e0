"""Whether an applicant would be given the same drivers by another tool, model or seed."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from mrm.checks.explanation.studying import (
    IN_BRACKETS,
    TOOL_NAMES,
    TSAI,
    cell,
    figures,
    for_each,
    mean_of,
    model_name,
    placed,
    share_of,
    study_of,
    with_exhibits_first,
)
from mrm.checks.measure import Measure, with_interval
from mrm.checks.registry import audit_check
from mrm.checks.subject import Subject
from mrm.errors import NotApplicable
from mrm.evidence import Table
from mrm.explain.attribution import overlap, random_like
from mrm.explain.study import LIME, SHAP, Study
from mrm.plan.fields import SCORED_KINDS
from mrm.scoring.audited import AuditedModel
from mrm.stats.design import Estimate, Floats
from mrm.units import Unit, listed, show

RANDOM_SETS = 50
Source = tuple[AuditedModel, str, int]
"""A model, a tool and a run."""


@dataclass(frozen=True)
class Agreement:
    """Each pair holds a figure for inputs as they are, and one in which correlated inputs count as one."""

    shared: tuple[Estimate, Estimate]
    chance: tuple[Estimate, Estimate]
    margin: Estimate | None

    def measure(self, study: Study, note: str, tool: str | None = None) -> Measure:
        details = figures("chance", self.chance[0]) | figures("correlated", self.shared[1])
        details |= figures("correlated_chance", self.chance[1]) | figures("margin", self.margin)
        return Measure.of(
            self.shared[0], n=len(study.applicants), note=note, details={"tool": tool, **details}
        )

    def sentence(self) -> str:
        """Follows a subject such as `SHAP and LIME`."""
        text = f"share {with_interval(self.shared[0], 'percent')} of the drivers; chance would give "
        text += f"{show(self.chance[0].value, 'percent')}."
        if self.shared[1].value - self.shared[0].value >= 0.005:
            text += f" With correlated inputs taken as one, it is {show(self.shared[1].value, 'percent')}."
        return text


def _agreement(study: Study, *pairs: tuple[Source, Source]) -> Agreement:
    def by_applicant(first: Source, second: Source) -> Floats:
        drivers = [study.drivers(*source) for source in (first, second)]
        random = study.random("chance")
        drawn = [
            random_like(chosen, study.scorer(source[0]).columns, RANDOM_SETS, random)
            for chosen, source in zip(drivers, (first, second), strict=True)
        ]
        views = (None, study.correlated)
        shared = [overlap(drivers[0], drivers[1], groups) for groups in views]
        return np.array([*shared, *(overlap(drawn[0], drawn[1], groups).mean(axis=1) for groups in views)])

    found = np.mean([by_applicant(*pair) for pair in pairs], axis=0)
    plain, correlated, chance, correlated_chance = (share_of(row, study.design) for row in found)
    # Where chance agrees as good as always, there is no margin to be had.
    margin = mean_of(found[1] - found[3], study.design) if correlated_chance.value < 0.9 else None
    return Agreement((plain, correlated), (chance, correlated_chance), margin)


def _table(study: Study, title: str, heading: str, rows: dict[str, Agreement]) -> Table:
    columns = [heading, "Drivers shared", "By chance", "Shared, correlated as one", "By chance, likewise"]
    groups = [
        listed(study.inputs[k].name for k in np.flatnonzero(study.correlated == group))
        for group, size in zip(*np.unique(study.correlated, return_counts=True), strict=True)
        if size > 1
    ]
    width = len(columns) if groups else 3
    shown = "; ".join(groups[:4]) + (f"; and {len(groups) - 4} more groups" if len(groups) > 4 else "")
    correlated = f"Taken as one: {shown}." if groups else "No two inputs are highly correlated."
    return Table(
        title=title,
        columns=dict.fromkeys(columns[:width], "text"),
        rows=[
            [name, *map(cell, (one.shared[0], one.chance[0], one.shared[1], one.chance[1]))][:width]
            for name, one in rows.items()
        ],
        caption=f"{correlated} {IN_BRACKETS}",
    )


@audit_check(
    "explanation.tool_consistency",
    title="Consistency between tools",
    purpose="An applicant's reasons should not depend on which tool the bank happens to use.",
    unit="percent",
    source=TSAI,
    kinds=SCORED_KINDS,
    order=20,
)
def tool_consistency(subject: Subject) -> Iterator[Measure]:
    """For each applicant, the drivers that SHAP and LIME both name, as a share of the longer list. Chance is
    the same share for lists of these lengths drawn at random. In a second reading, inputs whose rank
    correlations are all 0.8 or more may stand for each other; the margin over chance uses that reading."""
    study = study_of(subject)
    cases, failures = for_each(
        study,
        [(model, SHAP) for model in study.models],
        lambda m, _: _agreement(study, ((m, SHAP, 0), (m, LIME, 0))),
    )
    measures = [
        placed(study, found.measure(study, f"SHAP and LIME {found.sentence()}"), model)
        for (model, _), found in cases.items()
    ]
    table = _table(study, "SHAP beside LIME", "Model", {model_name(m): one for (m, _), one in cases.items()})
    first = replace(measures[0], tables=[table] if len(cases) > 1 or len(table.columns) > 3 else [])
    yield from with_exhibits_first(first, [*measures[1:], *failures])


@audit_check(
    "explanation.model_consistency",
    title="Consistency between models",
    purpose="Models that are about as accurate should give one applicant much the same reasons.",
    unit="percent",
    source=TSAI,
    kinds=SCORED_KINDS,
    order=21,
)
def model_consistency(subject: Subject) -> Iterator[Measure]:
    """The share of an applicant's drivers that two models have in common, for every pair of models and each
    tool, measured as between tools. The figure is the champion's mean over its challengers. All models
    explain the same applicants, whether or not they would reject them."""
    study = study_of(subject)
    found, failures = for_each(
        study,
        [(m, SHAP) for m in study.models],
        lambda m, _: [study.drivers(m, tool) for tool in (SHAP, LIME)],
    )
    models = [model for model, _ in found]
    if len(models) < 2:
        raise NotApplicable("There is no challenger that can be explained.")
    for tool in (SHAP, LIME):
        pairs = {(a, b): _agreement(study, ((a, tool, 0), (b, tool, 0))) for a, b in combinations(models, 2)}
        overall = _agreement(study, *[((models[0], tool, 0), (other, tool, 0)) for other in models[1:]])
        others = models[1].name if len(models) == 2 else "its challengers"
        note = f"By {TOOL_NAMES[tool]}, the champion and {others} {overall.sentence()}"
        measure = overall.measure(study, note, tool)
        tables = [_matrix(models, pairs, tool)] if len(models) > 2 else []
        title = f"The champion beside each challenger, by {TOOL_NAMES[tool]}"
        tables.append(_table(study, title, "Challenger", {m.name: pairs[models[0], m] for m in models[1:]}))
        both_ways = pairs | {(b, a): one for (a, b), one in pairs.items()}
        matrix = {
            a.name: {b.name: 1.0 if a is b else both_ways[a, b].shared[0].value for b in models}
            for a in models
        }
        yield placed(
            study, replace(measure, tables=tables, details=measure.details | {"matrix": matrix}), tool=tool
        )
    yield from failures


def _matrix(
    models: list[AuditedModel], pairs: dict[tuple[AuditedModel, AuditedModel], Agreement], tool: str
) -> Table:
    def short(found: Agreement | None) -> str:
        if found is None:
            return ""
        low, high = found.shared[0].interval or (0, 1)
        return f"{found.shared[0].value:.0%} ({100 * low:.0f}–{100 * high:.0f})"

    columns: dict[str, Unit] = dict.fromkeys(["Model", *map(model_name, models[:-1])], "text")
    return Table(
        title=f"Drivers shared by each pair of models, by {TOOL_NAMES[tool]}",
        columns=columns,
        rows=[[model_name(b), *(short(pairs.get((a, b))) for a in models[:-1])] for b in models[1:]],
        caption=IN_BRACKETS,
    )


@audit_check(
    "explanation.seed_consistency",
    title="Consistency over seeds",
    purpose="Both tools draw at random. Reasons that change with the seed are partly noise.",
    unit="percent",
    kinds=SCORED_KINDS,
    order=22,
)
def seed_consistency(subject: Subject) -> Iterator[Measure]:
    """The champion's applicants are explained again with another seed, which gives SHAP a new background
    and LIME new points. The drivers of the two runs are compared as between tools. The interval covers the
    draw of applicants, for these two seeds."""
    study = study_of(subject)
    model = study.champion
    found = {tool: _agreement(study, ((model, tool, 0), (model, tool, 1))) for tool in (SHAP, LIME)}
    table = _table(study, "Each tool beside itself", "Tool", {TOOL_NAMES[t]: one for t, one in found.items()})
    for tool, one in found.items():
        measure = one.measure(study, f"Two runs of {TOOL_NAMES[tool]} {one.sentence()}", tool)
        yield placed(study, replace(measure, tables=[table] if tool == SHAP else []), tool=tool)


@audit_check(
    "explanation.lime_fit",
    title="Fit of LIME's local model",
    purpose="LIME's drivers come from a linear model, and are only as good as its fit to the real one.",
    source="Ribeiro, Singh and Guestrin (2016)",
    kinds=SCORED_KINDS,
    order=23,
)
def lime_fit(subject: Subject) -> Iterator[Measure]:
    """For each applicant, the R² of LIME's linear model against the real model's estimates, on 1,000 points
    that it was not fitted on, weighted by LIME's own kernel. The figure is the mean over applicants."""
    study = study_of(subject)

    def fits(model: AuditedModel, _: str) -> Measure:
        made = study.attribution(model, LIME)
        assert made.fit is not None and made.held_out_fit is not None
        held_out, trained = mean_of(made.held_out_fit, study.design), mean_of(made.fit, study.design)
        assert held_out and trained
        note = (
            f"On new points LIME's R² is {with_interval(held_out)}; on those that it was fitted on, "
            f"{show(trained.value)}."
        )
        shown[model_name(model)] = [cell(held_out, "number"), cell(trained, "number")]
        details = figures("trained", trained)
        return placed(study, Measure.of(held_out, n=len(made.fit), note=note, details=details), model)

    shown: dict[str, list[str | None]] = {}
    found, failures = for_each(study, [(model, SHAP) for model in study.models], fits)
    first, *others = found.values()
    table = Table(
        title="R² of LIME's local model",
        columns={"Model": "text", "On new points": "text", "On its own points": "text"},
        rows=[[name, *cells] for name, cells in shown.items()],
        caption=f"1 is a perfect fit, and 0 is no better than a constant. {IN_BRACKETS}",
    )
    yield from with_exhibits_first(replace(first, tables=[table] if others else []), [*others, *failures])
