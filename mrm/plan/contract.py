"""The data contract as the user writes it."""

import calendar
import datetime as dt
import math
import re
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import Field, NonNegativeInt, TypeAdapter, field_validator, model_validator

from mrm.io.date_text import date_parts
from mrm.io.schema import OneOrMany, Record, parse
from mrm.io.yaml_files import dump_yaml, read_yaml
from mrm.plan.fields import Day, Level

ColumnType = Literal["number", "integer", "text", "date", "boolean"]
_COMPARISON = re.compile(r"(.+?)\s*(<=|>=|==|!=|<|>)\s*(.+)")
# A number stays a number, though 2000 could be a year and 201112 a month.
Bound = Annotated[float | Day, Field(union_mode="left_to_right")]


def _day_bound(key: str, bound: object) -> dt.date:
    """A year, quarter or month is included whole."""
    day: dt.date = TypeAdapter(Day).validate_python(bound)
    text = str(bound).strip().lower()
    if key == "min" or not ((parts := date_parts(text)) and parts.is_period):
        return day
    month = 12 if text == str(day.year) else day.month + 2 * ("q" in text)
    return dt.date(day.year, month, calendar.monthrange(day.year, month)[1])


def _is_written_date(bound: object) -> bool:
    if not isinstance(bound, str) or re.fullmatch(r"[\d.]+", bound):
        return isinstance(bound, dt.date)
    return bool(re.match(r"\d{4}[-/Qq]", bound) or date_parts(bound.strip()))


def _is_period_or_digits(bound: object) -> bool:
    parts = date_parts(str(bound).strip())
    return bool(
        parts
        and not parts.short_year
        and (str(bound).isdigit() or (parts.is_period and _is_written_date(bound)))
    )


class ColumnRules(Record):
    type: ColumnType | None = None
    nullable: bool = True
    max_null_share: float | None = Field(default=None, ge=0, le=1)
    min: Bound | None = None
    max: Bound | None = None
    allowed: OneOrMany[Level] | None = None
    pattern: str | None = None
    unique: bool = False
    special_codes: OneOrMany[Level] = Field(default_factory=list)
    known: Literal["before_decision", "after_decision"] | None = None

    @model_validator(mode="before")
    @classmethod
    def _as_meant(cls, given: object) -> object:
        """A bare column name only has to exist, and a date's bound of 2011 is a year."""
        if not isinstance(given, dict):
            return {} if given is None else given
        bounds = {key: given[key] for key in ("min", "max") if key in given}
        implied = "date" if any(map(_is_written_date, bounds.values())) else None
        if str(given.get("type") or implied).lower() != "date":
            return given
        return given | {key: _day_bound(key, it) for key, it in bounds.items() if _is_period_or_digits(it)}

    @field_validator("pattern")
    @classmethod
    def _pattern_compiles(cls, pattern: str | None) -> str | None:
        try:
            re.compile(pattern or "")
        except re.error as error:
            raise ValueError(f"not a regular expression: {error}") from None
        return pattern

    @model_validator(mode="after")
    def _bounds_suit_the_type(self) -> Self:
        if any(isinstance(bound, float) and math.isnan(bound) for bound in (self.min, self.max)):
            raise ValueError("'min' and 'max' must be numbers or dates, not NaN")
        are_dates = {
            key: isinstance(it, dt.date) for key in ("min", "max") if (it := getattr(self, key)) is not None
        }
        for key, is_date in are_dates.items():
            if self.type in ("text", "boolean"):
                raise ValueError(f"'{key}' needs a column of numbers or dates, but 'type' is {self.type}")
            if self.type and is_date != (self.type == "date"):
                wanted = "a number" if is_date else "a date such as 2011-01-01"
                raise ValueError(f"'{key}' must be {wanted}, since 'type' is {self.type}")
        if len(set(are_dates.values())) > 1:
            raise ValueError("'min' and 'max' must both be numbers, or both dates such as 2011-01-01")
        if self.min is not None and self.max is not None and self.min > self.max:  # type: ignore[operator]
            raise ValueError("'min' is above 'max'")
        return self

    @property
    def as_days(self) -> dict[str, dt.date]:
        """Bounds such as 2019 with no type, as they hold if the column turns out to have dates."""
        bounds = {key: bound for key in ("min", "max") if (bound := getattr(self, key)) is not None}
        if self.type or not all(isinstance(it, float) and it.is_integer() for it in bounds.values()):
            return {}
        try:
            return {key: _day_bound(key, int(bound)) for key, bound in bounds.items()}
        except ValueError:
            return {}

    @property
    def read_as(self) -> ColumnType | None:
        """The declared type, or the one that the bounds imply."""
        bound = self.max if self.min is None else self.min
        if self.type or bound is None or self.as_days:
            return self.type
        return "date" if isinstance(bound, dt.date) else "number"


class RowCount(Record):
    min: NonNegativeInt | None = None
    max: NonNegativeInt | None = None


class Contract(Record):
    format: Literal[1, 2] = 1  # 2 adds `codes_count_as_empty`
    codes_count_as_empty: bool = True
    rows: RowCount | None = None
    columns: dict[str, ColumnRules] = Field(default_factory=dict)
    unique: list[list[str]] = Field(default_factory=list)
    compare: OneOrMany[str] = Field(default_factory=list)

    @field_validator("compare")
    @classmethod
    def _comparisons_parse(cls, comparisons: list[str]) -> list[str]:
        for text in comparisons:
            if not _COMPARISON.fullmatch(text.strip()):
                raise ValueError(f"write '{text}' as two columns and a sign, such as 'drawn <= limit'")
        return comparisons

    def comparisons(self) -> list[tuple[str, ...]]:
        """Each comparison as left column, sign and right column."""
        return [match.groups() for text in self.compare if (match := _COMPARISON.fullmatch(text.strip()))]

    def column_names(self) -> list[str]:
        compared = [name for left, _, right in self.comparisons() for name in (left, right)]
        keys = [name for key in self.unique for name in key]
        return list(dict.fromkeys([*self.columns, *compared, *keys]))

    def to_yaml(self) -> str:
        return dump_yaml({"format": self.format, **self.model_dump(exclude_defaults=True)})


def load_contract(path: Path) -> Contract:
    return parse(Contract, read_yaml(path, "contract"), path, "contract")
