"""Finding the audit that a folder or a model URI stands for, and keeping MLflow's copy up to date."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory

from mrm import progress
from mrm.errors import InputError
from mrm.governance.audit_state import read_audit_state, tampering
from mrm.governance.folder import Audit, read_audit, require_audit, unreplaced
from mrm.governance.placing import copy_of
from mrm.governance.seal import later_records, seal_id
from mrm.io.locking import locked
from mrm.tracking.digests import files_of, is_spoilt_lightgbm, model_has_digest

FilePath = str | PathLike[str]


@dataclass(frozen=True)
class Located:
    """`problems` says why there is no audit that can be relied on. `run_id` is set for a download."""

    name: str
    folder: Path
    problems: list[str] = field(default_factory=list)
    run_id: str | None = None
    model_uri: str | None = None


def is_model_uri(target: FilePath) -> bool:
    return str(target).startswith("models:/")


@contextmanager
def located(target: FilePath, model: str | None = None, to_write: bool = False) -> Iterator[Located]:
    """`model` is a file, a folder or a URI whose bytes a folder's audit must have been made for."""
    if is_model_uri(target):
        with TemporaryDirectory() as scratch:
            yield _from_registry(str(target), Path(scratch))
        return
    folder = Path(target)
    require_audit(folder)
    with locked(folder) if to_write else unreplaced(folder):
        problems = tampering(folder) or (other_bytes(folder, model) if model else [])
        yield Located(folder.resolve().name, folder, problems)


def _from_registry(uri: str, scratch: Path) -> Located:
    from mrm.tracking.registry import download_audit, find_version, require_store
    from mrm.tracking.store import open_store

    require_store()
    with open_store() as store:
        version = find_version(store, uri)
        found = download_audit(store, version, scratch)
    if found is None:
        remedy = f'Run `mrm audit` on a plan with `model: {{uri: "{version.uri}"}}`.'
        return Located(version.uri, scratch, [f"{version.uri} has no audit. {remedy}"])
    folder, run_id, seal = found
    problems = tampering(folder)
    if not problems and seal_id(folder) != seal:
        problems = ["The audit's seal is not the one that was logged with its run."]
    return Located(version.uri, folder, problems or other_bytes(folder, version.uri), run_id, version.uri)


def other_bytes(folder: Path, uri: str) -> list[str]:
    champion = read_audit(folder).evidence.champion
    if has_model(uri, champion.sha256 if champion else None):
        return []
    if champion and not champion.sha256:
        remedy = "Audit the model by its `file` or its `uri`."
        return [f"The audit holds no digest of a model ({champion.description}) to compare with. {remedy}"]
    audited = (champion and (champion.uri or champion.file or champion.description)) or "no model"
    return [f"The audit was made for other model bytes ({audited}) than {uri} holds now. Audit it again."]


def has_model(model: str, digest: str | None) -> bool:
    """Whether a file, a folder or a URI holds the model with this digest."""
    with _model_files(model) as path:
        if not digest or not model_has_digest(path, digest):
            return False
        for file in filter(is_spoilt_lightgbm, [path] if path.is_file() else files_of(path).values()):
            progress.warn(
                f"{file.name} is the audited model, but has CRLF line ends, with which LightGBM cannot load "
                "it. Mark it `-text` in .gitattributes, and check it out again."
            )
    return True


@contextmanager
def _model_files(model: str) -> Iterator[Path]:
    """A file or a folder needs no store."""
    if Path(model).exists():
        yield Path(model)
        return
    if ":/" not in model:
        remedy = "Give a model's file, its MLflow folder or its URI."
        raise InputError("There is no such model.", remedy, model)
    from mrm.tracking.loading import download
    from mrm.tracking.registry import require_store
    from mrm.tracking.store import open_store

    require_store()
    with open_store(), TemporaryDirectory() as scratch:
        yield download(model, Path(scratch))


def summary_tags(audit: Audit, seal: str) -> dict[str, str]:
    """What the MLflow UI and the inventory show of an audit."""
    verdict, owner = audit.verdict, audit.evidence.plan.get("owner")
    return {
        "mrm.verdict": verdict.verdict,
        "mrm.seal": seal,
        "mrm.audited": audit.evidence.created[:10],
        "mrm.next_review": str(verdict.next_review),
        "mrm.open_findings": str(len(verdict.findings)),
        "mrm.tier": str(verdict.tier),
        **({"mrm.owner": str(owner)} if owner else {}),
    }


def publish(folder: Path, run_id: str | None = None) -> None:
    """Sends new records to the audit's run. Only a download, named by `run_id`, has no other home."""
    logged = [record.content["run_id"] for record in later_records(folder, "tracking")]
    if not (run_id or logged):
        return
    from mrm.tracking.audit_run import update_audit
    from mrm.tracking.registry import require_store
    from mrm.tracking.store import open_store

    state = read_audit_state(folder)
    try:
        require_store()
        with open_store() as store, copy_of(folder) as copy:
            tags = summary_tags(state.audit, state.seal)
            if not update_audit(store, run_id or logged[-1], copy, tags):
                raise InputError("This store does not hold the audit's run.", "Check MLFLOW_TRACKING_URI.")
    except (InputError, OSError) as error:
        if run_id:
            raise
        progress.warn(f"The folder is up to date, but MLflow's copy of it is not. {error}")
