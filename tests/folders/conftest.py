import multiprocessing
import shutil
import subprocess
from pathlib import Path

import pytest
import yaml

import mrm

RULE = {
    "title": "Weak ranking",
    "check": "discrimination.auc",
    "thresholds": {"high": {"value": {"below": 0.6}}},
}
PLAN = {
    "name": "loans",
    "kind": "pd",
    "data": "loans.csv",
    "target": "default",
    "model": {"score": "pd"},
    "policy": "policy.yaml",
}


@pytest.fixture
def project(tmp_path, monkeypatch):
    """Writes simulated loans, a plan and a policy of one rule in ./project, and works there."""
    (tmp_path / "project").mkdir()
    monkeypatch.chdir(tmp_path / "project")
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))

    def write(sound=True, **keys):
        rows = [
            f"{0.1 + 0.5 * (k % 2 == sound):.1f},{int(k % 4 == 1 or k % 20 == 0)},{k % 7}" for k in range(200)
        ]
        Path("loans.csv").write_bytes("\n".join(["pd,default,x", *rows, ""]).encode())
        Path("policy.yaml").write_text(yaml.safe_dump({"rules": {"auc": RULE}}))
        Path("plan.yaml").write_text(yaml.safe_dump(PLAN | keys))

    write()
    return write


@pytest.fixture
def audit(project):
    def audit(out="audit", plan="plan.yaml", **options):
        return mrm.audit(
            plan, out=out, **{"only": "discrimination", "report": False, "tracking": False} | options
        )

    return audit


@pytest.fixture
def fork():
    """Starts a real process, without the wait for imports, and ends it with the test."""
    started = []

    def start(job):
        started.append(multiprocessing.get_context("fork").Process(target=job, daemon=True))
        started[-1].start()
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.join()


@pytest.fixture
def checked_out(tmp_path):
    """Commits a folder and clones it, with `core.autocrlf` set as given each time."""
    if not shutil.which("git"):
        pytest.skip("git is not installed")

    def git(autocrlf, *arguments):
        settings = [
            f"core.autocrlf={autocrlf}",
            "core.safecrlf=false",
            "user.name=test",
            "user.email=test@invalid",
        ]
        options = [part for setting in [*settings, "commit.gpgsign=false"] for part in ("-c", setting)]
        subprocess.run(["git", *options, *arguments], check=True, capture_output=True)

    def clone(folder, committed="true", cloned="true"):
        for arguments in (["init"], ["add", "."], ["commit", "-m", "Add"]):
            git(committed, "-C", folder, *arguments)
        git(cloned, "clone", folder, tmp_path / "clone")
        return tmp_path / "clone"

    return clone
