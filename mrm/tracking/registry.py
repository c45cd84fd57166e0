"""The model registry: a version's audit, its aliases, and the list of all models."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from mrm.errors import InputError
from mrm.tracking.loading import registered_version
from mrm.tracking.store import Store, store_folder, tracking_uri

if TYPE_CHECKING:
    from mlflow.entities import Run

AUDIT_FOLDER, AUDIT_RUN = "audit", "mrm.audit_run"


@dataclass(frozen=True)
class Version:
    name: str
    number: str
    tags: dict[str, str]
    aliases: tuple[str, ...] = ()

    @property
    def uri(self) -> str:
        return f"models:/{self.name}/{self.number}"


def store_exists() -> bool:
    """Opening an SQLite store would make one, which a command that only reads must not do."""
    uri = tracking_uri()
    return store_folder(uri) is None or Path(uri.removeprefix("sqlite:///").partition("?")[0]).is_file()


def require_store() -> None:
    if not store_exists():
        remedy = "Run this where `mrm audit` ran, or set MLFLOW_TRACKING_URI."
        raise InputError("There is no MLflow store here.", remedy, store_folder(tracking_uri()))


def find_version(store: Store, uri: str) -> Version:
    found = registered_version(store, uri)
    if found is None:
        remedy = "Write models:/NAME/VERSION or models:/NAME@ALIAS."
        raise InputError("This does not name a registered model version.", remedy, uri)
    return Version(found.name, str(found.version), dict(found.tags), tuple(found.aliases))


def tag_version(store: Store, name: str, number: str, tags: Mapping[str, str]) -> None:
    for key, value in tags.items():
        store.client.set_model_version_tag(name, number, key, value)


def find_run(store: Store, run_id: str | None) -> "Run | None":
    """None for a run that is unknown or deleted."""
    from mlflow.exceptions import MlflowException

    try:
        run = store.client.get_run(run_id) if run_id else None
    except MlflowException as error:
        if error.error_code != "RESOURCE_DOES_NOT_EXIST":
            raise
        return None
    return run if run and run.info.lifecycle_stage == "active" else None


def download_audit(store: Store, version: Version, into: Path) -> tuple[Path, str, str] | None:
    """The folder of the version's audit, its run, and the seal that the run was given."""
    run = find_run(store, version.tags.get(AUDIT_RUN))
    if run is None or not store.client.list_artifacts(run.info.run_id, AUDIT_FOLDER):
        return None
    folder = Path(store.client.download_artifacts(run.info.run_id, AUDIT_FOLDER, str(into)))
    return folder, run.info.run_id, run.data.tags.get("mrm.seal", "")


def versions_of_note(store: Store) -> Iterator[Version]:
    """Of each registered model, the newest version and every one that has an alias."""
    token = None
    while True:
        page = store.client.search_registered_models(page_token=token)
        for model in page:
            aliases = store.client.get_registered_model(model.name).aliases
            newest = max((int(version.version) for version in model.latest_versions or []), default=None)
            for number in sorted({*map(int, aliases.values()), *filter(None, [newest])}, reverse=True):
                yield find_version(store, f"models:/{model.name}/{number}")
        if not (token := page.token):
            return
