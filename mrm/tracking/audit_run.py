"""Recording an audit as an MLflow run that is linked to the model version."""

import re
from collections.abc import Mapping
from pathlib import Path
from urllib.parse import quote

from mrm.evidence import Evidence, ModelRecord
from mrm.tracking.registry import AUDIT_FOLDER, AUDIT_RUN, find_run, find_version, tag_version
from mrm.tracking.runs import log_dataset, log_values, new_run
from mrm.tracking.store import Store

_NOTE = "mlflow.note.content"
_LINEAGE = "**Lineage (mrm):**"


def log_audit(store: Store, evidence: Evidence, folder: Path, tags: Mapping[str, str]) -> str:
    """`tags` sum the audit up. They go on the run and, unless the audit is partial, on the version."""
    champion = evidence.champion
    run_tags = {"mrm.run": "audit", **tags}
    if champion and champion.uri:
        run_tags |= {"mrm.model_uri": champion.uri, "mrm.model_sha256": champion.sha256 or ""}
    elif champion and champion.file:
        run_tags |= {"mrm.model_file": champion.file, "mrm.model_sha256": champion.sha256 or ""}
    name = f"audit of version {champion.version}" if champion and champion.version else "audit"
    with new_run(store, evidence.name, name, run_tags) as run_id:
        log_values(store, run_id, {"kind": evidence.kind}, _headline_metrics(evidence))
        for data in evidence.data:
            log_dataset(store, run_id, data.name, data.sha256, data.rows, data.sample or "audit")
        store.client.log_artifacts(run_id, str(folder), AUDIT_FOLDER)
    links = _links(store, run_id, folder, champion)
    store.client.set_tag(run_id, _NOTE, _as_line(links, "Audit run"))
    if champion and champion.registered_name and champion.version:
        version = find_version(store, str(champion.uri))
        if not evidence.only or AUDIT_RUN not in version.tags:
            tag_version(store, version.name, version.number, {AUDIT_RUN: run_id, **tags})
            _describe(store, version.name, version.number, _as_line(links, "Model version"))
    return run_id


def update_audit(store: Store, run_id: str, folder: Path, tags: Mapping[str, str]) -> bool:
    """Copies later records to the audit's run. False if this store has no such audit."""
    run = find_run(store, run_id)
    if run is None or run.data.tags.get("mrm.seal") != tags["mrm.seal"]:
        return False
    store.client.log_artifacts(run_id, str(folder), AUDIT_FOLDER)
    for key, value in tags.items():
        store.client.set_tag(run_id, key, value)
    if (uri := run.data.tags.get("mrm.model_uri", "")).count("/") == 2 and uri.startswith("models:/"):
        version = find_version(store, uri)
        if version.tags.get(AUDIT_RUN) == run_id:
            tag_version(store, version.name, version.number, tags)
    return True


def _headline_metrics(evidence: Evidence) -> dict[str, float]:
    return {
        ".".join(filter(None, [result.check, result.sample])): result.value
        for result in evidence.results
        if result.value is not None and result.model == "champion" and not (result.segment or result.column)
    }


def _links(store: Store, run_id: str, folder: Path, champion: ModelRecord | None) -> dict[str, str]:
    """Addresses within the MLflow UI, wherever that is served."""
    audit = f"#/experiments/{store.client.get_run(run_id).info.experiment_id}/runs/{run_id}"
    links = {"Audit run": audit}
    for label, name in (("Validation report", "report.html"), ("PDF", "report.pdf")):
        if (folder / name).is_file():
            links[label] = f"{audit}/artifacts/{AUDIT_FOLDER}/{name}"
    for page in sorted(folder.glob("contract/**/*.html"))[:1]:
        links["Contract results"] = f"{audit}/artifacts/{AUDIT_FOLDER}/{page.relative_to(folder).as_posix()}"
    if champion and (training := find_run(store, champion.run_id)):
        links["Training run"] = f"#/experiments/{training.info.experiment_id}/runs/{champion.run_id}"
    if champion and champion.registered_name:
        links["Model version"] = f"#/models/{quote(champion.registered_name, '')}/versions/{champion.version}"
    return links


def _as_line(links: Mapping[str, str], here: str) -> str:
    return f"{_LINEAGE} " + " · ".join(f"[{label}]({link})" for label, link in links.items() if label != here)


def without_links(description: str) -> str:
    return re.sub(rf"{re.escape(_LINEAGE)}.*", "", description).strip()


def _describe(store: Store, name: str, number: str, line: str) -> None:
    """Keeps whatever else people have written in the version's description."""
    kept = without_links(store.client.get_model_version(name, number).description or "")
    store.client.update_model_version(name, number, f"{kept}\n\n{line}".strip())
