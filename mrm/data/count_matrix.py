"""A square migration matrix, read as a table of counts with one line for each cell."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from mrm.data.counts import is_total_word, whole_counts
from mrm.data.files.layout import kind_of
from mrm.data.files.row_filter import NO_HEADER
from mrm.data.grades import grade_places, written_grades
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
_IN_COUNTS = "Multiply each row by the number of obligors who started in its grade, or export the counts."


def read_square(source: Any, read: Reading) -> DataTable:
    """The counts, indexed by the grade at the start, with a column for each grade at the end."""
    name = source.name if isinstance(source, Path) else "DataFrame"
    if isinstance(source, pd.DataFrame) and source.index.isin(source.columns).any():  # as from crosstab
        source = source.rename_axis(_SIDE).reset_index()
    # The corner is often empty, and the reader leaves out a first column that has no name.
    named = read.model_copy(update={"columns": read.columns or {1: _SIDE}})
    raw = read_cells(source, ReadOptions(plan_keys=ReadingKeys(read=named)))
    cells, notes = raw.frame, [note for note in raw.notes if note.text != NO_HEADER]
    if len(notes) < len(raw.notes):  # numbered grades make the heading look like data
        cells = cells.iloc[1:].set_axis([level_text(cell) for cell in cells.iloc[0]], axis=1)
    if cells.shape[1] < 3 or len(cells) < 2 or cells.columns[1:].has_duplicates:
        remedy = "Put the grades at the start down its first column, and those at the end across the top."
        raise InputError("This is no migration matrix.", remedy, name)
    starts, cells = cells.iloc[:, 0].map(level_text), cells.iloc[:, 1:]
    is_blank = cells.map(lambda cell: pd.isna(cell) or kind_of(str(cell)) == "blank" or cell in ("-", "–"))
    cells = cells.astype(object).mask(is_blank, "0").set_axis(pd.RangeIndex(1, len(cells) + 1))
    options = ReadOptions(plan_keys=ReadingKeys(read=read))
    numbers = read_columns(cells.map(level_text).astype("string"), options, name, raw.habits).frame
    numbers = numbers.set_axis(pd.Index(starts))[
        ~starts.map(is_total_word).to_numpy(dtype=bool) | starts.isin(cells.columns[:-1]).to_numpy()
    ]
    totals = [it for it in numbers if is_total_word(it) and it not in numbers.index]
    _refuse_shares(numbers.drop(columns=totals), name)
    counts = pd.DataFrame({it: whole_counts(numbers[it], name) for it in numbers}, numbers.index)
    moves = counts.drop(columns=totals)
    for total in totals:
        if (wrong := counts[total].to_numpy() != moves.sum(axis=1).to_numpy()).any():
            stated, found = (show(it[wrong].iloc[0], "count") for it in (counts[total], moves.sum(axis=1)))
            cause = f"Row {counts.index[wrong][0]} adds up to {found}, but '{total}' says {stated}."
            raise InputError(cause, "Correct it, or add a column for the withdrawn ratings.", name)
        notes.append(ReadingNote(text="The column of totals was checked and skipped", column=total))
    return DataTable(name, moves, source_digest(source), notes)


def _refuse_shares(matrix: pd.DataFrame, source: str) -> None:
    sums = matrix.sum(axis=1, numeric_only=True)
    for whole, slack in ((1, 0.02), (100, 2)):
        if (sums > 0).sum() > 1 and (abs(sums[sums > 0] - whole) <= slack).all():
            cause = (
                f"Each row adds up to {whole}, so this is a matrix of shares, which hides the sample's size."
            )
            raise InputError(cause, _IN_COUNTS, source)


def read_matrix(source: Any, plan: Plan, sample: str | None) -> DataTable:
    """A move to a default grade is a default. A withdrawn rating counts as none, as in the ECB's cohorts."""
    sheet = plan.read.sheet.get(sample) if isinstance(plan.read.sheet, dict) else plan.read.sheet  # type: ignore[arg-type]
    table = read_square(source, plan.read.model_copy(update={"sheet": sheet}))
    matrix = table.frame
    start, end = np.indices(matrix.shape).reshape(2, -1)
    starts = written_grades(pd.Series(matrix.index[start], name=_SIDE), plan)
    ends = written_grades(pd.Series(matrix.columns[end], name="to grade"), plan)
    lines = pd.DataFrame({START: starts, END: ends, OBLIGORS: matrix.to_numpy().ravel().astype(np.int64)})
    if (is_default := grade_places(ends, plan.exits.default) >= 0).any():
        lines[DEFAULTS] = lines[OBLIGORS] * is_default
    text = (
        "Each cell of the migration matrix is a line, and its obligors are tested in the grade at the start"
    )
    return replace(table, frame=lines.set_axis(lines.index + 1), notes=[ReadingNote(text=text), *table.notes])
