"""From raw columns, with text, gaps and unseen levels, to a numeric matrix."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, Self

import numpy as np
import pandas as pd
from scipy import sparse
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils.validation import check_array, check_is_fitted, validate_data

from mrm.data.cleaning import Rules, cleaned
from mrm.data.values import as_floats, is_date, is_number, levels_of
from mrm.models.base import require_number
from mrm.stats.design import Floats, Integers

MISSING_LEVEL, OTHER_LEVELS = "(missing)", "(other)"
LEAST_LEVEL_ROWS = 10  # a rarer level cannot be estimated, and could identify a borrower
MOST_FIXED_EFFECTS = 5000
SPARSE_ABOVE = 100


@dataclass(frozen=True)
class Term:
    """One column of the encoded matrix. A number's raw value is `centre` + `spread` × the encoded one."""

    column: str
    kind: Literal["number", "date", "missing", "level"]
    level: str | None = None
    centre: float = 0.0
    spread: float = 1.0

    @property
    def is_flag(self) -> bool:
        return self.kind in ("missing", "level")

    @property
    def label(self) -> str:
        if self.kind == "missing" or self.level == MISSING_LEVEL:
            return f"{self.column} is missing"
        return self.column if self.level is None else f"{self.column} = {self.level}"


class Encoder(TransformerMixin, BaseEstimator):
    """Reads each column as numbers or as levels, as it was in training. `terms_` describes the output.

    Numbers are held within their training range, or its `winsorise` quantiles; a gap becomes the median
    and a flag. Each level becomes a flag, and rare and unseen ones share one. `drop_reference` leaves out
    the commonest level. Columns in `fixed_effects` are levels whatever their type, and may have thousands.
    With `sparse_output`, a wide matrix that is mostly zeros is sparse. `cleaning` holds, by column, what
    the reader did to the training data.
    """

    cleaning: Mapping[str, Rules] | None = None  # for models of format 1, which were saved without it

    def __init__(
        self,
        winsorise: float = 0.0,
        most_levels: int = 60,
        scale: bool = True,
        drop_reference: bool = False,
        fixed_effects: Sequence[str] = (),
        sparse_output: bool = False,
        cleaning: Mapping[str, Rules] | None = None,
    ) -> None:
        self.winsorise = winsorise
        self.most_levels = most_levels
        self.scale = scale
        self.drop_reference = drop_reference
        self.fixed_effects = fixed_effects
        self.sparse_output = sparse_output
        self.cleaning = cleaning

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = tags.input_tags.string = True
        return tags

    def fit(self, X: Any, y: Any = None) -> Self:
        require_number("winsorise", self.winsorise, 0, 0.25)
        require_number("most_levels", self.most_levels, 2, whole=True)
        frame = self._frame(X, reset=True)
        self.columns_ = list(frame.columns)
        self.numbers_: dict[str, dict[str, float]] = {}
        self.levels_: dict[str, list[str]] = {}
        self.references_: dict[str, str] = {}
        for name in self.columns_:
            column = self.clean(frame, name)
            if name not in self.fixed_effects and (is_number(column) or is_date(column)):
                self.numbers_[name] = self._learn_number(as_floats(column)) | {"is_date": is_date(column)}
            else:
                self._learn_levels(name, column)
        return self

    def _frame(self, X: Any, reset: bool) -> pd.DataFrame:
        if isinstance(X, pd.DataFrame) and all(isinstance(name, str) for name in X):
            frame = X
            if reset:
                frame = X.set_axis([str(name) for name in X], axis=1)  # a plan's names are a subclass of str
                validate_data(self, frame, skip_check_array=True)
            if hasattr(self, "feature_names_in_"):
                return frame
        array = check_array(X, dtype=None, ensure_all_finite=False)
        validate_data(self, array, reset=reset, skip_check_array=True)
        names = [f"x{place}" for place in range(array.shape[1])] if reset else self.columns_
        return pd.DataFrame(array, columns=names).infer_objects()

    def clean(self, frame: pd.DataFrame, name: str) -> pd.Series:
        rules = (self.cleaning or {}).get(name)
        return cleaned(frame[name], name, rules, self._known(name)) if rules else frame[name]

    def _known(self, name: str) -> list[str]:
        levels = [*self.levels_.get(name, []), self.references_.get(name, MISSING_LEVEL)]
        return [level for level in levels if level not in (MISSING_LEVEL, OTHER_LEVELS)]

    def declared_inputs(self) -> Iterator[dict[str, Any]]:
        """What it takes in each column. Without `cleaning`, levels must be spelt its way."""
        for name in self.columns_:
            if number := self.numbers_.get(name):
                kind = "date" if number["is_date"] else "number"
                yield {"kind": kind, "typical": number["median"] or number["centre"]}
            elif self.cleaning:
                yield {"kind": "number" if self.cleaning.get(name, {}).get("kind") == "number" else "text"}
            else:
                yield {"kind": "levels", "levels": tuple(self._known(name))}

    def _learn_number(self, values: Floats) -> dict[str, float]:
        known = values[np.isfinite(values)] if np.isfinite(values).any() else np.zeros(1)
        low, median, high = np.quantile(known, [self.winsorise, 0.5, 1 - self.winsorise])
        if low == high:  # winsorising would erase a rare flag
            low, high = known.min(), known.max()
        gaps = np.isnan(values)
        filled = np.where(gaps, median, np.clip(values, low, high))
        is_scaled = self.scale and low < high
        return {
            "low": float(low),
            "high": float(high),
            "median": float(median),
            "centre": float(filled.mean() if is_scaled else low if self.scale else 0.0),
            "spread": float(filled.std()) if is_scaled else 1.0,
            "has_flag": bool(LEAST_LEVEL_ROWS <= gaps.sum() < len(values)),
        }

    def _learn_levels(self, name: str, column: pd.Series) -> None:
        codes, levels = _coded(column)
        rows = dict(zip(levels, np.bincount(codes, minlength=len(levels)).tolist(), strict=True))
        most = MOST_FIXED_EFFECTS if name in self.fixed_effects else self.most_levels
        by_size = sorted(rows, key=lambda level: (-rows[level], level))
        common = [level for level in by_size[:most] if rows[level] >= LEAST_LEVEL_ROWS]
        has_others = len(column) - sum(rows[level] for level in common) >= LEAST_LEVEL_ROWS
        if self.drop_reference and common:
            self.references_[name] = common.pop(0)
        self.levels_[name] = sorted(common) + [OTHER_LEVELS] * has_others

    @property
    def terms_(self) -> list[Term]:
        terms = []
        for name in self.columns_:
            if number := self.numbers_.get(name):
                kind: Literal["date", "number"] = "date" if number["is_date"] else "number"
                terms.append(Term(name, kind, None, number["centre"], number["spread"]))
                terms += [Term(name, "missing")] * bool(number["has_flag"])
            else:
                terms += [Term(name, "level", level) for level in self.levels_[name]]
        return terms

    def get_feature_names_out(self, input_features: Any = None) -> np.ndarray:
        return np.array([term.label for term in self.terms_], dtype=object)

    def transform(self, X: Any) -> Any:
        check_is_fitted(self, "columns_")
        frame = self._frame(X, reset=False)
        width = sum(1 + int(number["has_flag"]) for number in self.numbers_.values())
        width += sum(map(len, self.levels_.values()))
        if not width:
            raise ValueError("no input has two values that are each common enough to learn from")
        each = len(self.columns_) + sum(int(number["has_flag"]) for number in self.numbers_.values())
        if self.sparse_output and width > max(SPARSE_ABOVE, 3 * each):
            return self._sparse(frame, width, each)
        matrix = np.zeros((len(frame), width), order="F")
        for places, values in self._entries(frame):
            matrix[slice(None) if isinstance(places, int) else np.arange(len(frame)), places] = values
        return matrix

    def _sparse(self, frame: pd.DataFrame, width: int, each: int) -> Any:
        """`each` is the most entries that a row can have."""
        indices, data = np.zeros((len(frame), each), dtype=np.int32), np.zeros((len(frame), each))
        for position, (places, values) in enumerate(self._entries(frame)):
            indices[:, position], data[:, position] = places, values
        starts = np.arange(len(frame) + 1) * each
        matrix = sparse.csr_matrix((data.ravel(), indices.ravel(), starts), shape=(len(frame), width))
        matrix.eliminate_zeros()
        return matrix

    def _entries(self, frame: pd.DataFrame) -> Iterator[tuple[int | Integers, np.ndarray]]:
        """For each number, flag and set of levels: the output column and the value of every row."""
        start = 0
        for name in self.columns_:
            if number := self.numbers_.get(name):
                values = as_floats(self.clean(frame, name))
                gaps = np.isnan(values)
                filled = np.where(gaps, number["median"], np.clip(values, number["low"], number["high"]))
                yield start, (filled - number["centre"]) / number["spread"]
                if number["has_flag"]:
                    yield start + 1, gaps
                start += 1 + int(number["has_flag"])
            elif self.levels_[name]:
                places = self._level_places(name, self.clean(frame, name))
                yield start + places.clip(min=0), places >= 0
                start += len(self.levels_[name])

    def _level_places(self, name: str, column: pd.Series) -> Integers:
        """−1 for a row that raises no flag."""
        known = {level: place for place, level in enumerate(self.levels_[name])}
        other = known.get(OTHER_LEVELS, -1)
        if name in self.references_:
            known[self.references_[name]] = -1
        codes, levels = _coded(column)
        return np.array([known.get(level, other) for level in levels], dtype=np.intp)[codes]


def _coded(column: pd.Series) -> tuple[Integers, list[str]]:
    codes, levels = levels_of(column)
    if MISSING_LEVEL not in levels:
        levels = [*levels, MISSING_LEVEL]
    return np.where(codes < 0, levels.index(MISSING_LEVEL), codes), levels
