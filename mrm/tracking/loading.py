"""Loading a model from MLflow, whoever logged it."""

import re
import shutil
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pandas as pd

from mrm.errors import InputError
from mrm.records.credentials import scrubbed, without_credentials
from mrm.records.json_files import file_sha256, sha256
from mrm.tracking.boosters import as_classifier, fitted_categories
from mrm.tracking.store import Store, open_store, store_folder, tracking_uri
from mrm.tracking.trust import is_allowed

_REGISTERED = re.compile(r"models:/(?P<name>[^/@]+)(?:/(?P<version>[^/]+)|@(?P<alias>.+))")


@dataclass(frozen=True)
class Conform:
    """Gives each input the type that the model's signature asks for, where no value changes by it.

    To a booster, a level that is not among its `categories` is missing.
    """

    types: dict[str, str]
    categories: dict[str, list[Any]] = field(default_factory=dict)

    def __call__(self, frame: pd.DataFrame) -> pd.DataFrame:
        cast = {}
        for name, wanted in self.types.items():
            column = frame.get(name)
            if column is None or not pd.api.types.is_numeric_dtype(column) or str(column.dtype) == wanted:
                continue
            if wanted.startswith("float") or (wanted.startswith("int") and (column % 1 == 0).all()):
                cast[name] = column.astype(wanted)
        for name in frame:
            if levels := self.levels_of(name):
                cast[name] = frame[name].where(frame[name].isin(levels)).astype(pd.CategoricalDtype(levels))
        return frame.assign(**cast)

    def levels_of(self, name: str) -> list[Any]:
        """LightGBM writes the spaces in a name as underscores."""
        return self.categories.get(name) or self.categories.get(name.replace(" ", "_"), [])


@dataclass(frozen=True, eq=False)
class LoadedModel:
    """`lineage` holds the fields of a `ModelRecord` that the store knows."""

    estimator: Any
    flavour: str
    inputs: list[str]
    conform: Conform
    metadata: dict[str, Any]
    lineage: dict[str, Any]


def registered_version(store: Store, uri: str) -> Any:
    """The version that `models:/name/3`, `models:/name/latest` or `models:/name@alias` means now."""
    if not (match := _REGISTERED.fullmatch(uri)):
        return None
    if match["alias"]:
        return store.client.get_model_version_by_alias(match["name"], match["alias"])
    if match["version"] == "latest":
        latest = store.client.get_registered_model(match["name"]).latest_versions
        if latest:
            return max(latest, key=lambda version: int(version.version))
    return store.client.get_model_version(match["name"], match["version"])


def load_given(uri: str, locate: Callable[[str], Path], trust: bool) -> LoadedModel:
    """A model folder needs no store, so none is made for it."""
    is_folder, folder = ":/" not in uri, store_folder(tracking_uri())
    with nullcontext() if is_folder and folder and not folder.exists() else open_store() as store:
        return load_model(store, str(locate(uri)) if is_folder else uri, trust)


def load_model(store: Store | None, uri: str, trust: bool = False) -> LoadedModel:
    from mlflow.models import Model

    version = registered_version(store, uri) if store else None
    uri = f"models:/{version.name}/{version.version}" if version else uri
    with TemporaryDirectory() as scratch:
        folder = download(uri, Path(scratch))
        try:
            model, digest = Model.load(str(folder)), folder_sha256(folder)
            estimator, flavour = _load_estimator(folder, model, uri, trust)
        except InputError:
            raise
        except Exception as error:  # a model's own code can raise anything
            problem = without_credentials(" ".join(f"{type(error).__name__}: {error}".split()))[:300]
            remedy = "Install the libraries in its requirements.txt, or have its author log it again."
            raise InputError(
                f"The model cannot be loaded: {problem}.", remedy, without_credentials(uri)
            ) from None
    schema = model.get_input_schema()
    named = schema.inputs if schema and schema.has_input_names() and not schema.is_tensor_spec() else []
    types = {str(c.name): str(c.type.to_numpy()) for c in named if hasattr(c.type, "to_numpy")}
    lineage = {"uri": without_credentials(uri), "sha256": digest}
    if version:
        lineage |= {"registered_name": version.name, "version": str(version.version)}
    lineage |= _run_lineage(store, (version and version.run_id) or model.run_id) if store else {}
    inputs = [str(column.name) for column in named]
    conform = Conform(types, fitted_categories(estimator))
    return LoadedModel(estimator, flavour, inputs, conform, model.metadata or {}, lineage)


def download(uri: str, into: Path) -> Path:
    from mlflow.artifacts import download_artifacts

    remedy = "Check the URI. A store holds absolute paths, so one that was moved must be moved back."
    try:
        if ":/" not in uri:
            folder = Path(shutil.copytree(uri, into / "model"))
        else:
            folder = Path(download_artifacts(uri, dst_path=str(into)))
    except OSError as error:
        cause = without_credentials(f"The model's files cannot be read: {error}.")
        raise InputError(cause, remedy, without_credentials(uri)) from None
    if not (folder / "MLmodel").is_file():
        raise InputError("There is no MLflow model here.", remedy, without_credentials(uri))
    return folder


def folder_sha256(folder: Path) -> str:
    """A digest of every file of a model, less the note that MLflow adds when it downloads one."""
    files = sorted(p for p in folder.rglob("*") if p.is_file() and p.name != "registered_model_meta")
    return sha256("".join(f"{file_sha256(p)} {p.relative_to(folder).as_posix()}\n" for p in files).encode())


def _run_lineage(store: Store, run_id: str | None) -> dict[str, Any]:
    from mlflow.exceptions import MlflowException

    try:
        run = store.client.get_run(run_id) if run_id else None
    except MlflowException:  # a model folder copied from another store
        run = None
    if run is None:
        return {}
    author = run.data.tags.get("mlflow.user") or run.info.user_id
    return {"run_id": run_id, "author": author, "params": scrubbed(dict(run.data.params))}


def _load_estimator(folder: Path, model: Any, uri: str, trust: bool) -> tuple[Any, str]:
    import mlflow

    sklearn = model.flavors.get("sklearn", {})
    if sklearn.get("serialization_format") == "skops" and not sklearn.get("code"):
        import skops.io

        file = folder / Path(sklearn["pickled_model"]).name
        unknown = skops.io.get_untrusted_types(file=file)
        foreign = [name for name in unknown if not is_allowed(name)]
        if foreign and not trust:
            raise _needs_trust(f"it holds types that mrm does not know ({', '.join(foreign[:5])})", uri)
        return skops.io.load(file, trusted=unknown), "scikit-learn"
    if not trust:
        flavours = ", ".join(sorted(model.flavors))
        raise _needs_trust(f"it is not a scikit-learn model saved by skops (its flavours: {flavours})", uri)
    loaded = mlflow.pyfunc.load_model(str(folder))
    for flavour, label in (("sklearn", "scikit-learn"), ("xgboost", "XGBoost"), ("lightgbm", "LightGBM")):
        # A classifier's pyfunc gives labels, so ask the model itself.
        if flavour in model.flavors:
            raw = loaded.get_raw_model()
            if (classifier := as_classifier(raw)) is not None:
                return classifier, label
            if hasattr(raw, "get_params"):
                return raw, label
    return loaded, "pyfunc"


def _needs_trust(why: str, uri: str) -> InputError:
    cause = f"Loading this model could run code from its files, because {why}."
    return InputError(cause, "If you trust its author, add --trust-model.", without_credentials(uri))
