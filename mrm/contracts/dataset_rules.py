"""The rules on a table as a whole, run by Great Expectations."""

import json
import os
import warnings
from dataclasses import dataclass
from typing import Any

import pandas as pd

from mrm.contracts.breach import MOST_ROW_NUMBERS, Breach
from mrm.contracts.data_docs import data_docs
from mrm.plan.contract import Contract
from mrm.records.json_files import plain
from mrm.units import show


@dataclass(frozen=True)
class DatasetOutcome:
    rules: int
    breaches: list[Breach]
    files: dict[str, bytes]


def run_dataset_rules(contract: Contract, frame: pd.DataFrame, name: str) -> DatasetOutcome:
    os.environ["GX_ANALYTICS_ENABLED"] = "false"
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # it warns about every optional back end that it finds
        import great_expectations as gx
        from great_expectations.data_context.types.base import ProgressBarsConfig

        context = gx.get_context(mode="ephemeral")
        context.variables.progress_bars = ProgressBarsConfig(globally=False)
        suite = gx.ExpectationSuite("contract", list(_expectations(gx.expectations, contract, frame)))
        asset = context.data_sources.add_pandas("mrm").add_dataframe_asset("table")
        # These rules only count empty cells, so Great Expectations never sees a value.
        filled = frame.notna()
        batch = asset.add_batch_definition_whole_dataframe("whole").get_batch(
            {"dataframe": filled.astype("boolean").where(filled)}
        )
        validation = batch.validate(suite)
    for result in validation.results:
        result.result = plain(result.result)  # its renderer fails on NumPy numbers
    files = {
        "suite.json": json.dumps(plain(suite.to_json_dict()), indent=1).encode(),
        "validation.json": json.dumps(plain(validation.to_json_dict()), indent=1).encode(),
        "data_docs.html": data_docs(validation, name).encode(),
    }
    breaches = [_breach(result, contract, frame) for result in validation.results if not result.success]
    return DatasetOutcome(len(validation.results), breaches, files)


def _expectations(expect: Any, contract: Contract, frame: pd.DataFrame) -> Any:
    rows = contract.rows
    yield expect.ExpectTableRowCountToBeBetween(
        min_value=(rows and rows.min) or 0, max_value=rows and rows.max
    )
    for column in contract.column_names():
        yield expect.ExpectColumnToExist(column=column)
    for column, rules in contract.columns.items():
        if rules.max_null_share is not None and column in frame:
            # Rounded down, since 1 - 0.7 is a little more than 0.3 in floating point.
            least = max(round(1 - rules.max_null_share - 1e-12, 12), 0.0)
            yield expect.ExpectColumnProportionOfNonNullValuesToBeBetween(column=column, min_value=least)


def _breach(result: Any, contract: Contract, frame: pd.DataFrame) -> Breach:
    config = result.expectation_config
    if config.type == "expect_column_to_exist":
        return Breach((config.kwargs["column"],), "present", "must be a column of the table", len(frame))
    if "observed_value" not in result.result:
        raise RuntimeError(f"Great Expectations could not run {config.type}: {result.exception_info}")
    if config.type == "expect_table_row_count_to_be_between":
        low, high = config.kwargs.get("min_value") or 0, config.kwargs.get("max_value")
        wanted = f"at least {low:,.0f}" if len(frame) < low else f"at most {high:,.0f}"
        return Breach((), "rows", f"must have {wanted} rows", len(frame))
    column = config.kwargs["column"]
    empty = frame.index[frame[column].isna()]
    expected = f"may be empty in at most {show(contract.columns[column].max_null_share, 'percent')} of rows"
    return Breach((column,), "max_null_share", expected, len(empty), tuple(empty[:MOST_ROW_NUMBERS].tolist()))
