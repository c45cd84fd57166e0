"""Guessing which columns are the grade, the dates, the ids and the exposure."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from mrm.data.long_numbers import LONG
from mrm.data.values import as_floats
from mrm.data.vocabulary import AT_DEFAULT, BORROWER, DEFAULT, DRAWN, ID, LIMIT, ORIGINATION, SNAPSHOT
from mrm.plan.master_scale import SHIPPED_SCALES
from mrm.workflows.init.association import ranking, share_explained
from mrm.workflows.init.columns import Column, best
from mrm.workflows.init.events import Outcome
from mrm.workflows.init.scores import Score
from mrm.workflows.init.shapes import Panel

_NOT_THE_DATE = (
    rf"birth|dob|born|earliest|first|last|next|maturity|mat|due|expiry|end|since|resol\w+|closed?|{DEFAULT}"
)
_MOST_GRADES = 40
_FEWEST_LATER_ROWS, _FEWEST_LATER_DEFAULTS = 100, 20


@dataclass(frozen=True, eq=False)
class Roles:
    """`outcomes` and `scores` hold the chosen one, or else the candidates with the likeliest first.

    `line` holds the drawn amount and the limit of an EAD model.
    """

    outcomes: Sequence[Outcome]
    scores: Sequence[Score]
    grade: Column | None
    is_models_grade: bool
    date: Column | None
    other_dates: Sequence[Column]
    outcome_date: Column | None
    id: Column | None
    borrower: Column | None
    exposure: Column | None
    panel: Panel | None
    line: tuple[Column, Column] | None = None
    weight: Column | None = None

    @property
    def outcome(self) -> Outcome | None:
        return self.outcomes[0] if self.outcomes else None

    @property
    def kind(self) -> str:
        return self.outcome.kind if self.outcome else "rating"

    @property
    def is_snapshot(self) -> bool:
        """Whether a row shows a running loan on some day, and not a loan as it was granted."""
        return bool(self.panel or (self.date and self.date.says(SNAPSHOT)) or self.kind in ("lgd", "ead"))

    @property
    def taken(self) -> list[Column]:
        """The columns that have a job, or are candidates for one, and so are no inputs."""
        candidates = [outcome.column for outcome in self.outcomes] + [score.column for score in self.scores]
        grade = self.grade if self.is_models_grade else None
        jobs = (*candidates, grade, self.date, self.outcome_date, self.id, self.borrower, self.weight)
        return list(dict.fromkeys(column for column in jobs if column))


def guess_roles(
    columns: Sequence[Column], outcomes: Sequence[Outcome], scores: Sequence[Score], panel: Panel | None
) -> Roles:
    outcome = outcomes[0] if outcomes else None
    kind = outcome.kind if outcome else "rating"
    used = [*(it.column for it in outcomes), *(score.column for score in scores)]
    free = [column for column in columns if column.filled and column not in used]
    period = panel.period if panel else None
    dates = [period] if period and period.is_date and period in free else _dates(free, kind)
    date = dates[0] if dates else None
    ending = "resol\\w+|closed?|workout end" if kind == "lgd" else f"{DEFAULT}|outcome"
    ends = [c for c in free if date and outcome and c.is_date and c is not date and _follows(c, date)]
    facility, borrower = _ids(free, panel)
    grade = None if kind in ("lgd", "ead") else find_grade(free)
    is_models = grade is not None and (kind == "rating" or any(_bands(grade, it) for it in scores))
    return Roles(
        outcomes,
        scores,
        grade,
        is_models,
        date,
        dates[1:],
        best(ends, ending),
        facility,
        borrower,
        None if kind == "ead" else _exposure(free, outcome),
        panel,
        _line(free) if kind == "ead" else None,
    )


def _line(columns: Sequence[Column]) -> tuple[Column, Column] | None:
    amounts = [column for column in columns if column.is_number and not column.lies_within(0, 2)]
    limit = best(amounts, LIMIT, unless=f"{AT_DEFAULT}|breach\\w*|over")
    drawn = best([it for it in amounts if it is not limit], DRAWN, unless=AT_DEFAULT)
    return (drawn, limit) if drawn and limit and np.mean(drawn.values <= limit.values) >= 0.8 else None


def _dates(columns: Sequence[Column], kind: str) -> list[Column]:
    """The date to which a row refers, and then those that could equally be it. An extract's own is none."""
    dates = [c for c in columns if c.is_date and c.filled >= 0.95 * len(c.cells)]
    dates = [column for column in dates if column.distinct > 1] or dates
    if kind == "ead" and (named := best(dates, SNAPSHOT, unless=_NOT_THE_DATE)):
        return [named]
    if kind in ("lgd", "ead") and (default_date := best(dates, DEFAULT)):
        return [default_date]
    if named := best(dates, SNAPSHOT, ORIGINATION, unless=_NOT_THE_DATE):
        return [named]
    return [column for column in dates if not column.says(_NOT_THE_DATE)]


def _follows(column: Column, date: Column) -> bool:
    """The day of an earlier default is an input, and no date of the outcome."""
    return bool((column.cells >= date.cells).sum() >= 0.9 * column.filled)


def _ids(columns: Sequence[Column], panel: Panel | None) -> tuple[Column | None, Column | None]:
    ids = [c for c in columns if c.is_full and not c.is_date and not c.has_decimals]
    ids = [c for c in ids if c.cells.dtype.kind != "f" or c.lies_within(-LONG, LONG)]  # else digits are lost
    many = [column for column in ids if column.distinct > max(min(len(column.cells) / 50, 60), 2)]
    unique = [column for column in many if column.is_unique]
    codes = [column for column in unique if _are_codes(column) and not column.says(BORROWER)]
    facility = best(unique, ID, unless=BORROWER) or next(iter(codes), None)
    named = [c for c in many if c is not facility and (c.says(ID) or not c.is_number)]
    # An id that repeats, as in a panel, keeps its rows together when it is the borrower. Unlike that of a
    # branch or a product, it has few rows.
    dense = [column for column in named if column.distinct >= len(column.cells) / 200 and not facility]
    return facility, best(named, BORROWER) or (panel.loan if panel else best(dense, ID))


def _are_codes(column: Column) -> bool:
    """Text of one length with digits in it, such as LN-00417."""
    if column.is_number or column.filled < 50:
        return False
    texts = column.cells.head(1000).astype(str)
    return bool(texts.str.len().nunique() == 1 and texts.str.fullmatch(r"\S*\d\S*").all())


def _exposure(columns: Sequence[Column], outcome: Outcome | None) -> Column | None:
    """Amounts, which good loans have too."""
    named = [c for c in columns if c.says("ead|exposure") and c.is_full and c.lies_within(0, np.inf)]
    amounts = [c for c in named if (c.known > 0).mean() > 0.5 and not c.lies_within(0, 1) and c.distinct > 5]
    if outcome and not outcome.is_loss:
        amounts = [column for column in amounts if ranking(column.values, outcome.values).least_power < 0.9]
    return best(amounts, "ead|exposure", unless="share|ratio|pct|class|type")


def find_grade(columns: Sequence[Column]) -> Column | None:
    few = [c for c in columns if 2 < c.distinct <= _MOST_GRADES and not c.is_date and not c.has_decimals]
    others = "agency|name|prev|previous|region|city|date|year"
    named = best(few, "grade|rating|ratingklasse|risk (?:class|band)|pool", unless=others)
    return named or next((c for c in few if is_agency_scale(c) and not c.says(others)), None)


def _bands(grade: Column, score: Score) -> bool:
    """A model's own grades are bands of its score, but for overrides. Other grades are among its inputs."""
    return share_explained(as_floats(score.column.cells.rank()), grade.cells) >= 0.6


def is_agency_scale(grade: Column) -> bool:
    scale = SHIPPED_SCALES["agency"]
    return "BBB" in grade.levels and set(grade.levels) <= {*scale.grades, *scale.defaulted}


def out_of_time_start(date: Column, outcome: Outcome | None) -> dt.date | None:
    """The start of a year, or else of a quarter or month, with about 25% of the rows after it."""
    if not date.is_full:
        return None
    for period in ("Y", "Q", "M"):
        starts = date.cells.dt.to_period(period).dt.start_time
        later = starts.value_counts().sort_index(ascending=False).cumsum()
        shares = later[later >= _FEWEST_LATER_ROWS] / len(starts)
        for start in (shares[shares.between(0.1, 0.45)] - 0.25).abs().sort_values().index:
            after = (starts >= start).to_numpy()
            is_default = outcome is not None and outcome.kind in ("pd", "rating")
            if not (outcome and is_default) or np.nansum(outcome.values[after]) >= _FEWEST_LATER_DEFAULTS:
                day: dt.date = pd.Timestamp(start).date()
                return day
    return None
