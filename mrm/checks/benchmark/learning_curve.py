"""How the trained models fare with fewer rows, other seeds and other AutoML budgets."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from mrm import progress
from mrm.checks.benchmark.pairs import NOTHING_HELD_OUT, score, yardstick
from mrm.checks.measure import Measure
from mrm.checks.registry import audit_check
from mrm.checks.subject import Subject
from mrm.data.roles import OUTCOME
from mrm.data.sample import Draw
from mrm.errors import InputError, NotApplicable, NotComputable
from mrm.evidence import Chart, Series, Table
from mrm.plan.fields import SCORED_KINDS
from mrm.plan.models import CHAMPION, LearningCurve, ModelSpec
from mrm.scoring.audited import AuditedModel
from mrm.scoring.door import door_to_trained
from mrm.units import SAMPLE_LABELS, Unit, counted, place, show

SCORED_ROWS = 50_000


@dataclass(frozen=True)
class _Point:
    """`scores` holds, by sample, the figure of each seed that could be fitted."""

    label: str
    share: float
    rows: int
    scores: dict[str, list[float]]

    def span(self, sample: str) -> list[float | None]:
        return [min(self.scores[sample], default=None), max(self.scores[sample], default=None)]

    def mean(self, sample: str) -> float | None:
        return float(np.mean(self.scores[sample])) if self.scores[sample] else None


@audit_check(
    "benchmark.learning_curve",
    title="Learning curve",
    purpose="This shows whether more rows or a longer search would help, and how much is owed to the seed.",
    kinds=SCORED_KINDS,
    order=40,
)
def learning_curve(subject: Subject) -> Iterator[Measure]:
    """Each model that the plan trains is fitted again on random shares of the development rows, once for each
    seed and, for AutoML, each budget. A seed draws the rows and drives the training; all models get the same
    rows. Each fit is scored by AUC or R² on its own rows and on up to 50,000 rows of each held-out sample.
    The figure is the gap between the best and the worst seed, at the largest share, in the latest sample."""
    curve, models = (
        subject.plan.learning_curve,
        [m for m in subject.models.values() if m.spec and m.spec.train],
    )
    if curve is None:
        raise NotApplicable("The plan asks for no 'learning_curve'.")
    if not models:
        raise NotApplicable("The plan trains no model, and a given model is never refitted.")
    held_out = {s.name: s.draw(SCORED_ROWS) for s in subject.held_out if s.record.with_outcome}
    if not held_out:
        raise NotApplicable(NOTHING_HELD_OUT)
    development, last, figure = subject.development.draw(), list(held_out)[-1], yardstick(subject)
    points = {model.name: list(_points(subject, model, curve, development, held_out)) for model in models}
    exhibits = _exhibits([point for own in points.values() for point in own], list(held_out), figure, curve)
    for name, own in points.items():
        planned = [point for point in own if point.label == own[0].label and point.scores[last]]
        if not planned:
            yield Measure(status="not_computable", reason="No share could be fitted and scored.", model=name)
            continue
        small, large = planned[0], planned[-1]
        worst, best = min(large.scores[last]), max(large.scores[last])
        note = f"Trained on {large.rows:,} rows, the {figure} of {large.label} in the {place(last)} "
        note += (
            f"is {show(best)}."
            if show(worst) == show(best)
            else f"runs from {show(worst)} to {show(best)} by seed."
        )
        if small is not large:
            note += f" On {small.rows:,} rows it averages {show(small.mean(last))}."
        details = {"largest_share": large.share, "points": [vars(point) for point in own]}
        yield Measure(
            best - worst,
            note=note,
            details=details,
            basis=development.basis,
            model=name,
            sample=last,
            **exhibits,
        )
        exhibits = {}


def _budgets(model: AuditedModel, curve: LearningCurve) -> dict[str, ModelSpec]:
    assert model.spec
    spec, name = model.spec, f"{model.spec.train} (champion)" if model.name == CHAMPION else model.name
    specs = {name: spec}
    others = {key: value for key, value in spec.params.items() if key not in ("trials", "seconds")}
    for unit in ("trials", "seconds") if spec.train == "automl" else ():
        for budget in getattr(curve, unit):
            if (params := others | {unit: budget}) != spec.params:
                specs[f"{name}, {budget:g} {unit}"] = spec.model_copy(update={"params": params})
    return specs


def _points(
    subject: Subject, model: AuditedModel, curve: LearningCurve, development: Draw, held_out: dict[str, Draw]
) -> Iterator[_Point]:
    from mrm.models.fitting import fit

    plan, known = subject.plan, np.flatnonzero(~np.isnan(development.outcome))
    seeds = [(plan.seed + repeat) % 2**31 for repeat in range(curve.repeats)]
    for label, spec in _budgets(model, curve).items():
        progress.step(f"Refitting {label} for the learning curve")
        for share in sorted(set(curve.shares)):
            rows = max(round(share * len(known)), 1)
            scores: dict[str, list[float]] = {name: [] for name in ("development", *held_out)}
            for seed in seeds:
                chosen = np.sort(np.random.default_rng(seed).permutation(known)[:rows])
                own = Draw(development.frame.iloc[chosen], development.design[chosen], None)
                is_trained = spec is model.spec and seed == plan.seed and share == 1 and not development.basis
                try:
                    estimator = model.estimator if is_trained else fit(spec, plan, own.frame, seed)[0]
                except InputError:  # too few rows or defaults at this share
                    continue
                for name, draw in {"development": own, **held_out}.items():
                    has_outcome = pd.notna(draw.frame[OUTCOME]).to_numpy()
                    found = door_to_trained(estimator, model.features)(draw.frame)[has_outcome]
                    try:
                        scores[name].append(
                            score(
                                yardstick(subject), draw.outcome[has_outcome], found, draw.design[has_outcome]
                            )
                        )
                    except NotComputable:
                        continue
            yield _Point(label, share, rows, scores)


def _exhibits(points: list[_Point], samples: list[str], figure: str, curve: LearningCurve) -> dict[str, Any]:
    columns: dict[str, Unit] = {"Model": "text", "Share": "percent", "Rows": "count", "Own rows": "number"}
    for name in samples:
        columns |= {f"{SAMPLE_LABELS[name].capitalize()}, {end}": "number" for end in ("worst", "best")}
    table = Table(
        title=f"{figure} by share of the training rows",
        columns=columns,
        rows=[
            [
                p.label,
                p.share,
                p.rows,
                p.mean("development"),
                *(end for name in samples for end in p.span(name)),
            ]
            for p in points
        ],
        caption=f"Worst and best of {counted(curve.repeats, 'seed')}; the mean on the rows that were fitted. "
        "A dash marks a share with too few rows.",
    )
    last, series = samples[-1], []
    for label in dict.fromkeys(point.label for point in points if point.scores[last]):
        own = [point for point in points if point.label == label and point.scores[last]]
        low, high = zip(*(point.span(last) for point in own), strict=True)
        sizes, means = [f"{point.rows:,}" for point in own], [point.mean(last) for point in own]
        series.append(Series(name=label, x=sizes, y=means, low=list(low), high=list(high), mark="points"))
    chart = Chart(
        title=f"Learning curve, {place(last)}",
        x_label="Training rows",
        y_label=figure,
        series=series,
        wide=True,
        caption="The mean over the seeds, with a line from the worst to the best.",
    )
    return {"tables": [table], "charts": [chart]}
