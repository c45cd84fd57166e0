"""Fitting a plan's models, logging them, and confirming that what was logged predicts the same."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from mrm import progress
from mrm.contracts.validation import contract_files
from mrm.data.roles import OUTCOME
from mrm.data.table import frame_sha256
from mrm.data.values import as_floats
from mrm.errors import InputError, NotComputable
from mrm.evidence import DataRecord, ModelRecord
from mrm.models.anatomy import training_files
from mrm.models.audited import AuditedModel, EstimatorPredict
from mrm.models.families import described
from mrm.models.fitting import build, fit, model_inputs
from mrm.plan import Plan
from mrm.plan.models import CHAMPION, ModelSpec
from mrm.records.json_files import plain
from mrm.records.stamps import user_name
from mrm.records.yaml_files import dump_yaml
from mrm.stats import calibration, discrimination
from mrm.stats.design import Design, Floats
from mrm.workflows.job import Job
from mrm.workflows.tables import Tables

ROWS_COMPARED = 2000


def train_model(name: str, spec: ModelSpec, job: Job, tables: Tables) -> AuditedModel:
    plan = job.plan
    if "development" not in tables.samples:
        raise InputError("There is no development sample to train on.", "Add one to 'data'.", plan.source)
    for planned in plan.model_specs().values():
        if planned.train:  # a mistake in the last challenger should not wait for the first to be trained
            build(planned, plan, plan.seed)
    development = tables.samples["development"].dropna(subset=OUTCOME)
    progress.step(f"Training {spec.train} on {len(development):,} rows")
    estimator, params = fit(spec, plan, development)
    features = model_inputs(spec, plan)
    record = ModelRecord(
        name=name,
        origin="trained",
        description=described(str(spec.train)),
        features=features,
        params=plain(params),
        author=user_name(),
    )
    model = AuditedModel(
        record, spec, EstimatorPredict(estimator, features, plan.predicts_default, [1]), estimator
    )
    return _logged(model, job, tables, development) if job.tracking else model


def _logged(model: AuditedModel, job: Job, tables: Tables, development: pd.DataFrame) -> AuditedModel:
    from mrm.tracking.environment import git_state
    from mrm.tracking.loading import load_model
    from mrm.tracking.store import open_store
    from mrm.tracking.training_run import Training, log_training

    assert model.spec and model.predict
    plan, family = job.plan, str(model.spec.train)
    rows = development.head(ROWS_COMPARED)
    breached = any(result.breaches and not result.inferred for result in tables.contract_results)
    git = git_state(plan.path.parent if plan.path else Path())
    about = {"kind": plan.kind, "owner": plan.owner, "tier": plan.tier, "purpose": plan.purpose}
    progress.step(f"Logging {family} to MLflow")
    training = Training(
        experiment=plan.name,
        registered_name=plan.name if model.name == CHAMPION else f"{plan.name}-{model.name}",
        family=family,
        estimator=model.estimator,
        inputs=_signature_rows(development[model.features]),
        outputs=getattr(model.estimator, "predict_proba", model.estimator.predict)(rows[model.features]),
        params={"family": family, "seed": plan.seed, **model.record.params},
        metrics=dict(_metrics(model, plan, tables)),
        datasets=[*tables.records, *_sample_records(model, tables)],
        tags={
            "mrm.contract": "breached" if breached else "met",
            **{f"mrm.{key}": str(value) for key, value in (about | git).items() if value},
            **({"mlflow.source.git.commit": git["git_commit"]} if git else {}),
        },
        files={
            "plan.yaml": dump_yaml(plan.as_written()).encode(),
            **contract_files(tables.contract_results),
            **training_files(model.estimator),
        },
    )
    with open_store() as store:
        loaded = load_model(store, log_training(store, training), trust=False)
    reloaded = EstimatorPredict(
        loaded.estimator, model.features, plan.predicts_default, [1], None, loaded.conform
    )
    if not np.allclose(reloaded(rows), model.predict(rows), rtol=1e-9, atol=1e-12):
        raise RuntimeError(f"The logged {family} model predicts differently from the one that was trained.")
    lineage: dict[str, Any] = {key: value for key, value in loaded.lineage.items() if key != "params"}
    return replace(model, record=model.record.model_copy(update=lineage))


def _signature_rows(inputs: pd.DataFrame) -> pd.DataFrame:
    """MLflow reads every cell in Python. Each column's first value and first gap tell it as much."""
    gaps = inputs.isna().to_numpy()
    return inputs.iloc[np.union1d(gaps.argmin(axis=0), gaps.argmax(axis=0))]


def _sample_records(model: AuditedModel, tables: Tables) -> Iterator[DataRecord]:
    for name, frame in tables.samples.items():
        digest = frame_sha256(frame[[*model.features, OUTCOME]])
        yield DataRecord(name=f"{tables.names[name]} ({name})", sample=name, rows=len(frame), sha256=digest)


def _metrics(model: AuditedModel, plan: Plan, tables: Tables) -> Iterator[tuple[str, float]]:
    for name, frame in tables.samples.items():
        known = frame.dropna(subset=OUTCOME)
        design = Design(np.ones(len(known)), as_floats(known[plan.weight]) if plan.weight in known else None)
        prediction = model.predictions(known, plan, tables.names[name])
        try:
            figures = _figures(as_floats(known[OUTCOME]), prediction, design, plan)
        except NotComputable:
            continue
        yield from ((f"{figure}.{name}", value) for figure, value in figures.items())


def _figures(outcome: Floats, prediction: Floats, design: Design, plan: Plan) -> dict[str, float]:
    if plan.predicts_default:
        return {
            "auc": discrimination.auc(outcome, prediction, design).value,
            "brier": calibration.brier(outcome, prediction, design).value,
            "log_loss": calibration.log_loss(outcome, prediction, design).value,
        }
    if len(outcome) < 2 or not outcome.var():
        raise NotComputable("The outcome does not vary.")
    error = prediction - outcome
    squared = design.mean(error**2)
    return {
        "mae": design.mean(np.abs(error)),
        "rmse": squared**0.5,
        "r2": 1 - squared / design.mean((outcome - design.mean(outcome)) ** 2),
    }
