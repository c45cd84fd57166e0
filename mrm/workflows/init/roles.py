"""Guessing which columns are the score, the grade, the dates and the ids."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from mrm.plan.master_scale import SHIPPED_SCALES
from mrm.workflows.init.columns import Column, best
from mrm.workflows.init.leakage import rank_correlation
from mrm.workflows.init.outcomes import DEFAULT, ESTIMATE, Outcome

ID = "id|key|uuid|guid|ref|reference|identifier|(?:loan|account|contract|customer|client) (?:no|nr|number)"
_BORROWER = (
    "customer|cust|client|borrower|obligor|debtor|member|counterparty|company|firm|kunde|ticker|symbol"
)
_BUREAU = "fico|bureau|vantage|schufa|experian|equifax|transunion|ext|external"
_NOT_THE_DATE = f"birth|dob|born|earliest|first|last|next|maturity|mat|due|expiry|end|since|{DEFAULT}"
_THE_DATE = (
    "snapshot|reference|ref|obs|observation|reporting|as of|stichtag|rating",
    "issued?|orig|origination|originated|granted|application|applied|decision|booked|opened|start",
    ".+",
)
_MOST_GRADES = 40
_FEWEST_LATER_ROWS, _FEWEST_LATER_DEFAULTS = 100, 20


@dataclass(frozen=True, eq=False)
class Roles:
    outcome: Outcome | None
    score: Column | None
    higher_is: str | None
    grade: Column | None
    date: Column | None
    outcome_date: Column | None
    id: Column | None
    borrower: Column | None
    exposure: Column | None

    @property
    def kind(self) -> str:
        return self.outcome.kind if self.outcome else "rating"

    @property
    def taken(self) -> list[Column]:
        """The columns that have a job, and so are no inputs."""
        target = self.outcome.column if self.outcome else None
        grade = self.grade if self.score or self.kind == "rating" else None
        jobs = (target, self.score, grade, self.date, self.outcome_date, self.id, self.borrower)
        return [column for column in jobs if column]


def guess_roles(columns: Sequence[Column], outcome: Outcome | None) -> Roles:
    free = [column for column in columns if column.filled and not (outcome and column is outcome.column)]
    is_loss = outcome is not None and outcome.kind in ("lgd", "ead")
    dates = [column for column in free if column.is_date]
    nearly_full = [column for column in dates if column.filled >= 0.95 * len(column.cells)]
    date = best(nearly_full, DEFAULT) if outcome and outcome.kind == "lgd" else None
    date = date or best(nearly_full, *_THE_DATE, unless=f"{_NOT_THE_DATE}|resol\\w+|closed?")
    ending = "resol\\w+|closed?|workout end" if outcome and outcome.kind == "lgd" else f"{DEFAULT}|outcome"
    ids = [c for c in free if c.is_full and not c.is_date and not c.has_decimals]
    many = [column for column in ids if column.distinct > max(min(len(column.cells) / 50, 60), 2)]
    facility = best([c for c in many if c.is_unique], ID, unless=_BORROWER)
    named_ids = [c for c in many if c is not facility and (c.says(ID) or not c.is_number)]
    # An id that repeats, as in a panel, keeps its rows together when it is the borrower.
    borrower = best(named_ids, _BORROWER) or (None if facility else best(_dense(named_ids), ID))
    score, higher_is = _score(free, outcome) if outcome else (None, None)
    amounts = [c for c in free if c.is_number and c is not score and c.is_full and c.lies_within(0, np.inf)]
    return Roles(
        outcome,
        score,
        higher_is,
        None if is_loss else _grade(free),
        date,
        best([c for c in dates if c is not date], ending) if date and outcome else None,
        facility,
        borrower,
        best(amounts, "ead|exposure", unless="share|ratio|pct|class|type"),
    )


def _dense(columns: Sequence[Column]) -> list[Column]:
    """Unlike the id of a branch or a product, that of a loan has few rows."""
    return [column for column in columns if column.distinct >= len(column.cells) / 200]


def _score(columns: Sequence[Column], outcome: Outcome) -> tuple[Column | None, str | None]:
    numbers = [column for column in columns if column.is_number and column.distinct > 2]
    if outcome.kind in ("lgd", "ead"):
        figure = "lgd" if outcome.kind == "lgd" else "ccf" if outcome.column.says("ccf") else "ead"
        named = [column for column in numbers if column.says(figure)]
        return best(named, ESTIMATE, f"^{figure}$") or best(numbers, "^prediction$|^estimate$"), None
    own = [column for column in numbers if not column.says(f"{_BUREAU}|lgd|ead|ccf|loss|income")]
    if found := best(
        [c for c in own if c.lies_within(0, 1)], "pd", ESTIMATE, "^score$", unless="prev|previous"
    ):
        return found, None
    found = best(
        own, "pd", "^(?:model |risk |application |behaviou?ral |total |final )?(?:score|points)$|scorecard"
    )
    if found is None:
        return None, None
    return found, "riskier" if rank_correlation(found.values, outcome.values) > 0 else "safer"


def _grade(columns: Sequence[Column]) -> Column | None:
    few = [c for c in columns if 2 < c.distinct <= _MOST_GRADES and not c.is_date and not c.has_decimals]
    return best(few, "grade|rating|ratingklasse", unless="agency|name|prev|previous|region|city|date|year")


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
