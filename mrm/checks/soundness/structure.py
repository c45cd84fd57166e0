"""What each model has learnt, read from the model itself."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from mrm.checks.measure import Measure, attempt
from mrm.checks.registry import audit_check
from mrm.checks.soundness import coefficients, flexible, trees
from mrm.checks.soundness.account import Account
from mrm.checks.subject import Subject
from mrm.errors import NotApplicable
from mrm.evidence import Chart, Table
from mrm.models.audited import AuditedModel
from mrm.plan.fields import SCORED_KINDS
from mrm.units import Unit, counted, show

if TYPE_CHECKING:
    from mrm.models.anatomy import Anatomy

ONLY_SCORES = "Only the model's scores were given, so there is no model to look into."
OPAQUE = "The model shows nothing of its structure, so it is judged by its predictions alone."
CHALLENGER_ROWS = 10
MOST_SEGMENTS = 40
Exhibit = TypeVar("Exhibit", Table, Chart)


@audit_check(
    "model.structure",
    title="What the model has learnt",
    purpose="A validator should be able to say why each driver is in the model, and why it acts as it does.",
    kinds=SCORED_KINDS,
    order=10,
)
def structure(subject: Subject) -> Iterator[Measure]:
    """Read from the fitted model, not from the audit's data: the coefficients of a linear model, the leading
    splits of a tree, the gain by input of a forest or booster, the shapes of an additive model, the course
    of a network's training, and the trials of an AutoML search. A Bayesian network's intervals are computed
    on up to 5,000 rows of the latest sample. A challenger is shown in brief.

    Standard errors are the classical ones, except for the plug-in LASSO and where rows are weighted or
    borrowers recur: there they are sandwich estimates. The variance inflation factor (VIF) is 1 / (1 − R²) of
    a term regressed on the others. AIC and BIC come from the normal likelihood and count the intercept."""
    for model in subject.models.values():
        yield attempt(_described, subject, model, model=model.name)


def _described(subject: Subject, model: AuditedModel) -> Measure:
    if model.estimator is None:
        raise NotApplicable(ONLY_SCORES)
    from mrm.models.anatomy import anatomy

    parts = anatomy(model.estimator)
    account = _segmented(parts) if parts.segmented else _account(parts, subject, model)
    note, outside = account.note, _outside_share(parts)
    if outside is not None:
        note += f" Its line leaves [0, 1] for {show(outside, 'percent')} of the training rows"
        note += ", whose PDs are held near 0.01% or 99.99%." if outside else "."
    if parts.resampled and not parts.segmented:
        note += (
            f" It was trained at a default rate of {show(parts.resampled.resampled_rate_, 'percent')}, after "
            f"{'SMOTE' if parts.resampled.resample == 'smote' else 'undersampling'}, and its PDs are "
            f"corrected to the true {show(parts.resampled.true_rate_, 'percent')}."
        )
    tables, charts = account.tables, account.charts
    if model is not subject.champion:
        is_drawn = not tables or (hasattr(parts.core, "shapes_") and bool(charts))
        tables = [] if is_drawn else [_of_challenger(_shortened(table), model) for table in tables]
        charts = [_of_challenger(chart, model) for chart in charts[:2]] if is_drawn else []
    details = {"highest_vif": None, **account.details, "outside_share": outside}
    return Measure(note=note, tables=tables, charts=charts, details=details)


def _account(parts: "Anatomy", subject: Subject, model: AuditedModel) -> Account:
    core = parts.core
    if hasattr(core, "predict_interval") and hasattr(core, "log_evidence_"):
        return flexible.bayesian_account(parts, subject.headline.draw(5000).frame[model.features])
    if hasattr(core, "tree_"):
        return trees.tree_account(parts)
    if type(core).__module__.startswith("mrm.models."):
        for attribute, describe in (
            ("amount_", coefficients.two_stage_account),
            ("shapes_", flexible.additive_account),
            ("losses_", flexible.network_account),
            ("trials_", flexible.automl_account),
        ):
            if hasattr(core, attribute):
                return describe(parts)
    if hasattr(core, "coef_"):
        if np.size(core.coef_) == np.shape(core.coef_)[-1]:  # one equation, not one for each class
            return coefficients.linear_account(parts)
    elif hasattr(core, "feature_importances_") and any(
        hasattr(core, name) for name in ("get_booster", "booster_", "estimators_")
    ):
        return trees.ensemble_account(parts)
    raise NotApplicable(OPAQUE)


def _outside_share(parts: "Anatomy") -> float | None:
    from mrm.models.anatomy import anatomy

    if not parts.probability or not parts.segmented:
        return parts.probability.outside_share_ if parts.probability else None
    shares = [_outside_share(anatomy(model)) or 0.0 for model in parts.segmented.models_.values()]
    return float(np.average(shares, weights=list(parts.segmented.rows_.values())))


def _segmented(parts: "Anatomy") -> Account:
    from mrm.models.anatomy import anatomy

    whole = parts.segmented
    assert whole
    note = f"There is one model for each of {counted(len(whole.models_), 'value')} of {whole.column}."
    if whole.pooled_rows_:
        note += f" A pooled model scores the rest, which were {counted(whole.pooled_rows_, 'training row')}."
    columns: dict[str, Unit] = {whole.column: "text", "Training rows": "count"}
    if hasattr(parts.core, "statistics_"):
        columns |= {"Terms": "count", "R²": "number", "Adjusted R²": "number", "AIC": "count", "BIC": "count"}
    rows: list[list[Any]] = []
    for level in sorted(whole.models_, key=lambda level: -whole.rows_[level])[:MOST_SEGMENTS]:
        core = anatomy(whole.models_[level]).core
        rows.append([level, whole.rows_[level]])
        if hasattr(core, "statistics_"):
            rows[-1] += [len(core.selected_), *map(core.statistics_.get, ("r2", "adjusted_r2", "aic", "bic"))]
    caption = "Figures from training favour small segments; the benchmarks test them on other rows."
    return Account(note, [Table(title="Models by segment", columns=columns, rows=rows, caption=caption)])


def _of_challenger(exhibit: Exhibit, model: AuditedModel) -> Exhibit:
    return exhibit.model_copy(update={"title": f"{exhibit.title}, challenger {model.name}"})


def _shortened(table: Table) -> Table:
    if len(table.rows) <= CHALLENGER_ROWS:
        return table
    caption = f"{table.caption} The first {CHALLENGER_ROWS} of {len(table.rows):,} rows."
    return table.model_copy(update={"rows": table.rows[:CHALLENGER_ROWS], "caption": caption})
