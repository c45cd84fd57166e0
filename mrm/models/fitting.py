"""From a plan's model to a fitted estimator that takes raw columns."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd
from sklearn.pipeline import Pipeline

from mrm.data.roles import OUTCOME, code_column, stored_column
from mrm.data.values import as_floats
from mrm.errors import InputError, suggest
from mrm.models.base import Rows
from mrm.models.deep import require_torch
from mrm.models.families import FAMILIES, Family
from mrm.models.linear import LinearProbability
from mrm.models.per_segment import PerSegment
from mrm.models.preprocessing import Encoder
from mrm.models.resampling import Resampled
from mrm.models.scorecard import FROM_THE_PLAN
from mrm.plan import Plan
from mrm.plan.models import SCORECARD, ModelSpec
from mrm.units import counted

ENCODING_OPTIONS = ("winsorise", "most_levels")
RESAMPLING_OPTIONS = ("resample", "resample_ratio")
LEAST_ROWS = 10


def build(
    spec: ModelSpec, plan: Plan, seed: int, cleaning: Mapping[str, Any] | None = None
) -> tuple[Any, dict[str, Any]]:
    """The unfitted estimator, and every setting that it was given."""
    family = _family(spec, plan)
    learner = family.learner(plan.kind)
    assert learner
    model = learner.build()
    own = [name for name in model.get_params() if name not in ("architecture", *FROM_THE_PLAN)]
    shared = (
        [] if spec.train == SCORECARD else [*ENCODING_OPTIONS, *RESAMPLING_OPTIONS * plan.predicts_default]
    )
    known = [*own, *shared]
    for name in spec.params:
        if name not in known:
            cause = f"'{spec.train}' has no option '{name}' for a model of kind '{plan.kind}'."
            raise InputError(cause, suggest(name, known, most=20), plan.source)

    def given(names: Any) -> dict[str, Any]:
        return {name: spec.params[name] for name in names if name in spec.params}

    seeded = {"random_state": seed} if "random_state" in own else {}
    model.set_params(**{**seeded, **(family.for_exposure if plan.kind == "ead" else {}), **given(own)})
    settings = {
        name: value for name, value in model.get_params().items() if value is not None and value == value
    }
    if spec.points_scaling:  # a scorecard bins the raw columns itself
        signs, scaling = {str(name): way for name, way in plan.signs.items()}, asdict(spec.points_scaling)
        return model.set_params(signs=signs, scaling=scaling, cleaning=cleaning), settings | scaling
    if family.as_probability and plan.predicts_default:
        model = LinearProbability(model)
    if resampling := given(RESAMPLING_OPTIONS):
        if "resample" not in resampling:
            remedy = "Add `resample: smote` or `resample: undersample`."
            raise InputError("'resample_ratio' needs 'resample'.", remedy, plan.source)
        model = Resampled(model, random_state=seed, **resampling)
        settings |= {name: getattr(model, name) for name in RESAMPLING_OPTIONS}
    # The pooled model behind per-segment ones knows the segment as a fixed effect.
    effects = list(dict.fromkeys(map(str, [*spec.fixed_effects, *filter(None, [spec.per_segment])])))
    encoder = Encoder(
        **{**family.encoding, **given(ENCODING_OPTIONS)},
        fixed_effects=tuple(effects),
        sparse_output=family.takes_sparse and not resampling,
        cleaning=cleaning,
    )
    settings |= {name: getattr(encoder, name) for name in ENCODING_OPTIONS}
    pipeline = Pipeline([("encode", encoder), ("model", model)])
    if spec.fixed_effects:
        settings["fixed_effects"] = ", ".join(spec.fixed_effects)
    if spec.per_segment:
        return PerSegment(pipeline, str(spec.per_segment)), settings | {"per_segment": str(spec.per_segment)}
    return pipeline, settings


def _family(spec: ModelSpec, plan: Plan) -> Family:
    if spec.train not in FAMILIES:
        raise InputError(f"There is no model '{spec.train}'.", suggest(spec.train, FAMILIES, 20), plan.source)
    family = FAMILIES[spec.train]
    if not family.learner(plan.kind):
        suited = ", ".join(name for name, other in FAMILIES.items() if other.learner(plan.kind))
        cause = f"'{spec.train}' is no model of kind '{plan.kind}'."
        raise InputError(cause, f"Choose from: {suited}.", plan.source)
    if plan.target in spec.columns(plan.features):
        cause = f"The target '{plan.target}' cannot be an input."
        raise InputError(cause, "Remove it from 'fixed_effects' and 'per_segment'.", plan.source)
    if family.needs_torch:
        require_torch(spec.train)
    if spec.train == SCORECARD and (spec.fixed_effects or spec.per_segment):
        cause = "A scorecard is one table of points, so it takes neither 'fixed_effects' nor 'per_segment'."
        raise InputError(
            cause, "List the column under 'features', or write a plan for each segment.", plan.source
        )
    return family


def fit(
    spec: ModelSpec,
    plan: Plan,
    development: pd.DataFrame,
    seed: int | None = None,
    cleaning: Mapping[str, Any] | None = None,
) -> tuple[Any, dict[str, Any]]:
    """The fitted estimator and its settings. `development` holds the rows with a known outcome."""
    estimator, settings = build(spec, plan, plan.seed if seed is None else seed, cleaning)
    inputs = spec.columns(plan.features)
    if spec.train == SCORECARD:
        views = [view(name) for name in inputs for view in (stored_column, code_column)]
        inputs += [name for name in views if name in development]
    rows = _rows(development, inputs, plan)
    try:
        return rows.fit(estimator), settings
    except (ValueError, TypeError) as error:
        if isinstance(error, TypeError) and not spec.params:
            raise
        problem = " ".join(str(error).split("Stack trace")[0].split())[:300].rstrip(".")
        remedy = "Correct its 'params'." if spec.params else "Check its inputs, or choose another model."
        raise InputError(f"'{spec.train}' cannot be fitted: {problem}.", remedy, plan.source) from error


def _rows(development: pd.DataFrame, inputs: list[str], plan: Plan) -> Rows:
    weight = as_floats(development[plan.weight]) if plan.weight else np.ones(len(development))
    if unusable := int(np.sum(~np.isfinite(weight) | (weight < 0))):
        cause = f"The weight '{plan.weight}' is empty or negative in {counted(unusable, 'development row')}."
        raise InputError(cause, "Give every row a weight of zero or more.", plan.source)
    frame = development if weight.all() else development[weight > 0]
    outcome, weight = as_floats(frame[OUTCOME]), weight[weight > 0]
    remedy = "Check 'target', 'event' and 'out_of_time_from'."
    if plan.predicts_default and len(np.unique(outcome)) < 2:
        cause = "The development sample needs both defaults and non-defaults to train on."
        raise InputError(cause, remedy, plan.source)
    if len(frame) < LEAST_ROWS:
        cause = (
            f"The development sample has {counted(len(frame), 'row')} with an outcome, too few to train on."
        )
        raise InputError(cause, "Check 'target' and 'out_of_time_from'.", plan.source)
    return Rows(frame[inputs], outcome, weight / weight.mean(), _borrowers(frame, plan))


def _borrowers(frame: pd.DataFrame, plan: Plan) -> np.ndarray | None:
    """None unless some borrower has several rows."""
    if plan.borrower_column not in frame:
        return None
    codes = pd.factorize(frame[plan.borrower_column])[0]
    codes = np.where(codes < 0, len(codes) + np.arange(len(codes)), codes)
    return codes if len(np.unique(codes)) < len(codes) else None
