"""Which columns a LightGBM model took as categories. It keeps their levels in order, but not their names."""

from collections.abc import Mapping
from functools import cache
from typing import Any

import pandas as pd

from mrm.data.values import level_key
from mrm.errors import InputError
from mrm.scoring.adapters.base import Declared, LooseLevels
from mrm.scoring.input_candidates import Column, plan_key

_LEAST_OVERLAP, _MARGIN = 0.3, 0.05
# How much each sign counts, beside an overlap of the levels between 0 and 1.
_SPLIT_AS_CATEGORY, _STORED_AS_CATEGORY, _PLANNED = 0.25, 1.0, 10.0
_Placing = tuple[float, tuple[int, ...]]


def placed(loose: LooseLevels, columns: Mapping[str, Column], ways: Mapping[str, Any]) -> dict[str, Declared]:
    """The columns that match the lists of levels best, in order. `ways` are the plan's `inputs`."""
    names = list(columns)
    merits = [
        {
            k: merit
            for k in places
            if (merit := _merit(levels, columns[names[k]], k in loose.split_by_level, ways.get(names[k])))
        }
        for levels, places in zip(loose.levels, loose.places, strict=True)
    ]
    best = _best(merits)
    if best is None:
        cause = f"The model takes {len(merits)} inputs as categories, but no columns match their levels."
        raise InputError(
            cause, "Name each of them under 'model', as in `inputs: {grade: category}`.", "model"
        )
    for number, (levels, place) in enumerate(zip(loose.levels, best[1], strict=True)):
        others = [
            {k: it for k, it in found.items() if (n, k) != (number, place)} for n, found in enumerate(merits)
        ]
        rival = _best(others)
        # Levels that count from 0 are their own codes, so it matters little which column they are of.
        if rival and best[0] - rival[0] < _MARGIN and levels != tuple(range(len(levels))):
            one, other = names[place], names[rival[1][number]]
            cause = f"The model takes '{one}' or '{other}' as a category, and does not say which."
            raise InputError(
                cause, f"Add `inputs: {{{plan_key(one)}: category}}`, or the other, under 'model'.", "model"
            )
    return {
        names[k]: Declared("category", levels=levels) for levels, k in zip(loose.levels, best[1], strict=True)
    }


def _merit(levels: tuple[Any, ...], column: Column, is_split_by_level: bool, way: Any) -> float:
    """0 if the levels cannot be this column's."""
    known, seen = {*map(level_key, levels)}, {*map(level_key, column.stored)}
    overlap = max(
        len(known & it) / len(known | it) for it in (seen, {*map(level_key, column.parsed.dropna())})
    )
    if way:
        return _PLANNED + overlap if way == "category" or isinstance(way, list) else 0.0
    is_stored = isinstance(column.stored.dtype, pd.CategoricalDtype)
    signs = _SPLIT_AS_CATEGORY * is_split_by_level + _STORED_AS_CATEGORY * (is_stored and overlap > 0)
    return overlap**2 + signs if signs or overlap >= _LEAST_OVERLAP else 0.0


def _best(merits: list[dict[int, float]]) -> _Placing | None:
    @cache
    def after(number: int, last: int) -> _Placing | None:
        if number == len(merits):
            return 0.0, ()
        rests = ((k, merit, after(number + 1, k)) for k, merit in merits[number].items() if k > last)
        return max(((merit + rest[0], (k, *rest[1])) for k, merit, rest in rests if rest), default=None)

    return after(0, -1)
