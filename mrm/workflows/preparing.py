"""From a job to the subject of an audit: data read and checked, models ready, predictions made."""

from collections.abc import Iterable

import pandas as pd

from mrm import progress
from mrm.checks.subject import Subject
from mrm.contracts.validation import contract_files
from mrm.data.frame_sample import FrameSample
from mrm.data.roles import prediction_column
from mrm.data.sample import Sample
from mrm.models.audited import AuditedModel
from mrm.plan import Plan
from mrm.plan.models import CHAMPION
from mrm.workflows.given_models import given_models, planned_inputs
from mrm.workflows.job import Job
from mrm.workflows.tables import Tables, load_tables, refuse_breaches


def prepare(job: Job) -> Subject:
    models, tables = models_and_tables(job)
    progress.step("Scoring")
    samples: dict[str, Sample] = {
        name: FrameSample(
            name, with_predictions(frame, models.values(), job.plan, tables.names[name]), job.plan
        )
        for name, frame in tables.samples.items()
    }
    results = tables.contract_results
    return Subject(
        job.plan,
        tables.records,
        samples,
        models,
        tables.contract,
        results,
        tables.facts,
        contract_files(results),
    )


def with_predictions(
    frame: pd.DataFrame, models: Iterable[AuditedModel], plan: Plan, table: str, is_batch: bool = False
) -> pd.DataFrame:
    return frame.assign(
        **{prediction_column(model.name): model.predictions(frame, plan, table, is_batch) for model in models}
    )


def models_and_tables(job: Job) -> tuple[dict[str, AuditedModel], Tables]:
    models = given_models(job)
    tables = load_tables(job, inputs_of(job, models), models.values())
    if job.refuse_breaches:
        refuse_breaches(tables.contract_results)
    return with_trained(job, models, tables), tables


def inputs_of(job: Job, given: dict[str, AuditedModel]) -> list[str]:
    """The columns that the given models, and those still to be trained, take."""
    inputs = [name for model in given.values() for name in model.features]
    to_train = [spec for spec in job.plan.model_specs().values() if spec.train]
    return list(
        dict.fromkeys([*inputs, *(name for spec in to_train for name in planned_inputs(spec, job.plan))])
    )


def with_trained(job: Job, given: dict[str, AuditedModel], tables: Tables) -> dict[str, AuditedModel]:
    """All of the plan's models, the champion first."""
    models = dict(given)
    for name, spec in job.plan.model_specs().items():
        if spec.train:
            from mrm.workflows.training import train_model  # scikit-learn is slow to import

            models[name] = train_model(name, spec, job, tables)
    return {name: models[name] for name in dict.fromkeys([CHAMPION, *job.plan.model_specs()])}
