"""A master scale that is kept in a file, best grade first."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from mrm import progress
from mrm.data.read_options import ReadOptions
from mrm.data.reading import read_table
from mrm.data.values import as_floats, level_text
from mrm.data.vocabulary import says
from mrm.errors import InputError
from mrm.plan import Plan, load_plan
from mrm.plan.master_scale import master_scale_of
from mrm.units import show_stated

_UP_TO = ("up_to", "up to")


def with_scale_from(file: str, plan: Plan) -> Plan:
    """The plan with the file's content as its scale, so that the evidence holds it."""
    exits = plan.exit_grades.names if plan.exit_grades else []
    keys = {"master_scale": _read(plan.locate(file), exits), "master_scale_file": file}
    filled = load_plan(plan.model_dump(exclude_unset=True, by_alias=True) | keys)
    if plan.path:
        filled.move_to(plan.path)
    return filled


def _read(path: Path, exits: list[str]) -> dict[str, dict[str, float]]:
    table = read_table(path, ReadOptions(["grade", "pd"], _UP_TO, levels=["grade"]))
    frame = table.frame.rename(columns=dict.fromkeys(_UP_TO, "up_to"))
    if "up_to" not in frame and (
        limits := [it for it in table.unread if says(it, "upper|max|maximum|high|to")]
    ):
        progress.warn(
            f"{path.name}: '{limits[0]}' is not read. Call it up_to if it holds the grades' limits."
        )
    figures = pd.DataFrame(
        {key: as_floats(frame[key]) for key in ("pd", "up_to") if key in frame}, frame.index
    )
    scale: dict[str, Any] = {}
    before = 0.0

    def refusal(row: object, problem: str, remedy: str) -> InputError:
        return InputError(f"Row {row} of the master scale {problem}.", remedy, path.name)

    for row, entry in figures.iterrows():
        grade = level_text(frame["grade"][row])
        if grade in exits:
            continue
        if pd.isna(frame["grade"][row]) or grade in scale:
            raise refusal(
                row,
                f"repeats the grade '{grade}'" if grade in scale else "has no grade",
                "Give each grade one row.",
            )
        if (
            "up_to" in entry
            and np.isnan(entry["up_to"])
            and (figures["pd"].loc[row:].iloc[1:].fillna(1) == 1).all()
        ):
            entry["up_to"] = 1.0  # the worst grade has no upper limit
        for key, figure in entry.items():
            if not 0 < figure <= 1:
                held = "nothing" if pd.isna(frame[key][row]) else level_text(frame[key][row])
                remedy = "Write a fraction above 0, such as 0.015, or 1.5% with its sign."
                raise refusal(row, f"has {held} as the {key} of grade '{grade}'", remedy)
        if entry["pd"] <= before < 1:
            problem = f"gives '{grade}' a PD of {show_stated(entry['pd'])}, no higher than the row before"
            raise refusal(row, problem, "List the grades from best to worst, with rising PDs.")
        scale[grade], before = entry.to_dict(), entry["pd"]
    try:
        master_scale_of(scale)
    except ValueError as error:
        raise InputError(f"In the master scale, {error}.", "Correct the file.", path.name) from None
    return scale
