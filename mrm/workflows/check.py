"""`mrm check`: holding the data to its contract, with no audit."""

from dataclasses import dataclass
from typing import Any

from mrm.contracts.breach import ContractResult
from mrm.plan import PlanSource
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
    """Hold the plan's data to its contract, with no audit.

    Parameters
    ----------
    plan : path or mapping
        A YAML file, or the same keys as a mapping.
    data : DataFrame, path or mapping, optional
        Replaces the plan's data: one table, or one for each sample by its name.

    Returns
    -------
    DataCheck
        ``passed``, and ``tables`` with their ``breaches``. Where the plan names no contract, one is
        inferred, and its breaches only warn.

    Raises
    ------
    InputError
        If the plan, the contract or the data cannot be read.

    Examples
    --------
    >>> outcome = mrm.check("plan.yaml")
    >>> breaches = [breach for table in outcome.tables for breach in table.breaches]
    """
    job = new_job(plan, data)
    return DataCheck(route_for(job).check(job))
