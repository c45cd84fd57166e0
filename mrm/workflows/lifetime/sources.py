"""The tables of a lifetime audit: each is read, recorded, and held to a contract."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from mrm import progress
from mrm.contracts.breach import ContractResult
from mrm.contracts.validation import contract_files, validate, with_declared_types
from mrm.data.reading import ReadOptions, read_table
from mrm.data.table import DataTable
from mrm.data.values import as_floats, is_date
from mrm.errors import InputError, NotComputable
from mrm.evidence import DataRecord
from mrm.lifetime.periods import Calendar, month_numbers
from mrm.plan.contract import Contract
from mrm.plan.lifetime import PanelKeys
from mrm.stats.design import Floats
from mrm.workflows.job import Job

T = TypeVar("T")


@dataclass(eq=False)
class Sources:
    """The plan's own data comes first in both lists."""

    job: Job
    records: list[DataRecord] = field(default_factory=list)
    contract_results: list[ContractResult] = field(default_factory=list)

    def read_data(self, options: ReadOptions) -> DataTable:
        given = self.job.sources()
        if list(given) != [None]:
            remedy = "Give one file, glob or Parquet folder; the back-test makes its own splits in time."
            raise InputError("A lifetime plan has no samples under 'data'.", remedy, self.job.plan.source)
        return self.read(given[None], replace(options, plan_keys=self.job.plan))

    def read(self, source: Path | pd.DataFrame, options: ReadOptions) -> DataTable:
        progress.step(f"Reading {'the data' if isinstance(source, pd.DataFrame) else source}")
        table = read_table(source, options)
        self.records.append(table.record())
        return table

    def hold(self, table: DataTable, contract: Contract | None, implied: dict[str, Any]) -> DataTable:
        """With no contract, the rules that the plan implies are checked, and only warn."""
        rules = contract or Contract.model_validate(implied)
        self.contract_results.append(validate(rules, table.frame, table.name, inferred=contract is None))
        return replace(table, frame=with_declared_types(rules, table.frame))

    def contract_files(self) -> dict[str, bytes]:
        files = contract_files(self.contract_results[:1])
        for number, result in enumerate(self.contract_results[1:], start=1):
            own = {"contract.yaml": result.contract.to_yaml().encode(), **result.files}
            files |= {f"contract/macro_{number}/{name}": content for name, content in own.items()}
        return files

    def require(self, step: Callable[[], T]) -> T:
        """A step without which there is nothing to audit."""
        try:
            return step()
        except NotComputable as error:
            remedy = "Give more history, or check the plan's dates, 'event' and macro factors."
            raise InputError(str(error), remedy, self.job.plan.source) from None


def months_in(table: DataTable, name: str, keys: PanelKeys | None) -> Floats:
    """Month numbers from a column of dates, or of periods that are numbered from the plan's `period_one`."""
    column = table.frame[name]
    if is_date(column):
        return month_numbers(column)
    assert keys and keys.period_one
    numbers, calendar = as_floats(column), Calendar(1 if keys.frequency == "monthly" else 3)
    wrong = column.notna().to_numpy() & ~((numbers == np.round(numbers)) & (np.abs(numbers) < 1900))
    if wrong.any():
        cause = f"Column '{name}' has no period number in row {column.index[wrong][0]}."
        raise InputError(cause, "If the panel has dates, leave out 'period_one'.", table.name)
    return np.asarray((calendar.period_of(keys.period_one) + numbers) * calendar.months - 1)


def numbers_in(table: DataTable, name: str) -> Floats:
    """A few stray cells count as empty. A column that is mostly not numbers is the wrong column."""
    column = table.frame[name]
    values = as_floats(column)
    usable = np.isfinite(values)
    if is_date(column) or usable.sum() < max(column.notna().sum() / 2, 1):
        raise InputError(f"Column '{name}' does not hold numbers.", "Check its name in the plan.", table.name)
    return np.where(usable, values, np.nan)
