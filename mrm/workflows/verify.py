"""`mrm verify`: showing that an audit is unchanged, and that its figures can be had again."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from mrm.errors import InputError
from mrm.evidence import Evidence
from mrm.governance.folder import PLAN, read_audit
from mrm.governance.rerun import differences, remarks_on
from mrm.governance.seal import SEAL, Seal, edited_working_copies, seal_id
from mrm.governance.signatures import Signature, signatures_of
from mrm.io.json_files import read_record
from mrm.workflows.locating import FilePath, located


@dataclass(frozen=True)
class Verification:
    """`changes` names what differs. `remarks` are worth knowing, but break nothing."""

    changes: list[str]
    remarks: list[str] = field(default_factory=list)
    signatures: list[Signature] = field(default_factory=list)
    seal: str | None = None
    repeated: int = 0

    @property
    def passed(self) -> bool:
        return not self.changes


def verify(
    target: FilePath,
    *,
    rerun: bool = False,
    plan: FilePath | None = None,
    data: Any = None,
    model: Any = None,
    checks: Any = (),
    trust_model: bool = False,
) -> Verification:
    """Compare an audit with its seal and, if asked, with a repeat of it.

    Parameters
    ----------
    target : path or str
        An audit folder, or a registered model such as ``"models:/name/3"``.
    rerun : bool, default False
        Also repeat the audit, logging nothing, and compare the figures.
    plan : path, optional
        Where the plan is now, if its folder has moved. The sealed plan is still what runs.
    data : DataFrame, path or mapping, optional
        The data for the repeat, if it has moved or was passed in from Python.
    model : fitted model, function or path, optional
        The model for the repeat, if it was passed in from Python.
    checks : list, optional
        The checks of your own that the audit ran, as `audit` takes them.
    trust_model : bool, default False
        Load a model even if that runs its code, as reading a pickle does.

    Returns
    -------
    Verification
        ``passed``, the ``changes`` found, and the ``signatures``.

    Raises
    ------
    InputError
        If `plan`, `data`, `model` or `checks` is given without `rerun`, or the repeat lacks one of them.

    Examples
    --------
    >>> mrm.verify("audit", rerun=True).passed
    True
    """
    if not rerun and (plan or checks or data is not None or model is not None):
        raise InputError("A plan, data, a model and checks serve only to repeat the audit.", "Add --rerun.")
    with located(target) as found:
        if found.problems:
            return Verification(found.problems)
        folder, changes, repeated = found.folder, [], 0
        remarks = [
            f"{name} is a working copy, and has been edited." for name in edited_working_copies(folder)
        ]
        if rerun:
            if found.run_id and not plan:
                raise InputError("MLflow does not know where the plan's files are.", "Add --plan.", target)
            sealed = read_audit(folder).evidence
            again = _repeat(folder, sealed, plan, data, model, checks, trust_model)
            changes, repeated = differences(sealed, again), len(sealed.results)
            remarks += remarks_on(sealed, again)
        return Verification(changes, remarks, signatures_of(folder)[0], seal_id(folder), repeated)


def _repeat(
    folder: Path, sealed: Evidence, plan: FilePath | None, data: Any, model: Any, own: Any, trust_model: bool
) -> Evidence:
    from mrm.checks.runner import select
    from mrm.workflows.audit import available_checks, measure
    from mrm.workflows.job import new_job

    seal = read_record(Seal, folder / SEAL, "seal")
    if model is None and sealed.champion and sealed.champion.origin == "in_memory":
        raise InputError("The model was passed in from Python.", "Pass it to mrm.verify as well.", folder)
    if data is None and seal.data_paths:
        paths = {sample: folder.resolve() / path for sample, path in seal.data_paths.items()}
        data = paths.get("", paths)
    job = new_job(_pinned(sealed), data, model, tracking=False, trust_model=trust_model)
    home = Path(plan).parent if plan else (folder.resolve() / (seal.plan_folder or ".")).resolve()
    job.plan.move_to(home / PLAN)
    ran = {info.id for info in sealed.checks}
    checks = [check for check in select(available_checks(own), job.plan.kind, None) if check.info.id in ran]
    return measure(job, checks, sealed.only)[0]


def _pinned(sealed: Evidence) -> dict[str, Any]:
    """The plan with the versions that were audited, since an alias may have moved on."""
    from mrm.plan import load_plan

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
