"""How each input reaches a scorecard's bins. They show what they take, so nothing has to be tried."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mrm.data.files.layout import kind_of
from mrm.data.parsing.missing import ALWAYS_MISSING, MISSING_TO_PANDAS
from mrm.data.values import is_number, level_key
from mrm.errors import InputError
from mrm.plan.fields import Level
from mrm.points.card import Bin, Characteristic
from mrm.scoring.adapters.base import Declared
from mrm.scoring.input_candidates import Column, Readings, plan_key, stated
from mrm.scoring.passing import Passing, Way
from mrm.scoring.points_table.bins import Doubt

_NEAR = 5  # of two scales that lie a hundredfold apart


def card_reading(
    characteristic: Characteristic,
    declared: Declared,
    column: Column,
    way: str | list[Level] | None,
    doubt: Doubt | None,
) -> Readings:
    """`way` is the plan's. A value that the plan calls missing is so, unless a bin names it."""
    levels = [level for each in characteristic.bins for level in each.levels]
    known = {*map(level_key, levels)}
    if doubt:
        cells = {*map(level_key, column.texts)} - {*map(level_key, column.listed)}
        if doubt.texts.isdisjoint(cells) or any(
            kind_of(it) == "number" for it in cells - known - doubt.texts
        ):
            raise doubt.error
    if way and way not in ("number", "percent", "fraction"):
        return stated(way, declared, column)
    is_numeric = declared.kind == "number" and (is_number(column.parsed) or column.holds_flags)
    if way or is_numeric or is_number(column.stored):
        passing = Passing(
            way or _scale(characteristic, column),  # type: ignore[arg-type]
            "plan" if way else "declared",
            missing=tuple(code for code in column.listed if level_key(code) not in known),
        )
        words = () if is_number(column.stored) else text_codes(characteristic.bins)
        return Readings((replace(passing, codes=words),))
    blanks = ["", *(word for word in MISSING_TO_PANDAS if column.is_text or word.lower() in ALWAYS_MISSING)]
    blanks += [*map(str, column.listed), *column.texts[column.parsed.isna()]]
    known |= {level_key(each.label) for each in characteristic.bins if characteristic.takes_labels}
    missing = sorted({word for word in blanks if level_key(word) not in known})
    return Readings((Passing("text", "declared", missing=tuple(missing)),))


def text_codes(bins: Sequence[Bin]) -> tuple[str, ...]:
    """The words that may stand among a characteristic's numbers."""
    return tuple(level_key(level) for each in bins for level in each.levels if isinstance(level, str))


def _scale(characteristic: Characteristic, column: Column) -> Way:
    """Where only one of the table and the data has per cent signs, the other may be in either scale."""
    if column.has_per_cent == (characteristic.unit == "%"):
        return "number"
    edges = [edge for each in characteristic.bins for it in each.intervals for edge in (it.low, it.high)]
    edges = edges or [it for each in characteristic.bins for it in each.levels if not isinstance(it, str)]
    sizes = [
        [abs(it) for it in values if 0 < abs(it) < math.inf] for values in (edges, column.parsed.dropna())
    ]
    if not all(sizes):
        return "number"
    ratio = np.median(sizes[0]) / np.median(sizes[1])
    other: Way = "percent" if column.has_per_cent else "fraction"
    ways: dict[Way, float] = {"number": 1, other: 100 if column.has_per_cent else 0.01}
    for way, scale in ways.items():
        if scale / _NEAR < ratio < scale * _NEAR:
            return way
    signed, bare = ("data", "points table") if column.has_per_cent else ("points table", "data")
    cause = f"The {signed} gives '{column.name}' in per cent, and the {bare} could mean 5% by 0.05 or by 5."
    remedy = f"Add `inputs: {{{plan_key(column.name)}: number}}` under 'model' for 0.05, or `{other}` for 5."
    raise InputError(cause, remedy, "model")
