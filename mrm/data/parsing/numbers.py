"""Numbers as people write them: either decimal mark, thousands, currencies, per cent, brackets and units."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from mrm.data.long_numbers import has_long_cells
from mrm.data.parsing.cells import Cells, Mask, mask, matching
from mrm.stats.design import Floats

CURRENCY = (
    r"(?:[A-Z]{1,2})?[$€£¥₹₩₽₺]|EUR|USD|GBP|CHF|JPY|CNY|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|HUF|RON|BGN|TRY|ZAR"
    r"|INR|BRL|MXN|HKD|SGD|TWD|zł|Kč|kr\.?"
)
_NUMBER = (
    rf"^(?P<lead>[-+(]?) ?(?P<before>{CURRENCY}|) ?(?P<inner>[-+(]?)(?P<digits>[.,]?\d(?:[\d.,' ]*\d)?[.,]?)"
    rf"(?:[eE](?P<power>[-+]?\d{{1,3}}))?(?P<close>[-)]?)"
    rf"(?P<after> ?(?:%|{CURRENCY}|months?|mths?|years?|yrs?|days?|bps?|x)"
    r"| [\pL][\pL/.²]{1,11}|)(?P<last>[-)]?)$"
)
WITH_POINT = r"^(?:\d*|[1-9]\d{0,2}(?:[,' ]\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.\d*)?$"
WITH_COMMA = r"^(?:\d*|[1-9]\d{0,2}(?:[.' ]\d{3})+)(?:,\d*)?$"
_LOOKALIKES = str.maketrans("０１２３４５６７８９．，％－−–’", "0123456789.,%---'")
_PEEKED_ROWS = 500


@dataclass(frozen=True, eq=False)
class WrittenNumbers:
    """Each distinct text, taken apart. `point` and `comma` mark those that are numbers with that mark."""

    digits: Any
    power: Any
    unit: Any
    negative: Mask
    bracketed: Mask
    point: Mask
    comma: Mask

    @property
    def valid(self) -> Mask:
        return self.point | self.comma

    @property
    def marked(self) -> Mask:
        return self.valid & matching(self.digits, "[.,]")


def plain_numbers(column: pd.Series, file_mark: str | None) -> pd.Series | None:
    """The quick way, for a column that holds only numbers as a program writes them, and empty cells."""
    texts = pa.array(column)
    empty = pc.equal(texts, "")
    texts = pc.if_else(empty, None, texts) if pc.any(empty).as_py() else texts
    peeked = pc.drop_null(texts)[:_PEEKED_ROWS]
    if not len(peeked) or not matching(peeked, r"^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?$").all():
        return None
    has_point = matching(peeked, "[.eE]")
    settled = matching(peeked, r"^-?(?:0|\d{4,})\.|\.(?:\d\d?|\d{4,})$|[eE]").any()
    if has_point.any() and not settled and not (file_mark == "point" and has_point.all()):
        return None
    try:
        values = pc.cast(texts, pa.float64() if has_point.any() else pa.int64())
    except pa.ArrowInvalid:
        return None
    if has_point.any():
        is_plain = not pc.any(pc.is_nan(values)).as_py()
    else:  # Arrow also takes 007 and 0x1F for whole numbers
        padded = pc.and_(pc.starts_with(texts, "0"), pc.greater(pc.binary_length(texts), 1))
        is_plain = not pc.any(padded).as_py() and not has_long_cells(values)
    return pd.Series(values.to_numpy(zero_copy_only=False), index=column.index) if is_plain else None


def written_numbers(texts: Any, typed: Mask | None = None) -> WrittenNumbers:
    is_ascii = pc.all(pc.string_is_ascii(texts), min_count=0).as_py()
    if not is_ascii:
        texts = pa.array([text.translate(_LOOKALIKES) for text in texts.to_pylist()], texts.type)
    letters = "A-Za-z" if is_ascii else r"\pL"  # Arrow takes 30 ms to compile those of every script
    found = pc.extract_regex(texts, _NUMBER.replace(r"\pL", letters))

    def part(*names: str) -> Any:
        pieces = [pc.fill_null(pc.struct_field(found, name), "").cast(pa.string()) for name in names]
        return pc.binary_join_element_wise(*pieces, "")

    signs, digits = part("lead", "inner", "close", "last"), part("digits")
    sound = mask(pc.is_valid(found)) & mask(pc.is_in(signs, pa.array(["", "+", "-", "()"])))
    # 2- is a notch of a rating scale, while 250.00- is how SAP writes a negative amount.
    sound &= ~(mask(pc.equal(part("close", "last"), "-")) & ~matching(digits, r"[.,]|\d{3}"))
    unit = pc.replace_substring_regex(
        pc.utf8_trim(part("before", "after"), " "), f"([{letters}]{{2}})s$", r"\1"
    )
    return WrittenNumbers(
        digits,
        part("power"),
        unit,
        negative=sound & matching(signs, "[-(]"),
        bracketed=sound & mask(pc.equal(signs, "()")),
        point=sound & matching(digits, WITH_POINT),
        comma=sound & matching(digits, WITH_COMMA) & (True if typed is None else ~typed),
    )


def shown_mark(texts: Iterable[str]) -> str | None:
    """The decimal mark that some cells of a file prove; `both` if they prove both."""
    numbers = written_numbers(pa.array([text.strip() for text in {"", *texts}], pa.string()))
    point, comma = (numbers.point & ~numbers.comma).any(), (numbers.comma & ~numbers.point).any()
    return "both" if point and comma else "point" if point else "comma" if comma else None


def decimal_mark(cells: Cells, numbers: WrittenNumbers, filled: Mask, file_mark: str | None) -> str | None:
    """None where no cell has a mark. 1.234 and 1,234 need the word of other cells, or of the plan."""
    written = filled & ~cells.typed
    point, comma = written & numbers.point & ~numbers.comma, written & numbers.comma & ~numbers.point
    remedy = f"Add {cells.setting('decimal', 'comma')} or `point` to the plan."
    if point.any() and comma.any():
        problem = f"mixes decimal marks: {cells.example(point)} and {cells.example(comma)}"
        raise cells.refusal(
            problem, f"Write them all one way, or add {cells.setting('text', '')} to the plan."
        )
    if point.any() or comma.any():
        return "point" if point.any() else "comma"
    if not (either := written & numbers.marked).any():
        return None
    dotted = either & matching(numbers.digits, r"\.")
    # A program that writes 12.500 for twelve and a half would not write 950 without decimals.
    padded = (dotted & matching(numbers.digits, "0$")).any()
    like_thousands = (
        padded and (written & numbers.valid & ~numbers.marked & matching(numbers.digits, "[1-9]")).any()
    )
    if file_mark == "comma" or (file_mark == "point" and not like_thousands):
        return file_mark
    problem = f"holds {cells.example(either)}, in which the mark could stand for decimals or for thousands"
    raise cells.refusal(problem, remedy, "decimal")


def number_values(cells: Cells, numbers: WrittenNumbers, read: Mask, mark: str | None) -> Floats:
    """The values of the texts that `read` marks, each as exact as if it had been written plainly."""
    with_comma = pa.array(read & ~cells.typed & (mark == "comma"))
    digits = pc.if_else(
        with_comma,
        pc.replace_substring(pc.replace_substring_regex(numbers.digits, "[.' ]", ""), ",", "."),
        pc.replace_substring_regex(numbers.digits, "[,' ]", ""),
    )
    per_cent = read & mask(pc.equal(numbers.unit, "%"))
    written_power = pc.if_else(pc.equal(numbers.power, ""), "0", numbers.power)
    power = (pc.cast(written_power, pa.float64()).to_numpy() - 2 * per_cent).astype(int)
    plain = pc.binary_join_element_wise(digits, pc.cast(pa.array(power), pa.string()), "e")
    values = pc.cast(pc.if_else(pa.array(read), plain, None), pa.float64()).to_numpy(zero_copy_only=False)
    signed: Floats = np.where(numbers.negative, -values, values) + 0.0
    thousands = matching(numbers.digits, "[.' ]" if mark == "comma" else "[,' ]")
    cells.note("Read with a decimal comma", mask(with_comma) & matching(numbers.digits, ","))
    cells.note("Thousands separators were removed", read & thousands & ~cells.typed)
    cells.note("Percentages were read as fractions, so that 5% is 0.05", per_cent)
    cells.note("Numbers in brackets were read as negative", read & numbers.bracketed)
    return signed


def is_symbol(unit: str) -> bool:
    return bool(re.fullmatch(f"%|{CURRENCY}", unit))


def require_one_unit(cells: Cells, numbers: WrittenNumbers, values: Floats) -> None:
    """Amounts in two currencies, or 5% beside 5, are not one column of numbers."""
    sized = ~np.isnan(values) & (values != 0)
    units = pc.unique(numbers.unit.filter(pa.array(sized))).to_pylist()
    named = [unit for unit in units if unit]
    if len(named) > 1 or (len(units) > 1 and "%" in units):
        first, second = (sized & mask(pc.equal(numbers.unit, unit)) for unit in [*named, ""][:2])
        problem = f"mixes units: {cells.example(first)} and {cells.example(second)}"
        raise cells.refusal(
            problem, f"Write them all in one, or add {cells.setting('text', '')} to the plan."
        )
    if named and named != ["%"]:
        cells.note(f"The unit '{named[0]}' was dropped", ~np.isnan(values) & matching(numbers.unit, "."))
