"""Logging and registering a trained model."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from mrm.evidence import DataRecord
from mrm.tracking.environment import library_versions
from mrm.tracking.loading import fetch_model
from mrm.tracking.pyfunc import load_pyfunc
from mrm.tracking.runs import log_dataset, log_files, log_values, new_run
from mrm.tracking.store import Store

if TYPE_CHECKING:
    from mlflow.models import ModelSignature

_NEEDED_TO_PREDICT = ("numpy", "scipy", "pandas", "scikit-learn", "skops", "mlflow")


@dataclass(frozen=True, eq=False)
class Training:
    """A fitted model and its lineage.

    `trials` holds rows as a user would pass them, with what the model must give for them. They also give the
    signature, in which the columns in `any_type` take any type. No row of them is kept.
    """

    experiment: str
    registered_name: str
    family: str
    estimator: Any
    trials: Sequence[tuple[Any, Any]]
    params: dict[str, Any]
    metrics: dict[str, float]
    datasets: list[DataRecord]
    tags: dict[str, str]
    files: dict[str, bytes]
    any_type: Collection[str] = ()


def log_training(store: Store, training: Training) -> dict[str, Any]:
    """Returns the new registered version's lineage, as fields of a `ModelRecord`."""
    from mlflow.entities import LoggedModelOutput
    from mlflow.exceptions import MlflowException

    client = store.client
    versions = {f"mrm.version.{name}": version for name, version in library_versions().items()}
    tags = {"mrm.run": "training", **training.tags, **versions}
    with new_run(store, training.experiment, f"train {training.family}", tags) as run_id:
        logged = client.create_logged_model(store.experiment(training.experiment), "model", run_id)
        with TemporaryDirectory() as scratch:
            _save(training, Path(scratch, "model"), run_id, logged.model_id)
            _confirm(training, Path(scratch, "model"))
            client.log_model_artifacts(logged.model_id, str(Path(scratch, "model")))
        client.finalize_logged_model(logged.model_id, "READY")
        client.log_outputs(run_id, [LoggedModelOutput(logged.model_id, 0)])
        log_values(store, run_id, training.params, training.metrics, logged.model_id)
        for data in training.datasets:
            log_dataset(store, run_id, data.name, data.sha256, data.rows, data.sample or "source")
        log_files(store, run_id, training.files)
        try:
            client.create_registered_model(training.registered_name)
        except MlflowException as error:
            if error.error_code != "RESOURCE_ALREADY_EXISTS":
                raise
        version = client.create_model_version(
            training.registered_name,
            f"models:/{logged.model_id}",
            run_id,
            tags={name: value for name, value in training.tags.items() if name.startswith("mrm.")},
            model_id=logged.model_id,
        )
    registered = fetch_model(store, f"models:/{version.name}/{version.version}")
    registered.scratch.cleanup()
    return {key: value for key, value in registered.lineage.items() if key != "params"}


def _confirm(training: Training, folder: Path) -> None:
    """Before it is registered, the model is loaded and called as a deployment would do it."""
    model = load_pyfunc(folder)
    if not all(np.allclose(model.predict(rows), own, rtol=1e-9, atol=1e-12) for rows, own in training.trials):
        raise RuntimeError(
            f"The saved {training.family} model predicts differently from the one that was trained."
        )


def _signature(training: Training) -> "ModelSignature":
    """MLflow reads every cell in Python. Each column's first value and first gap tell it as much."""
    from mlflow.models import ModelSignature, infer_signature
    from mlflow.types.schema import AnyType, ColSpec, Schema

    inputs = pd.concat([rows for rows, _ in training.trials])
    gaps = inputs.isna().to_numpy()
    rows = inputs.iloc[np.union1d(gaps.argmin(axis=0), gaps.argmax(axis=0))]
    found = infer_signature(rows.assign(**dict.fromkeys(training.any_type, 0.0)), training.trials[0][1])
    columns = [
        ColSpec(AnyType(), it.name) if it.name in training.any_type else it for it in found.inputs.inputs
    ]
    return ModelSignature(Schema(columns), found.outputs)


def _save(training: Training, folder: Path, run_id: str, model_id: str) -> None:
    import mlflow.sklearn
    import skops.io
    from mlflow.models import Model

    types = skops.io.get_untrusted_types(data=skops.io.dumps(training.estimator))
    versions = library_versions()
    used = {name.split(".")[0] for name in types}
    needed = [n for n in versions if n in _NEEDED_TO_PREDICT or n.removesuffix("-cpu") in used - {"mrm"}]
    is_classifier = hasattr(training.estimator, "predict_proba")
    mlflow.sklearn.save_model(
        training.estimator,
        str(folder),
        mlflow_model=Model(run_id=run_id, model_id=model_id),
        serialization_format="skops",
        skops_trusted_types=types,
        signature=_signature(training),
        pyfunc_predict_fn="predict_proba" if is_classifier else "predict",
        pip_requirements=[f"mrm-audit=={versions['mrm']}", *(f"{name}=={versions[name]}" for name in needed)],
        metadata={
            "mrm_format": 2,
            "mrm_family": training.family,
            **({"event_class": 1} if is_classifier else {}),
        },
    )
