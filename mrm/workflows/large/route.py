"""`check`, `train` and `audit` for data that is read in batches, on this machine or on Spark."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

import pandas as pd

from mrm import progress
from mrm.checks.subject import Subject
from mrm.contracts.batched import batched_result
from mrm.contracts.breach import ContractResult
from mrm.contracts.validation import contract_files, with_declared_types
from mrm.data.frame_sample import FrameSample
from mrm.data.large.merging import Reservoir
from mrm.data.large.passes import Pass, total
from mrm.data.large.summary import Counter, reference_bins
from mrm.data.large.summary_sample import SummarySample
from mrm.data.roles import prediction_column
from mrm.data.sample import Sample
from mrm.evidence import ModelRecord
from mrm.scoring.audited import AuditedModel
from mrm.units import show
from mrm.workflows.given_models import given_models, planned_inputs
from mrm.workflows.job import Job
from mrm.workflows.large.counting import Counting, Counts
from mrm.workflows.large.engine_choice import opened
from mrm.workflows.large.loading import Loaded, contract_results, load, survey_tables
from mrm.workflows.preparing import for_checks, inputs_of, ready_models, with_predictions
from mrm.workflows.tables import refuse_breaches

Models = dict[str, AuditedModel]


def check(job: Job) -> list[ContractResult]:
    inputs = planned_inputs(job.plan.model, job.plan)
    with opened(job) as tables:
        sources = survey_tables(job, tables, inputs)
        return contract_results(sources) or _count(load(job, sources, [], inputs), {}, {})[1]


def train(job: Job) -> list[ModelRecord]:
    with _ready(job) as (models, _):
        return [model.record for model in models.values()]


@contextmanager
def subject(job: Job) -> Iterator[Subject]:
    with _ready(job) as (models, loaded):
        samples, results = _samples(job, models, loaded)
    tables = loaded.tables
    yield Subject(
        job.plan,
        tables.records,
        samples,
        models,
        tables.contract,
        results,
        tables.event_lookalikes,
        contract_files(results),
        unread=tables.unread,
    )


@contextmanager
def _ready(job: Job) -> Iterator[tuple[Models, Loaded]]:
    models = given_models(job)
    inputs = inputs_of(job, models)
    with opened(job) as tables:
        sources = survey_tables(job, tables, inputs, list(models.values()))
        results = contract_results(sources)
        if job.refuse_breaches:
            refuse_breaches(results)
        loaded = load(job, sources, results, inputs)
        yield _with_trained(job, models, loaded), loaded


def _with_trained(job: Job, given: Models, loaded: Loaded) -> Models:
    """Models are fitted on the draw of development rows, and say so."""
    tables = loaded.tables
    samples, names = {n: _typed(frame, loaded) for n, frame in tables.samples.items()}, dict(tables.names)
    if job.plan.trains and "development" in samples:
        samples["development"] = (
            Reservoir(samples["development"], job.plan.training_rows, job.plan.seed).cut().frame.sort_index()
        )
    drawn = {name: len(frame) for name, frame in samples.items() if len(frame) < loaded.rows[name]}
    names |= {name: f"a seeded draw from {names[name]}" for name in drawn}
    models = ready_models(job, given, replace(tables, samples=samples, names=names, is_whole=not drawn))
    for name, model in models.items():
        if name not in given and "development" in drawn:
            all_rows = show(loaded.rows["development"], "count")
            basis = f"on a seeded draw of {show(drawn['development'], 'count')} of {all_rows} rows"
            record = model.record.model_copy(update={"description": f"{model.record.description} {basis}"})
            models[name] = replace(model, record=record)
    return models


def _typed(frame: pd.DataFrame, loaded: Loaded) -> pd.DataFrame:
    return with_declared_types(loaded.tables.contract, frame) if loaded.inferred else frame


def _samples(job: Job, models: Models, loaded: Loaded) -> tuple[dict[str, Sample], list[ContractResult]]:
    """A sample no larger than its draw is held whole, and its figures are exact."""
    plan, share = job.plan, loaded.share_of_borrowers

    def scored(name: str, frame: pd.DataFrame, is_batch: bool = False) -> pd.DataFrame:
        frame = with_predictions(
            _typed(frame, loaded), models.values(), plan, loaded.tables.names[name], is_batch
        )
        return for_checks(frame, models.values())

    progress.step("Scoring the drawn rows")
    drawn = {name: scored(name, frame) for name, frame in loaded.tables.samples.items()}
    samples: dict[str, Sample] = {
        name: FrameSample(name, frame, plan, share) for name, frame in drawn.items()
    }
    reference = next(iter(drawn))
    basis = (
        f"Every row is counted, in bins set on a seeded draw of {show(len(drawn[reference]), 'count')} rows."
    )
    columns = [*map(prediction_column, models), *inputs_of(job, models), *plan.segments]
    columns += [plan.grade] if plan.grade else []
    bins = reference_bins(
        samples[reference],
        [c for c in dict.fromkeys(columns) if c in drawn[reference]],
        None if loaded.is_whole(reference) else basis,
    )
    borrowers = {
        n: loaded.sources[n].borrowers(n) if plan.borrower_column in drawn[n] else None for n in drawn
    }
    counters = {
        name: Counter.fit(plan, frame, list(models), bins, borrowers[name] not in (None, loaded.rows[name]))
        for name, frame in drawn.items()
        if not loaded.is_whole(name)
    }
    counts, results = _count(loaded, models, counters)
    for name, counter in counters.items():
        histories = FrameSample(name, scored(name, loaded.histories[name], is_batch=True), plan, share)
        samples[name] = SummarySample(
            counts.summaries[name], counter, samples[name], histories, borrowers[name], name == reference
        )
    return samples, results


def _count(
    loaded: Loaded, models: Models, counters: dict[str, Counter]
) -> tuple[Counts, list[ContractResult]]:
    tables = loaded.tables
    inferred = tables.contract if loaded.inferred else None
    names = list(tables.samples)
    warned: Sequence[str] = (names[1:] or names) if inferred else []
    counts: Counts = total(
        source.table.run(
            Pass(
                f"{'Scoring and counting' if models else 'Checking'} the rows of {source.table.name}",
                Counting(source.batches, list(models.values()), counters, inferred, list(warned)),
            )
        )
        for source in dict.fromkeys(loaded.sources[name] for name in [*counters, *warned])
    )
    results = [
        batched_result(tables.contract, counts.found[n], tables.names[n], n, inferred=True) for n in warned
    ]
    return counts, results or tables.contract_results
