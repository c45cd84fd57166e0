"""Dates as people write them. Day-first or month-first is decided for the column, never for a row."""

import datetime as dt
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from mrm.data.parsing.cells import Cells, Mask, mask, matching
from mrm.io.date_text import TIME_OF_DAY, DateParts, date_parts

Dates = NDArray[np.datetime64]

NO_DATE = (
    r"^(?:0+(?:[-/.]0+)*|9999-?12-?31|31[-/.]?12[-/.]?9999|12[-/]31[-/]9999|31dec9999)(?:[ t][0-9:.]+)?$"
)
_ORDERS = ("day_first", "month_first", "year_first")
_EPOCHS = {"excel": "1899-12-30", "sas": "1960-01-01", "unix": "1970-01-01"}
# 1 January 1975 is day 5,479 for SAS and 27,395 for Excel; by the latter, SAS has reached 2035.
_SERIAL_RANGES = {"excel": (27_395, 73_050), "sas": (5_479, 27_394)}
_SERIAL_NAMES = {"excel": "Excel", "sas": "SAS", "unix": "Unix"}
_PRESENT = 2030  # fixed, so that a file reads the same whenever it is audited


def plain_dates(column: pd.Series) -> pd.Series | None:
    """The quick way, for a column in which every cell is an ISO date, with or without a time."""
    texts = pa.array(column)
    try:
        pc.cast(pc.if_else(pc.equal(texts[:100], ""), None, texts[:100]), pa.timestamp("us"))
        dates = pc.cast(pc.if_else(pc.equal(texts, ""), None, texts), pa.timestamp("us"))
    except pa.ArrowInvalid:
        return None
    latest = pc.max(dates).as_py()
    if latest is None or latest.year == dt.MAXYEAR:
        return None
    return pd.Series(dates.to_numpy(zero_copy_only=False), index=column.index)


def look_like_dates(cells: Cells, filled: Mask) -> bool:
    """For a column that nobody declared: bare numbers, and bands such as 10-12, are not taken for dates."""
    texts = cells.texts.filter(pa.array(filled & ~matching(cells.lower, NO_DATE)))
    if not len(texts) or matching(texts, r"^[\d.]{1,7}$|^\d+$|^\d{1,2}[-.]\d[-.]\d\d$").any():
        return False
    for days in (_without_time(texts[:20]), None):  # most columns of text fail on their first cells
        distinct = pc.unique(_without_time(texts) if days is None else days).to_pylist()
        parts = [date_parts(text) for text in distinct]
        if not all(part and (part.short_year or 1900 <= part.year <= 2200) for part in parts):
            return False
    return all(part and any(map(part.day, _ORDERS)) for part in parts)


def _without_time(texts: Any) -> Any:
    return pc.replace_substring_regex(texts, f"{TIME_OF_DAY}$", "")


def read_dates(cells: Cells, filled: Mask, style: str | None, usual: str | None) -> tuple[Dates, str | None]:
    """The dates, NaT where a text is none, and their style. The plan sets `style`; `usual` breaks a tie."""
    if style and "%" in style:
        return _by_format(cells, filled, style), style
    encoded = pc.dictionary_encode(pc.if_else(pa.array(filled), _without_time(cells.texts), ""))
    places, days = encoded.indices.to_numpy(), encoded.dictionary
    _refuse_lost_zeros(cells, filled)
    bare = matching(days, r"^-?\d+(?:[.,]\d+)?$")
    parts = [date_parts(text) for text in days.to_pylist()]
    parts = _without_serials(parts, bare, style)
    is_open = np.array([bool(part and part.is_open) for part in parts])[places]
    order = style if style in _ORDERS else None
    if is_open.any():
        _refuse_half_converted(cells, is_open)
        order = order or _order(cells, parts, places, usual)
        cells.note(f"Dates were read {order.replace('_', ' ')}", is_open)
    first_year = _first_year([part for part in parts if part and part.short_year], order)
    found = [part and part.day(order or "day_first", first_year) for part in parts]
    dates: Dates = np.array(found, dtype="datetime64[D]").astype("datetime64[us]")[places] + _times(
        cells, filled
    )
    short = np.array([bool(part and part.short_year) for part in parts])[places]
    cells.note(f"Years of two digits were placed from {first_year} to {first_year + 99}", short)
    period = np.array([bool(part and part.is_period) for part in parts])[places]
    cells.note("Months, quarters and years were read as their first day", period)
    serial = (bare & np.array([part is None for part in parts]))[places]
    # Among dates that are written out, a stray number is a fault and not a serial.
    if serial.any() and (style in _EPOCHS or cells.rows(serial) > cells.rows(filled) / 100):
        dates[serial], epoch = _serials(cells, serial, style, usual)
        order = order or epoch
    return dates, order


def _refuse_lost_zeros(cells: Cells, filled: Mask) -> None:
    """October written as 2011.10 becomes 2011.1 wherever it is held as a number."""
    short = filled & matching(cells.texts, r"^(?:19|20)\d\d\.1$")
    if short.any() and not matching(cells.texts, r"^\d{4}\.10$").any():
        problem = f"holds {cells.example(short)}, which could be January, October or a quarter"
        raise cells.refusal(problem, "Write months as 2011-10, and quarters as 2011Q1.", "dates")


def _without_serials(parts: list[DateParts | None], bare: Mask, style: str | None) -> list[DateParts | None]:
    """2011 and 201112 are a year and a month, unless the plan says that they count days."""
    if style in _EPOCHS:
        return [None if is_bare else part for part, is_bare in zip(parts, bare, strict=True)]
    return parts


def _by_format(cells: Cells, filled: Mask, style: str) -> Dates:
    def parsed(text: str) -> dt.datetime | None:
        try:
            return dt.datetime.strptime(text, style).replace(tzinfo=None)
        except ValueError:
            return None

    cells.note(f"Dates were read in the format {style}", filled & ~cells.typed)
    texts = zip(cells.texts.to_pylist(), cells.typed, strict=True)
    found = [pd.to_datetime(text, errors="coerce") if typed else parsed(text) for text, typed in texts]
    dates: Dates = pd.DatetimeIndex(found).to_numpy(dtype="datetime64[us]")
    return np.where(filled, dates, np.datetime64("NaT"))


def _order(cells: Cells, parts: list[DateParts | None], places: NDArray[Any], usual: str | None) -> str:
    opened = [part for part in parts if part and part.is_open]

    def rows_where(test: Any) -> Mask:
        found: Mask = np.array([bool(part and part.is_open and test(part)) for part in parts])[places]
        return found

    day_first = cells.setting("dates", "day_first")
    remedy = f"Add {day_first} or `month_first` to the plan."
    if all(part.short_year and part.day("year_first") for part in opened) and _years_lead(opened):
        problem = f"holds {cells.example(rows_where(bool))}, in which the year could come first or last"
        raise cells.refusal(problem, f"Add {day_first}, `year_first` or `month_first` to the plan.", "dates")
    by_day = rows_where(lambda part: part.day("day_first") and not part.day("month_first"))
    by_month = rows_where(lambda part: part.day("month_first") and not part.day("day_first"))
    if by_day.any() and by_month.any():
        problem = f"mixes day-first and month-first: {cells.example(by_day)} and {cells.example(by_month)}"
        raise cells.refusal(problem, "Write them all one way, best as 2011-12-31.", "dates")
    if by_day.any() or by_month.any():
        return "day_first" if by_day.any() else "month_first"
    either = rows_where(lambda part: len({part.day(order) for order in part.orders()}) > 1)
    if usual in _ORDERS or not either.any():
        return usual if usual in _ORDERS else "day_first"
    raise cells.refusal(
        f"holds {cells.example(either)}, which could be day-first or month-first", remedy, "dates"
    )


def _years_lead(parts: list[DateParts]) -> bool:
    """A portfolio spans fewer years than a month has days."""
    leading, trailing = {part.first for part in parts}, {part.year for part in parts}
    month_ends = min(leading) >= 28
    return max(leading) > 31 or (len(leading) < len(trailing) and not month_ends)


def _refuse_half_converted(cells: Cells, is_open: Mask) -> None:
    """A spreadsheet in the wrong locale swaps day and month where it can, and leaves the rest as text."""
    typed = cells.typed & matching(cells.texts, r"^\d{4}-")
    if typed.any() and not (typed & matching(cells.texts, r"^\d{4}-\d\d-(?:1[3-9]|[23])")).any():
        problem = (
            f"has real dates only up to the 12th ({cells.example(typed)}) beside dates left as text "
            f"({cells.example(is_open)}), so a spreadsheet may have swapped day and month"
        )
        raise cells.refusal(problem, "Export it again, with dates as 2011-12-31.", "dates")


def _first_year(parts: list[DateParts], order: str | None) -> int:
    """The hundred years that keep the column's years close together, and close to the present."""
    years = {part.first if part.is_open and order == "year_first" else part.year for part in parts}

    def unlikeliness(first_year: int) -> tuple[int, int]:
        placed = [first_year + (year - first_year) % 100 for year in years] or [_PRESENT]
        away = max(_PRESENT - max(placed), 2 * (max(placed) - _PRESENT))
        return max(placed) - min(placed) + away, abs(first_year - 1950)

    return min(range(1900, 2001), key=unlikeliness)


def _times(cells: Cells, filled: Mask) -> NDArray[np.timedelta64]:
    found = pc.extract_regex(cells.texts, f"{TIME_OF_DAY}$")

    def number(name: str) -> NDArray[np.float64]:
        text = pc.replace_substring(pc.struct_field(found, name), ",", ".")
        values = pc.cast(pc.if_else(pc.equal(text, ""), None, text), pa.float64())
        return np.asarray(pc.fill_null(values, 0).to_numpy())

    half, hour = pc.utf8_lower(pc.struct_field(found, "half")), number("hour")
    hour = np.where(matching(half, "m"), hour % 12 + 12 * mask(pc.equal(half, "pm")), hour)
    zoned = filled & matching(pc.struct_field(found, "zone"), ".")
    cells.note("Time zones were dropped: each date is the local one, as written", zoned)
    seconds = hour * 3600 + number("minute") * 60 + number("second")
    times = np.round(seconds * 1e6).astype("timedelta64[us]")
    return np.where(seconds <= 86_400, times, np.timedelta64("NaT"))


def _likely_epoch(counts: NDArray[np.float64], usual: str | None) -> str | None:
    """The file's own way of counting days holds only if it gives likely dates: 25 is a period, not a day."""
    low, high = counts.min(), counts.max()
    if usual == "sas":  # it also counts seconds
        return usual if high >= _SERIAL_RANGES[usual][0] else None
    if usual == "excel":
        return usual if _SERIAL_RANGES[usual][0] <= high <= _SERIAL_RANGES[usual][1] else None
    if usual == "unix":
        return usual
    if low >= 19_500 and high <= 20_994 and np.isin(counts % 10, (1, 2, 3, 4)).all():
        return None  # 20114 may be the last quarter of 2011
    return next(
        (name for name, (first, last) in _SERIAL_RANGES.items() if first <= low <= high <= last), None
    )


def _serials(cells: Cells, serial: Mask, style: str | None, usual: str | None) -> tuple[Dates, str]:
    numbers = pc.cast(
        pc.replace_substring(_without_time(cells.texts).filter(pa.array(serial)), ",", "."), pa.float64()
    )
    counts = numbers.to_numpy()
    epoch = style if style in _EPOCHS else _likely_epoch(counts, usual)
    if epoch is None:
        problem = (
            f"holds {cells.example(serial)}, which is no date, or a count from a day that cannot be told"
        )
        remedy = (
            f"Write dates as 2011-12-31 or 2011Q4, or add {cells.setting('dates', 'excel')}, `sas`, `unix` "
            "or a format such as '%y%m%d'."
        )
        raise cells.refusal(problem, remedy, "dates")
    largest = np.abs(counts).max()
    unit, seconds = (
        ("days", 86_400) if largest < 1e6 else ("seconds", 1) if largest < 1e11 else ("milliseconds", 1e-3)
    )
    cells.note(f"Numbers were read as {_SERIAL_NAMES[epoch]} dates: {unit} since {_EPOCHS[epoch]}", serial)
    elapsed = np.round(np.where(np.abs(counts * seconds) < 1e10, counts * seconds, np.nan))
    return np.datetime64(_EPOCHS[epoch], "us") + elapsed.astype("timedelta64[s]"), epoch
