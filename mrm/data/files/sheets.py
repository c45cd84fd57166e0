"""Excel workbooks: xlsx through openpyxl, xls through xlrd. No formula or macro is run."""

import datetime as dt
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain, islice
from typing import IO, Any, NamedTuple

import pandas as pd

from mrm.data.files.compression import CHUNK_BYTES, Content, require_small_unpacked
from mrm.data.files.layout import HEAD_ROWS, Row, filled_places, find_layout, kind_of
from mrm.data.files.names import RawTable, choose_columns, name_key
from mrm.data.files.row_filter import RowFilter
from mrm.data.long_numbers import LONG
from mrm.data.parsing.numbers import shown_mark
from mrm.data.parsing.text_column import Habits
from mrm.data.read_options import ReadOptions
from mrm.data.values import level_text
from mrm.errors import InputError, suggest
from mrm.evidence import ReadingNote
from mrm.io.limits import MOST_COLUMNS
from mrm.units import listed

XLS = b"\xd0\xcf\x11\xe0"
_MOST_SHEET_ROWS = 2**20  # Excel's own
_FULL_SHEETS = (2**16, 2**20)
_MERGED_DOWN = re.compile(rb'mergeCell ref="([A-Z]+)(\d+):\1(\d+)"')


class _Typed(str):
    """A number or date as text, for finding the layout, with the value itself."""

    value: object


class _Merged(NamedTuple):
    """Cells merged down one column. `place` counts from 0, and `line` and `last` are numbers of rows."""

    place: int
    line: int
    last: int


@dataclass(frozen=True)
class Sheet:
    name: str
    is_visible: bool
    values: Callable[[], Iterable[Iterable[Any]]]
    merged: Callable[[], Iterable[_Merged]]

    def rows(self) -> Iterator[Row]:
        for line, values in enumerate(islice(self.values(), _MOST_SHEET_ROWS), start=1):
            cells = [_cell(value) for value in islice(values, MOST_COLUMNS + 1)]
            while cells and not cells[-1]:
                cells.pop()
            yield Row(line, cells)


def _cell(value: object) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    cell = _Typed(level_text(value))
    if isinstance(value, int | float) and not isinstance(
        value, bool
    ):  # a sheet holds every number as a float
        value = int(value) if abs(value) < LONG and value % 1 == 0 else float(value)
    cell.value = value
    return cell


def read_xlsx(content: Content, options: ReadOptions) -> RawTable:
    with content.seekable() as file, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which hold no data
        with zipfile.ZipFile(file) as archive:
            require_small_unpacked(sum(member.file_size for member in archive.infolist()), content.path)
            if "xl/workbook.xml" not in archive.namelist():
                raise InputError("This is not an xlsx workbook.", "Save it as xlsx or CSV.", content.path)
        sheet, table = _read(xlsx_sheets(file, formulas=False), content, options)
        if empty := [name for name in table.frame if table.frame[name].isna().all()]:
            written = next(other for other in xlsx_sheets(file, formulas=True) if other.name == sheet)
            rows = (cells for _, cells in islice(written.rows(), HEAD_ROWS))
            saved = next(other for other in xlsx_sheets(file, formulas=False) if other.name == sheet).rows()
            if any(
                len(filled_places(a)) > len(filled_places(b.cells)) for a, b in zip(rows, saved, strict=False)
            ):
                cause = (
                    f"Column '{empty[0]}' is empty, and the sheet has formulas whose results were not saved."
                )
                raise InputError(cause, "Open the workbook in Excel, and save it again.", content.path)
    return table


def xlsx_sheets(file: IO[bytes], formulas: bool) -> list[Sheet]:
    import openpyxl

    def values(sheet: Any) -> Callable[[], Any]:
        sheet.reset_dimensions()  # some programs state a size that is too small
        return lambda: sheet.iter_rows(values_only=True)

    def merged(sheet: Any) -> Iterator[_Merged]:
        # A workbook opened to be streamed does not give its merged cells.
        with sheet._get_source() as xml:
            tail = b""
            while chunk := xml.read(CHUNK_BYTES):
                for letters, *lines in _MERGED_DOWN.findall(tail + chunk):
                    yield _Merged(
                        openpyxl.utils.column_index_from_string(letters.decode()) - 1, *map(int, lines)
                    )
                tail = chunk[-60:]

    book = openpyxl.load_workbook(file, read_only=True, data_only=not formulas, keep_links=False)
    return [
        Sheet(s.title, s.sheet_state == "visible", values(s), partial(merged, s)) for s in book.worksheets
    ]


def read_xls(content: Content, options: ReadOptions) -> RawTable:
    return _read(xls_sheets(content), content, options)[1]


def xls_sheets(content: Content) -> list[Sheet]:
    import xlrd

    whole = content.whole()
    if "EncryptedPackage".encode("utf-16-le") in whole:
        raise InputError("The workbook needs a password.", "Save it without one.", content.path)
    book = xlrd.open_workbook(file_contents=whole, logfile=io.StringIO(), formatting_info=True)

    def value(cell: Any) -> object:
        if cell.ctype == xlrd.XL_CELL_DATE and cell.value < (dt.date.max - dt.date(1899, 12, 29)).days:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#N/A")
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    def values(sheet: Any) -> Callable[[], Any]:
        return lambda: (map(value, row) for row in sheet.get_rows())

    def merged(sheet: Any) -> list[_Merged]:
        return [
            _Merged(left, top + 1, end) for top, end, left, right in sheet.merged_cells if right == left + 1
        ]

    return [Sheet(s.name, s.visibility == 0, values(s), partial(merged, s)) for s in book.sheets()]


def _read(sheets: list[Sheet], content: Content, options: ReadOptions) -> tuple[str, RawTable]:
    sheet = _chosen_sheet(sheets, options, content.path)
    source = f"{content.path}, sheet '{sheet.name}'"
    rows = sheet.rows()
    head = list(islice(rows, HEAD_ROWS + (options.read.header_row or 0)))
    layout = find_layout([row for row in head if row.line not in options.read.skip_rows], options, source)
    chosen = choose_columns(layout.names, options, source, layout.other_headers())
    row_filter = RowFilter(layout, source, options, is_sheet=True)
    body = _without_blank_end(row for row in chain(head, rows) if row_filter.concerns(row))
    places = chosen.positions
    data = [[getattr(cells[k], "value", cells[k] or None) for k in places] for cells in row_filter.data(body)]
    columns = pd.DataFrame(data, columns=places, dtype=object)
    table = chosen.table({place: columns[place] for place in places})
    if not options.lenient and table.frame.isna().any(axis=None):
        _refuse_merged(sheet, layout.last_line, {at[0]: name for name, at in chosen.places.items()}, source)
    said = [f"The sheet '{sheet.name}' was read, of {len(sheets)}"] * (len(sheets) > 1)
    if len(data) + layout.start in _FULL_SHEETS:
        said.append("The sheet is full to Excel's last row, so later rows may have been cut off")
    notes = [*(ReadingNote(text=text) for text in said), *row_filter.notes(), *table.notes]
    mark = shown_mark(cell for row in head[layout.start :] for cell in row.cells if type(cell) is str)
    return sheet.name, replace(table, notes=notes, habits=Habits(mark, "excel"), is_grid=True, storage="text")


def _refuse_merged(sheet: Sheet, header_line: int, names: dict[int, str], source: str) -> None:
    """Merged cells show one value for all their rows, but only the first row holds it."""
    for place, line, _ in sheet.merged():
        if line > header_line and place in names:
            cause = f"Column '{names[place]}' has merged cells from row {line} of the sheet."
            raise InputError(cause, "Unmerge them, and fill the value into each row.", source)


def _without_blank_end(rows: Iterable[Row]) -> Iterator[Row]:
    """Formatting alone can stretch a sheet far below its last cell."""
    blank: list[Row] = []
    for row in rows:
        blank.append(row)
        if row.cells:
            yield from blank
            blank = []


def _chosen_sheet(sheets: list[Sheet], options: ReadOptions, source: object) -> Sheet:
    stated = options.read.sheet
    name = (
        {str(k): v for k, v in stated.items()}.get(options.sample or "")
        if isinstance(stated, dict)
        else stated
    )
    if name is not None:
        named = [sheet for sheet in sheets if name_key(sheet.name) == name_key(name)]
        if not named and not (name.isdigit() and 0 < int(name) <= len(sheets)):
            raise InputError(f"There is no sheet '{name}'.", suggest(name, [s.name for s in sheets]), source)
        return named[0] if named else sheets[int(name) - 1]
    if len(sheets) == 1:
        return sheets[0]
    keys = set(map(name_key, options.required))

    def merit(sheet: Sheet) -> tuple[int, ...]:
        rows = [row.cells for row in islice(sheet.rows(), HEAD_ROWS) if row.cells]
        names = max((len(keys & set(map(name_key, cells))) for cells in rows), default=0)
        names = len(keys) if any(len(cells) == options.read.width for cells in rows) else names
        figures = sum(
            len(cells) > 1 and any(kind != "word" for kind in map(kind_of, filter(None, cells)))
            for cells in rows
        )
        return (
            names,
            sheet.is_visible,
            bool(rows),
            not keys and figures > 1,
            not keys and figures > HEAD_ROWS / 4,
        )

    merits = [merit(sheet) for sheet in sheets]
    best = [sheet for sheet, found in zip(sheets, merits, strict=True) if found == max(merits)]
    if len(best) > 1 and max(merits)[2] and max(merits)[0] == len(keys):
        cause = f"The sheets {listed(repr(sheet.name) for sheet in best)} could each be the data."
        raise InputError(cause, f"Choose one with {options.setting(f'sheet: {best[0].name}')}.", source)
    return best[0]
