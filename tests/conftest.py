"""Fixtures for every test: a clean working folder, a real MLflow store, the command line, the real data."""

import json
import os
import shutil
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path

import pytest
import yaml
from filelock import FileLock

# Test processes run side by side, so each keeps to one thread.
for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ.setdefault(variable, "1")

ROOT = Path(__file__).resolve().parent.parent
REFERENCE = Path(os.environ.get("MRM_REFERENCE", ROOT.parent / "shared")).resolve()


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    """CI has the real data and every extra, so a skipped test there is missing evidence."""
    report = yield
    if report.skipped and os.environ.get("CI") and not hasattr(report, "wasxfail"):
        report.outcome, report.longrepr = "failed", f"No test may skip in CI: {report.longrepr}"
    return report


@pytest.fixture(autouse=True)
def clean_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("MLFLOW_TRACKING_URI", raising=False)


@pytest.fixture(scope="session")
def checkout():
    return ROOT


def _reference(name):
    if not (REFERENCE / name).exists():
        pytest.skip(f"{REFERENCE / name} is absent; set MRM_REFERENCE to the folder that holds {name}")
    return REFERENCE / name


@pytest.fixture(scope="session")
def real_data():
    """The folder of public data sets."""
    return _reference("data")


@pytest.fixture(scope="session")
def vectors():
    """Published figures by name, each with `inputs`, `expected` and `tolerance`."""
    return {v["name"]: v for v in json.loads(_reference("methods/vectors.json").read_text())["vectors"]}


@pytest.fixture(scope="session")
def empty_store(pytestconfig):
    """An MLflow database to copy, since making one takes ten seconds."""
    folder = pytestconfig.cache.mkdir(f"mlflow-{metadata.version('mlflow')}")
    with FileLock(folder / "making.lock"):
        if not (folder / "made").exists():
            from mrm.tracking.store import open_store

            with pytest.MonkeyPatch.context() as patch:
                patch.chdir(folder)
                patch.delenv("MLFLOW_TRACKING_URI", raising=False)
                with open_store():
                    (folder / "made").touch()
    return folder / "mlruns" / "mlflow.db"


@pytest.fixture
def store(empty_store, tmp_path):
    """The URI of a new store at the default place, ./mlruns."""
    (tmp_path / "mlruns").mkdir()
    return f"sqlite:///{shutil.copy(empty_store, tmp_path / 'mlruns')}"


@dataclass
class Ran:
    code: int
    out: str
    err: str


@pytest.fixture
def run(capsys):
    """Runs `mrm ARGUMENTS` in this process."""
    from mrm.cli import main

    def command(*arguments):
        capsys.readouterr()
        with pytest.raises(SystemExit) as stopped:
            main([str(argument) for argument in arguments])
        return Ran(stopped.value.code or 0, *capsys.readouterr())

    return command


@pytest.fixture
def write_yaml(tmp_path):
    def write(name, content):
        (tmp_path / name).write_text(yaml.safe_dump(content, sort_keys=False))
        return tmp_path / name

    return write
