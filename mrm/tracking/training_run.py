"""Logging and registering a trained model."""

from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from mrm.evidence import DataRecord
from mrm.tracking.environment import library_versions
from mrm.tracking.runs import log_dataset, log_files, log_values, new_run
from mrm.tracking.store import Store

_NEEDED_TO_PREDICT = ("numpy", "scipy", "pandas", "scikit-learn", "skops", "mlflow")


@dataclass(frozen=True, eq=False)
class Training:
    """A fitted model and its lineage. `inputs` and `outputs` give the signature; no row of them is kept."""

    experiment: str
    registered_name: str
    family: str
    estimator: Any
    inputs: Any
    outputs: Any
    params: dict[str, Any]
    metrics: dict[str, float]
    datasets: list[DataRecord]
    tags: dict[str, str]
    files: dict[str, bytes]


def log_training(store: Store, training: Training) -> str:
    """Returns the URI of the new registered version."""
    from mlflow.entities import LoggedModelOutput
    from mlflow.exceptions import MlflowException

    client = store.client
    versions = {f"mrm.version.{name}": version for name, version in library_versions().items()}
    tags = {"mrm.run": "training", **training.tags, **versions}
    with new_run(store, training.experiment, f"train {training.family}", tags) as run_id:
        logged = client.create_logged_model(store.experiment(training.experiment), "model", run_id)
        with TemporaryDirectory() as scratch:
            _save(training, Path(scratch, "model"), run_id, logged.model_id)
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
    return f"models:/{version.name}/{version.version}"


def _save(training: Training, folder: Path, run_id: str, model_id: str) -> None:
    import mlflow.sklearn
    import skops.io
    from mlflow.models import Model, infer_signature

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
        signature=infer_signature(training.inputs, training.outputs),
        pyfunc_predict_fn="predict_proba" if is_classifier else "predict",
        pip_requirements=[f"mrm-audit=={versions['mrm']}", *(f"{name}=={versions[name]}" for name in needed)],
        metadata={
            "mrm_format": 1,
            "mrm_family": training.family,
            **({"event_class": 1} if is_classifier else {}),
        },
    )
