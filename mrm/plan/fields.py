"""Field types that the parts of a plan share."""

import datetime as dt
from collections.abc import Iterator, Mapping
from typing import Annotated, Literal

from pydantic import AfterValidator, BaseModel, BeforeValidator

from mrm.io.date_text import date_parts, split_time

Kind = Literal["pd", "rating", "lgd", "ead", "lifetime"]
SampleName = Literal["development", "test", "out_of_time", "current"]
Level = bool | int | float | str

DEFAULT_KINDS: tuple[Kind, ...] = ("pd", "rating")
LOSS_KINDS: tuple[Kind, ...] = ("lgd", "ead")
SCORED_KINDS = DEFAULT_KINDS + LOSS_KINDS
ALL_KINDS: tuple[Kind, ...] = (*SCORED_KINDS, "lifetime")


class ColumnName(str):
    """The name of a column of the plan's data. Every one in a plan is read, and must exist."""


class DateColumnName(ColumnName):
    """A column that is read as dates."""


class IdColumnName(ColumnName):
    """A column that is read as text, so that leading zeros survive."""


Column = Annotated[str, AfterValidator(ColumnName)]
DateColumn = Annotated[str, AfterValidator(DateColumnName)]
IdColumn = Annotated[str, AfterValidator(IdColumnName)]


def _first_day(given: object) -> object:
    """A year, quarter or month stands for its first day. Pydantic would take 2011 for seconds since 1970."""
    if isinstance(given, dt.date) or given is None:
        return given
    parts = date_parts(split_time(str(given).strip()))
    if isinstance(given, float) or parts is None or parts.short_year:
        raise ValueError(f"write the date as 2011-01-31, not {given}")
    days = {day for order in parts.orders() if (day := parts.day(order))}
    if len(days) != 1:
        problem = "could be day-first or month-first" if days else "is not in the calendar"
        raise ValueError(f"{given} {problem}; write the date as 2011-01-31")
    return days.pop()


Day = Annotated[dt.date, BeforeValidator(_first_day)]


def named_columns(part: object) -> Iterator[ColumnName]:
    """Every column that a plan, or a part of one, names."""
    if isinstance(part, ColumnName):
        yield part
    elif isinstance(part, BaseModel):
        for name in type(part).model_fields:
            yield from named_columns(getattr(part, name))
    elif isinstance(part, Mapping):
        yield from named_columns([*part, *part.values()])
    elif isinstance(part, list | tuple):
        for item in part:
            yield from named_columns(item)
