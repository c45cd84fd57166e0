"""CSV and its kin. Arrow reads a tidy file; any other is read row by row, to account for each."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv as arrow_csv

from mrm.data.files.layout import HEAD_ROWS, TOTAL_LABEL, Layout, Row, find_layout, kind_of
from mrm.data.files.names import RawTable, choose_columns, name_key, require_few_columns
from mrm.data.files.row_filter import RowFilter
from mrm.data.files.text_file import TextFile
from mrm.data.parsing.cells import matching, text_series
from mrm.data.parsing.numbers import shown_mark
from mrm.data.parsing.text_column import Habits
from mrm.data.read_options import ReadOptions
from mrm.errors import InputError
from mrm.evidence import ReadingNote
from mrm.io.limits import MOST_CELL_CHARACTERS, MOST_LINE_BYTES
from mrm.plan.reading import SEPARATORS
from mrm.units import show

_BATCH_ROWS = 5_000
_MOST_SOUGHT = 200  # names that are sought as the start of a repeated header
_MOST_HEAD_CHARACTERS = 2**20
_SEPARATOR_NAMES = {mark: f"{name}s" for name, mark in SEPARATORS.items()}


def read_delimited(file: TextFile, options: ReadOptions) -> RawTable:
    source, lines = file.content.path, _first_lines(file, HEAD_ROWS + (options.read.header_row or 0))
    if re.match(r"\s*<(?:!doctype|html|\?xml|table)", "".join(lines[:3]), re.I):
        raise InputError("This is a web page or XML, not a table.", "Save it as CSV or xlsx.", source)
    separator = options.read.separator or _separator(lines, options)
    with file.open() as text:
        head = list(islice(_rows(text, separator, source), len(lines)))
    layout = find_layout([row for row in head if row.line not in options.read.skip_rows], options, source)
    layout = _with_row_names(layout, lines)
    chosen = choose_columns(layout.names, options, source, layout.other_headers())
    head = [row for row in head if row.line not in options.read.skip_rows][layout.start :]
    row_filter = RowFilter(layout, source, options)
    columns = None
    if head and not options.read.skip_rows and _looks_tidy(file, head, lines, separator, layout):
        columns = _by_arrow(file, separator, layout, head[0].line - 1, chosen.positions)
    if columns is None:
        with file.open() as text:
            is_spaced = separator == " " or _has_spaced_quotes(lines, separator)
            rows = filter(row_filter.concerns, _rows(text, separator, source, len(layout.names), is_spaced))
            body = (row for row in rows if row.cells or row.line <= file.lines)
            columns = _collected(row_filter.data(body), chosen.positions)
    index = pd.RangeIndex(len(next(iter(columns.values()), [])))
    table = chosen.table({place: text_series(cells, index) for place, cells in columns.items()})
    said = f"Columns are separated by {_SEPARATOR_NAMES.get(separator, repr(separator))}"
    notes = [*file.notes, *[ReadingNote(text=said)] * (separator != ","), *row_filter.notes(), *table.notes]
    notes += _blank_unquoted_missing(table.frame, lines, separator)
    mark = shown_mark(cell for row in head for cell in row.cells if kind_of(cell) == "number")
    mark = mark or ("point" if separator == "," else None)
    return replace(table, notes=notes, habits=Habits(mark), is_grid=True, storage="text")


def all_rows(file: TextFile, options: ReadOptions) -> Iterator[Row]:
    separator = _separator(_first_lines(file, HEAD_ROWS), options)
    with file.open() as text:
        yield from _rows(text, separator, file.content.path)


def _first_lines(file: TextFile, count: int) -> list[str]:
    lines: list[str] = []
    with file.open() as text:
        size = 0
        while (
            len(lines) < count
            and (size < _MOST_HEAD_CHARACTERS or len(lines) < 20)
            and (line := text.readline())
        ):
            lines.append(line)
            size += len(line)
    return lines


def _separator(lines: list[str], options: ReadOptions) -> str:
    """The mark that splits a row of names, and then most rows, into the same number of cells."""
    if lines and (stated := re.fullmatch(r'"?sep=(.)"?[,;\s]*', lines[0], re.I)):
        return stated[1]
    keys = set(map(name_key, options.names))

    def merit(mark: str) -> tuple[float, ...]:
        try:
            rows = [
                cells
                for cells in csv.reader(_trimmed(lines, mark), delimiter=mark, skipinitialspace=True)
                if cells
            ]
        except csv.Error:
            return (0,)
        lengths = Counter(len(cells) for cells in rows if len(cells) > 1)
        names = max(
            (len(keys & set(map(name_key, cells))) for cells in rows[:50] if len(cells) > 1), default=0
        )
        if not lengths or (sum(lengths.values()) < len(rows) / 3 and not names):
            return (0,)
        length, count = lengths.most_common(1)[0]
        has_header = any(
            abs(len(c) - length) <= 1 < len(c) and "number" not in map(kind_of, c) for c in rows[:50]
        )
        is_likely = mark != " " or count > 0.8 * len(rows)
        named = names * (mark != " " or names > 1)
        return is_likely or names > 1, named, length == options.read.width, has_header, mark != " ", count

    best = max(["\t", ";", "|", ",", " "], key=merit)
    is_one_column = any(name_key(line.strip().strip('"')) in keys for line in lines[:1])
    return best if merit(best)[0] and not is_one_column else ","


def _trimmed(lines: Iterable[str], separator: str) -> Iterable[str]:
    return (line.strip(" \r\n") + "\n" for line in lines) if separator == " " else lines


def _has_spaced_quotes(lines: list[str], separator: str) -> bool:
    return bool(re.search(f'{re.escape(separator)} +"', "".join(lines)))


def _rows(
    lines: Iterable[str], separator: str, source: object, width: int = 0, is_spaced: bool = True
) -> Iterator[Row]:
    """Unless the file `is_spaced`, a cell keeps its leading spaces, as a model may know it with them."""
    reader = csv.reader(_trimmed(lines, separator), delimiter=separator, skipinitialspace=is_spaced)
    line = 1
    try:
        for cells in reader:
            if line == 1:
                require_few_columns(len(cells), source)
            if (
                reader.line_num > line
                and width
                and any(_holds_rows(cell, separator, width) for cell in cells)
            ):
                cause = f"A quote in line {line} stays open until line {reader.line_num}, and hides rows."
                raise InputError(cause, "Close or remove that quote.", source)
            yield Row(line, cells)
            line = reader.line_num + 1
    except csv.Error:
        most = show(MOST_CELL_CHARACTERS, "count")
        cause = f"Line {line} has a cell longer than the limit of {most} characters."
        raise InputError(
            cause, "Look for a quote that is not closed, or leave that column out.", source
        ) from None


def _holds_rows(cell: str, separator: str, width: int) -> bool:
    lines = cell.splitlines()
    if len(lines) < 2 or separator == " ":
        return False
    whole = any(line.count(separator) == width - 1 for line in lines[1:])
    return whole or cell.count(separator) == (len(lines) - 1) * (width - 1)


def _with_row_names(layout: Layout, lines: list[str]) -> Layout:
    """R's write.table quotes its header, and gives the column of row names no cell in it."""
    profile, header, width = layout.profile, layout.header, len(layout.names)
    is_one_short = (
        header and len(header.cells) == width == profile.length - 1 and profile.kinds[width] != "blank"
    )
    if (
        is_one_short
        and header
        and all(line.startswith('"') for line in lines[header.line - 1 :] if line.strip())
    ):
        return replace(layout, names=["", *layout.names])
    return layout


def _looks_tidy(file: TextFile, head: list[Row], lines: list[str], separator: str, layout: Layout) -> bool:
    """Whether the first and last rows are all plain data."""
    if _has_spaced_quotes(lines, separator) or layout.profile.length < len(layout.names):
        return False
    last = file.tail.decode(errors="replace").splitlines(keepends=True)[1:][-min(20, len(head)) :]
    row_filter = RowFilter(layout, file.content.path)
    try:
        ends = [*(row for row in head if row.line <= file.lines), *_rows(last, separator, file.content.path)]
        return sum(1 for _ in row_filter.data(ends)) == len(ends) and not row_filter.padded
    except InputError:
        return False


def _by_arrow(
    file: TextFile, separator: str, layout: Layout, skipped: int, places: list[int]
) -> dict[int, pa.ChunkedArray] | None:
    """None unless every line is one row, and no row could be anything but data."""
    width, length = len(layout.names), layout.profile.length
    leading, extra = list(range(min(2, width))), list(range(width, length))
    names = [str(place) for place in sorted({*leading, *places, *extra})]
    with file.content.open() as stream:
        start = file.content.head(_MOST_HEAD_CHARACTERS).splitlines(keepends=True)
        stream.read(sum(map(len, start[:skipped])))
        try:
            table = arrow_csv.read_csv(
                stream,
                arrow_csv.ReadOptions(
                    column_names=list(map(str, range(length))), block_size=MOST_LINE_BYTES, use_threads=False
                ),
                arrow_csv.ParseOptions(delimiter=separator),
                arrow_csv.ConvertOptions(
                    include_columns=names,
                    column_types=dict.fromkeys(names, pa.large_string()),
                    check_utf8=False,
                ),
            )
        except pa.ArrowInvalid:
            return None
    if len(table) != file.lines - skipped or any(
        pc.any(pc.not_equal(table[str(k)], "")).as_py() for k in extra
    ):
        return None
    # Headings and blank rows leave all but the leading cells empty; totals and headers show in those.
    is_sparse = None
    for name in [name for name in names if int(name) not in extra][1:]:
        is_empty = pc.less(pc.binary_length(table[name]), 1)
        is_sparse = is_empty if is_sparse is None else pc.and_(is_sparse, is_empty)
        if not pc.any(is_sparse).as_py():
            break
    else:
        return None
    named = "|".join(re.escape(name).replace("\\ ", " ") for name in layout.names[:_MOST_SOUGHT] if name)
    pattern = f"(?i){TOTAL_LABEL}|^\\s+$|^\\s*[-=_]{{3}}" + f"|^\\W*(?:{named})\\s*$" * bool(
        layout.header and named
    )
    if any(matching(table[str(place)], pattern).any() for place in leading):
        return None
    return {place: table[str(place)] for place in places}


def _collected(rows: Iterator[Sequence[str]], places: list[int]) -> dict[int, pa.ChunkedArray]:
    batches: dict[int, list[pa.Array]] = {place: [] for place in places}
    while batch := list(islice(rows, _BATCH_ROWS)):
        for place in places:
            batches[place].append(pa.array([cells[place] for cells in batch], pa.large_string()))
    return {place: pa.chunked_array(arrays, pa.large_string()) for place, arrays in batches.items()}


def _blank_unquoted_missing(frame: pd.DataFrame, lines: list[str], separator: str) -> list[ReadingNote]:
    """R quotes every text but its missing value, so there a bare NA is no level."""
    text, mark = "".join(lines[1:]), re.escape(separator)
    bare = re.findall(rf"(?m)(?:^|{mark})([A-Za-z]+)(?={mark}|\r?$)", re.sub(r'"[^"]*"', '""', text))
    if (
        not lines
        or not lines[0].startswith('"')
        or '"NA"' in text
        or "NA" not in bare
        or set(bare) - {"NA", "TRUE", "FALSE", "Inf", "NaN"}
    ):
        return []
    notes = []
    for name in frame:
        if count := int((is_missing := frame[name] == "NA").sum()):
            frame[name] = frame[name].mask(is_missing)
            notes.append(
                ReadingNote(text="Cells that hold 'NA' were read as missing", column=name, count=count)
            )
    return notes
