"""Running a sealed plan again, for `mrm verify --rerun`."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from mrm.checks.runner import select
from mrm.data.large.parquet import joint_digest
from mrm.data.reading import data_files
from mrm.data.scale_file import with_scale_from
from mrm.errors import InputError
from mrm.evidence import DataRecord, Evidence, ModelRecord
from mrm.governance.folder import PLAN
from mrm.governance.rerun import differences, remarks_on
from mrm.io.line_ends import checkout_digests
from mrm.plan import load_plan
from mrm.workflows.audit import available_checks, measure
from mrm.workflows.job import Job, new_job
from mrm.workflows.locating import FilePath, has_model
from mrm.workflows.sources.finding import find_project, given_data
from mrm.workflows.sources.naming import further_files, is_uri


def job_to_repeat(
    folder: Path, sealed: Evidence, plan: FilePath | None, data: Any, model: Any, trust_model: bool
) -> Job:
    if model is None and sealed.champion and sealed.champion.origin == "in_memory":
        raise InputError("The model was passed in from Python.", "Pass it to mrm.verify as well.", folder)
    home = find_project(folder, sealed, plan).home
    paths = given_data(folder, home) if data is None else {}
    job = new_job(
        _pinned(sealed), paths.get("", paths) or data, model, tracking=False, trust_model=trust_model
    )
    job.plan.move_to(home / PLAN)
    if (scale := job.plan.master_scale_file) and job.plan.locate(scale).exists():  # or the sealed one serves
        job = replace(job, plan=with_scale_from(scale, job.plan))
    for source in job.sources().values() if data is None else ():
        try:
            data_files(source)
        except InputError as error:
            remedy = "Say where the plan is now with --plan, or the data with --data."
            raise InputError(error.cause, remedy, error.source) from None
    return job


def repeated(sealed: Evidence, job: Job, own: Any) -> tuple[list[str], list[str]]:
    """What differs in the repeat, and remarks on it. `own` holds the bank's own checks."""
    ran = {info.id for info in sealed.checks}
    checks = [check for check in select(available_checks(own), job.plan.kind, None) if check.info.id in ran]
    again = measure(job, checks, sealed.only)[0]
    return differences(sealed, again, partial(_is_same, job)), list(remarks_on(sealed, again))


def _is_same(job: Job, record: DataRecord | ModelRecord) -> bool:
    plan = job.plan
    if isinstance(record, ModelRecord):
        spec = plan.model_specs().get(record.name)
        named = spec and (spec.file or spec.uri)
        if not named:
            return False
        return has_model(named if is_uri(named) else str(plan.locate(named)), record.sha256)
    further = [plan.locate(path) for role, path in further_files(plan) if role == "data"]
    tables = [it for it in (*job.sources().values(), *further) if isinstance(it, Path)]
    files = [it for table in further for it in data_files(table) if it.name == record.name]
    # Data that was renamed keeps its digest, so every table is tried.
    return any(record.sha256 in _digests_in_any_checkout(table) for table in dict.fromkeys([*tables, *files]))


def _digests_in_any_checkout(table: Path) -> set[str]:
    """A table's digest follows the order of its files, in which Windows ignores case."""
    digests = {file: checkout_digests(file) for file in data_files(table)}
    orders = [sorted(digests, key=lambda file: [*map(fold, file.parts)]) for fold in (str, str.lower)]
    return {joint_digest([digests[file][form] for file in order]) for order in orders for form in range(3)}


def _pinned(sealed: Evidence) -> dict[str, Any]:
    """The plan with the versions that were audited, since an alias may have moved on."""
    plan = load_plan(sealed.plan)
    versions = {m.name: m.uri for m in sealed.models if m.origin == "logged" and m.version}
    specs = [
        spec.model_dump(exclude_unset=True, by_alias=True)
        | ({"uri": versions[name], "name": name} if name in versions else {})
        for name, spec in plan.model_specs().items()
    ]
    if not versions:
        return sealed.plan
    return sealed.plan | (
        {"model": specs[0], "challengers": specs[1:]} if plan.model else {"challengers": specs}
    )
