"""Fitting a plan's models, logging them, and confirming that what was logged predicts the same."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from mrm import progress
from mrm.contracts.validation import contract_files
from mrm.data.cleaning import cleaning_rules
from mrm.data.roles import OUTCOME
from mrm.data.table import frame_sha256
from mrm.data.values import as_floats
from mrm.errors import InputError, NotComputable
from mrm.evidence import DataRecord, ModelRecord
from mrm.io.json_files import plain
from mrm.io.stamps import user_name
from mrm.io.yaml_files import dump_yaml
from mrm.models.anatomy import training_files
from mrm.models.families import described
from mrm.models.fitting import build, fit
from mrm.plan import Plan
from mrm.plan.models import CHAMPION, ModelSpec
from mrm.scoring.audited import AuditedModel
from mrm.scoring.door import door_to_trained
from mrm.scoring.served import served_rows
from mrm.stats import calibration, discrimination
from mrm.stats.design import Design, Floats
from mrm.tracking.environment import git_state, library_versions
from mrm.workflows.job import Job
from mrm.workflows.tables import Tables

_LIBRARIES = ("mrm", "python", "scikit-learn", "numpy", "pandas")


def train_model(name: str, spec: ModelSpec, job: Job, tables: Tables) -> AuditedModel:
    plan = job.plan
    if "development" not in tables.samples:
        raise InputError("There is no development sample to train on.", "Add one to 'data'.", plan.source)
    for planned in plan.model_specs().values():
        if planned.train:  # a mistake in the last challenger should not wait for the first to be trained
            build(planned, plan, plan.seed)
    development = tables.samples["development"].dropna(subset=OUTCOME)
    progress.step(f"Training {spec.train} on {len(development):,} rows")
    features = spec.columns(plan.features)
    forms = {name: tables.forms[name] for name in features if name in tables.forms}
    from_text = [tables.samples[name] for name in tables.text_samples]
    estimator, params = fit(
        spec, plan, development, cleaning=cleaning_rules(forms, plan, job.contract(), from_text)
    )
    door = door_to_trained(estimator, features)
    versions = {name: version for name, version in library_versions().items() if name in _LIBRARIES}
    record = ModelRecord(
        name=name,
        origin="trained",
        description=described(str(spec.train)),
        features=features,
        params=plain(params),
        author=user_name(),
        saved_with=versions if job.tracking else {},
        scored_with=versions,
        **door.described(development),
    )
    model = AuditedModel(record, spec, door, estimator)
    return _logged(model, job, tables) if job.tracking else model


def _logged(model: AuditedModel, job: Job, tables: Tables) -> AuditedModel:
    from mrm.tracking.store import open_store
    from mrm.tracking.training_run import Training, log_training

    assert model.spec and model.predict
    plan, family = job.plan, str(model.spec.train)
    served = served_rows(model.predict, tables.samples, tables.text_samples, tables.is_whole)
    breached = any(result.breaches and not result.inferred for result in tables.contract_results)
    git = git_state(plan.path.parent if plan.path else Path())
    about = {"kind": plan.kind, "owner": plan.owner, "tier": plan.tier, "purpose": plan.purpose}
    progress.step(f"Logging {family} to MLflow")
    training = Training(
        experiment=plan.name,
        registered_name=plan.name if model.name == CHAMPION else f"{plan.name}-{model.name}",
        family=family,
        estimator=model.estimator,
        trials=served.trials,
        any_type=served.any_type,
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
        return replace(model, record=model.record.model_copy(update=log_training(store, training)))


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
