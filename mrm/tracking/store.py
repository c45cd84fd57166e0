"""The MLflow store: `./mlruns` unless MLFLOW_TRACKING_URI names another."""

import logging
import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

from filelock import FileLock

from mrm.errors import InputError
from mrm.io.credentials import without_credentials
from mrm.io.writing import write_file

if TYPE_CHECKING:
    from mlflow import MlflowClient

_SQLITE = "sqlite:///"
_URI_VARIABLE = "MLFLOW_TRACKING_URI"


def tracking_uri() -> str:
    return os.environ.get(_URI_VARIABLE) or f"{_SQLITE}{Path('mlruns', 'mlflow.db').resolve().as_posix()}"


def store_folder(uri: str) -> Path | None:
    """The folder of an SQLite store; None for a server or another database."""
    return Path(uri.removeprefix(_SQLITE)).resolve().parent if uri.startswith(_SQLITE) else None


@dataclass(frozen=True)
class Store:
    uri: str
    client: "MlflowClient"

    def experiment(self, name: str) -> str:
        """The id of the experiment that holds one plan's runs."""
        from mlflow.exceptions import MlflowException

        if not (found := self.client.get_experiment_by_name(name)):
            folder = store_folder(self.uri)
            artifacts = (folder / "artifacts").as_uri() if folder else None
            try:
                return str(self.client.create_experiment(name, artifacts))
            except MlflowException:  # another process may just have made it
                if not (found := self.client.get_experiment_by_name(name)):
                    raise
        return str(found.experiment_id)


@contextmanager
def open_store() -> Iterator[Store]:
    """Points MLflow at the store, and leaves the caller's own MLflow settings as they were."""
    import mlflow
    from mlflow.exceptions import MlflowException
    from sqlalchemy.exc import SQLAlchemyError

    uri, variable = tracking_uri(), os.environ.get(_URI_VARIABLE)
    earlier = mlflow.get_tracking_uri() if mlflow.is_tracking_uri_set() else None
    earlier = None if earlier == variable else earlier  # or MLflow would stop following the variable
    logger = logging.getLogger("mlflow")
    level = logger.level
    logger.setLevel(logging.ERROR)
    mlflow.set_tracking_uri(uri)
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="mlflow")
            yield Store(uri, _connect(uri))
    except (MlflowException, SQLAlchemyError, OSError) as error:
        raise _refusal(error, uri) from None
    finally:
        mlflow.set_tracking_uri(earlier)  # type: ignore[arg-type]  # None unsets it
        if variable is None:
            os.environ.pop(_URI_VARIABLE, None)
        else:
            os.environ[_URI_VARIABLE] = variable
        logger.setLevel(level)


def require_reachable_server() -> None:
    """Called before training, whose result would have nowhere to go."""
    if store_folder(tracking_uri()) is None:
        with open_store() as store:
            store.client.search_experiments(max_results=1)


def _refusal(error: Exception, uri: str) -> InputError:
    problem = without_credentials(" ".join(str(error).split()))
    if problem.startswith("API request to") and "failed with" in problem and "Connection" in problem:
        cause = "The tracking server cannot be reached."
        remedy = f"Start it, or correct {_URI_VARIABLE}. `mrm audit --no-tracking` logs nothing."
    elif getattr(error, "error_code", None) in ("RESOURCE_DOES_NOT_EXIST", "INVALID_PARAMETER_VALUE"):
        cause = f"MLflow says: {problem[:400].rstrip('.')}."
        remedy = f"Check the model's name and version, and that {_URI_VARIABLE} names the right store."
    else:
        cause = f"The MLflow store cannot be used: {problem[:400].rstrip('.')}."
        remedy = f"Check {_URI_VARIABLE}, that you may write there, and that the disk has room."
    return InputError(cause, remedy, without_credentials(uri))


def _connect(uri: str) -> "MlflowClient":
    from mlflow import MlflowClient

    if (folder := store_folder(uri)) is None:
        try:
            return MlflowClient()
        except (ImportError, ValueError) as error:  # no driver for the database, or a malformed address
            problem = error if isinstance(error, ImportError) else "its address is malformed"
            remedy = f"Install the database's driver, or correct {_URI_VARIABLE}."
            raise InputError(
                f"The store cannot be opened: {problem}.", remedy, without_credentials(uri)
            ) from None
    folder.mkdir(parents=True, exist_ok=True)
    with FileLock(folder / ".lock"):  # two processes that both create the tables would corrupt them
        if not (database := Path(uri.removeprefix(_SQLITE).partition("?")[0])).exists():
            write_file(database, _empty_database())
        return MlflowClient()


def _empty_database() -> bytes:
    """Made aside, since tables that a killed process left half made would stop every later audit."""
    from mlflow import MlflowClient

    with TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        path = Path(scratch, "mlflow.db")
        MlflowClient(f"{_SQLITE}{path.as_posix()}")
        return path.read_bytes()
