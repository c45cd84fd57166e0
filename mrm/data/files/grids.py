"""Every row of a small text file or workbook, for a reader that finds its own way in them."""

import warnings
import zipfile
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from mrm.data.files.compression import ZIP, Content, content_of
from mrm.data.files.delimited import all_rows
from mrm.data.files.layout import Row
from mrm.data.files.sheets import XLS, Sheet, xls_sheets, xlsx_sheets
from mrm.data.files.text_file import text_file
from mrm.data.read_options import ReadOptions
from mrm.errors import InputError

MOST_ROWS = 20_000


@dataclass(frozen=True)
class Grid:
    """Of its first `MOST_ROWS`. A text file has no `name`. Cells merged down a column each hold the value."""

    name: str | None
    rows: list[Row]
    is_visible: bool = True


def grids_of(path: Path, headings: Sequence[str]) -> list[Grid]:
    """Empty for a file of any other kind. `headings` help to tell a text file's separator and encoding."""
    options = ReadOptions(optional=headings)
    try:
        content = content_of(path)
        head = content.head(8)
        file = None if head.startswith((ZIP, XLS)) else text_file(content, options)
        if file:
            return [Grid(None, list(islice(all_rows(file, options), MOST_ROWS)))]
    except (InputError, OSError, EOFError, zipfile.BadZipFile):
        return []
    try:
        return _workbook(content, is_xls=head.startswith(XLS))
    except InputError:
        raise
    except Exception as error:  # each library has its own errors for a damaged file
        raise InputError("The workbook cannot be read.", "Save it again, as xlsx or CSV.", path) from error


def _workbook(content: Content, is_xls: bool) -> list[Grid]:
    with content.seekable() as file, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which hold no data
        return [_grid(sheet) for sheet in (xls_sheets(content) if is_xls else xlsx_sheets(file, False))]


def _grid(sheet: Sheet) -> Grid:
    rows = [list(row.cells) for row in islice(sheet.rows(), MOST_ROWS)]
    for place, line, last in sheet.merged():
        for value in rows[line - 1][place : place + 1] if line <= len(rows) else ():
            for cells in rows[line:last]:
                cells += [""] * (place + 1 - len(cells))
                cells[place] = value
    return Grid(sheet.name, [Row(line, cells) for line, cells in enumerate(rows, start=1)], sheet.is_visible)
