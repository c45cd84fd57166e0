"""Telling rows of data from blank rows, headings, repeated headers and totals. Skipped rows are counted."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from mrm.data.files.layout import Layout, Row, filled_places, kind_of, total_label
from mrm.data.files.names import SkippedRows, name_key
from mrm.data.read_options import ReadOptions
from mrm.errors import InputError
from mrm.evidence import ReadingNote
from mrm.units import counted, listed

_BLANK, _HEADING, _REPEATED = "Blank rows", "Headings and remarks among the data", "Repeats of the header"
_TOTALS, _LISTED, _DOUBTFUL = "Rows of totals", "Rows that the plan lists", "doubtful"
_LETTER_OR_DIGIT = re.compile(r"[^\W_]")
_SHOWN_LINES = 5


@dataclass(eq=False)
class RowFilter:
    """In a sheet, rows simply end at their last cell; in a text file, a row of another length is suspect."""

    layout: Layout
    source: object
    options: ReadOptions = field(default_factory=ReadOptions)
    is_sheet: bool = False
    skipped: dict[str, list[int]] = field(default_factory=dict)
    padded: int = 0

    @cached_property
    def listed_lines(self) -> Sequence[int]:
        return self.options.read.skip_rows

    def concerns(self, row: Row) -> bool:
        """Whether the row lies below the header, or is one that the plan lists."""
        return row.line > self.layout.last_line or row.line in self.listed_lines

    def data(self, rows: Iterable[Row]) -> Iterator[Sequence[str]]:
        """The cells of each row of data, at least as many as the header has names."""
        width, listed_lines = len(self.layout.names), set(self.listed_lines)
        starts = {name_key(name) for row in self._headers() for name in row} - {""}
        length = width if self.is_sheet else max(width, self.layout.profile.length)
        doubtful: list[Row] = []
        is_level = False
        for row in rows:
            cells = row.cells
            if (
                len(cells) == length
                and length - cells.count("") > 2
                and not any(cells[width:])
                and not (listed_lines and row.line in listed_lines)
                and all(_is_ordinary(cell, starts) for cell in cells[:2])
            ):
                reason = None
            else:
                reason = _LISTED if row.line in listed_lines else self._reason(row)
            if reason == _DOUBTFUL:  # 'Total' can be a borrower or a level, unless it only ends the table
                doubtful.append(row)
            elif reason:
                self.skipped.setdefault(reason, []).append(row.line)
            else:
                if doubtful:
                    yield from map(self._fitted, doubtful)
                    doubtful, is_level = [], True
                yield cells if len(cells) == length and not any(cells[width:]) else self._fitted(row)
        if is_level:
            yield from map(self._fitted, doubtful)
        elif doubtful:
            self.skipped.setdefault(_TOTALS, []).extend(row.line for row in doubtful)

    def _headers(self) -> list[Sequence[str]]:
        layout = self.layout
        return [row.cells for row in [*layout.above, *filter(None, [layout.header]), *layout.below]]

    def _reason(self, row: Row) -> str | None:
        cells, profile, width = row.cells, self.layout.profile, len(self.layout.names)
        filled = [place for place in filled_places(cells) if cells[place].strip("\x1a\x00")]
        if not filled or (self.is_sheet and filled[0] >= width):
            return _HEADING if filled else _BLANK
        if not profile.values(cells):
            keys = [name_key(cells[place]) for place in filled]
            if any(keys == [name_key(cell) for cell in header if cell.strip()] for header in self._headers()):
                return _REPEATED
            if len(keys) > 1 and sorted(keys) == sorted(map(name_key, filter(None, self.layout.names))):
                cause = f"Line {row.line} repeats the header with its columns in another order."
                remedy = "Save each part as a file of its own, and name them with a glob under 'data'."
                raise InputError(cause, remedy, self.source)
        if width == 1:
            return None
        if not any(_LETTER_OR_DIGIT.search(cells[p]) for p in filled):
            return _HEADING  # a ruled line, or dashes for units
        first = cells[filled[0]].strip()
        if (
            len(filled) > 1
            and (label := total_label(first))
            and (reason := self._total(cells, filled, label))
        ):
            return reason
        is_short = len(cells) < width and not self.is_sheet
        if kind_of(first) != "word" or filled[0] > 1 or len(filled) == width:
            return None
        if len(filled) == 1:
            is_id = (
                profile.kinds[filled[0] : filled[0] + 1] == ["word"]
                and " " not in first
                and not total_label(first)
            )
            return _HEADING if not is_id or (is_short and not re.search(r"\d", first)) else None
        is_sparse = len(filled) <= min(width / 2, 3 if self.is_sheet else width)
        is_remark = (
            first.endswith(":") or first.startswith("#") or profile.misfits(cells) > profile.values(cells)
        )
        return _HEADING if is_remark and (is_short or is_sparse) else None

    def _total(self, cells: Sequence[str], filled: list[int], label: str) -> str | None:
        kinds, always_filled = self.layout.profile.kinds, self.layout.profile.always_filled
        if any(kind_of(cells[place]) == "word" for place in filled[1:]):
            return None
        describing = [k for k, kind in enumerate(kinds) if kind in ("word", "date") and always_filled[k]]
        if kinds[filled[0] : filled[0] + 1] != ["word"] or set(describing) - set(filled):
            return _TOTALS
        return _DOUBTFUL if label == "bare" else None

    def _fitted(self, row: Row) -> Sequence[str]:
        """A row of another length may have slipped by a column, so it is taken only where it cannot have."""
        cells, profile, width = row.cells, self.layout.profile, len(self.layout.names)
        if self.is_sheet:
            return [*cells, *[""] * (width - len(cells))]
        is_anchored = len(cells) in (width, profile.length) or profile.always_filled[width - 1 : width] == [
            True
        ]
        if len(cells) >= width and is_anchored and not filled_places(cells[width:]):
            return cells
        if len(cells) < width and self.layout.drops_empty_ends and not profile.misfits(cells):
            self.padded += 1
            return [*cells, *[""] * (width - len(cells))]
        cause = f"Line {row.line} has {counted(len(cells), 'cell')}, not {width}."
        hint = (
            "Put quotes round cells that hold the separator"
            if len(cells) > width
            else "Check that the file is whole"
        )
        skipping = self.options.setting(f"skip_rows: [{row.line}]", "to")
        remedy = f"{hint}; if the line is no data, add {skipping}."
        raise InputError(cause, remedy, self.source)

    def notes(self) -> list[ReadingNote]:
        layout = self.layout
        skipped = {
            "Titles and other rows above the table": [row.line for row in layout.above],
            "Further header rows, such as units,": [row.line for row in layout.below],
            **self.skipped,
        }
        word = "row" if self.is_sheet else "line"
        notes: list[ReadingNote] = [
            SkippedRows(
                text=f"{what} were skipped, at {word}{'s' * (len(lines) > 1)} {listed(lines, _SHOWN_LINES)}",
                count=len(lines),
            )
            for what, lines in skipped.items()
            if lines
        ]
        if layout.header is None:
            notes.insert(0, ReadingNote(text=NO_HEADER))
        if self.padded:
            notes.append(
                ReadingNote(text="Rows that end early were read with empty last cells", count=self.padded)
            )
        return notes


NO_HEADER = "The file has no header, so its first row was read as data"


def _is_ordinary(cell: str, header_starts: set[str]) -> bool:
    """A quick test that spares most rows a closer look."""
    if cell[:1].isdigit() and cell[-1].isdigit():
        return cell not in header_starts
    return cell[:1].isalnum() and cell.strip().lower() not in header_starts and not total_label(cell)
