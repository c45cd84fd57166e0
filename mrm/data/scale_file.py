"""A master scale that is kept in a file, best grade first."""

from pathlib import Path
from typing import Any

import pandas as pd

from mrm import progress
from mrm.data.read_options import ReadOptions
from mrm.data.reading import read_cells, read_table
from mrm.data.values import as_floats, level_text
from mrm.data.vocabulary import PROBABILITY, says, words_of
from mrm.errors import InputError
from mrm.plan import Plan, load_plan
from mrm.plan.master_scale import master_scale_of
from mrm.units import listed

_UP_TO = ("up_to", "up to")
_HEADINGS = {"grade": r"grades?|rating\w*|class|klasse|stufe|notch|pool|bucket|band", "pd": PROBABILITY}
_UPPER = "upper|max|maximum|high|to"
_ASIDE = f"{_UPPER}|lower|min|minimum|low|from|range|description|meaning"
_FRACTION = "Write a fraction above 0, such as 0.015, or 1.5% with its sign."


def with_scale_from(file: str, plan: Plan) -> Plan:
    """The plan with the file's content as its scale, so that the evidence holds it."""
    exits = plan.exit_grades.names if plan.exit_grades else []
    keys = {"master_scale": _read(plan.locate(file), exits), "master_scale_file": file}
    filled = load_plan(plan.model_dump(exclude_unset=True, by_alias=True) | keys)
    if plan.path:
        filled.move_to(plan.path)
    return filled


def _read(path: Path, exits: list[str]) -> dict[str, dict[str, float]]:
    headings = list(read_cells(path, ReadOptions()).frame.columns)
    grades, pds = (_heading(headings, key, path) for key in _HEADINGS)
    table = read_table(path, ReadOptions([grades, pds], _UP_TO, levels=[grades]))
    frame = table.frame.rename(columns={grades: "grade", pds: "pd"} | dict.fromkeys(_UP_TO, "up_to"))
    frame = frame[~frame["grade"].map(level_text).isin(exits)]
    limits = [name for name in table.unread if says(name, _UPPER)]
    if "up_to" in frame:  # the worst grade needs no upper limit, nor does default
        is_last = frame["pd"].shift(-1, fill_value=1) == 1
        frame = frame.assign(up_to=frame["up_to"].mask(is_last & frame["up_to"].isna(), 1.0))
    elif limits:
        progress.warn(f"{path.name}: '{limits[0]}' is not read. If it holds the limits, call it up_to.")
    scale: dict[str, dict[str, float]] = {}
    for row, cells in frame.to_dict("index").items():
        grade, figures = cells.pop("grade"), {str(key): cell for key, cell in cells.items()}
        if fault := _fault(grade, figures, scale):
            raise InputError(f"Row {row} of the master scale {fault[0]}.", fault[1], path.name)
        scale[level_text(grade)] = figures
    if frame["pd"].duplicated().any():  # the figures no longer give the order, and keys may get sorted
        scale = {grade: figures | {"rank": rank} for rank, (grade, figures) in enumerate(scale.items(), 1)}
    try:
        master_scale_of(scale)
    except ValueError as error:
        raise InputError(f"In the master scale, {error}.", "Correct the file.", path.name) from None
    return scale


def _heading(headings: list[str], key: str, path: Path) -> str:
    usual = [name for name in headings if says(name, _HEADINGS[key]) and not says(name, _ASIDE)]
    found = [name for name in headings if words_of(name) == key] or usual
    if len(found) != 1:
        cause = f"The headings {listed(map(repr, headings))} do not show which column holds the {key}."
        raise InputError(cause, f"Call that column '{key}'.", path.name)
    return found[0]


def _fault(grade: Any, figures: dict[str, Any], above: dict[str, dict[str, float]]) -> tuple[str, str] | None:
    """What is wrong with a row, and the remedy."""
    name = level_text(grade)
    if pd.isna(grade) or name in above:
        return f"repeats the grade '{name}'" if name in above else "has no grade", "Give each grade one row."
    for key, cell in figures.items():
        if not 0 < as_floats(pd.Series([cell]))[0] <= 1:
            held = "nothing" if pd.isna(cell) else level_text(cell)
            return f"has {held} as the {key} of grade '{name}'", _FRACTION
        if any(float(cell) < float(better[key]) < 1 for better in above.values()):
            problem = f"gives grade '{name}' a lower {key} than a row above it"
            return problem, "List the grades from best to worst."
    return None
