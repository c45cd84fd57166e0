"""From a job to the subject of an audit: data read and checked, models ready, predictions made."""

from mrm import progress
from mrm.checks.subject import Subject
from mrm.contracts.validation import contract_files
from mrm.data.frame_sample import FrameSample
from mrm.data.roles import prediction_column
from mrm.data.sample import Sample
from mrm.models.audited import AuditedModel
from mrm.plan.models import CHAMPION
from mrm.workflows.given_models import given_models, planned_inputs
from mrm.workflows.job import Job
from mrm.workflows.tables import Tables, load_tables, refuse_breaches


def prepare(job: Job) -> Subject:
    models, tables = models_and_tables(job)
    progress.step("Scoring")
    samples: dict[str, Sample] = {}
    for name, frame in tables.samples.items():
        predictions = {
            prediction_column(model.name): model.predictions(frame, job.plan, tables.names[name])
            for model in models.values()
        }
        samples[name] = FrameSample(name, frame.assign(**predictions), job.plan)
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


def models_and_tables(job: Job) -> tuple[dict[str, AuditedModel], Tables]:
    models = given_models(job)
    to_train = {name: spec for name, spec in job.plan.model_specs().items() if spec.train}
    inputs = [name for model in models.values() for name in model.features]
    inputs += [name for spec in to_train.values() for name in planned_inputs(spec, job.plan)]
    tables = load_tables(job, list(dict.fromkeys(inputs)))
    if job.refuse_breaches:
        refuse_breaches(tables.contract_results)
    for name, spec in to_train.items():
        from mrm.workflows.training import train_model  # scikit-learn is slow to import

        models[name] = train_model(name, spec, job, tables)
    return {name: models[name] for name in dict.fromkeys([CHAMPION, *job.plan.model_specs()])}, tables
