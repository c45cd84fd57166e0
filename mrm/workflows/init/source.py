"""The table to draft from, and the keys with which a plan reads it in the same way."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from mrm import progress
from mrm.data.files.row_filter import NO_HEADER
from mrm.data.files.typed import parquet_rows
from mrm.data.read_options import ReadOptions
from mrm.data.reading import data_files, read_columns, read_table
from mrm.data.roles import PREFIX, users_columns
from mrm.data.table import DataTable
from mrm.errors import InputError
from mrm.io.json_files import plain
from mrm.io.schema import parse
from mrm.plan.reading import ReadingKeys
from mrm.units import listed
from mrm.workflows.init.columns import Column
from mrm.workflows.init.numeric_dates import EPOCHS, numeric_dates

MOST_PARQUET_ROWS = 500_000
_NO_HEADER = "The file has no header. Name its columns with `read: {columns: [...]}` in the plan."


@dataclass(frozen=True, eq=False)
class Source:
    """`unusable` says why a plan cannot name a column. Unless `is_whole`, only a part of the rows was read.

    `unsettled_dates` holds both readings of each date that could be day-first or month-first.
    """

    name: str
    rows: int
    is_whole: bool
    columns: list[Column]
    unusable: dict[str, str]
    read: dict[str, Any]
    doubts: list[str]
    unsettled_dates: list[Column]
    unsettled: dict[str, InputError]

    @property
    def has_header(self) -> bool:
        return _NO_HEADER not in self.doubts


def read_source(data: Any, read: Mapping[str, Any]) -> Source:
    """Of a large Parquet table, rows at even steps are enough."""
    options = _options(read)
    if isinstance(data, Path):
        progress.step(f"Reading {data}")
        rows = sum(map(parquet_rows, data_files(data)))
        options = replace(options, row_step=max(math.ceil(rows / MOST_PARQUET_ROWS), 1))
    table = read_table(data, options)
    unusable, keys = _unusable(table), dict(plain(read))
    columns = {name: Column(name, table.frame[name]) for name in table.frame.columns if name not in unusable}
    doubts = list(dict.fromkeys(unusable.values()))
    if any(note.text == NO_HEADER for note in table.notes):
        doubts.append(_NO_HEADER)
    given = options.read.dates
    if styles := numeric_dates(list(columns.values()), given if isinstance(given, str) else None):
        dates = {column.name: column for column in _as_dates(table, styles)}
        styles = {name: style for name, style in styles.items() if name in dates}
        if isinstance(given, str):
            given = {name: given for name, column in columns.items() if column.is_date}
        keys |= {"dates": {**(given or {}), **styles}} if styles else {}
        columns |= dates
        serials = {name: style for name, style in styles.items() if style in EPOCHS}
        doubts += [_of_serials(table, serials)] if serials else []
    unsettled = [
        it
        for order in ("day_first", "month_first")
        for it in _as_dates(table, dict.fromkeys(table.unsettled, order))
    ]
    return Source(
        table.name,
        len(table.frame),
        options.row_step == 1,
        [*columns.values()],
        unusable,
        keys,
        doubts,
        unsettled,
        table.unsettled,
    )


def _options(read: Mapping[str, Any]) -> ReadOptions:
    keys = parse(ReadingKeys, {"read": read}, "--read", "setting")
    return ReadOptions(plan_keys=keys, lenient=True, has_plan=False)


def _as_dates(table: DataTable, styles: Mapping[str, str]) -> list[Column]:
    """Those of the columns that the reader takes for dates in these styles."""
    frame = read_columns(table.frame[list(styles)], _options({"dates": styles}), table.name).frame
    return [column for name in styles if (column := Column(name, frame[name])).is_date]


def _of_serials(table: DataTable, styles: Mapping[str, str]) -> str:
    """Counts from 1960 and from 1970 look alike, so only the user can tell which span is right."""
    spans = [f"'{it.name}' ({styles[it.name]}: {_span(it)})" for it in _as_dates(table, styles)]
    name = next(iter(styles))
    other, origin = (
        ("sas", "1960, as in SAS") if styles[name] == "unix" else ("unix", "1970, as in R or Unix")
    )
    gives = "".join(f", which gives {_span(it)}" for it in _as_dates(table, {name: other}))
    return (
        f"Numbers are read as dates in {listed(spans)}. If they count from {origin}, write "
        f"`{name}: {other}` under `read: dates` in the plan{gives}, and move any 'out_of_time_from' to "
        f"match. The styles are {listed(EPOCHS)}."
    )


def _span(column: Column) -> str:
    return f"{column.cells.min():%Y-%m-%d} to {column.cells.max():%Y-%m-%d}"


def _unusable(table: DataTable) -> dict[str, str]:
    """The columns that a plan could not name without a setting, and what to say of each."""
    found = {
        name: f"{error.cause} It was left out. {error.remedy}" for name, error in table.unsettled.items()
    }
    for name in set(table.frame.columns) - set(users_columns(table.frame.columns)):
        found[name] = (
            f"Columns whose names start with {PREFIX} were left out, since mrm keeps those for itself."
        )
    for read_as, name in table.repeated.items():
        said = (
            f"Several columns are called '{name}', and were left out. "
            "Rename one with `read: {columns: {NUMBER: NAME}}` in the plan."
        )
        found |= dict.fromkeys([name, read_as], said)
    return found
