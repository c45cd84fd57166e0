"""The audit folder: written whole or not at all, and read back."""

import os
import shutil
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from mrm import progress
from mrm.errors import InputError
from mrm.evidence import Evidence
from mrm.governance.policy import Policy
from mrm.governance.seal import SEAL, Seal, make_seal
from mrm.governance.verdict import Verdict
from mrm.governance.waivers import Waiver, Waivers
from mrm.io.json_files import read_record, to_json
from mrm.io.schema import R
from mrm.io.stamps import now
from mrm.io.writing import beside, write_file, writing_to
from mrm.io.yaml_files import dump_yaml

EVIDENCE, VERDICT, POLICY, PLAN, WAIVERS = (
    "evidence.json", "verdict.json", "policy.json", "plan.yaml", "waivers.json",
)  # fmt: skip
PREVIOUS, PRESENTATION = "previous.json", "presentation.json"


@dataclass(frozen=True)
class Audit:
    """What an audit measured and what its policy made of it. `folder` is None if nothing was written."""

    evidence: Evidence = field(repr=False)
    verdict: Verdict
    policy: Policy = field(repr=False)
    waivers: Sequence[Waiver] = field(default=(), repr=False)
    folder: Path | None = None


def require_usable(out: Path) -> None:
    """Called before the work starts, so that no finished audit is refused a place."""
    if out.exists() and not (out.is_dir() and ((out / EVIDENCE).is_file() or not any(out.iterdir()))):
        remedy = "Name a new or empty folder, or one that holds an earlier audit."
        raise InputError("This is not an audit folder, and mrm will not write over it.", remedy, out)
    if Path.cwd().is_relative_to(out.resolve()):
        raise InputError("The audit cannot replace the current folder.", "Name a folder below it.", out)
    parent = next(folder for folder in out.resolve().parents if folder.exists())
    if not parent.is_dir() or not os.access(parent, os.W_OK):
        raise InputError(f"Cannot write in {parent}.", "Choose a folder that you may write to.", out)


def write_audit(
    audit: Audit, out: Path, more: Mapping[str, bytes], plan_folder: Path, data: Mapping[str, Path]
) -> None:
    """`data` holds the files, by sample, that replaced the plan's."""
    files = {
        EVIDENCE: to_json(audit.evidence),
        VERDICT: to_json(audit.verdict),
        POLICY: to_json(audit.policy),
        PLAN: dump_yaml(audit.evidence.plan).encode(),
        **({WAIVERS: to_json(Waivers(waivers=list(audit.waivers)))} if audit.waivers else {}),
        **more,
    }
    out = out.resolve()
    paths = {sample: _relative(path, out) for sample, path in data.items()}
    seal = make_seal(audit.evidence, files, plan_folder=_relative(plan_folder, out), data_paths=paths)
    partial, earlier = beside(out), None
    with writing_to(out):
        try:
            for name, content in {**files, SEAL: to_json(seal)}.items():
                write_file(partial / name, content)
            if (out / EVIDENCE).is_file():
                earlier = _keep_earlier(out)
            elif out.is_dir():
                out.rmdir()
            partial.rename(out)
        finally:
            shutil.rmtree(partial, ignore_errors=True)
            if earlier and not out.exists():
                earlier.rename(out)
    if earlier:
        progress.step(f"The earlier audit is now in {earlier}")


def _relative(path: Path, to: Path) -> str:
    try:
        return Path(os.path.relpath(path.resolve(), to)).as_posix()
    except ValueError:  # on another drive
        return path.resolve().as_posix()


def _keep_earlier(out: Path) -> Path:
    archive = out.with_name(f"{out.name}.earlier")
    archive.mkdir(exist_ok=True)
    kept = archive / f"{len(list(archive.iterdir())) + 1:03d}-{now().replace(':', '')}"
    return out.rename(kept)


def require_audit(folder: Path) -> None:
    if not any((folder / name).is_file() for name in (EVIDENCE, VERDICT, SEAL)):
        raise InputError("There is no audit here.", "Name a folder written by `mrm audit`.", folder)


def sealed_files(folder: Path) -> list[str]:
    return list(read_record(Seal, folder / SEAL, "seal").files)


def read_sealed(record: type[R], folder: Path, name: str) -> R | None:
    """A file that only some audits have. One that the seal does not cover is no part of the audit."""
    return read_record(record, folder / name, Path(name).stem) if name in sealed_files(folder) else None


def read_audit(folder: Path) -> Audit:
    require_audit(folder)
    return Audit(
        read_record(Evidence, folder / EVIDENCE, "evidence"),
        read_record(Verdict, folder / VERDICT, "verdict"),
        read_record(Policy, folder / POLICY, "policy"),
        (read_sealed(Waivers, folder, WAIVERS) or Waivers()).waivers,
        folder,
    )
