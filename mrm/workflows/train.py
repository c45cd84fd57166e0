"""`mrm train`: fitting and registering the models of a plan, with no audit."""

from typing import Any

from mrm.errors import InputError
from mrm.evidence import ModelRecord
from mrm.plan import PlanSource
from mrm.tracking.store import require_reachable_server
from mrm.workflows.job import new_job
from mrm.workflows.routes import route_for


def train(plan: PlanSource, *, data: Any = None, trust_model: bool = False) -> list[ModelRecord]:
    """Check the data, then fit, log and register the plan's ``train`` models.

    Parameters
    ----------
    plan : path or mapping
        A YAML file, or the same keys as a mapping.
    data : DataFrame, path or mapping, optional
        Replaces the plan's data: one table, or one for each sample by its name.
    trust_model : bool, default False
        Load a model even if that runs its code, as reading a pickle does.

    Returns
    -------
    list of ModelRecord
        The trained models, each with its ``name`` and its ``uri`` in the registry.

    Raises
    ------
    InputError
        If the plan has no model to train, or the data breaches its contract.

    Examples
    --------
    >>> plan = {"name": "loans", "kind": "pd", "target": "default", "features": ["income"]}
    >>> [model] = mrm.train(plan | {"model": {"train": "logistic"}}, data="loans.csv")
    >>> model.uri
    'models:/loans/1'
    """
    job = new_job(plan, data, trust_model=trust_model, refuse_breaches=True)
    if not job.plan.trains:
        remedy = "Add, for instance, `model: {train: logistic}`."
        raise InputError("The plan has no model to train.", remedy, job.plan.source)
    require_reachable_server()
    with job.resources:
        return [record for record in route_for(job).train(job) if record.origin == "trained"]
