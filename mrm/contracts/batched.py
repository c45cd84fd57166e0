"""Holding a table to its contract a batch at a time, with the result that the whole table would give."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from mrm.contracts.breach import Breach, ContractResult, RowCount
from mrm.contracts.dataset_rules import TableCounts, empty_rows, judge_counts
from mrm.contracts.row_rules import RowRule, enforce, row_rules, unique_rule
from mrm.data.hashing import Hashes, row_hashes
from mrm.data.large.merging import Mergeable
from mrm.data.large.passes import Keyed
from mrm.data.roles import users_columns
from mrm.plan.contract import Contract

_ROW_BITS = np.uint64(38)


@dataclass(eq=False)
class Found(Mergeable):
    """`failed` holds the rows that break each rule, by its columns and its wording."""

    rows: int = 0
    columns: set[str] = field(default_factory=set)
    empty: dict[str, RowCount] = field(default_factory=dict)
    failed: dict[tuple[tuple[str, ...], str], RowCount] = field(default_factory=dict)


def validate_batch(contract: Contract, frame: pd.DataFrame) -> tuple[Found, Keyed]:
    """Uniqueness spans batches, so each key leaves as a record for `validate_keys`."""
    rules = list(row_rules(contract))
    breaches = enforce([rule for rule in rules if rule.code != "unique"], frame)
    failed = {(breach.columns, breach.expected): RowCount(breach.count, breach.rows) for breach in breaches}
    keyed: Keyed = {
        ("unique", rule.columns): _key_records(rule, frame) for rule in rules if _is_key(rule, frame)
    }
    return Found(len(frame), set(users_columns(frame.columns)), empty_rows(contract, frame), failed), keyed


def _is_key(rule: RowRule, frame: pd.DataFrame) -> bool:
    return rule.code == "unique" and set(rule.columns) <= set(frame)


def _key_records(rule: RowRule, frame: pd.DataFrame) -> Hashes:
    """90 bits of hash, then the row number. Among a billion keys, two agree by chance once in 10⁹ tables."""
    cells = frame[list(rule.columns)].dropna(how="all")
    first, second = (row_hashes(cells, rule.columns, seed) for seed in (0, 1))
    return np.column_stack([first, second << _ROW_BITS | cells.index.to_numpy().astype(np.uint64)])


def validate_keys(bucket: Keyed) -> Found:
    found = Found()
    for name, records in bucket.items():
        if name[0] == "unique":
            ordered = np.sort(records[:, 0])
            suspects = records[pd.Series(records[:, 0]).isin(ordered[1:][ordered[1:] == ordered[:-1]])]
            second, rows = np.divmod(suspects[:, 1], np.uint64(1) << _ROW_BITS)
            keys = pd.DataFrame({"first": suspects[:, 0], "second": second}, rows.astype(np.int64))
            for breach in enforce([unique_rule(("first", "second"))], keys.sort_index()):
                found.failed[name[1], unique_rule(name[1]).expected] = RowCount(breach.count, breach.rows)
    return found


def batched_result(
    contract: Contract, found: Found, table: str, sample: str | None, inferred: bool = False
) -> ContractResult:
    rules = list(row_rules(contract))
    dataset = judge_counts(contract, TableCounts(found.rows, sorted(found.columns), found.empty), table)
    breaches = list(dataset.breaches)
    for rule in rules:
        if rows := found.failed.get((rule.columns, rule.expected)):
            breaches.append(Breach(rule.columns, rule.code, rule.expected, rows.count, rows.first))
    return ContractResult(
        table, sample, found.rows, len(rules) + dataset.rules, breaches, contract, inferred, dataset.files
    )
