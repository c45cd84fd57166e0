"""Where a points table stands in a file or sheet, and which characteristic each of its rows belongs to."""

import datetime as dt
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple

from mrm.data.files.layout import HEAD_ROWS, Row, filled_places
from mrm.errors import InputError
from mrm.scoring.points_table.notation import UnclearNumber

# For each column, the headings that it may have: the surest first.
_EDGE = r"(bin |range )?({})( (bound|limit|edge|value))?( (in|ex)cl\w*)?"
_HEADINGS = {
    "points": ["(scorecard |score |scaled )?points?|pts|punkte|puntos", "(partial |attribute )?scores?"],
    "bin": [
        "bins?|binning|bin (label|range)",
        "(value )?(range|interval|band|bucket)s?|conditions?|ausprägung|modalité",
        "attributes?|attribute values?|values?|levels?|categor(y|ies)|answers?|klasse|classe",
        "groups?|class(es)?|grouping",
        "labels?",
    ],
    "name": [
        "(data |source )?(field|column)( name)?",
        "(variable|feature|input|var)s?( name)?",
        "(characteristic|(risk )?factor|predictor|(risk )?driver|parameter)s?( name)?|merkmal|criteri(on|a)",
        "attributes?( name)?|name",
    ],
    "low": [_EDGE.format("from|min|minimum|lower|low|start|von")],
    "high": [_EDGE.format("to|up to|max|maximum|upper|high|end|bis")],
}
_BASE_OR_LEVEL = "base|basis|basic|start|starting|initial|offset"
_BASE = rf"(?:{_BASE_OR_LEVEL}) ?(?:points?|score|value|punkte)?|intercept|const(?:ant|ante)?"
_NOTHING = ("", "-", "–", "—")


class Entry(NamedTuple):
    """A row of the table. `text` is its `label`, or its edges where they have columns of their own."""

    row: int
    name: str
    label: str
    text: str
    points: str
    has_edge_columns: bool = False


def fault(problem: str, remedy: str, *entries: Entry) -> InputError:
    rows = sorted({entry.row for entry in entries})
    where = f"Row {rows[0]}" if len(rows) == 1 else f"Rows {rows[0]} and {rows[1]}"
    return InputError(f"{where}, '{entries[0].name}': {problem}.", remedy)


@contextmanager
def in_row(entry: Entry) -> Iterator[None]:
    """Puts the row before what is wrong with one of its numbers."""
    try:
        yield
    except UnclearNumber as error:
        raise fault(error.cause, error.remedy, entry) from None


@dataclass(frozen=True)
class Header:
    row: Row
    places: dict[str, int]

    def cell(self, row: Row, column: str) -> str:
        place = self.places.get(column, len(row.cells))
        return row.cells[place] if place < len(row.cells) and row.cells[place].strip() else ""


def _key(cell: str) -> str:
    """Without what stands in brackets behind it."""
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"(?<=\w) *\(.*\)", "", cell).casefold()))


def _headed(row: Row, column: str) -> list[int]:
    """The places that have one of the column's headings, the surest first."""
    keys = [_key(cell) for cell in row.cells]
    return [k for pattern in _HEADINGS[column] for k, key in enumerate(keys) if re.fullmatch(pattern, key)]


def find_header(rows: Sequence[Row]) -> Header | None:
    for start, row in enumerate(rows[:HEAD_ROWS]):
        if (points := _headed(row, "points")) and (places := _other_places(row, rows[start + 1 :], points)):
            if sum(_key(cell) == _key(row.cells[points[0]]) for cell in row.cells) > 1:
                cause = f"Row {row.line} heads several columns of points."
                raise InputError(cause, "Keep one, with the characteristics beneath one another.")
            return Header(row, places | {"points": points[0]})
    return None


def _other_places(row: Row, body: Sequence[Row], points: list[int]) -> dict[str, int]:
    """Empty if no column holds the bins."""
    bins, names, low, high = (_headed(row, column) for column in ("bin", "name", "low", "high"))
    edges = {"low": low[0], "high": high[0]} if low and high else {}
    # A column may merely number the bins.
    bins.sort(key=lambda k: all(re.fullmatch(r"(\d+(\.0)?)?", c) for it in body for c in it.cells[k : k + 1]))
    if names and names == bins[:1] and (edges or bins[1:]):  # as in Attribute, Value, Points
        bins.pop(0)
    others = [k for k in filled_places(row.cells) if k not in points]
    # One column may hold both the names and the bins, or each name may head its own bins.
    if len(others) == 1 and (names or any(_headed(it, "points") for it in body[:HEAD_ROWS])):
        bins = others
    found = {"bin": bins, "name": [k for k in names if k not in bins[:1]]}
    return edges | {column: at[0] for column, at in found.items() if at} if bins or edges else {}


def is_base(entry: Entry) -> bool:
    keys = [_key(entry.name), _key(entry.label)]
    are_named = [bool(re.fullmatch(_BASE, key)) for key in keys]
    return any(are_named) and all(
        is_named or key in ("", "all", "n a", "na", "nan")
        for is_named, key in zip(are_named, keys, strict=True)
    )


def base_in_titles(rows: Sequence[Row], header: Header) -> Iterator[Entry]:
    for row in rows[: rows.index(header.row)]:
        text = " ".join(_exact(cell) for cell in row.cells)
        if found := re.search(rf"(?i)\b({_BASE})[\s:=]+([-+−]?\d(?:[\d.,]*\d)?(?:e0)?)(?![\w/-])", text):
            yield Entry(row.line, found[1], "", "", found[2])


def entries(rows: Sequence[Row], header: Header) -> Iterator[Entry]:
    """A row with no name belongs to the characteristic above it."""
    start, has_names = rows.index(header.row), "name" in header.places
    above = [row.cells[k] for row in rows[:start] for k in filled_places(row.cells)[:1]]
    name = "" if has_names or not above else above[-1].strip()
    for row in rows[start:]:
        own, points = header.cell(row, "name").strip(), _exact(header.cell(row, "points"))
        label, text = _bin(row, header, own or name)
        if not own and not label and (points or not has_names):
            own = next((row.cells[k].strip() for k in filled_places(row.cells)), "")
        entry = Entry(row.line, own, label, text, points, "low" in header.places)
        if _key(points) == _key(header.cell(header.row, "points")):
            name = name if any(_headed(row, column) for column in ("bin", "name", "low")) else own or label
        elif is_base(entry) and (own or not name or not re.fullmatch(_BASE_OR_LEVEL, _key(label))):
            yield entry
        elif re.fullmatch("(grand |sub ?)?totals?", _key(label or own)):
            continue
        elif not points and not label:
            name = own or name
        elif not points and not has_names and not re.match(r"(?i)\W*\d|[<>≤≥]|missing$", text):
            name = label
        elif name := own or name:
            yield entry._replace(name=name)
        else:
            cause = f"Row {row.line} belongs to no characteristic."
            raise InputError(cause, "Give the names in a column headed 'Characteristic'.")


def _bin(row: Row, header: Header, name: str) -> tuple[str, str]:
    """Its label, and the text to be read."""
    cell, low, high = (header.cell(row, column) for column in ("bin", "low", "high"))
    if any(isinstance(getattr(it, "value", None), dt.date | dt.time) for it in (cell, low, high)):
        cause = f"Row {row.line}, '{name}': Excel has turned the bin into a date."
        raise InputError(cause, "Format the cell as text, and type the bin again, as in `1 to 5`.")
    low, high = ("" if edge.strip() in _NOTHING else edge for edge in (low, high))
    if not low and not high:
        return cell.strip(), _exact(cell)
    if low == high or (not high and not re.fullmatch(r"[^\w<>]*\d[\d.,' ]*(e-?\d+|[k%])?", low)):
        return cell.strip() or low.strip(), _exact(low)
    first = _edge(low, header.cell(header.row, "low"), ">") or "low"
    last = _edge(high, header.cell(header.row, "high"), "<") or "high"
    shown = re.sub(r"(?<=\d)e0", "", text := f"{first} - {last}")
    return cell.strip() or shown, text


def _edge(cell: str, heading: str, sign: str) -> str:
    """With the sign that its heading gives it, as `To (exclusive)` does."""
    if not cell or re.search("[<>≤≥]", cell) or not re.search("(?i)(in|ex)cl|[<>≤≥]", heading):
        return _exact(cell)
    return sign + "=" * bool(re.search("(?i)incl|[=≤≥]", heading)) + _exact(cell)


def _exact(cell: str) -> str:
    """A sheet's own number gets an exponent, so that its point is never taken for thousands."""
    is_fraction = isinstance(getattr(cell, "value", None), float) and "e" not in cell
    return cell.strip() + "e0" * is_fraction
