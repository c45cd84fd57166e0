"""The plausible ways to pass one input, from the plan, what the model declares, and the column's cells."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import pandas as pd

from mrm.data.parsing.missing import MISSING_TO_PANDAS
from mrm.data.stored_view import stored_of
from mrm.data.values import as_floats, is_date, is_number, level_key, level_text
from mrm.errors import InputError
from mrm.plan.fields import Level
from mrm.scoring.adapters.base import Declared
from mrm.scoring.passing import Passing

_PLAIN_NUMBER = r"\s*[-+]?(?:(?:0|[1-9]\d*)(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?\s*"
_MOST_LEVELS = 1000


@dataclass(frozen=True)
class Readings:
    """`rivals` are equally plausible. A fallback serves only if the model fails on them, or ignores them."""

    rivals: tuple[Passing, ...]
    fallbacks: tuple[Passing, ...] = ()

    @property
    def all(self) -> tuple[Passing, ...]:
        return *self.rivals, *self.fallbacks


@dataclass(frozen=True, eq=False)
class Column:
    """`cells` has one row for each distinct stored cell, in both views. `is_text`: it is from a text file.

    `listed` holds the values that the plan calls missing.
    """

    name: str
    cells: pd.DataFrame
    is_text: bool
    listed: tuple[Level, ...] = ()

    @cached_property
    def stored(self) -> pd.Series:
        return stored_of(self.cells, self.name).dropna()

    @property
    def parsed(self) -> pd.Series:
        return self.cells[self.name]

    @cached_property
    def texts(self) -> pd.Series:
        return Passing("text")(self.cells, self.name).dropna()

    @cached_property
    def missing_words(self) -> tuple[str, ...]:
        """Those of its cells that pandas, or the plan, would read as missing."""
        listed = {level_key(value) for value in self.listed}
        texts: Iterable[str] = [] if is_number(self.stored) and not listed else self.texts
        return tuple(
            text for text in texts if text in MISSING_TO_PANDAS or (listed and level_key(text) in listed)
        )

    @property
    def holds_flags(self) -> bool:
        parsed = self.parsed.dropna()
        return bool(
            len(parsed) and not is_number(parsed) and parsed.astype(str).isin(("True", "False")).all()
        )

    @property
    def as_flag(self) -> Passing:
        """Gaps anywhere make it a column of objects in every batch, as when the whole file is read."""
        return Passing("flag", dtype="object" if self.parsed.hasnans else None)

    @cached_property
    def has_per_cent(self) -> bool:
        is_from_text = is_number(self.parsed) and not is_number(self.stored)
        return is_from_text and bool(self.texts.str.contains("%").any())


def stated(way: str | list[Level], declared: Declared, column: Column) -> Readings:
    """As `inputs` in the plan has it."""
    passing = replace(_stated(way, declared, column), basis="plan")
    return Readings((passing,), (replace(passing, ordered=True),) if isinstance(way, list) else ())


def _stated(way: str | list[Level], declared: Declared, column: Column) -> Passing:
    if isinstance(way, list):
        return _by_levels(Declared("category", levels=tuple(way)), column)
    if way == "category":
        return (
            _by_levels(replace(declared, kind="category"), column) if declared.levels else _category(column)
        )
    number = Passing("number", dtype=declared.dtype)
    return {
        "stored": Passing("stored"),
        "parsed": Passing("parsed"),
        "text": Passing("text"),
        "text_or_missing": Passing("text", missing=(*sorted(MISSING_TO_PANDAS), *column.missing_words)),
        "number": number,
        "number_or_missing": replace(number, missing=column.listed),
        "percent": replace(number, way="percent"),
        "fraction": replace(number, way="fraction"),
        "flag": column.as_flag,
        "date": Passing("date"),
    }[way]


def plan_key(name: str) -> str:
    return name if name.isidentifier() else repr(name)


def list_the_levels(name: str) -> str:
    return f"List them in their order of training: `inputs: {{{plan_key(name)}: [a, b]}}` under 'model'."


def plausible(declared: Declared, column: Column) -> Readings:
    if declared.kind == "category" and not declared.levels:
        cause = f"The model takes '{column.name}' as a category, but does not hold its levels."
        raise InputError(cause, list_the_levels(column.name), "model")
    if declared.kind in ("levels", "category"):
        return Readings((_by_levels(declared, column),))
    if declared.kind == "number":
        return _numbers(declared, column)
    if declared.kind in ("flag", "date"):
        return Readings((Passing(declared.kind, "declared", dtype=declared.dtype),))
    if not column.is_text:
        others = (
            [Passing("text")] if declared.kind == "text" else [*_from_cells(column).all, Passing("parsed")]
        )
        return Readings((Passing("stored", "stored"),), tuple(others))
    if declared.kind == "text":
        return Readings(tuple(replace(it, basis="declared") for it in _texts(column)), _as_category(column))
    return _from_cells(column)


def _from_cells(column: Column) -> Readings:
    """What a program would read, where the cells are as programs write them. Else more than one way."""
    text = Passing("text")
    as_category = _as_category(column)
    if is_number(column.parsed):
        numbers = _numbers(Declared(), column)
        if is_number(column.stored) or _all_match(column, _PLAIN_NUMBER):
            return Readings(numbers.rivals, (text, *as_category) if as_category else ())
        return Readings((*numbers.rivals, *_texts(column)), as_category)
    if is_date(column.parsed):
        date = Passing("date")
        return Readings((date,), (text,)) if is_date(column.stored) else Readings((*_texts(column), date))
    if column.holds_flags:
        return Readings((column.as_flag,), (text, *as_category))
    if _all_match(column, r"\s*\d+\s*"):  # a label such as a branch's 007, which pandas reads as 7
        return Readings((*_texts(column), Passing("number")), as_category)
    return Readings(_texts(column), (Passing("parsed"), *as_category))


def _all_match(column: Column, pattern: str) -> bool:
    texts = column.texts[~column.texts.isin(column.missing_words)]
    return bool(len(texts) and texts.str.fullmatch(pattern).all())


def _texts(column: Column) -> tuple[Passing, ...]:
    words = column.missing_words
    return (Passing("text", missing=words), Passing("text")) if words else (Passing("text"),)


def _numbers(declared: Declared, column: Column) -> Readings:
    is_stored = not column.is_text and pd.api.types.is_numeric_dtype(column.stored)
    number = Passing(
        "number", "stored" if is_stored else "declared" if declared.kind else "plain", dtype=declared.dtype
    )
    if column.has_per_cent and shown_scale(declared, column) == 100:
        number = replace(number, way="percent")
    listed = (replace(number, missing=column.listed),) if column.listed and column.is_text else ()
    return Readings((number, *listed))


def shown_scale(declared: Declared, column: Column) -> int | None:
    """1 for fractions and 100 for per cent, if the model's typical value is near that of the cells."""
    usual, typical = float(column.parsed.abs().median()), abs(declared.typical or 0)
    return next((scale for scale in (1, 100) if usual * scale / 5 < typical < usual * scale * 5), None)


def _as_category(column: Column) -> tuple[Passing, ...]:
    return (_category(column),) if len(column.stored) <= _MOST_LEVELS else ()


def _category(column: Column) -> Passing:
    """As `astype("category")` would make it."""
    is_plain = is_number(column.parsed) and (is_number(column.stored) or _all_match(column, _PLAIN_NUMBER))
    passing = Passing("number") if is_plain else Passing("flag") if column.holds_flags else _texts(column)[0]
    levels = passing(column.cells, column.name).dropna().drop_duplicates()
    return replace(
        passing, categories=tuple(sorted(levels.tolist(), key=lambda level: (isinstance(level, str), level)))
    )


def _by_levels(declared: Declared, column: Column) -> Passing:
    levels = [level for level in declared.levels if not pd.isna(level)]
    gaps = tuple(level for level in declared.levels if pd.isna(level))
    is_category = declared.kind == "category"
    passing = Passing(
        "stored",
        "declared",
        categories=tuple(levels) if is_category else None,
        gap=gaps if len(gaps) == 1 else (),
    )
    is_written = column.is_text or any(isinstance(cell, str) for cell in column.stored)
    if levels and all(isinstance(level, bool) for level in levels):
        return replace(passing, way="flag" if is_written else "stored", dtype="object" if gaps else None)
    if levels and not any(isinstance(level, str) for level in levels):
        return replace(passing, way="number") if is_written else passing
    if not column.is_text:
        return passing
    missing = tuple(word for word in column.missing_words if word not in levels)
    return replace(passing, way="text", missing=missing, spellings=_spellings(levels, column))


def _spellings(levels: list[Any], column: Column) -> dict[str, Any]:
    """For a file that was saved in another style throughout: in capitals, padded, or with its zeros lost.

    Where only some cells differ from the model's levels, they reach it as they are, and that is a finding.
    """
    known = {str(level): level for level in levels}
    found = {text: known[text] for text in column.texts if text in known}
    for key in (level_key, _as_number):
        keys = pd.Series([key(text) for text in known], list(known), dtype=object).dropna()
        by_key = {value: known[str(text)] for text, value in keys.drop_duplicates(keep=False).items()}
        found = {text: by_key[key(text)] for text in column.texts if key(text) in by_key} | found
    changed = {text: level for text, level in found.items() if text != str(level)}
    is_one_to_one = len(set(found.values())) == len(found)
    is_restyled = is_one_to_one and (2 * len(changed) > len(found) or all(map(_as_number, changed)))
    return {text: level for text, level in found.items() if text != level and (is_restyled or text in known)}


def _as_number(text: str) -> str | None:
    value = as_floats(pd.Series([text], dtype=object))[0] if text.strip()[-1:].isdigit() else math.nan
    return None if math.isnan(value) else level_text(value)
