"""Tables in which each line stands for many rows: checking the lines, and writing their rows out."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from mrm.data.count_totals import CERTAIN, LIKELY, labelled_totals, names_a_total, sums_of_others
from mrm.data.roles import LINE, users_columns
from mrm.data.table import DataTable
from mrm.data.values import as_floats, is_number, level_text
from mrm.errors import InputError
from mrm.evidence import ReadingNote
from mrm.plan import Plan
from mrm.plan.counts import GoodsAndBads
from mrm.stats.design import Floats, Integers
from mrm.units import counted, listed, show

MOST_OBLIGORS = 1_000_000_000
_LEAST_UNLIKELY_TWIN = 20


class DoubtfulLines(ReadingNote):
    """A note that the user is warned of too."""


@dataclass(frozen=True, eq=False)
class CountedRows:
    """The rows of checked lines, numbered from 1: line after line, and in each the defaults first."""

    lines: DataTable
    plan: Plan

    @property
    def sizes(self) -> Integers:
        return line_sizes(self.lines.frame, self.plan).astype(np.intp)

    def __len__(self) -> int:
        return int(self.sizes.sum())

    def between(self, start: int, stop: int) -> pd.DataFrame:
        counts, exposure, sizes, frame = (
            self.plan.count_columns,
            self.plan.exposure,
            self.sizes,
            self.lines.frame,
        )
        assert counts
        ends, places = np.cumsum(sizes), np.arange(start, stop)
        line = np.searchsorted(ends, places, side="right")
        rows = frame.iloc[line].set_axis(pd.RangeIndex(start + 1, stop + 1))
        rows[counts.rows], rows[LINE] = np.int8(1), frame.index.to_numpy(np.int32)[line]
        if counts.defaults in frame:
            rows[counts.defaults] = (
                places < (ends - sizes + as_floats(frame[counts.defaults]))[line]
            ).astype(np.int8)
        if exposure in frame:
            rows[exposure] = as_floats(frame[exposure])[line] / sizes[line]
        return rows


def checked_lines(
    table: DataTable, sample: str | None, plan: Plan, others: Mapping[str, pd.Series]
) -> DataTable:
    """Less the lines of totals, and with notes for the report. `others` are the columns left unread."""
    counts, frame = plan.count_columns, table.frame
    assert counts
    if counts.defaults in frame and not frame[counts.defaults].count() and sample == "current":
        frame = frame.drop(columns=counts.defaults)
    figures = [
        whole_counts(frame[name], table.name) for name in (counts.rows, counts.defaults) if name in frame
    ]
    sizes, defaults = line_sizes(frame, plan), figures[-1]
    if (over := np.flatnonzero(defaults > sizes)).size:
        cause = (
            f"Row {frame.index[over[0]]} has {show(defaults[over[0]], 'count')} in '{counts.defaults}', "
            f"but only {show(sizes[over[0]], 'count')} in '{counts.rows}'."
        )
        raise InputError(cause, "'counts.rows' must count all obligors, defaults included.", table.name)
    cells = frame[users_columns(frame.columns)].assign(**others)
    named = (plan.date, plan.grade, plan.previous_grade, plan.next_grade, *plan.segments)
    keys = [str(name) for name in dict.fromkeys(named) if name in frame]
    words = [str(name) for name in cells if name not in keys and _holds_words(cells[name])]
    labels = cells[[*keys, *(name for name in words if names_a_total(cells[name]).any())]]
    is_total, luck = labelled_totals(labels, sizes, table.name), np.ones(len(frame))
    flags = [
        str(name) for name in [plan.target] if name in frame and name not in (counts.defaults, *keys, *words)
    ]
    labels, counted_in = cells[[*keys, *words, *flags]][~is_total], np.column_stack(figures)[~is_total]
    luck[~is_total] = sums_of_others(labels, [*keys, *flags], counted_in)
    is_total |= luck < CERTAIN
    _require_labels(frame[keys][~is_total], plan, table.name)
    is_repeat = cells.duplicated().to_numpy() & (sizes >= _LEAST_UNLIKELY_TWIN) & ~is_total
    obligors = sizes[~is_total].sum()
    if not 0 < obligors <= MOST_OBLIGORS:
        cause = f"Column '{counts.rows}' adds up to {counted(int(obligors), 'obligor')}."
        remedy = f"It must count obligors, and no amounts; the limit is {show(MOST_OBLIGORS, 'count')}."
        raise InputError(cause, remedy, table.name)
    said = f"{counted(int((~is_total).sum()), 'line')} stand for {counted(int(obligors), 'obligor')}"
    notes = [ReadingNote(text=f"The data is a table of counts: {said}, each tested as a row of its own")]
    if counts.defaults in frame:
        notes.append(
            ReadingNote(text="Each obligor's row has 1 here if it defaulted, else 0", column=counts.defaults)
        )
    if is_total.any():
        notes.append(
            ReadingNote(text=f"Lines of totals were skipped: rows {listed(frame.index[is_total], 5)}")
        )
    for which, text in (
        (is_repeat, "Lines that repeat an earlier one in every column were counted again"),
        (
            (luck < LIKELY) & ~is_total,
            "Lines that may be the totals of others were counted too",
        ),
    ):
        notes += [DoubtfulLines(text=f"{text}: rows {listed(frame.index[which], 5)}")] if which.any() else []
    if plan.date in frame and frame[plan.date][~is_total].nunique() > 1:
        text = "Counts cannot show which obligors recur over time, so all rows are taken as independent"
        notes.append(ReadingNote(text=text))
    if plan.exposure in frame:
        notes.append(
            ReadingNote(text="Each line's total was shared evenly by its obligors", column=plan.exposure)
        )
    return replace(table, frame=frame[~is_total], notes=[*notes, *table.notes], unread=())


def line_sizes(lines: pd.DataFrame, plan: Plan) -> Floats:
    counts = plan.count_columns
    assert counts
    are_goods = isinstance(plan.counts, GoodsAndBads) and counts.defaults in lines
    return as_floats(lines[counts.rows]) + (as_floats(lines[counts.defaults]) if are_goods else 0)


def _holds_words(column: pd.Series) -> bool:
    return not is_number(column) and bool(column.dropna().astype(str).str.contains("[A-Za-z]").any())


def _require_labels(labels: pd.DataFrame, plan: Plan, source: str) -> None:
    """A few lines may lack a grade or a segment, but a pivot table writes each label only once."""
    for name, is_empty in labels.isna().items():
        is_pivot = is_empty.mean() >= 0.5 and not is_empty.iloc[0]
        if is_pivot or (name == plan.date and is_empty.any()):
            rows = labels.index[is_empty]
            cause = f"Column '{name}' is empty in {counted(len(rows), 'row')} ({listed(rows, 5)})."
            remedy = "Give each line its label; in a pivot table, choose Repeat All Item Labels."
            raise InputError(cause, remedy, source)


def whole_counts(column: pd.Series, source: str) -> Floats:
    values = as_floats(column)
    is_sound = np.isfinite(values) & (values >= 0) & (values == np.round(values))
    if is_sound.all():
        return values
    row, cell = next(iter(column[~is_sound].items()))
    if pd.isna(cell):
        remedy = "Write 0 for none. Give lines whose defaults are not yet known as the sample `current`."
        raise InputError(f"Column '{column.name}' is empty in row {row}.", remedy, source)
    cause = f"Column '{column.name}' holds {level_text(cell)} in row {row}, which is no count."
    raise InputError(cause, "Give whole numbers of obligors, and no rates, shares or averages.", source)
