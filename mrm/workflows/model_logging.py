"""Logging a trained model of any kind, with what the plan and the contract say about it."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

from mrm import progress
from mrm.contracts.breach import ContractResult
from mrm.evidence import DataRecord
from mrm.io.yaml_files import dump_yaml
from mrm.plan import Plan
from mrm.plan.models import CHAMPION
from mrm.scoring.audited import AuditedModel
from mrm.tracking.environment import git_state


def log_model(
    model: AuditedModel,
    plan: Plan,
    contract_results: Sequence[ContractResult],
    *,
    family: str,
    trials: Sequence[tuple[Any, Any]],
    any_type: Collection[str],
    metrics: dict[str, float],
    datasets: list[DataRecord],
    files: dict[str, bytes],
) -> AuditedModel:
    """The model with the lineage of its new registered version. The keywords are fields of `Training`."""
    from mrm.tracking.store import open_store
    from mrm.tracking.training_run import Training, log_training

    training = Training(
        experiment=plan.name,
        registered_name=plan.name if model.name == CHAMPION else f"{plan.name}-{model.name}",
        family=family,
        estimator=model.estimator,
        trials=trials,
        any_type=any_type,
        params={"family": family, "seed": plan.seed, **model.record.params},
        metrics=metrics,
        datasets=datasets,
        tags=_tags(plan, contract_results),
        files={"plan.yaml": dump_yaml(plan.as_written()).encode(), **files},
    )
    progress.step(f"Logging {family} to MLflow")
    with open_store() as store:
        return replace(model, record=model.record.model_copy(update=log_training(store, training)))


def _tags(plan: Plan, contract_results: Sequence[ContractResult]) -> dict[str, str]:
    breached = any(result.breaches and not result.inferred for result in contract_results)
    git = git_state(plan.locate("."))
    about = {"kind": plan.kind, "owner": plan.owner, "tier": plan.tier, "purpose": plan.purpose}
    return {
        "mrm.contract": "breached" if breached else "met",
        **{f"mrm.{key}": str(value) for key, value in (about | git).items() if value},
        **({"mlflow.source.git.commit": git["git_commit"]} if git else {}),
    }
