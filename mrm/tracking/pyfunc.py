"""Loading a model as plain MLflow does. This also runs in a model's own environment, on Python 3.8."""

from __future__ import annotations

import logging
from pathlib import Path
from typing import Any


def load_pyfunc(folder: Path) -> Any:
    import mlflow.pyfunc

    logger = logging.getLogger("mlflow")
    level = logger.level
    logger.setLevel(logging.ERROR)  # the audit reports on library versions itself
    try:
        return mlflow.pyfunc.load_model(str(folder))
    finally:
        logger.setLevel(level)
