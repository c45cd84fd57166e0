"""Which code reads the data, trains the models and prepares the audit for a given job."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass

from mrm.checks.subject import Subject
from mrm.contracts.breach import ContractResult
from mrm.evidence import ModelRecord
from mrm.workflows.given_models import planned_inputs
from mrm.workflows.job import Job
from mrm.workflows.large.engine_choice import engine_for
from mrm.workflows.preparing import models_and_tables, prepare
from mrm.workflows.tables import load_tables


@dataclass(frozen=True)
class Route:
    """`subject` is a context manager, so that a route can hold a session open while the checks run."""

    check: Callable[[Job], list[ContractResult]]
    train: Callable[[Job], list[ModelRecord]]
    subject: Callable[[Job], AbstractContextManager[Subject]]


def _check(job: Job) -> list[ContractResult]:
    return load_tables(job, planned_inputs(job.plan.model, job.plan)).contract_results


def _train(job: Job) -> list[ModelRecord]:
    return [model.record for model in models_and_tables(job)[0].values()]


@contextmanager
def _subject(job: Job) -> Iterator[Subject]:
    yield prepare(job)


def route_for(job: Job) -> Route:
    if job.plan.counts:
        from mrm.workflows.large import counted

        if counted.needs_batches(job):
            return Route(counted.check, counted.train, counted.subject)
    elif engine_for(job) != "memory":
        from mrm.workflows.large import route as large

        return Route(large.check, large.train, large.subject)
    if job.plan.kind == "lifetime":
        from mrm.workflows.lifetime import route as lifetime

        return Route(lifetime.check, lifetime.train, lifetime.subject)
    return Route(_check, _train, _subject)
