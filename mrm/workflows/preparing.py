"""From a job to the subject of an audit: data read and checked, models ready, predictions made."""

from collections.abc import Iterable

import pandas as pd

from mrm import progress
from mrm.checks.subject import Subject
from mrm.contracts.validation import contract_files
from mrm.data.frame_sample import FrameSample
from mrm.data.roles import prediction_column
from mrm.data.sample import Sample
from mrm.plan import Plan
from mrm.plan.models import CHAMPION
from mrm.scoring.altered import with_needed_cells
from mrm.scoring.audited import AuditedModel
from mrm.workflows.given_models import given_models, planned_inputs, settled
from mrm.workflows.job import Job
from mrm.workflows.tables import Tables, load_tables, refuse_breaches


def prepare(job: Job) -> Subject:
    models, tables = models_and_tables(job)
    progress.step("Scoring")
    samples: dict[str, Sample] = {
        name: FrameSample(
            name,
            for_checks(
                with_predictions(frame, models.values(), job.plan, tables.names[name]), models.values()
            ),
            job.plan,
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
        tables.event_lookalikes,
        contract_files(results),
        unread=tables.unread,
        lines=tables.lines,
    )


def with_predictions(
    frame: pd.DataFrame, models: Iterable[AuditedModel], plan: Plan, table: str, is_batch: bool = False
) -> pd.DataFrame:
    return frame.assign(
        **{prediction_column(model.name): model.predictions(frame, plan, table, is_batch) for model in models}
    )


def for_checks(frame: pd.DataFrame, models: Iterable[AuditedModel]) -> pd.DataFrame:
    return with_needed_cells(frame, [model.predict for model in models if model.predict])


def models_and_tables(job: Job) -> tuple[dict[str, AuditedModel], Tables]:
    models = given_models(job)
    tables = load_tables(job, inputs_of(job, models), models.values())
    if job.refuse_breaches:
        refuse_breaches(tables.contract_results)
    return ready_models(job, models, tables), tables


def inputs_of(job: Job, given: dict[str, AuditedModel]) -> list[str]:
    """The columns that the given models, and those still to be trained, take."""
    inputs = [name for model in given.values() for name in model.features]
    to_train = [spec for spec in job.plan.model_specs().values() if spec.train]
    return list(
        dict.fromkeys([*inputs, *(name for spec in to_train for name in planned_inputs(spec, job.plan))])
    )


def ready_models(job: Job, given: dict[str, AuditedModel], tables: Tables) -> dict[str, AuditedModel]:
    """All of the plan's models, the champion first: given ones with their doors settled, others trained."""
    first = next(iter(tables.names.values()))
    models = {
        name: settled(it, job.plan, tables.samples, first, tables.text_samples) for name, it in given.items()
    }
    for name, spec in job.plan.model_specs().items():
        if spec.train:
            from mrm.workflows.trained_models import train_model  # scikit-learn is slow to import

            models[name] = train_model(name, spec, job, tables)
    return {name: models[name] for name in dict.fromkeys([CHAMPION, *job.plan.model_specs()])}
