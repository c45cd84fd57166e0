"""The rules on a table as a whole, run by Great Expectations."""

import datetime as dt
import json
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import pandas as pd

from mrm.contracts import libraries
from mrm.contracts.breach import Breach, RowCount
from mrm.contracts.data_docs import data_docs
from mrm.contracts.row_rules import is_empty
from mrm.data.roles import users_columns
from mrm.io.json_files import plain
from mrm.plan.contract import Contract
from mrm.units import show


@dataclass(frozen=True)
class TableCounts:
    """`empty` covers the columns whose share of empty cells is limited."""

    rows: int
    columns: list[str]
    empty: dict[str, RowCount]


@dataclass(frozen=True)
class DatasetOutcome:
    rules: int
    breaches: list[Breach]
    files: dict[str, bytes]


def empty_rows(contract: Contract, frame: pd.DataFrame) -> dict[str, RowCount]:
    limited = [name for name, rules in contract.columns.items() if rules.max_null_share is not None]
    return {
        name: RowCount.of(frame.index[is_empty(frame, name, contract)]) for name in limited if name in frame
    }


def run_dataset_rules(contract: Contract, frame: pd.DataFrame, name: str) -> DatasetOutcome:
    counts = TableCounts(len(frame), users_columns(frame.columns), empty_rows(contract, frame))
    with _great_expectations() as gx:
        from great_expectations.data_context.types.base import ProgressBarsConfig

        context = gx.get_context(mode="ephemeral")
        context.variables.progress_bars = ProgressBarsConfig(globally=False)
        suite = _suite(gx, contract, counts)
        asset = context.data_sources.add_pandas("mrm").add_dataframe_asset("table")
        # These rules only count empty cells, so Great Expectations never sees a value.
        filled = {column: ~is_empty(frame, column, contract) for column in counts.columns}
        masks = pd.DataFrame(
            {c: pd.arrays.BooleanArray(mask, ~mask) for c, mask in filled.items()}, copy=False
        )
        batch = asset.add_batch_definition_whole_dataframe("whole").get_batch({"dataframe": masks})
        return _outcome(suite, batch.validate(suite), contract, counts, name)


def judge_counts(contract: Contract, counts: TableCounts, name: str) -> DatasetOutcome:
    """For a table read in batches: the same suite, given its metrics as the batches added them up."""
    with _great_expectations() as gx:
        from great_expectations.core import ExpectationSuiteValidationResult
        from great_expectations.validator.validation_statistics import calc_validation_statistics

        suite, results = _suite(gx, contract, counts), []
        for expectation in suite.expectations:
            needed = expectation.get_validation_dependencies().get_metric_configurations()
            results.append(expectation.metrics_validate({it.id: _metric(it, counts) for it in needed}))
        statistics = calc_validation_statistics(results)._asdict()
        meta = {
            "great_expectations_version": gx.__version__,
            "batch_markers": {"ge_load_time": f"{dt.datetime.now(dt.UTC):%Y%m%dT%H%M%S.%fZ}"},
        }
        validation = ExpectationSuiteValidationResult(
            statistics.pop("success"), results, suite.name, statistics=statistics, meta=meta
        )
        return _outcome(suite, validation, contract, counts, name)


def _metric(wanted: Any, counts: TableCounts) -> object:
    if wanted.metric_name == "column.non_null_proportion":
        return (counts.rows - counts.empty[wanted.metric_domain_kwargs["column"]].count) / counts.rows
    return {"table.row_count": counts.rows, "table.columns": counts.columns}[wanted.metric_name]


@contextmanager
def _great_expectations() -> Iterator[Any]:
    library = libraries.great_expectations()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of its own deprecated calls
        yield library


def _suite(gx: Any, contract: Contract, counts: TableCounts) -> Any:
    expect, rows = gx.expectations, contract.rows
    expectations = [
        expect.ExpectTableRowCountToBeBetween(
            min_value=(rows and rows.min) or 0, max_value=rows and rows.max
        ),
        *(expect.ExpectColumnToExist(column=column) for column in contract.column_names()),
    ]
    for column in counts.empty if counts.rows else ():
        # Rounded down, since 1 - 0.7 is a little more than 0.3 in floating point.
        least = max(round(1 - (contract.columns[column].max_null_share or 0) - 1e-12, 12), 0.0)
        expectations.append(
            expect.ExpectColumnProportionOfNonNullValuesToBeBetween(column=column, min_value=least)
        )
    return gx.ExpectationSuite("contract", expectations)


def _outcome(
    suite: Any, validation: Any, contract: Contract, counts: TableCounts, name: str
) -> DatasetOutcome:
    for result in validation.results:
        result.result = plain(result.result)  # its renderer fails on NumPy numbers
    files = {
        "suite.json": json.dumps(plain(suite.to_json_dict()), indent=1).encode(),
        "validation.json": json.dumps(plain(validation.to_json_dict()), indent=1).encode(),
        "data_docs.html": data_docs(validation, name).encode(),
    }
    breaches = [_breach(result, contract, counts) for result in validation.results if not result.success]
    # Great Expectations gives its results in no fixed order.
    order = ["", *contract.column_names()]
    breaches.sort(key=lambda breach: order.index("".join(breach.columns)))
    return DatasetOutcome(len(validation.results), breaches, files)


def _breach(result: Any, contract: Contract, counts: TableCounts) -> Breach:
    config = result.expectation_config
    if config.type == "expect_column_to_exist":
        return Breach((config.kwargs["column"],), "present", "must be a column of the table", counts.rows)
    if "observed_value" not in result.result:
        raise RuntimeError(f"Great Expectations could not run {config.type}: {result.exception_info}")
    if config.type == "expect_table_row_count_to_be_between":
        low, high = config.kwargs.get("min_value") or 0, config.kwargs.get("max_value")
        wanted = f"at least {show(low, 'count')}" if counts.rows < low else f"at most {show(high, 'count')}"
        return Breach((), "rows", f"must have {wanted} rows", counts.rows)
    column = config.kwargs["column"]
    empty = counts.empty[column]
    expected = f"may be empty in at most {show(contract.columns[column].max_null_share, 'percent')} of rows"
    return Breach((column,), "max_null_share", expected, empty.count, empty.first)
