"""Files of pickle, cloudpickle and joblib. Reading one runs code."""

from __future__ import annotations

import pickle
import re
import warnings
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Iterator

from mrm.scoring.adapters.base import Adapter, Provenance, installed, needs_trust
from mrm.scoring.adapters.tree_indices import check_trees, parts_of

_PICKLE = rb"\x80[\x02-\x05]|c[\w.]+\r?\n\w+\r?\n"
_COMPRESSED = rb"\x78[\x01\x5e\x9c\xda]|\x1f\x8b|BZh|\xfd7zXZ|\x5d\x00|\x04\x22\x4d\x18"
_LIBRARIES = {
    "sklearn": "scikit-learn",
    **{name: name for name in ("statsmodels", "xgboost", "lightgbm", "catboost")},
}


class Pickled(Adapter):
    @classmethod
    def reads(cls, head: bytes) -> bool:
        return bool(re.match(_PICKLE + b"|" + _COMPRESSED, head))

    @classmethod
    def load(cls, path: Path, trust: bool, provenance: Provenance) -> Any:
        if not trust:
            raise needs_trust("it is a pickle")
        with noting_versions(provenance):
            model = _unpickled(path)
        note_libraries(model, provenance)
        check_trees(model)
        return model


def _unpickled(path: Path) -> Any:
    # statsmodels evaluates a formula again as it loads, and looks for these names among its callers'.
    import numpy as np  # noqa: F401
    import pandas as pd  # noqa: F401

    if installed("joblib"):
        import joblib

        return joblib.load(path)
    return pickle.loads(path.read_bytes())


@contextmanager
def noting_versions(provenance: Provenance) -> Iterator[None]:
    """scikit-learn tells the version that saved an estimator only in a warning, and only if it is another."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            yield
        finally:
            for warning in caught:
                if found := re.search(r"unpickle estimator \w+ from version (\S+)", str(warning.message)):
                    provenance.saved_with["scikit-learn"] = found[1]
                    provenance.fragile[:] = sorted({*provenance.fragile, "scikit-learn"})


def note_libraries(model: Any, provenance: Provenance) -> None:
    homes = {kind.__module__.split(".")[0] for part, _ in parts_of(model) for kind in type(part).__mro__}
    provenance.fragile[:] = sorted(
        {*provenance.fragile, *(_LIBRARIES[home] for home in homes & set(_LIBRARIES))}
    )
    if "sklearn" in homes and any(
        type(part).__module__.startswith("sklearn.") for part, _ in parts_of(model)
    ):
        provenance.saved_with.setdefault("scikit-learn", str(installed("scikit-learn")))
