"""Bins that were meant to take values and do not: by a spelling, a notation or a unit."""

import re
from collections.abc import Collection
from difflib import get_close_matches

import numpy as np
import pandas as pd

from mrm.checks.scorecard.binned import Binned
from mrm.data.values import as_floats, level_key
from mrm.points.card import Characteristic

_MOST_LEVELS, _ALIKE, _FAR = 500, 0.9, 20


def in_else(characteristic: Characteristic, samples: Collection[Binned]) -> pd.Series:
    """The values that only the bin for the rest takes."""
    rest = [place for place, each in enumerate(characteristic.bins) if each.takes_rest]
    name, named = characteristic.name, {level_key(it) for each in characteristic.bins for it in each.levels}
    cells: pd.Series = pd.concat([rows.inputs[name][np.isin(rows.places[name], rest)] for rows in samples])
    cells = cells.dropna()
    return cells[~cells.isin([it for it in cells.unique() if level_key(it) in named])]


def misspelt(characteristic: Characteristic, samples: Collection[Binned], rest: pd.Series) -> dict[str, str]:
    """Levels of the data that fall to the rest, each with a listed level that is like it and never occurs."""
    strays = [it for it in rest.unique()[:_MOST_LEVELS] if isinstance(it, str)]
    if not strays:
        return {}
    seen = {level_key(it) for rows in samples for it in rows.inputs[characteristic.name].unique()}
    listed = (it for each in characteristic.bins for it in each.levels if isinstance(it, str))
    unused = {_letters(level): level for level in listed if level_key(level) not in seen}
    found = {}
    for stray in strays:
        alike = [it for it in unused if re.sub(r"\D", "", it) == re.sub(r"\D", "", stray)]  # A1 is not A2
        if closest := get_close_matches(_letters(stray), alike, 1, _ALIKE):
            found[stray] = unused[closest[0]]
    return found


def _letters(level: str) -> str:
    return re.sub(r"[\s_.,;/'-]", "", level).casefold()


def empty_bins(characteristic: Characteristic, samples: Collection[Binned]) -> list[str]:
    """The ordinary ones that no row of any sample falls in."""
    used = {place for rows in samples for place in np.unique(rows.places[characteristic.name])}
    return [
        each.label for place, each in enumerate(characteristic.bins) if each.is_ordinary and place not in used
    ]


def is_in_other_unit(characteristic: Characteristic, samples: Collection[Binned]) -> bool:
    """The usual value lies far below the lowest edge or far above the highest, as per cent from fractions."""
    edges = np.abs(
        [edge for each in characteristic.bins for it in each.intervals for edge in (it.low, it.high)]
    )
    edges = np.unique(edges[np.isfinite(edges) & (edges > 0)])
    sizes = np.abs(
        np.concatenate([as_floats(rows.inputs[characteristic.name].head(20_000)) for rows in samples])
    )
    sizes = sizes[sizes > 0]
    if len(edges) < 2 or len(np.unique(sizes)) < _FAR:
        return False
    low, middle, high = np.quantile(sizes, [0.1, 0.5, 0.9])
    return bool(
        (high < edges[0] and middle < edges[0] / _FAR) or (low > edges[-1] and middle > edges[-1] * _FAR)
    )
