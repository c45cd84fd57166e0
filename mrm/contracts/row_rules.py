"""The rules that each row must meet, enforced by pandera."""

import datetime as dt
import operator
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mrm.contracts import libraries
from mrm.contracts.breach import MOST_ROW_NUMBERS, Breach
from mrm.data.roles import code_column
from mrm.data.storage import in_single
from mrm.data.values import as_dates, as_floats, in_order, is_among, is_date, is_number, level_key, levels_of
from mrm.io.yes_no import FLAGS
from mrm.plan.contract import ColumnRules, ColumnType, Contract
from mrm.units import listed, show_stated

Passes = NDArray[np.bool_]
_SIGNS = {
    "<": operator.lt,
    "<=": operator.le,
    "==": operator.eq,
    "!=": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}
_TYPE_WORDS = {
    "number": "a number",
    "integer": "a whole number",
    "date": "a date",
    "boolean": "true or false",
}


@dataclass(frozen=True)
class RowRule:
    columns: tuple[str, ...]
    code: str
    expected: str
    passes: Callable[[pd.DataFrame], Passes]


def row_rules(contract: Contract) -> Iterator[RowRule]:
    for name, rules in contract.columns.items():
        if not rules.nullable:
            yield _filled_rule(name, contract)
        yield from _column_rules(name, rules)
    for key in contract.unique:
        yield unique_rule(tuple(key))
    for left, sign, right in contract.comparisons():
        yield _comparison(left, sign, right, contract)


def enforce(rules: list[RowRule], frame: pd.DataFrame) -> list[Breach]:
    """Every breach in one pass. Rules on absent columns are left to the data-set rules to report."""
    pa = libraries.pandera()
    from pandera.config import ValidationDepth, config_context

    rules = [rule for rule in rules if all(column in frame for column in rule.columns)]
    checks = [pa.Check(_on_row_numbers(rule, frame), name=str(number)) for number, rule in enumerate(rules)]
    # pandera sees row numbers only, so its failure cases can hold no cell value.
    numbers = pd.DataFrame({"row": frame.index}, index=frame.index)
    schema = pa.DataFrameSchema({"row": pa.Column(checks=checks)})
    try:
        # Environment variables can switch pandera off; a contract must hold regardless.
        with config_context(validation_enabled=True, validation_depth=ValidationDepth.SCHEMA_AND_DATA):
            schema.validate(numbers, lazy=True, inplace=True)
    except pa.errors.SchemaErrors as errors:
        return [_breach(rules[int(error.check.name)], error) for error in errors.schema_errors]
    return []


def _on_row_numbers(rule: RowRule, frame: pd.DataFrame) -> Callable[[pd.Series], pd.Series]:
    return lambda numbers: pd.Series(rule.passes(frame), index=numbers.index)


def _breach(rule: RowRule, error: Exception) -> Breach:
    passed = getattr(error, "check_output", None)
    if not isinstance(passed, pd.Series):
        raise RuntimeError(f"The rule '{rule.code}' on {listed(rule.columns)} crashed.") from error
    rows = passed.index[~passed.to_numpy()]
    return Breach(rule.columns, rule.code, rule.expected, len(rows), tuple(rows[:MOST_ROW_NUMBERS].tolist()))


def is_empty(frame: pd.DataFrame, name: str, contract: Contract) -> Passes:
    """The reader has blanked the special codes, and noted beside the column where they stood."""
    empty: Passes = frame[name].isna().to_numpy()
    if contract.codes_count_as_empty or code_column(name) not in frame:
        return empty
    return np.asarray(empty & frame[code_column(name)].isna().to_numpy())


def _filled_rule(name: str, contract: Contract) -> RowRule:
    return RowRule((name,), "nullable", "must not be empty", lambda frame: ~is_empty(frame, name, contract))


def _column_rules(name: str, rules: ColumnRules) -> Iterator[RowRule]:
    def rule(code: str, expected: str, passes: Callable[[pd.Series], Passes]) -> RowRule:
        def on_filled_cells(frame: pd.DataFrame) -> Passes:
            return np.asarray(passes(frame[name]) | _has_no_value(frame[name], rules))

        return RowRule((name,), code, expected, on_filled_cells)

    if (kind := rules.read_as) and kind != "text":
        yield rule("type", f"must be {_TYPE_WORDS[kind]}", lambda column: _has_type(column, kind))
    if days := rules.as_days:
        yield rule(
            "type",
            "must be a number or a date",
            lambda it: _has_type(it, "date" if _has_dates(it) else "number"),
        )

    def excess(column: pd.Series, key: str) -> NDArray[np.float64]:
        return _excess(column, days[key] if days and _has_dates(column) else getattr(rules, key))

    def shown(bound: float | dt.date) -> str:
        """What may be a year has no thousands mark."""
        return f"{bound:.0f}" if days else _bound(bound)

    if rules.min is not None:
        yield rule("min", f"must be at least {shown(rules.min)}", lambda column: ~(excess(column, "min") < 0))
    if rules.max is not None:
        yield rule("max", f"must be at most {shown(rules.max)}", lambda column: ~(excess(column, "max") > 0))
    if rules.allowed is not None:
        allowed = {level_key(level) for level in rules.allowed}
        yield rule(
            "allowed",
            f"must be one of the {len(allowed)} allowed values",
            lambda column: _by_level(column, lambda level: level_key(level) in allowed),
        )
    if rules.pattern:
        matches = re.compile(rules.pattern).fullmatch
        yield rule("pattern", f"must match {rules.pattern}", lambda column: _by_level(column, matches))
    if rules.unique:
        yield unique_rule((name,))


def _has_no_value(column: pd.Series, rules: ColumnRules | None) -> Passes:
    """A special code stands for a reason why there is no value, so rules on values pass over it."""
    empty: Passes = column.isna().to_numpy()
    return empty | is_among(column, rules.special_codes) if rules and rules.special_codes else empty


def _by_level(column: pd.Series, passes: Callable[[str], object]) -> Passes:
    codes, levels = levels_of(column)
    return np.array([*(bool(passes(level)) for level in levels), True])[codes]


def _has_type(column: pd.Series, kind: ColumnType) -> Passes:
    if kind == "boolean":
        return _by_level(column, lambda level: level_key(level) in FLAGS)
    if kind == "date":
        return np.asarray(as_dates(column).notna())
    values = as_floats(column)
    is_a_number = np.isfinite(values) & (not is_date(column))
    return np.asarray(is_a_number & (values == np.round(values)) if kind == "integer" else is_a_number)


def _has_dates(column: pd.Series) -> bool:
    if is_date(column) or is_number(column):
        return is_date(column)
    return bool(as_dates(column).notna().sum() > np.isfinite(as_floats(column)).sum())


def _bound(bound: float | dt.date) -> str:
    return str(bound) if isinstance(bound, dt.date) else show_stated(bound)


def _excess(column: pd.Series, bound: float | dt.date) -> NDArray[np.float64]:
    """NaN where the cell has the wrong type, which the type rule reports."""
    if isinstance(bound, dt.date):
        return np.floor(as_floats(as_dates(column))) - (bound - dt.date(1970, 1, 1)).days
    values = as_floats(column)
    return np.where(values == in_single(np.array(bound)), 0.0, values - bound)  # the bound, stored as float32


def unique_rule(key: tuple[str, ...]) -> RowRule:
    def passes(frame: pd.DataFrame) -> Passes:
        cells = frame[list(key)]
        return np.asarray(~cells.duplicated(keep=False) | cells.isna().all(axis=1))

    return RowRule(key, "unique", "must be unique" if len(key) == 1 else "must be unique together", passes)


def _comparison(left: str, sign: str, right: str, contract: Contract) -> RowRule:
    declared = {contract.columns[name].read_as for name in (left, right) if name in contract.columns}

    def passes(frame: pd.DataFrame) -> Passes:
        sides = [frame[left], frame[right]]
        if "date" in declared or any(map(is_date, sides)):
            sides = [as_dates(side) for side in sides]
        elif declared & {"number", "integer"} or any(map(is_number, sides)):
            sides = [pd.Series(side) for side in in_order(*sides)]
        else:
            sides = [side.astype("string") for side in sides]
        holds = _SIGNS[sign](*sides).to_numpy(dtype=bool, na_value=True)
        for name, side in zip((left, right), sides, strict=True):
            holds = holds | side.isna().to_numpy() | _has_no_value(frame[name], contract.columns.get(name))
        return np.asarray(holds)

    return RowRule((left, right), "compare", f"must satisfy {left} {sign} {right}", passes)
