"""Finding the adapter for an object or a file."""

from __future__ import annotations

import pkgutil
from functools import lru_cache
from importlib import import_module
from pathlib import Path
from typing import Any

import mrm.scoring.adapters
from mrm.errors import InputError
from mrm.scoring.adapters.base import Adapter

_HEAD_BYTES = 2**16


@lru_cache(maxsize=None)
def _adapters() -> list[type[Adapter]]:
    for module in pkgutil.iter_modules(mrm.scoring.adapters.__path__, "mrm.scoring.adapters."):
        import_module(module.name)
    return sorted(Adapter.__subclasses__(), key=lambda adapter: adapter.rank)


def adapter_for(model: Any) -> Adapter:
    for adapter in _adapters():
        if adapter.recognises(model):
            return adapter(model)
    cause = f"This is not a model, but a {type(model).__name__}."
    raise InputError(cause, "Give a fitted estimator by itself, or a function of a frame.")


def reader_of(path: Path) -> type[Adapter]:
    with path.open("rb") as file:
        head = file.read(_HEAD_BYTES)
    for adapter in _adapters():
        if adapter.reads(head):
            return adapter
    cause = "its file is of no kind that mrm knows" if head else "its file is empty"
    remedy = (
        "Save it with joblib, pickle, skops, XGBoost, LightGBM or CatBoost, or as ONNX or PMML. "
        "A points table needs columns headed Characteristic, Bin and Points."
    )
    raise InputError(f"The model cannot be loaded: {cause}.", remedy)
