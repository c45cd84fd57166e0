"""The code and libraries that produced a result."""

import platform
import subprocess
from importlib import metadata
from pathlib import Path

from mrm.version import __version__

_LIBRARIES = (
    "numpy", "scipy", "pandas", "scikit-learn", "xgboost", "xgboost-cpu", "lightgbm", "statsmodels", "flaml",
    "shap", "lime", "skops", "mlflow", "pandera", "great-expectations", "torch", "pyspark", "optbinning",
)  # fmt: skip


def library_versions() -> dict[str, str]:
    versions = {"mrm": __version__, "python": platform.python_version()}
    for name in _LIBRARIES:
        try:
            versions[name] = metadata.version(name)
        except metadata.PackageNotFoundError:
            continue
    return versions


def git_state(folder: Path) -> dict[str, str]:
    """The commit of the repository that holds `folder`, if one does."""

    def git(*arguments: str) -> str:
        command = ["git", "-C", str(folder), *arguments]
        return subprocess.run(command, capture_output=True, text=True, check=True, timeout=20).stdout.strip()

    try:
        commit = git("rev-parse", "HEAD")
        changed = git("--no-optional-locks", "status", "--porcelain", "--untracked-files=no")
    except (OSError, subprocess.SubprocessError):
        return {}
    return {"git_commit": commit, "git_uncommitted_changes": "yes" if changed else "no"}
