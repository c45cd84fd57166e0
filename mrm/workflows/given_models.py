"""Models that arrive fitted: logged in MLflow, held in memory, or present only as scores."""

from dataclasses import replace
from typing import Any

from mrm import progress
from mrm.errors import InputError
from mrm.evidence import ModelRecord
from mrm.models.audited import AuditedModel, EstimatorPredict
from mrm.models.families import described
from mrm.models.graded import graded_model
from mrm.plan import Plan
from mrm.plan.models import CHAMPION, ModelSpec
from mrm.workflows.job import Job


def given_models(job: Job) -> dict[str, AuditedModel]:
    """They are loaded before the data is read, since they may be what names the input columns."""
    plan, models = job.plan, {}
    if job.model is not None:
        models[CHAMPION] = _in_memory(job.model, plan.model, plan)
    elif plan.model is None and plan.kind == "rating" and plan.grade:
        models[CHAMPION] = graded_model(plan)
    elif plan.model is None:
        remedy = "Add, for instance, `model: {train: logistic}` or `model: {score: pd}`."
        raise InputError("The key 'model' is missing.", remedy, plan.source)
    for name, spec in plan.model_specs().items():
        if spec.uri and name not in models:
            models[name] = _logged(name, spec, job)
        elif spec.score and name not in models:
            models[name] = _scores(name, spec, plan)
    return models


def planned_inputs(spec: ModelSpec | None, plan: Plan) -> list[str]:
    return [str(name) for name in (spec and spec.features) or plan.features]


def _scores(name: str, spec: ModelSpec, plan: Plan) -> AuditedModel:
    order = f", in which higher is {spec.higher_is}" if spec.higher_is else ""
    record = ModelRecord(
        name=name,
        origin="scores",
        description=f"Scores in column {spec.score}{order}",
        features=planned_inputs(spec, plan),
        is_ranking=spec.higher_is is not None,
    )
    return AuditedModel(record, spec)


def _in_memory(estimator: Any, spec: ModelSpec | None, plan: Plan) -> AuditedModel:
    if not any(map(callable, (estimator, getattr(estimator, "predict", None)))):
        raise InputError(
            "This is not a model.", "Pass a fitted estimator, or a function of a frame.", "model"
        )
    description = f"{_class_name(estimator)}, passed in from Python"
    return _wrapped(CHAMPION, estimator, spec, plan, [], {"origin": "in_memory", "description": description})


def _logged(name: str, spec: ModelSpec, job: Job) -> AuditedModel:
    from mrm.tracking.loading import load_given

    progress.step(f"Loading the model {name}")
    loaded = load_given(str(spec.uri), job.plan.locate, job.trust_model)
    family = loaded.metadata.get("mrm_family")
    description = described(family) if family else f"{_class_name(loaded.estimator)} ({loaded.flavour})"
    record = {**loaded.lineage, "origin": "logged", "description": description}
    if spec.event_class is None and "event_class" in loaded.metadata:
        spec = spec.model_copy(update={"event_class": loaded.metadata["event_class"]})
    model = _wrapped(name, loaded.estimator, spec, job.plan, loaded.inputs, record, loaded.conform)
    return replace(model, fitted_elsewhere=not family)


def _wrapped(
    name: str,
    estimator: Any,
    spec: ModelSpec | None,
    plan: Plan,
    signature: list[str],
    record: dict[str, Any],
    conform: Any = None,
) -> AuditedModel:
    features = signature or [str(n) for n in getattr(estimator, "feature_names_in_", [])]
    planned = planned_inputs(spec, plan)
    # LightGBM writes the spaces in a name as underscores.
    spaced = {name.replace(" ", "_"): name for name in planned}
    features = [name if name in planned else spaced.get(name, name) for name in features]
    if planned and not set(features) & set(planned):  # fitted on an array, so its names are made up
        features = planned
    if not features:
        remedy = "List them under 'features', in the order that the model expects."
        raise InputError("The model does not say which columns it takes.", remedy, plan.source)
    events = [spec.event_class] if spec and spec.event_class is not None else plan.event or [1]
    higher_is = spec.higher_is if spec else None
    predict = EstimatorPredict(estimator, features, plan.predicts_default, events, higher_is, conform)
    described = ModelRecord(name=name, features=features, is_ranking=higher_is is not None, **record)
    return AuditedModel(described, spec, predict, estimator, fitted_elsewhere=True)


def _class_name(estimator: Any) -> str:
    last = estimator.steps[-1][1] if hasattr(estimator, "steps") else estimator
    last = last.booster if type(last).__name__ == "BinaryBooster" else last
    return str(getattr(last, "__name__", type(last).__name__))
