"""One column of text, read as ids, dates, numbers, flags or levels."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from mrm.data.long_numbers import LONG, whole_column
from mrm.data.parsing import dates, ids, levels, numbers
from mrm.data.parsing.cells import Cells, Mask, cells_of, matching
from mrm.data.parsing.missing import ALWAYS_MISSING, MISSING_AMONG_VALUES
from mrm.data.read_options import ColumnFormat, ReadOptions
from mrm.data.values import level_key, level_text
from mrm.evidence import ReadingNote
from mrm.plan.contract import ColumnRules
from mrm.plan.fields import Level
from mrm.plan.reading import setting_for
from mrm.stats.design import Floats

_MOST_CODES = 30  # more distinct whole numbers than this are amounts or counts, not the codes of a scale
_MOST_STRAY_SHARE = 0.05
_MOST_EXACT_DIGITS = 15


@dataclass(frozen=True)
class Habits:
    """What the rest of a file shows: its decimal mark (`both` if unclear), and how it counts days."""

    decimal: str | None = None
    dates: str | None = None


@dataclass(frozen=True)
class Role:
    """What the plan, the contract and earlier tables say about one column."""

    name: str
    options: ReadOptions
    source: str
    habits: Habits

    @cached_property
    def rules(self) -> ColumnRules:
        return self.options.rules(self.name)

    @property
    def like(self) -> ColumnFormat:
        return self.options.like.get(self.name, ColumnFormat("empty"))

    @property
    def missing(self) -> list[Level]:
        return setting_for(self.name, self.options.read.missing) or []

    @property
    def real_levels(self) -> list[Level]:
        return [*(self.rules.allowed or []), *self.options.outcomes.get(self.name, [])]

    @property
    def is_planned(self) -> bool:
        return self.name in self.options.dates or self.name in self.options.ids or self.is_label

    @property
    def is_label(self) -> bool:
        return self.name in self.options.levels or self.name in self.options.outcomes

    @property
    def is_key(self) -> bool:
        keys = self.options.contract.unique if self.options.contract else []
        return self.rules.unique or any(self.name in key for key in keys)

    @property
    def is_text_to_its_model(self) -> bool:
        return self.options.inputs.get(self.name) == "text"

    def is_left_to_its_model(self, is_text_file: bool) -> bool:
        """Whether a column that the reader cannot settle may stay text, as its model takes it so."""
        is_undeclared = self.options.inputs.get(self.name, "parsed") is None
        return not self.is_planned and (self.is_text_to_its_model or (is_undeclared and not is_text_file))

    @property
    def is_typed_by_contract(self) -> bool:
        return self.rules.read_as in ("number", "integer", "date")

    @cached_property
    def kind(self) -> str | None:
        """None where the cells must decide."""
        options, rules = self.options, self.rules
        if self.name in options.dates or rules.read_as == "date":
            return "date"
        if self.name in options.ids:
            return "id"
        if level_key(self.name) in map(level_key, options.read.text):
            return "as_written"
        if rules.read_as in ("number", "integer") and not self.like.known:
            return "number"
        is_dated = setting_for(self.name, options.read.dates) is not None
        if is_dated and isinstance(options.read.dates, dict):
            return "date"
        has_words = any(
            isinstance(level, str) and not level.replace(".", "").isdigit() for level in self.real_levels
        )
        if rules.type == "text" or rules.pattern or (rules.allowed and has_words):
            return "text"
        return self.like.kind if self.like.kind in ("text", "number", "date") else None


def read_text(column: pd.Series, role: Role) -> tuple[pd.Series, ColumnFormat, list[ReadingNote]]:
    if quickly := _plainly(column, role):
        return *quickly, []
    cells = cells_of(column, role.name, role.source)
    declared = cells.among([level_text(value).lower() for value in role.missing])
    return *_by_cells(cells, declared, role), cells.notes


def _plainly(column: pd.Series, role: Role) -> tuple[pd.Series, ColumnFormat] | None:
    if role.missing or role.is_text_to_its_model or not isinstance(column.dtype, pd.StringDtype):
        return None
    read = role.options.read
    if role.kind in (None, "number") and setting_for(role.name, read.decimal) != "comma":
        values = numbers.plain_numbers(column, role.habits.decimal)
        if values is not None and not (role.is_label and values.dtype.kind == "f"):
            return values, ColumnFormat("number", is_plain=True)
    if role.kind == "date" and "%" not in (setting_for(role.name, read.dates) or ""):
        days = dates.plain_dates(column)
        return None if days is None else (days, ColumnFormat("date"))
    return None


def _by_cells(cells: Cells, declared: Mask, role: Role) -> tuple[pd.Series, ColumnFormat]:
    if role.kind == "id":
        return ids.read_ids(cells, declared), ColumnFormat("text")
    if role.kind == "as_written":
        return levels.as_written(cells, declared | cells.among([""])), ColumnFormat("text")
    real = cells.among([level_text(level).lower() for level in role.real_levels])
    codes = cells.among([level_text(code).lower() for code in role.rules.special_codes])
    no_value = declared | (cells.among(MISSING_AMONG_VALUES) & ~real)
    if role.like.kind != "text":  # a scorecard has bins for these words among its numbers
        no_value |= cells.among(role.like.known)
    no_level = declared | (cells.among(ALWAYS_MISSING) & ~real)
    if role.name in role.options.outcomes:  # an unknown outcome must not count as a good loan
        no_level |= no_value & ~cells.among(["none"])
    if role.kind == "date" or (
        role.kind is None and not role.is_label and dates.look_like_dates(cells, ~no_value)
    ):
        return _as_dates(cells, no_value | codes, role)
    if (
        role.kind is None
        and not cells.rows(~no_value)
        and not cells.rows(no_value & ~no_level & ~cells.among(["na"]))
    ):
        cells.note_missing(no_value)
        return cells.spread(np.full(len(no_value), np.nan)), ColumnFormat("empty")
    if role.kind in (None, "number") and (found := _as_numbers(cells, no_value, codes, role)):
        return found
    if (
        role.kind is None
        and cells.rows(~no_value)
        and (flags := levels.read_flags(cells, no_value)) is not None
    ):
        return flags, ColumnFormat("flag")
    if role.like.known:  # pandas reads these as missing, so that is how the model met them
        no_level = (no_level | cells.among(["na", "none"])) & ~cells.among(role.like.spellings)
    allowed = {level_text(level) for level in [*(role.rules.allowed or []), *role.like.known]}
    return levels.read_levels(cells, no_level, allowed, role.like)


def _as_dates(cells: Cells, missing: Mask, role: Role) -> tuple[pd.Series, ColumnFormat]:
    style = setting_for(role.name, role.options.read.dates)
    missing = missing | matching(cells.lower, dates.NO_DATE)
    found, style = dates.read_dates(cells, ~missing, style, role.like.style or role.habits.dates)
    strays = ~missing & np.isnat(found)
    if strays.any() and (role.name in role.options.dates or not role.is_typed_by_contract):
        remedy = (
            f"Write dates as 2011-12-31, give their format with {cells.setting('dates', repr('%d/%m/%Y'))}, "
            "or list the value under `read: {missing: [...]}`."
        )
        raise cells.refusal(f"holds {cells.example(strays)}, which is no date", remedy, "dates")
    cells.note_missing(missing)
    cells.note("Cells that hold no date were read as missing", strays)
    return cells.with_strays(found, strays), ColumnFormat("date", style)


def _as_numbers(
    cells: Cells, missing: Mask, codes: Mask, role: Role
) -> tuple[pd.Series, ColumnFormat] | None:
    if role.kind is None and not matching(cells.texts, r"\p{Nd}").any():
        return None
    written = numbers.written_numbers(cells.texts, cells.typed)
    endless = ~missing & matching(cells.lower, r"^[-+]?inf(?:inity)?$")
    missing = missing | (codes & ~written.valid)
    filled = ~missing & ~endless
    must_be_numbers = role.kind == "number" and not (role.is_label and not role.is_typed_by_contract)
    if not must_be_numbers and _are_levels(cells, written, filled, role):
        return None
    mark: str | None = setting_for(role.name, role.options.read.decimal)
    mark = mark or numbers.decimal_mark(cells, written, filled, role.like.style or role.habits.decimal)
    read = filled & np.where(cells.typed | (mark != "comma"), written.point, written.comma)
    strays = filled & ~read
    if strays.any() and not must_be_numbers:
        remedy = (
            f"If it means missing, add {cells.setting('missing', '[...]')} to the plan; "
            f"if the column holds labels, add {cells.setting('text', '')}."
        )
        raise cells.refusal(f"holds numbers, but also {cells.example(strays)}", remedy, "missing")
    values = numbers.number_values(cells, written, read, mark)
    numbers.require_one_unit(cells, written, values)
    values[endless] = np.where(matching(cells.texts, "^-"), -np.inf, np.inf)[endless]
    listed_numbers = pd.to_numeric(pd.Series(role.missing, dtype=object), errors="coerce").to_numpy(
        dtype=float
    )
    missing = missing | np.isin(values, listed_numbers)
    values[missing] = np.nan
    cells.note_missing(missing)
    cells.note("Cells that hold no number were read as missing", strays)
    has_decimals = (read & matching(written.digits, "," if mark == "comma" else r"\.")).any()
    used = values[cells.counts > 0]
    if not has_decimals and (np.abs(used) < LONG).all() and (used % 1 == 0).all():
        return cells.spread(np.nan_to_num(values).astype(np.int64)), ColumnFormat("number", mark)
    if role.is_key and (np.abs(used) >= LONG).any():
        return _with_every_digit(cells, values, strays), ColumnFormat("number", mark)
    return cells.with_strays(values, strays), ColumnFormat("number", mark)


def _with_every_digit(cells: Cells, values: Floats, strays: Mask) -> pd.Series:
    """As floats, long keys that differ would count as repeats."""
    whole = ~np.isnan(values) & matching(cells.texts, r"^[-+]?\d{1,38}$")
    exact = np.where(np.isnan(values), None, values.astype(object))  # type: ignore[call-overload]
    exact[whole] = [int(text) for text in cells.texts.filter(pa.array(whole)).to_pylist()]
    if strays.any() or not (whole | np.isnan(values)).all():
        return cells.with_strays(exact, strays)
    return whole_column(exact[cells.codes].tolist(), cells.index)


def _are_levels(cells: Cells, written: numbers.WrittenNumbers, filled: Mask, role: Role) -> bool:
    """Whether digits are labels here, as in the grades 1 to 7 and D, or the branch 007."""
    valid, others = filled & written.valid, filled & ~written.valid
    if cells.rows(others) >= cells.rows(valid):
        return True
    units = [unit for unit in pc.unique(written.unit.filter(pa.array(valid))).to_pylist() if unit]
    words = [unit for unit in units if not numbers.is_symbol(unit)]
    are_amounts = valid.sum() > _MOST_CODES or (valid & matching(written.digits, r"[.,]|\d{4}")).any()
    if words and (
        role.name in role.options.outcomes or ((others.any() or len(units) > 1) and not are_amounts)
    ):
        return True
    bare = valid & matching(cells.texts, r"^\d+$")
    if (valid & matching(cells.texts, rf"^-?\d{{{_MOST_EXACT_DIGITS + 1},}}$")).any():
        return True
    if role.is_text_to_its_model and (bare == valid).all():
        return True
    is_input = role.name in role.options.required and not role.is_label
    is_flag = role.name in role.options.outcomes
    if (
        not is_input
        and not is_flag
        and (bare == valid).all()
        and (bare & matching(cells.texts, r"^0\d")).any()
    ):
        return True
    if role.is_label and not is_flag and _differ_by_zeros(cells, valid):
        return True
    if not others.any():
        return False
    # A band such as 3+ or <5 belongs to a scale, while one odd word among counts is a fault.
    words_share = cells.rows(others & ~matching(cells.texts, r"^[<>≤≥=]* ?\d+ ?[-+]? ?\d*$")) / cells.rows(
        filled
    )
    if role.is_label or (not are_amounts and not 0 < words_share <= _MOST_STRAY_SHARE):
        if not role.is_label:
            cells.note("Read as levels, since some cells hold text and not numbers", others)
        return True
    return False


def _differ_by_zeros(cells: Cells, valid: Mask) -> bool:
    """The grades 1.1 and 1.10 are two, though they are one number."""
    decimals = pc.unique(cells.texts.filter(pa.array(valid & matching(cells.texts, r"\.\d*[1-9]"))))
    return len(pc.unique(pc.utf8_rtrim(decimals, "0"))) < len(decimals)
