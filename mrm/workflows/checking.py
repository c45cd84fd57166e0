"""`mrm check` and `mrm train`: the first steps of an audit, on their own."""

from dataclasses import dataclass
from typing import Any

from mrm.contracts.breach import ContractResult
from mrm.errors import InputError
from mrm.evidence import ModelRecord
from mrm.plan import PlanSource
from mrm.tracking.store import require_reachable_server
from mrm.workflows.job import new_job
from mrm.workflows.routes import route_for


@dataclass(frozen=True)
class DataCheck:
    """Breaches of an inferred contract are warnings, and do not make `passed` false."""

    tables: list[ContractResult]

    @property
    def passed(self) -> bool:
        return not any(table.breaches and not table.inferred for table in self.tables)


def check(plan: PlanSource, *, data: Any = None) -> DataCheck:
    """Hold the plan's data to its contract."""
    job = new_job(plan, data)
    return DataCheck(route_for(job).check(job))


def train(plan: PlanSource, *, data: Any = None, trust_model: bool = False) -> list[ModelRecord]:
    """Check the data, then fit, log and register the plan's `train` models."""
    job = new_job(plan, data, trust_model=trust_model, refuse_breaches=True)
    if not job.plan.trains:
        remedy = "Add, for instance, `model: {train: logistic}`."
        raise InputError("The plan has no model to train.", remedy, job.plan.source)
    require_reachable_server()
    with job.resources:
        return [record for record in route_for(job).train(job) if record.origin == "trained"]
