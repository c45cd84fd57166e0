"""Made-up rows, as SHAP, LIME and the robustness checks need them, with both of a table's views."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from mrm.data.roles import stored_column
from mrm.data.stored_view import stored_of
from mrm.data.values import as_floats, is_number
from mrm.scoring.door import Door
from mrm.scoring.passing import by_cell, numbers_with_codes

_WRITTEN = re.compile(r"(?P<before>\D*?)-?(?P<digits>\d(?:[\d.,' ]*\d)?)(?P<after>\D*)")


@dataclass(frozen=True, eq=False)
class Pairs:
    """The distinct cells of a column whose two views differ. `altered` is the view that a check changes.

    That is the parsed one, unless it has lost something that the model could tell.
    """

    name: str
    altered: pd.Series
    other: pd.Series
    alters_parsed: bool

    @classmethod
    def of(cls, name: str, parsed: pd.Series, stored: pd.Series) -> "Pairs":
        is_first = ~stored.duplicated().to_numpy()
        parsed, stored = (view[is_first].reset_index(drop=True) for view in (parsed, stored))
        written = stored.dropna()
        is_text = (
            not isinstance(stored.dtype, pd.CategoricalDtype)
            and pd.api.types.infer_dtype(written) == "string"
        )
        if is_text and parsed.is_unique and not written.str.fullmatch(r"\s*\d+\s*").all():
            return cls(name, parsed, stored, True)
        return cls(name, stored, parsed, False)

    def views(self, values: pd.Series) -> dict[str, pd.Series]:
        is_filled, gap = self.altered.notna().to_numpy(), np.flatnonzero(self.altered.isna())
        known = pd.Index(self.altered[is_filled].astype(float if is_number(self.altered) else object))
        sought = as_floats(values) if is_number(self.altered) else values.astype(object)
        places = np.append(np.flatnonzero(is_filled), -1)[known.get_indexer(sought)]
        places[values.isna().to_numpy()] = gap[0] if len(gap) else -1
        other = self.other.take(places).set_axis(values.index)
        if (is_new := places < 0).any():
            new = (
                self._written(values[is_new]) if self.alters_parsed and is_number(values) else values[is_new]
            )
            other = other.astype(object).mask(is_new, new.astype(object)).infer_objects()
        parsed, stored = (values, other) if self.alters_parsed else (other, values)
        return {self.name: parsed, stored_column(self.name): stored}

    def _written(self, values: pd.Series) -> pd.Series:
        """Numbers that no row has, in the style of the one that is written most fully."""
        sizes = np.nan_to_num(as_floats(self.altered), nan=0, posinf=0)
        example = int(np.argmax((sizes > 0) * self.other.str.len().fillna(0)))
        parts = _WRITTEN.fullmatch(str(self.other.iloc[example]))
        if not parts or sizes[example] <= 0:
            return values
        scale, digits = 100 if "%" in parts["after"] else 1, parts["digits"]
        whole = float(re.sub(r"\D", "", digits))
        decimals = round(np.log10(whole / (sizes[example] * scale)))
        mark = digits[-decimals - 1] if 0 < decimals < len(digits) else "."

        def written(value: float) -> str:
            number = f"{value * scale:.{max(decimals, 0)}f}".replace(".", mark)
            return f"{parts['before']}{number}{parts['after']}"

        return by_cell(values, written)


def with_needed_cells(frame: pd.DataFrame, doors: Sequence[Door]) -> pd.DataFrame:
    """Without the stored cells that tell no model more than the parsed ones. Numbers are kept as numbers."""
    needless, numbers = [], {}
    for name in (name for name in frame.columns if stored_column(name) in frame):
        passings = [door.passings[name] for door in doors if name in door.passings]
        ways = {"text" if passing.codes else passing.way for passing in passings}
        stored = frame[stored_column(name)]
        if not ways & {"stored", "text", "date"}:
            takes_numbers = ways & {"number", "percent", "fraction"}
            stored = numbers[stored_column(name)] = (
                numbers_with_codes(frame, name) if takes_numbers else frame[name]
            )
        if stored.equals(frame[name]):
            needless.append(stored_column(name))
    return frame.assign(**numbers).drop(columns=needless)


def alterable(frames: Sequence[pd.DataFrame], names: Sequence[str]) -> tuple[pd.DataFrame, dict[str, Pairs]]:
    """The frames' inputs stacked, each in the view to change, and what turns them into rows for the door."""
    columns, pairs = {}, {}
    for name in names:
        columns[name] = parsed = _stacked([frame[name] for frame in frames])
        if any(stored_column(name) in frame for frame in frames):
            stored = _stacked([stored_of(frame, name) for frame in frames])
            pairs[name] = Pairs.of(name, parsed, stored)
            columns[name] = parsed if pairs[name].alters_parsed else stored
    return pd.DataFrame(columns), pairs


def _stacked(parts: list[pd.Series]) -> pd.Series:
    stacked = pd.concat(parts, ignore_index=True)
    # Samples from several files can differ in their categories, and pandas then falls back on text.
    return stacked.astype("category") if isinstance(parts[-1].dtype, pd.CategoricalDtype) else stacked


def for_the_door(rows: pd.DataFrame, pairs: dict[str, Pairs]) -> pd.DataFrame:
    views = {
        key: view for name in pairs.keys() & set(rows) for key, view in pairs[name].views(rows[name]).items()
    }
    return rows.assign(**views) if views else rows
