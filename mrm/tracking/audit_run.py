"""Recording an audit as an MLflow run that is linked to the model version."""

from collections.abc import Mapping
from pathlib import Path

from mrm.evidence import Evidence
from mrm.tracking.runs import log_dataset, log_values, new_run
from mrm.tracking.store import Store

AUDIT_FOLDER = "audit"


def log_audit(store: Store, evidence: Evidence, folder: Path, tags: Mapping[str, str]) -> str:
    champion = evidence.champion
    tags = {"mrm.run": "audit", **tags}
    if champion and champion.uri:
        tags |= {"mrm.model_uri": champion.uri, "mrm.model_sha256": champion.sha256 or ""}
    with new_run(store, evidence.name, "audit", tags) as run_id:
        log_values(store, run_id, {"kind": evidence.kind}, _headline_metrics(evidence))
        for data in evidence.data:
            log_dataset(store, run_id, data.name, data.sha256, data.rows, data.sample or "audit")
        store.client.log_artifacts(run_id, str(folder), AUDIT_FOLDER)
    if champion and champion.registered_name:
        for name, value in {"mrm.audit_run": run_id, "mrm.verdict": tags["mrm.verdict"]}.items():
            store.client.set_model_version_tag(champion.registered_name, champion.version, name, value)
    return run_id


def _headline_metrics(evidence: Evidence) -> dict[str, float]:
    return {
        ".".join(filter(None, [result.check, result.sample])): result.value
        for result in evidence.results
        if result.value is not None and result.model == "champion" and not (result.segment or result.column)
    }
