"""Tables in which each line stands for many rows: checking the lines, and writing their rows out."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from mrm.data.files.layout import total_label
from mrm.data.roles import users_columns
from mrm.data.table import DataTable
from mrm.data.values import as_floats, is_number, level_text
from mrm.errors import InputError
from mrm.evidence import ReadingNote
from mrm.plan import Plan
from mrm.stats.design import Floats, Integers
from mrm.units import counted, listed, show

MOST_OBLIGORS = 1_000_000_000
_LEAST_UNLIKELY_TWIN = 20


class RepeatedLines(ReadingNote):
    """A note that the user is warned of too."""


@dataclass(frozen=True, eq=False)
class CountedRows:
    """The rows of checked lines, numbered from 1: line after line, and in each the defaults first."""

    lines: DataTable
    plan: Plan

    @property
    def sizes(self) -> Integers:
        assert self.plan.count_columns
        return as_floats(self.lines.frame[self.plan.count_columns.rows]).astype(np.intp)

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
        rows[counts.rows] = np.int8(1)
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
    sizes = whole_counts(frame[counts.rows], table.name)
    if counts.defaults in frame and not frame[counts.defaults].count() and sample == "current":
        frame = frame.drop(columns=counts.defaults)
    if counts.defaults in frame:
        defaults = whole_counts(frame[counts.defaults], table.name)
        if (over := np.flatnonzero(defaults > sizes)).size:
            cause = (
                f"Row {frame.index[over[0]]} has {show(defaults[over[0]], 'count')} in '{counts.defaults}', "
                f"but only {show(sizes[over[0]], 'count')} in '{counts.rows}'."
            )
            raise InputError(cause, "'counts.rows' must count all obligors, defaults included.", table.name)
    cells = frame[users_columns(frame.columns)].assign(**others)
    keys = [name for name in (plan.date, plan.grade, plan.previous_grade, *plan.segments) if name in frame]
    keys += [str(name) for name in cells if not is_number(cells[name]) and _names_a_total(cells[name]).any()]
    is_total = _totals(cells[list(dict.fromkeys(keys))], sizes, table.name)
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
    if is_repeat.any():
        text = "Lines that repeat an earlier one in every column were counted again"
        notes.append(RepeatedLines(text=f"{text}: rows {listed(frame.index[is_repeat], 5)}"))
    if plan.exposure in frame:
        notes.append(
            ReadingNote(text="Each line's total was shared evenly by its obligors", column=plan.exposure)
        )
    return replace(table, frame=frame[~is_total], notes=[*notes, *table.notes], unread=())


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


def is_total_word(text: object) -> bool:
    return bool(total_label(str(text))) or str(text).strip().casefold() in ("all", "overall")


def _names_a_total(column: pd.Series) -> pd.Series:
    return column.isin([level for level in column.dropna().unique() if is_total_word(level)])


def _totals(keys: pd.DataFrame, sizes: Floats, source: str) -> np.ndarray:
    """Lines with Total, All or a gap for a label, whose counts are the sums of the lines that they span."""
    is_total = np.zeros(len(keys), dtype=bool)
    if keys.columns.empty:
        return is_total
    named = keys.apply(_names_a_total)
    named &= ~named.all()
    spans = (named | keys.isna()).to_numpy()
    for pattern in np.unique(spans[spans.any(axis=1)], axis=0):
        own, fixed = (spans == pattern).all(axis=1), list(keys.columns[~pattern])
        group = keys.groupby(fixed, dropna=False).ngroup().to_numpy() if fixed else np.zeros(len(keys), int)
        is_part = ~named.any(axis=1).to_numpy() & ~is_total & ~own
        stated, parts = (np.bincount(group, sizes * which)[group] for which in (own, is_part))
        if (stated == parts)[own].all():
            is_total |= own
    # Average may be a grade, but a Total that is not the sum of its parts is a fault of the table.
    for name in keys:
        says_total = keys[name].astype(str).str.fullmatch(r"(?i)(?:grand |sub-?)?totals?", na=False)
        if (wrong := keys.index[says_total & named[name] & ~is_total]).size:
            cause = f"Row {wrong[0]} says Total in '{name}', but the totals are not the lines' sums."
            raise InputError(cause, "Correct the counts, or remove the lines of totals.", source)
    return is_total
