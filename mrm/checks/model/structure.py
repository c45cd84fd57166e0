"""What each model has learnt, read from the model itself."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from mrm.checks.measure import Measure, attempt
from mrm.checks.model import coefficients, flexible, trees
from mrm.checks.model.account import Account, terms_of
from mrm.checks.model.equations import equation_account
from mrm.checks.registry import audit_check
from mrm.checks.subject import Subject
from mrm.errors import NotApplicable
from mrm.evidence import Chart, Table
from mrm.plan.fields import SCORED_KINDS
from mrm.scoring.adapters.base import Ensemble, Equation
from mrm.scoring.adapters.registry import adapter_for
from mrm.scoring.audited import AuditedModel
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

    A model from another library is shown with the standard errors that it holds, if any. Those of mrm's own
    models are the classical ones, except for the plug-in LASSO and where rows are weighted or borrowers
    recur: there they are sandwich estimates. The variance inflation factor (VIF) is 1 / (1 − R²) of a term
    regressed on the others. AIC and BIC come from the normal likelihood and count the intercept."""
    for model in subject.models.values():
        yield attempt(_described, subject, model, model=model.name)


def _described(subject: Subject, model: AuditedModel) -> Measure:
    if model.predict is None:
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
    assert model.predict
    core, held = parts.core, model.loaded and model.loaded.facts.structure
    if hasattr(core, "predict_interval") and hasattr(core, "log_evidence_"):
        return flexible.bayesian_account(parts, model.predict, subject.headline.draw(5000).frame)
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
    is_booster = hasattr(core, "get_booster") or hasattr(core, "booster_")
    if is_booster or (hasattr(core, "estimators_") and hasattr(core, "feature_importances_")):
        own = adapter_for(core).facts().structure
        if isinstance(own, Ensemble) and parts.preparation:
            columns = [term.column for term in terms_of(parts, len(own.gains))]
            return trees.ensemble_account(own, columns)
    has_one_equation = (
        not is_booster and hasattr(core, "coef_") and np.size(core.coef_) == np.shape(core.coef_)[-1]
    )
    if has_one_equation and (parts.preparation or hasattr(core, "feature_names_in_") or not held):
        return coefficients.linear_account(parts)
    if isinstance(held, Equation):
        return equation_account(held, model.features)
    if held:
        columns = [gain.label if gain.input is None else model.features[gain.input] for gain in held.gains]
        return trees.ensemble_account(held, columns)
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
