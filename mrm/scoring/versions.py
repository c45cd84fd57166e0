"""The library versions that a model was saved with, and whether they are those that score it."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from mrm.errors import InputError
from mrm.scoring.adapters.base import Provenance

OWN_ENVIRONMENT = "Score it in its own environment: add `python: build`, or `python: PATH`, under 'model'."
MODELLING_LIBRARIES = ("scikit-learn", "statsmodels", "xgboost", "lightgbm", "catboost", "optbinning")
_NOTED = (*MODELLING_LIBRARIES, "numpy", "scipy", "pandas")
_LIBRARIES = {"sklearn": "scikit-learn", "xgb": "xgboost", "lgb": "lightgbm"}


def pins(requirements: Sequence[str]) -> dict[str, str]:
    found = (re.match(r"([\w.-]+)(?:\[.*?\])?\s*==\s*([\w.+!]+)", line) for line in requirements)
    return {match[1].lower().replace("_", "-").removesuffix("-cpu"): match[2] for match in found if match}


def release(version: str) -> tuple[int, ...]:
    return tuple(int(part) for part in re.findall(r"\d+", version.split("+")[0])[:3])


def other_versions(provenance: Provenance) -> dict[str, tuple[str, str]]:
    """Libraries whose objects were saved by another minor release than the one that scores them."""
    pairs = {n: (provenance.saved_with.get(n), provenance.scored_with.get(n)) for n in provenance.fragile}
    return {n: (a, b) for n, (a, b) in pairs.items() if a and b and release(a)[:2] != release(b)[:2]}


def version_advice(provenance: Provenance) -> str | None:
    differing = other_versions(provenance).items()
    said = [
        f"It was saved with {name} {saved}, and {here} is installed." for name, (saved, here) in differing
    ]
    return " ".join([*said, OWN_ENVIRONMENT]) if said else None


def saved_with(flavours: dict[str, dict[str, Any]], requirements: list[str]) -> dict[str, str]:
    stated = {
        _LIBRARIES.get(library, library): str(version)
        for flavour in flavours.values()
        for key, version in flavour.items()
        if (library := key.removesuffix("_version")) != key
    }
    return {name: it for name, it in pins(requirements).items() if name in _NOTED} | stated


def requirements_in(file: Path) -> list[str]:
    lines = file.read_text("utf-8-sig").splitlines() if file.is_file() else []
    return [line.strip() for line in lines if line.strip() and not line.lstrip().startswith("#")]


def requirements_of(path: Path) -> list[str]:
    if beside := requirements_in(path.with_name("requirements.txt")):
        return beside
    # A pickle that is not compressed shows its version of scikit-learn without being loaded.
    if found := re.search(rb"_sklearn_version.{1,12}?(\d\.\d+(?:\.\d+)?)", path.read_bytes(), re.S):
        return [f"scikit-learn=={found[1].decode()}"]
    remedy = "Put a requirements.txt beside it, or give the path of an interpreter under 'python'."
    raise InputError("Nothing says which libraries this model needs.", remedy, path)


def without_mlflow(requirements: list[str], flavour: str, versions: dict[str, str]) -> list[str]:
    """What is needed to open a flavour's own file."""
    library = _LIBRARIES.get(flavour, flavour)
    needed = [line for line in requirements if not re.match(r"mlflow\b", line)]
    is_unstated = library in versions and library not in pins(needed)
    return [*needed, f"{library}=={versions[library]}"] if is_unstated else needed
