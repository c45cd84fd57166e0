"""Holding a table to a contract."""

import pandas as pd

from mrm.contracts.breach import ContractResult
from mrm.contracts.dataset_rules import run_dataset_rules
from mrm.contracts.row_rules import enforce, row_rules
from mrm.data.values import as_dates, as_floats, is_number
from mrm.plan.contract import Contract
from mrm.stats.design import Floats


def validate(
    contract: Contract, frame: pd.DataFrame, table: str, sample: str | None = None, inferred: bool = False
) -> ContractResult:
    rules = list(row_rules(contract))
    dataset = run_dataset_rules(contract, frame, table)
    breaches = [*dataset.breaches, *enforce(rules, frame)]
    return ContractResult(
        table, sample, len(frame), len(rules) + dataset.rules, breaches, contract, inferred, dataset.files
    )


def with_declared_types(contract: Contract, frame: pd.DataFrame) -> pd.DataFrame:
    """Cells of the wrong type, already reported as breaches, become missing so that an audit can go on.

    Ids stay text, though the contract calls them integers, since a float would round long ones.
    """
    typed: dict[str, Floats | pd.Series] = {}
    for name, rules in contract.columns.items():
        if name in frame and rules.read_as in ("number", "integer") and not is_number(frame[name]):
            if not _holds_ids(frame[name]):
                typed[name] = as_floats(frame[name])
        elif name in frame and rules.read_as == "date":
            typed[name] = as_dates(frame[name])
    return frame.assign(**typed)


def _holds_ids(column: pd.Series) -> bool:
    """The reader makes numbers of all other digits."""
    if not isinstance(column.dtype, pd.StringDtype):
        return False
    whole = column.dropna().str.fullmatch(r"-?\d+")
    return bool(whole.all() or column.str.fullmatch(r"-?\d{16,}").any())


def contract_files(results: list[ContractResult]) -> dict[str, bytes]:
    """What is kept with an audit or a training run, by relative path."""
    files = {"contract/contract.yaml": results[0].contract.to_yaml().encode()} if results else {}
    for result in results:
        files |= {f"contract/{result.sample or 'data'}/{name}": text for name, text in result.files.items()}
    return files
