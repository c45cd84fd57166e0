"""Drafting a plan for a table of counts by grade, or for a migration matrix."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from math import prod
from typing import Any

import numpy as np
import pandas as pd

from mrm.data.count_matrix import read_square, require_counts
from mrm.data.counts import is_total_word
from mrm.data.values import level_text
from mrm.data.vocabulary import DEFAULT, ID, PAST, PROBABILITY, REALISED, says
from mrm.errors import InputError
from mrm.plan.counts import MATRIX, OBLIGORS
from mrm.plan.reading import Reading
from mrm.workflows.init.columns import Column, best
from mrm.workflows.init.roles import find_grade
from mrm.workflows.init.shapes import POPULATION
from mrm.workflows.init.source import Source
from mrm.workflows.init.yaml_lines import Lines

_MOST_COLUMNS, _MOST_GRADES, _LEAST_MEAN_COUNT, _HIGHEST_RATE = 12, 40, 5, 0.35
_AMOUNT = "ead|exposure|amount|balance|volume"
_EXITS = {
    "default": f"^(?:d|sd|rd|def)$|{DEFAULT}",
    "ended": "^(?:nr|wr|wd)$|withdrawn|not rated|exit|closed|repaid",
}
_BY_VALUES = "The columns under 'counts' were told by their values. 'rows' must count all obligors."
_NO_PDS = (
    "Nothing gives the grades' PDs, so only their order is tested. Give them as `master_scale: scale.csv`."
)


@dataclass(frozen=True, eq=False)
class CountedDraft:
    """`keys` are the plan's, and `counted` names the columns of counts."""

    keys: dict[str, Any]
    counted: list[str]
    read: Mapping[str, Any]
    doubts: list[str] = field(default_factory=list)

    def plan_text(self, head: Mapping[str, Any]) -> str:
        lines = Lines()
        lines.comment(
            "Drafted by `mrm init` from a table of counts. Read the guesses before you rely on them."
        )
        for doubt in self.doubts:
            lines.comment(f"CHECK: {doubt}")
        said = {"master_scale": "from best to worst", "exposure": "the total of each line"}
        for key, value in {"format": 1, **head, "policy": "irb", **self.keys}.items():
            lines.key(key, value, said.get(key, ""))
        lines.key("horizon_months", 12, "what the counts cover; risk weights need 12", is_set=False)
        if "date" in self.keys:
            lines.key("out_of_time_from", "YEAR", "the first after the model's own data", is_set=False)
        return lines.text()

    def contract_text(self) -> str:
        lines = Lines(
            ["# Drafted by `mrm init`. The rules hold for each line of counts.", "format: 2", "columns:"]
        )
        for name in self.counted:
            lines.key(name, {"type": "number", "min": 0}, indent="  ")
        return lines.text()


def find_counts(source: Source, origin: Any, read: Mapping[str, Any]) -> CountedDraft | None:
    if source.rows <= _MOST_GRADES and (matrix := _matrix(origin, read)):
        return matrix
    return _by_lines(source) if len(source.columns) <= _MOST_COLUMNS else None


def _matrix(origin: Any, read: Mapping[str, Any]) -> CountedDraft | None:
    """The same grades stand down the side and across the top."""
    try:
        table = read_square(origin, Reading(**read))
    except InputError:
        return None
    starts, ends = list(table.frame.index), list(table.frame.columns)
    if len(set(starts) & set(ends)) < max(2, 0.7 * len(starts)):
        return None
    require_counts(table)
    keys = {"counts": MATRIX, **_scale(starts, ends)}
    if "default" not in keys.get("exit_grades", {}):
        keys["target"] = None
    unknown = [
        f"Nobody starts in '{it}'. If it is no grade, move it to 'exit_grades'."
        for it in keys["master_scale"]
        if it not in starts
    ]
    return CountedDraft(keys, [OBLIGORS], read, [_NO_PDS, *unknown])


def _scale(starts: Sequence[str], ends: Sequence[str]) -> dict[str, Any]:
    """A D is a grade like any other if an E follows it."""
    grades = [
        grade
        for grade in dict.fromkeys([*starts, *ends])
        if not is_total_word(grade) or says(grade, "average")
    ]
    exits = {key: [it for it in grades if says(it, pattern)] for key, pattern in _EXITS.items()}
    exits["default"] = [it for it in exits["default"] if it != "D" or "E" not in grades]
    rated = [it for it in grades if it not in (*exits["default"], *exits["ended"])]
    named = {key: names for key, names in exits.items() if names}
    return {"master_scale": rated} | ({"exit_grades": named} if named else {})


def _by_lines(source: Source) -> CountedDraft | None:
    columns, named_grade = source.columns, find_grade(source.columns)
    whole = [c for c in columns if c.is_full and c.lies_within(0, np.inf) and not c.has_decimals]
    labels = [
        c
        for c in columns
        if c.filled and (not c.is_number or c is named_grade or (c in whole and _is_label(c)))
    ]
    flag = next(filter(_is_flag, labels), None)
    labels = [column for column in labels if column is not flag]
    grades = [c for c in labels if not (c.is_date or _is_year(c)) and 2 <= c.distinct <= _MOST_GRADES]
    if not grades or not _make_a_grid(labels, flag):
        return None
    moves = _moves(grades)
    sizes = [c for c in whole if c not in (*labels, flag) and not c.says(f"{_AMOUNT}|goods?")]
    rows, defaults = _count_columns(sizes, has_defaults=not (flag or moves))
    if rows is None:
        return None
    failed = defaults.values if defaults else rows.values * (flag.values if flag else 0)
    if not moves and not 0 < failed.sum() < _HIGHEST_RATE * rows.known.sum():
        return None
    rates = {column: _rates(column, failed, rows.values) for column in grades}
    grade = moves[1] if moves else max(grades, key=lambda it: (it is named_grade, rates[it].std()))
    counts = {"rows": rows.name} | ({"defaults": defaults.name} if defaults else {})
    score = best([c for c in columns if c.has_decimals and c.lies_within(0, 1)], PROBABILITY, unless=REALISED)
    others = [column for column in labels if column not in (grade, *(moves or ()))]
    date = next((column for column in others if column.is_date or _is_year(column)), None)
    exposure = best([c for c in columns if c.is_number], "ead|exposure", unless="mean|avg|average|share|pct")
    keys: dict[str, Any] = {
        "counts": counts,
        "target": flag and flag.name,
        "model": score and {"score": score.name},
        "grade": grade.name,
        "previous_grade": moves and moves[0].name,
        "master_scale": not score and _best_first(rates[grade]),
        **(_scale(_in_order(moves[0]), _in_order(grade)) if moves else {}),
        "date": date and date.name,
        "segments": [c.name for c in others if c is not date and 1 < c.distinct <= _MOST_GRADES],
        "exposure": exposure and exposure.name,
    }
    is_named = rows.says(POPULATION) and (not defaults or defaults.says(DEFAULT))
    doubts = [*source.doubts, *[_BY_VALUES] * (not is_named), *[_NO_PDS] * (not score)]
    return CountedDraft({key: it for key, it in keys.items() if it}, [*counts.values()], source.read, doubts)


def _make_a_grid(labels: Sequence[Column], flag: Column | None) -> bool:
    """Unlike those of loans, the labels tell the lines apart, and many of their combinations occur."""
    cells = pd.DataFrame({column.name: column.cells for column in labels})
    if flag:  # the defaults of a grade have a line beside that of the others
        if cells.duplicated().sum() < 0.8 * flag.known.sum():
            return False
        cells[flag.name] = flag.cells
    if any(c.says(ID) and c.is_unique for c in labels) or cells.duplicated().any():
        return False
    is_short = len(cells) <= _MOST_GRADES or not any(column.is_unique for column in labels)
    return is_short and len(cells) >= 0.2 * prod(column.distinct for column in labels)


def _count_columns(sizes: Sequence[Column], has_defaults: bool) -> tuple[Column | None, Column | None]:
    """By their names; or else the defaults are the smallest figures, and the obligors the next."""
    sizes = sorted(sizes, key=lambda column: column.known.sum())
    defaults = None
    if has_defaults:
        defaults = best(sizes, f"{DEFAULT}|bads|events", unless="non|not|rate") or next(iter(sizes), None)
        if defaults is None or (defaults.known.max() <= 1 and not defaults.says("defaults")):
            return None, None
        sizes = [c for c in sizes if c is not defaults and (defaults.values <= c.values).all()]
    sizes = [c for c in sizes if c.known.mean() >= _LEAST_MEAN_COUNT and not c.says("non|not")]
    return best(sizes, POPULATION) or next(iter(sizes), None), defaults


def _is_year(column: Column) -> bool:
    return column.lies_within(1950, 2050)


def _is_label(column: Column) -> bool:
    """Years, numbered grades and flags run on without a gap, and each has about as many lines."""
    lines = list(column.levels.values())
    is_run = np.ptp(column.known) + 1 == column.distinct and max(lines) <= 3 * min(lines)
    return bool(is_run and (_is_flag(column) or not column.says(f"{DEFAULT}|{POPULATION}")))


def _is_flag(column: Column) -> bool:
    return (
        set(column.levels) == {"0", "1"}
        and column.says(f"{DEFAULT}|target|flag")
        and not column.says("defaults")
    )


def _moves(grades: Sequence[Column]) -> tuple[Column, Column] | None:
    """Two columns that hold much the same grades, the earlier first."""
    for one in grades:
        for other in grades[grades.index(one) + 1 :]:
            if len(one.levels.keys() & other.levels.keys()) >= max(
                3, 0.6 * max(one.distinct, other.distinct)
            ):
                return (other, one) if other.says(f"{PAST}|from|start|old|last") else (one, other)
    return None


def _in_order(column: Column) -> list[str]:
    return [level_text(level) for level in column.cells.dropna().unique()]


def _rates(column: Column, defaults: np.ndarray, rows: np.ndarray) -> pd.Series:
    """The default rate of each level, in the order of the table."""
    sums = (
        pd.DataFrame({"defaults": defaults, "rows": rows})
        .groupby(column.cells.map(level_text, na_action="ignore").to_numpy(), sort=False)
        .sum()
    )
    sums = sums[[not is_total_word(level) or says(str(level), "average") for level in sums.index]]
    return (sums["defaults"] / sums["rows"]).fillna(0)


def _best_first(rates: pd.Series) -> list[str]:
    """The table's own order, since sorting by default rate would hide any grade that is out of line."""
    grades = [str(grade) for grade in rates.index]
    if "BBB" in grades and grades == sorted(grades):  # the alphabet's, in which AAA follows A
        return sorted(
            grades, key=lambda it: (it[0], -len(it.rstrip("+-")), it.endswith("-") - it.endswith("+"))
        )
    is_rising = np.cov(np.arange(len(rates)), rates.rank())[0, 1] >= 0
    return grades if is_rising else grades[::-1]
