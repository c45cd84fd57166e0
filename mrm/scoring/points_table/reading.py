"""A file or workbook as a scorecard, with what had to be assumed on the way."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from mrm.data.files.grids import MOST_ROWS, Grid, grids_of
from mrm.data.files.layout import Row, filled_places
from mrm.data.files.names import loose_key, name_key
from mrm.errors import InputError, suggest
from mrm.plan.fields import Level
from mrm.plan.reading import Reading
from mrm.points.card import Card
from mrm.scoring.points_table.bins import Doubt, characteristic_of, is_by_optbinning
from mrm.scoring.points_table.layout import (
    Entry,
    Header,
    base_in_titles,
    entries,
    fault,
    find_header,
    in_row,
    is_base,
)
from mrm.scoring.points_table.notation import Notation, decimal_mark, means_millions
from mrm.scoring.points_table.parts import SCORECARDPY_JOIN
from mrm.units import listed

_WEIGHT = r"(?i)(\w+ )?(weight(ing)?|multiplier)( *\(?%\)?)?"
HEADINGS = "A points table needs columns headed Characteristic, Bin and Points."


@dataclass(frozen=True)
class PointsTable:
    """`doubts` must be held against the data before the card scores it."""

    card: Card
    remarks: list[str] = field(default_factory=list)
    doubts: dict[str, Doubt] = field(default_factory=dict)


def read_points_table(
    path: Path, sheet: str | None = None, read: Reading | None = None
) -> PointsTable | None:
    """None unless the file is a workbook, or text that holds a points table. `read` is the plan's."""
    source = str(path)
    try:
        grids = grids_of(path, ["Points", "Score", "Bin", "Variable", "Characteristic", "Attribute"])
        if not (found := _chosen(grids, sheet)):
            return None
        grid, header = found
        source += f", sheet '{grid.name}'" * bool(grid.name)
        table = _table(grid.rows, header, read or Reading())
    except InputError as error:
        raise InputError(error.cause, error.remedy, source) from None
    doubts = {
        name: Doubt(InputError(error.cause, error.remedy, source), texts)
        for name, (error, texts) in table.doubts.items()
    }
    chosen = [f"The points were read from the sheet '{grid.name}'."] * (len(grids) > 1)
    return PointsTable(table.card, chosen + table.remarks, doubts)


def _chosen(grids: list[Grid], sheet: str | None) -> tuple[Grid, Header] | None:
    names = [grid.name for grid in grids if grid.name]
    if sheet is not None and names:
        grids = [grid for grid in grids if name_key(grid.name) == name_key(sheet)]
        if not grids:
            raise InputError(f"There is no sheet '{sheet}'.", suggest(sheet, names))
    found = [(grid, header) for grid in grids if (header := find_header(grid.rows))]
    found = [it for it in found if it[0].is_visible] or found
    found = [it for it in found if "name" in it[1].places] or found
    if len(found) > 1:
        cause = f"The sheets {listed(repr(grid.name) for grid, _ in found)} each hold a points table."
        raise InputError(cause, f"Choose one with `sheet: {found[0][0].name}` beside 'file' in the plan.")
    if names and not found:
        raise InputError(
            f"No points table was found in {listed(repr(grid.name) for grid in grids)}.", HEADINGS
        )
    return found[0] if found else None


def _table(rows: Sequence[Row], header: Header, read: Reading) -> PointsTable:
    if filled_places(rows[-1].cells) and len(rows) == MOST_ROWS:
        raise InputError(
            f"The points table reaches the limit of {MOST_ROWS:,} rows.", "List its levels by bin."
        )
    found, remarks = list(entries(rows, header)), list[str]()
    ranges = [it.text for it in found if re.search(r"[<>≤≥\[(+]|\d\s*(?:[-–]|to)", it.text)]
    mark = decimal_mark([*ranges, *(it.points for it in found)])
    mark = mark or (read.decimal if isinstance(read.decimal, str) else None)
    bases, groups = [it for it in found if is_base(it)], dict[str, list[Entry]]()
    for entry in (it for it in found if it not in bases):
        groups.setdefault(loose_key(entry.name), []).append(entry)
    if not groups:
        raise InputError(f"The points table has no bins beneath row {header.row.line}.", HEADINGS)
    if not bases:
        bases, remarks = _base_above(rows, header)
    if len(bases) > 1:
        raise fault("the table has two rows of base points", "Keep one of them.", *bases)
    is_export = any(SCORECARDPY_JOIN in it.text or it.text.startswith("[-inf,") for it in found)
    is_export &= any(it.name == "basepoints" for it in bases)
    characteristics, doubts, assumed = [], dict[str, Doubt](), dict[str, list[str]]()
    for group in groups.values():
        name, notation = group[0].name, Notation(mark, means_millions(it.text for it in group))
        points, is_literal = {it: _points(it, notation) for it in group}, is_export or is_by_optbinning(group)
        characteristic, doubt = characteristic_of(points, notation, _codes(name, read), is_literal)
        characteristics.append(characteristic)
        doubts |= {name: doubt} if doubt else {}
        for sentence in sorted(notation.assumed):
            assumed.setdefault(sentence, []).append(name)
    remarks += [f"{sentence} ({listed(names, most=30)})." for sentence, names in assumed.items()]
    if weights := [cell for cell in header.row.cells if re.fullmatch(_WEIGHT, cell.strip())]:
        remarks.append(
            f"The column '{weights[0]}' was not applied: each bin's points were added as they stand."
        )
    card = Card(tuple(characteristics), sum((_points(it, Notation(mark)) for it in bases), 0.0))
    starts_at_zero = all(min(it.points for it in each.bins) == 0 for each in characteristics)
    if not bases and starts_at_zero and all(map(is_by_optbinning, groups.values())):
        remarks.append(
            "The table has no base points. With `intercept_based`, optbinning leaves them out of its export: "
            "add its `intercept_` in a row 'Base points'."
        )
    return PointsTable(card, remarks, doubts)


def _base_above(rows: Sequence[Row], header: Header) -> tuple[list[Entry], list[str]]:
    """Beside odds, a base score is the anchor of the scaling, and no part of the sum."""
    bases = list(base_in_titles(rows, header))
    titles = " ".join(cell for row in rows[: rows.index(header.row)] for cell in row.cells)
    if bases and re.search(r"(?i)\b(odds|pdo)\b", titles):
        return [], [
            f"'{bases[0].name}' in row {bases[0].row} was taken to describe the scaling, and not added."
        ]
    return bases, [f"The base points were read from row {it.row}, above the table." for it in bases]


def _points(entry: Entry, notation: Notation) -> float:
    with in_row(entry):
        found = notation.single(re.sub(r"^\((.*)\)$|^(\d.*)-$", r"-\1\2", entry.points))
    if not found or found.unit not in ("", "pts", "point", "points") or entry.points.startswith("="):
        problem = f"'{entry.points}' is no number of points" if entry.points else "the points are missing"
        remedy = "Write a number, 0 for none. If the cell holds a formula, save the workbook again in Excel."
        raise fault(problem, remedy, entry)
    return found.low


def _codes(name: str, read: Reading) -> list[Level]:
    if not isinstance(read.missing, Mapping):
        return read.missing or []
    return next((codes for key, codes in read.missing.items() if loose_key(key) == loose_key(name)), [])
