"""Drafting a plan for a table of counts by grade, or for a migration matrix."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from math import prod
from typing import Any

import numpy as np
import pandas as pd

from mrm.data.count_matrix import read_square, require_counts
from mrm.data.count_totals import CERTAIN, is_total_word, sums_of_others
from mrm.data.values import level_text
from mrm.data.vocabulary import DEFAULT, ID, PAST, PROBABILITY, REALISED, says
from mrm.errors import InputError
from mrm.plan.counts import MATRIX, OBLIGORS
from mrm.plan.reading import Reading
from mrm.workflows.init.columns import Column, best
from mrm.workflows.init.count_columns import count_choices
from mrm.workflows.init.questions import Choice, Interview, Question, at_a_terminal, write_undecided
from mrm.workflows.init.roles import find_grade
from mrm.workflows.init.shapes import POPULATION
from mrm.workflows.init.source import Source
from mrm.workflows.init.yaml_lines import Lines

_MOST_COLUMNS, _MOST_GRADES, _HIGHEST_RATE = 12, 40, 0.35
_AMOUNT = "ead|exposure|amount|balance|volume"
_EXITS = {
    "default": f"^(?:d|sd|rd|def)$|{DEFAULT}",
    "ended": "^(?:nr|wr|wd)$|withdrawn|not rated|exit|closed|repaid",
}
_BY_VALUES = "The columns under 'counts' were told by their values. 'rows' must count all obligors."
_WHICH = "Which columns count all obligors at the start, and the defaults that were observed among them?"
_PER_CENTS = (
    "'{0}' seems to hold PDs in per cent, so only the grades' order is tested. Give its cells a % sign, or "
    "divide them by 100, and run `mrm init` again."
)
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
    undecided: dict[str, Question] = field(default_factory=dict)

    def plan_text(self, head: Mapping[str, Any]) -> str:
        lines = Lines()
        lines.comment(
            "Drafted by `mrm init` from a table of counts. Read the guesses before you rely on them."
        )
        for doubt in self.doubts:
            lines.comment(f"CHECK: {doubt}")
        said = {"master_scale": "from best to worst", "exposure": "the total of each line"}
        for key, value in {
            "format": 2 if self.undecided else 1,
            **head,
            "policy": "irb",
            **self.keys,
        }.items():
            if key not in self.undecided:
                lines.key(key, value, said.get(key, ""))
        lines.key("horizon_months", 12, "what the counts cover; risk weights need 12", is_set=False)
        if "date" in self.keys:
            lines.key("out_of_time_from", "YEAR", "the first after the model's own data", is_set=False)
        write_undecided(lines, self.undecided)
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
    # The reader leaves a gap for a dash, which among counts means 0.
    columns = [Column(c.name, c.cells.fillna(0)) if _counts_defaults(c) else c for c in source.columns]
    named_grade = find_grade(columns)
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
    sizes = [c for c in whole if c not in (*labels, flag) and not c.says(_AMOUNT)]
    pds = best([c for c in columns if c.has_decimals and c.lies_within(0, 100)], PROBABILITY, unless=REALISED)
    score = best([c for c in columns if c.has_decimals and c.lies_within(0, 1)], PROBABILITY, unless=REALISED)
    if not (choices := count_choices(sizes, score, not (flag or moves), source.name)):
        return None
    if not moves and not 0 < choices[0].failed(flag).sum() < _HIGHEST_RATE * choices[0].obligors.sum():
        return None
    interview = Interview(at_a_terminal())
    offered = [Choice(it.key, it.evidence(flag)) for it in choices]
    chosen = choices[(len(choices) > 1 and interview.ask(Question("counts", _WHICH, offered))) or 0]
    if score and _is_in_per_cent(score, chosen.obligors, chosen.failed(flag)):
        score = None
    figures, cells = (
        np.column_stack([chosen.obligors, chosen.failed(flag)]),
        {c.name: c.cells for c in labels},
    )
    is_line = sums_of_others(pd.DataFrame(cells), list(cells), figures) >= CERTAIN
    rates = {column: _rates(column.cells[is_line], figures[is_line]) for column in grades}
    grade = moves[0] if moves else max(grades, key=lambda it: (it is named_grade, rates[it].std()))
    scale = _scale(_in_order(grade), _in_order(moves[1])) if moves else {}
    event = not flag and scale.get("exit_grades", {}).get("default")
    others = [column for column in labels if column not in (grade, *(moves or ()))]
    date = next((column for column in others if column.is_date or _is_year(column)), None)
    exposure = best([c for c in columns if c.is_number], "ead|exposure", unless="mean|avg|average|share|pct")
    keys: dict[str, Any] = {
        "counts": chosen.key,
        "target": moves[1].name if moves and event else flag and flag.name,
        "event": event,
        "model": score and {"score": score.name},
        "grade": grade.name,
        "next_grade": moves and moves[1].name,
        "master_scale": not score and _best_first(rates[grade]),
        **scale,
        "date": date and date.name,
        "segments": [c.name for c in others if c is not date and 1 < c.distinct <= _MOST_GRADES],
        "exposure": exposure and exposure.name,
    }
    no_pds = _PER_CENTS.format(pds.name) if pds else _NO_PDS
    doubts = [*source.doubts, *[_BY_VALUES] * (not chosen.is_named), *[no_pds] * (not score)]
    keys = {key: it for key, it in keys.items() if it}
    return CountedDraft(keys, [*chosen.key.values()], source.read, doubts, interview.unanswered)


def _is_in_per_cent(pds: Column, obligors: Any, defaults: Any) -> bool:
    """PDs under 1% look like fractions, so the heading and the defaults must both say otherwise."""
    is_named = "%" in pds.name or pds.says("pct|percent")
    return bool(is_named and np.nansum(obligors * pds.values) > 10 * np.sum(defaults))


def _counts_defaults(column: Column) -> bool:
    return (
        column.is_number
        and column.says(DEFAULT)
        and not column.has_decimals
        and column.known.max(initial=0) > 1
    )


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
                return (other, one) if _time_of(other) < _time_of(one) else (one, other)
    return None


def _time_of(column: Column) -> tuple[int, list[int]]:
    """By the words of its name, and else by its numbers, the year first. In `t-1` they count back."""
    is_early = column.says(rf"{PAST}|from|start\w*|begin\w*|initial|opening|old|last|lag|ago|von")
    is_late = column.says("to|end|next|new|after|later|final|closing|nach")
    numbers = [int(it) for it in re.findall(r"(?:(?<=\b[tT])-|(?<=_[tT])-)?\d+", column.name)]
    return is_late - is_early, sorted(numbers, key=lambda it: it < 1900) or [0]


def _in_order(column: Column) -> list[str]:
    return [level_text(level) for level in column.cells.dropna().unique()]


def _rates(labels: pd.Series, figures: np.ndarray) -> pd.Series:
    """The default rate of each level, in the order of the table."""
    levels = labels.map(level_text, na_action="ignore").to_numpy()
    sums = pd.DataFrame(figures, columns=["rows", "defaults"]).groupby(levels, sort=False).sum()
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
