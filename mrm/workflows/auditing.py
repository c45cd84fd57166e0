"""The main job: from a plan to evidence, a verdict and a report."""

from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from mrm import progress
from mrm.checks.registry import Check, all_checks
from mrm.checks.runner import run_checks, select
from mrm.errors import InputError
from mrm.evidence import Evidence
from mrm.governance.folder import Audit, require_usable, write_audit
from mrm.governance.judging import judge
from mrm.governance.policy import load_policy
from mrm.governance.seal import add_record, seal_id
from mrm.governance.waivers import load_waivers
from mrm.plan import Plan, PlanSource
from mrm.records.stamps import now
from mrm.tracking.environment import git_state, library_versions
from mrm.workflows.job import Job, new_job
from mrm.workflows.routes import route_for

FilePath = str | PathLike[str]


def audit(
    plan: PlanSource,
    *,
    out: FilePath | None = None,
    data: Any = None,
    model: Any = None,
    policy: FilePath | None = None,
    waivers: FilePath | None = None,
    only: str | Sequence[str] | None = None,
    report: bool = True,
    tracking: bool | None = None,
    trust_model: bool = False,
) -> Audit:
    """Audit a model, training it first where the plan says `train`.

    `plan` is a file or a mapping. `data` (a frame, a path, or one for each sample) and `model` (a fitted
    estimator) replace the plan's. With no `out`, nothing is written and, by default, nothing is logged.
    """
    folder = None if out is None else Path(out)
    tracking = folder is not None if tracking is None else tracking
    job = new_job(plan, data, model, tracking=tracking, trust_model=trust_model)
    home = job.plan.locate(".")
    rules = load_policy(str(policy)) if policy else load_policy(job.plan.policy, home)
    rules.tier_of(job.plan.as_written())
    waivers_file = _chosen(waivers, job.plan.waivers, job.plan)
    accepted = load_waivers(waivers_file) if waivers_file else []
    groups = [group.strip() for group in only.split(",")] if isinstance(only, str) else only
    chosen = select(all_checks(), job.plan.kind, groups)
    if folder:
        require_usable(folder)
    evidence, files = measure(job, chosen, groups)
    done = Audit(evidence, judge(evidence, rules, accepted), rules, accepted)
    if folder is None:
        return done
    write_audit(done, folder, files, home)
    done = replace(done, folder=folder)
    if report:
        _render(folder)
    if tracking:
        _log(done, folder)
    return done


def _chosen(given: FilePath | None, planned: str | None, plan: Plan) -> Path | None:
    return Path(given) if given else plan.locate(planned) if planned else None


def measure(
    job: Job, checks: Sequence[Check], only: Sequence[str] | None
) -> tuple[Evidence, dict[str, bytes]]:
    """The evidence, and the other files that go into the audit folder."""
    plan = job.plan
    with route_for(job).subject(job) as subject:
        results = run_checks(checks, subject)
        evidence = Evidence(
            name=plan.name,
            kind=plan.kind,
            created=now(),
            plan=plan.as_written(),
            environment=library_versions() | git_state(plan.locate(".")),
            only=list(only) if only else None,
            data=subject.data,
            samples=[sample.record for sample in subject.samples.values()],
            models=[model.record for model in subject.models.values()],
            checks=[check.info for check in checks],
            results=results,
        )
    return evidence, subject.files


def _render(folder: Path) -> None:
    """The evidence is safe by now, so a failure here must not look like a failed audit."""
    from mrm.workflows.rendering import report

    try:
        report(folder)
    except Exception as error:
        progress.LOGGER.debug("Rendering failed.", exc_info=error)
        progress.warn(
            f"The evidence is saved, but the report is not: {error} Then run `mrm report {folder}`."
        )


def _log(done: Audit, folder: Path) -> None:
    from mrm.tracking.audit_run import log_audit
    from mrm.tracking.store import open_store, without_credentials

    progress.step("Logging the audit to MLflow")
    tags = {"mrm.verdict": done.verdict.verdict, "mrm.seal": seal_id(folder)}
    try:
        with open_store() as store:
            run_id = log_audit(store, done.evidence, folder, tags)
        add_record(folder, "tracking", {"run_id": run_id})
    except Exception as error:
        problem = error if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
        progress.warn(without_credentials(f"The audit is saved, but MLflow has no copy of it. {problem}"))
