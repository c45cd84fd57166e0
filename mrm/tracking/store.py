"""The MLflow store: `./mlruns` unless MLFLOW_TRACKING_URI names another."""

import logging
import os
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from filelock import FileLock

from mrm.errors import InputError

_SQLITE = "sqlite:///"
_URI_VARIABLE = "MLFLOW_TRACKING_URI"


def tracking_uri() -> str:
    return os.environ.get(_URI_VARIABLE) or f"{_SQLITE}{Path('mlruns', 'mlflow.db').resolve().as_posix()}"


def store_folder(uri: str) -> Path | None:
    """The folder of an SQLite store; None for a server or another database."""
    return Path(uri.removeprefix(_SQLITE)).resolve().parent if uri.startswith(_SQLITE) else None


def without_credentials(text: str) -> str:
    return re.sub(r"(?<=://)[^/\s]*@", "", text)


@dataclass(frozen=True)
class Store:
    uri: str
    client: Any

    def experiment(self, name: str) -> str:
        """The id of the experiment that holds one plan's runs."""
        from mlflow.exceptions import MlflowException

        if not (found := self.client.get_experiment_by_name(name)):
            folder = store_folder(self.uri)
            try:
                return str(self.client.create_experiment(name, folder and (folder / "artifacts").as_uri()))
            except MlflowException:  # another process may just have made it
                if not (found := self.client.get_experiment_by_name(name)):
                    raise
        return str(found.experiment_id)


@contextmanager
def open_store() -> Iterator[Store]:
    """Points MLflow at the store, and leaves the caller's own MLflow settings as they were."""
    import mlflow
    from mlflow.exceptions import MlflowException

    uri, variable = tracking_uri(), os.environ.get(_URI_VARIABLE)
    earlier = mlflow.get_tracking_uri() if mlflow.is_tracking_uri_set() else None
    logger = logging.getLogger("mlflow")
    level = logger.level
    logger.setLevel(logging.ERROR)
    mlflow.set_tracking_uri(uri)
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="mlflow")
            yield Store(uri, _connect(uri))
    except MlflowException as error:
        problem = without_credentials(" ".join(error.message.split()))[:400]
        remedy = f"Check the model's name and version, and that {_URI_VARIABLE} names the right store."
        raise InputError(f"MLflow says: {problem}.", remedy, without_credentials(uri)) from None
    finally:
        mlflow.set_tracking_uri(earlier)
        if variable is None:
            os.environ.pop(_URI_VARIABLE, None)
        logger.setLevel(level)


def _connect(uri: str) -> Any:
    from mlflow import MlflowClient

    if (folder := store_folder(uri)) is None:
        return MlflowClient()
    folder.mkdir(parents=True, exist_ok=True)
    with FileLock(folder / ".lock"):  # two processes that both create the tables would corrupt them
        return MlflowClient()
