"""A square migration matrix, read as a table of counts with one line for each cell."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from mrm.data.count_totals import is_total_word
from mrm.data.counts import whole_counts
from mrm.data.files.row_filter import NO_HEADER
from mrm.data.grades import grade_places, written_grades
from mrm.data.parsing.missing import DASHES
from mrm.data.read_options import ReadOptions
from mrm.data.reading import read_cells, read_columns, source_digest
from mrm.data.table import DataTable
from mrm.data.values import level_text
from mrm.errors import InputError
from mrm.evidence import ReadingNote
from mrm.plan import Plan
from mrm.plan.counts import DEFAULTS, END, OBLIGORS, START
from mrm.plan.reading import Reading, ReadingKeys
from mrm.units import show

_SIDE = "from grade"
_LAYOUT = "Put the grades at the start down the first column, and those at the end across the top."
_IN_COUNTS = "Multiply each row by the number of obligors who started in its grade, or export the counts."


def read_square(source: Any, read: Reading, sample: str | None = None) -> DataTable:
    """The figures, indexed by the grade at the start, with a column for each grade at the end."""
    name = source.name if isinstance(source, Path) else "DataFrame"
    if isinstance(source, pd.DataFrame) and source.index.isin(source.columns).any():  # as from crosstab
        source = source.rename_axis(_SIDE).reset_index()
    # The corner is often empty, and the reader leaves out a first column that has no name.
    named = read.model_copy(update={"columns": read.columns or {1: _SIDE}})
    raw = read_cells(source, ReadOptions(plan_keys=ReadingKeys(read=named), sample=sample))
    cells, notes = raw.frame, [note for note in raw.notes if note.text != NO_HEADER]
    cells = cells.iloc[:, int(np.argmax((cells.notna() & ~cells.isin([""])).any())) :]  # from column B, say
    if len(notes) < len(raw.notes):  # numbered grades make the heading look like data
        cells = cells.iloc[1:].set_axis([level_text(cell) for cell in cells.iloc[0]], axis=1)
    if cells.shape[1] < 3 or len(cells) < 2 or cells.columns[1:].has_duplicates:
        raise InputError("This is no migration matrix.", _LAYOUT, name)
    starts, cells = cells.iloc[:, 0].map(level_text), cells.iloc[:, 1:]
    is_blank = cells.map(lambda cell: pd.isna(cell) or str(cell).strip() in ("", *DASHES))
    cells = cells.astype(object).mask(is_blank, "0").set_axis(pd.RangeIndex(1, len(cells) + 1))
    options = ReadOptions(plan_keys=ReadingKeys(read=read))
    numbers = read_columns(cells.map(level_text).astype("string"), options, name, raw.habits).frame
    return DataTable(name, numbers.set_axis(pd.Index(starts)), source_digest(source), notes)


def require_counts(table: DataTable) -> DataTable:
    """The matrix without its totals. A grade may be called Average, but is then not the last."""
    frame, notes = table.frame, list(table.notes)
    grades = set(frame.index[:-1]) & set(frame.columns[:-1])
    totals = [it for it in dict.fromkeys([*frame.index, *frame]) if is_total_word(it) and it not in grades]
    frame = frame.drop(index=totals, errors="ignore")
    moves = frame.drop(columns=totals, errors="ignore")
    sums = moves.sum(axis=1, numeric_only=True)
    for whole, slack in ((1, 0.02), (100, 2), (10_000, 20)):
        if (sums > 0).sum() > 1 and (abs(sums[sums > 0] - whole) <= slack).all():
            cause = f"Each row adds up to {show(whole, 'count')}, so this is a matrix of shares."
            raise InputError(cause, _IN_COUNTS, table.name)
    for name in frame:
        stated = whole_counts(frame[name], table.name)
        if name in totals and (wrong := np.flatnonzero(stated != sums.to_numpy())).size:
            found, said = (show(it[wrong[0]], "count") for it in (sums.to_numpy(), stated))
            cause = f"Row {frame.index[wrong[0]]} adds up to {found}, but '{name}' says {said}."
            raise InputError(cause, "Correct it, or add a column for the withdrawn ratings.", table.name)
    notes += [ReadingNote(text="The matrix's totals were skipped")] * bool(totals)
    return replace(table, frame=moves, notes=notes)


def read_matrix(source: Any, plan: Plan, sample: str | None) -> DataTable:
    """A move to a default grade is a default. A withdrawn rating counts as none, as in the ECB's cohorts."""
    table = require_counts(read_square(source, plan.read, sample))
    matrix = table.frame
    start, end = np.indices(matrix.shape).reshape(2, -1)
    starts = written_grades(pd.Series(matrix.index[start], name=_SIDE), plan)
    ends = written_grades(pd.Series(matrix.columns[end], name="to grade"), plan)
    lines = pd.DataFrame({START: starts, END: ends, OBLIGORS: matrix.to_numpy().ravel().astype(np.int64)})
    was_default, is_default = (grade_places(it, plan.exits.default) >= 0 for it in (starts, ends))
    if (
        lines[OBLIGORS][was_default & ~is_default].any()
        and not lines[OBLIGORS][is_default & ~was_default].any()
    ):
        cause = "Obligors leave default but none enters it, so the matrix seems to be transposed."
        raise InputError(cause, _LAYOUT, table.name)
    if plan.target and is_default.any():
        lines[DEFAULTS] = lines[OBLIGORS] * is_default
    elif plan.target and sample != "current":
        remedy = "Name it under `exit_grades: {default: ...}`, or write `target: null` for no back-test."
        raise InputError("No column of the matrix means default.", remedy, table.name)
    text = "Each cell of the migration matrix is a line, whose obligors are tested in their first grade"
    return replace(table, frame=lines.set_axis(lines.index + 1), notes=[ReadingNote(text=text), *table.notes])
