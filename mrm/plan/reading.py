"""The plan's keys for how the data files are read. Each settles something that a file can leave open."""

import codecs
from collections.abc import Mapping
from typing import Annotated, Literal, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field, PositiveInt, field_validator

from mrm.errors import suggest
from mrm.io.schema import OneOrMany, Record
from mrm.plan.fields import Level, SampleName

T = TypeVar("T")

DATE_STYLES = ("day_first", "month_first", "year_first", "excel", "sas", "unix")
SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "pipe": "|", "space": " "}


def _date_style(given: str) -> str:
    if given not in DATE_STYLES and "%" not in given:
        raise ValueError(f"'{given}' is no date style or format like %d/%m/%Y. {suggest(given, DATE_STYLES)}")
    return given


def _mark_by_name(given: object) -> object:
    return {",": "comma", ".": "point", "dot": "point"}.get(given, given) if isinstance(given, str) else given


DateStyle = Annotated[str, AfterValidator(_date_style)]
DecimalMark = Annotated[Literal["comma", "point"], BeforeValidator(_mark_by_name)]


class Reading(Record):
    """`decimal`, `dates` and `missing` hold for every column, or map column names to their settings."""

    sheet: str | dict[SampleName, str] | None = None
    encoding: str | None = None
    separator: str | None = None
    header_row: PositiveInt | None = None
    columns: list[str] | dict[PositiveInt, str] | None = None
    skip_rows: OneOrMany[PositiveInt] = Field(default_factory=list)
    decimal: DecimalMark | dict[str, DecimalMark] | None = None
    dates: DateStyle | dict[str, DateStyle] | None = None
    missing: dict[str, OneOrMany[Level]] | OneOrMany[Level] | None = None
    text: OneOrMany[str] = Field(default_factory=list)

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str | None) -> str | None:
        try:
            "a".encode(name or "utf-8")  # unlike a look-up, this refuses codecs such as zlib
        except (LookupError, ValueError):
            raise ValueError(f"'{name}' is no encoding. Write, for instance, utf-8 or cp1250") from None
        return name and codecs.lookup(name).name

    @field_validator("separator")
    @classmethod
    def _one_character(cls, given: str | None) -> str | None:
        separator = given and {**SEPARATORS, "\\t": "\t"}.get(given.lower(), given)
        if separator is not None and (len(separator) != 1 or separator in '"\r\n' or not separator.isascii()):
            raise ValueError(f"give one character, or one of: {', '.join(SEPARATORS)}")
        return separator

    @property
    def width(self) -> int | None:
        """The number of columns, where the plan names them all."""
        return len(self.columns) if isinstance(self.columns, list) else None

    def column_names(self) -> list[str]:
        """The columns that have a setting of their own."""
        settings = (self.decimal, self.dates, self.missing)
        return [*self.text, *(name for setting in settings if isinstance(setting, dict) for name in setting)]


def setting_for(column: str, setting: T | Mapping[str, T] | None) -> T | None:
    if not isinstance(setting, Mapping):
        return setting
    by_folded = {name.casefold(): value for name, value in setting.items()}
    return setting.get(column, by_folded.get(column.casefold()))


class ReadingKeys(Record):
    read: Reading = Reading()
