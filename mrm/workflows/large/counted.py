"""A table of counts whose rows would not fit in memory: the batch route is given them as it goes."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from mrm.checks.subject import Subject
from mrm.contracts.breach import ContractResult
from mrm.contracts.validation import contract_files
from mrm.data.counts import CountedRows
from mrm.data.large.local import CountedTable
from mrm.data.table import DataTable
from mrm.errors import InputError
from mrm.evidence import ModelRecord
from mrm.plan.reading import Reading
from mrm.units import counted
from mrm.workflows.given_models import planned_inputs
from mrm.workflows.job import Job
from mrm.workflows.large import route
from mrm.workflows.large.engine_choice import MOST_CELLS_IN_MEMORY, MOST_ROWS_IN_MEMORY
from mrm.workflows.tables import held_to, read_all, refuse_breaches, require_few_segments

Lines = dict[str | None, DataTable]


def needs_batches(job: Job) -> bool:
    plan, tables = job.plan, _lines(job).values()
    rows = sum(len(CountedRows(table, plan)) for table in tables)
    fits = (
        rows <= MOST_ROWS_IN_MEMORY and rows * max(it.frame.shape[1] for it in tables) <= MOST_CELLS_IN_MEMORY
    )
    if not fits and plan.engine == "memory":
        cause = f"The counts stand for {counted(rows, 'row')}, too many to write out in memory."
        raise InputError(cause, "Leave 'engine' out, and they are audited in batches.", plan.source)
    return not fits or plan.engine == "batches"


def check(job: Job) -> list[ContractResult]:
    rows, _, results = _as_rows(job)
    return results or route.check(rows)


def train(job: Job) -> list[ModelRecord]:
    return route.train(_as_rows(job)[0])


@contextmanager
def subject(job: Job) -> Iterator[Subject]:
    rows, tables, results = _as_rows(job)
    with route.subject(rows) as found:
        results = results or found.contract_results
        yield replace(
            found,
            plan=job.plan,
            data=[table.record(name) for name, table in tables.items()],
            contract=job.contract() or found.contract,
            contract_results=results,
            lines=[table.frame for table in tables.values()],
            files=contract_files(results),
        )


def _lines(job: Job) -> Lines:
    return read_all(job, job.contract(), planned_inputs(job.plan.model, job.plan), [])


def _as_rows(job: Job) -> tuple[Job, Lines, list[ContractResult]]:
    """A job on the parsed rows; and their lines, which alone are held to the contract, with its results."""
    plan = job.plan
    if job.model is not None or any(spec.uri or spec.file for spec in plan.model_specs().values()):
        remedy = "Add its PD for each line to the table, and write `model: {score: COLUMN}`."
        raise InputError("A given model cannot score counts in batches.", remedy, plan.source)
    tables, results = held_to(job.contract(), _lines(job), plan)
    require_few_segments((table.frame for table in tables.values()), plan)
    if job.refuse_breaches:
        refuse_breaches(results)
    data = {name: CountedTable(CountedRows(table, plan)) for name, table in tables.items()}
    plain = plan.model_copy(update={"contract": None, "read": Reading()})
    return replace(job, plan=plain, data=data), tables, results
