"""`scorecard`: a logistic regression on weights of evidence, scaled to points (Siddiqi, 2017)."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, replace
from itertools import pairwise
from typing import Any, Self

import numpy as np
import pandas as pd
from sklearn.linear_model import LogisticRegression
from sklearn.utils.validation import check_is_fitted

from mrm.data.cleaning import Rules, cleaned
from mrm.data.roles import code_column, users_columns
from mrm.data.stored_view import stored_of
from mrm.data.values import as_floats, is_among, is_date, is_number, level_key, level_text, levels_of
from mrm.models.base import BinaryClassifier, Rows, checked_weights, require_number, shift_to_rate
from mrm.models.classing import Limits, coarse_edges, goods_and_bads, level_groups
from mrm.models.preprocessing import MISSING_LEVEL, MOST_FIXED_EFFECTS, OTHER_LEVELS, Encoder
from mrm.points.card import Bin, Card, Characteristic, Interval
from mrm.points.export import points_table
from mrm.points.scaling import Scaling
from mrm.stats.design import Floats

FROM_THE_PLAN = ("signs", "scaling", "cleaning")
LEAST_ROWS_APART = 30  # for gaps or a special code to get points of their own


class Scorecard(BinaryClassifier):
    """Its PD follows from the points of `card_` alone. A bin of average risk has 0 points.

    `fit` takes a sample's frame, whose stored cells show the special codes and how levels are spelt.
    `left_out_` holds the inputs that are not on the card, by reason.
    """

    def __init__(
        self,
        most_bins: int = 6,
        least_share: float = 0.05,
        least_iv: float = 0.02,
        whole_points: bool = True,
        edges: Mapping[str, Sequence[float]] | None = None,
        signs: Mapping[str, str] | None = None,
        scaling: Mapping[str, float] | None = None,
        cleaning: Mapping[str, Rules] | None = None,
    ) -> None:
        self.most_bins = most_bins
        self.least_share = least_share
        self.least_iv = least_iv
        self.whole_points = whole_points
        self.edges = edges
        self.signs = signs
        self.scaling = scaling
        self.cleaning = cleaning

    def fit(self, X: pd.DataFrame, y: Any, sample_weight: Any = None) -> Self:
        self.classes_, outcome = np.unique(y, return_inverse=True)
        rows = Rows(X, outcome.astype(float), checked_weights(sample_weight, len(X)))
        cleaning = {name: _gap_as_level(rules) for name, rules in (self.cleaning or {}).items()}
        self.encoder_ = Encoder(most_levels=MOST_FIXED_EFFECTS, cleaning=cleaning)
        self.encoder_.fit(X[users_columns(X.columns)])
        self.feature_names_in_ = self.encoder_.feature_names_in_
        self.n_features_in_ = len(self.feature_names_in_)
        self._check_options()
        self.left_out_: dict[str, list[str]] = {}
        found = [self._characteristic(name, rows) for name in self.encoder_.columns_]
        self._regress([each for each in found if each], rows)
        return self

    def _check_options(self) -> None:
        require_number("most_bins", self.most_bins, 2, 20, whole=True)
        require_number("least_share", self.least_share, 0.005, 0.5)
        require_number("least_iv", self.least_iv, 0)
        if not isinstance(self.whole_points, bool):
            raise ValueError(f"'whole_points' must be true or false, not {self.whole_points!r}")
        if not isinstance(self.edges or {}, Mapping):
            raise ValueError("'edges' must name its columns, as in {age: [25, 40, 60]}")
        for name, edges in (self.edges or {}).items():
            if self.encoder_.numbers_.get(name, {"is_date": True})["is_date"]:
                raise ValueError(f"'edges' names '{name}', which is no input that holds numbers")
            are_numbers = isinstance(edges, list | tuple) and all(type(it) in (int, float) for it in edges)
            if not are_numbers or not all(a < b for a, b in pairwise([-np.inf, *edges, np.inf])):
                raise ValueError(f"the 'edges' of '{name}' must be a list of rising numbers, not {edges!r}")

    def _characteristic(self, name: str, rows: Rows) -> tuple[Characteristic, Floats] | None:
        """With weights of evidence for points, and each row's own. None if it is left out."""
        column = self.encoder_.clean(rows.X, name)
        if is_date(column):
            self._leave_out(name, "as dates, since later rows would all share one bin")
            return None
        column, bins = (self._of_numbers if is_number(column) else self._of_levels)(name, column, rows)
        places = Characteristic(name, tuple(bins), ignores_case=True).places(column)
        good, bad = goods_and_bads(places, len(bins), rows)
        sizes = np.bincount(places, minlength=len(bins))
        least = [LEAST_ROWS_APART if each.takes_missing else 1 for each in bins]
        is_estimated = (sizes >= least) & [not each.takes_rest for each in bins]
        good, bad = (np.where(is_estimated, part / part.sum(), 1) for part in (good, bad))
        evidence = np.log(good / bad)
        if (value := float((good - bad) @ evidence)) < max(self.least_iv, 1e-9):
            way = " in the direction under 'signs'" * (name in (self.signs or {}) and is_number(column))
            self._leave_out(f"{name} ({value:.4f})", f"for too little information value{way}")
            return None
        bins = [replace(each, points=float(woe)) for each, woe in zip(bins, evidence, strict=True)]
        return Characteristic(name, tuple(bins), ignores_case=True), evidence[places]

    def _of_numbers(self, name: str, column: pd.Series, rows: Rows) -> tuple[pd.Series, list[Bin]]:
        """The column with its special codes put back, and its bins."""
        values, edges = as_floats(column), (self.edges or {}).get(name)
        if edges is None:
            edges = coarse_edges(values, rows, self._limits, (self.signs or {}).get(name)).tolist()
        spans = [Interval(float(low), float(high)) for low, high in pairwise([-np.inf, *edges, np.inf])]
        held = as_floats(rows.X[code_column(name)]) if code_column(name) in rows.X else np.empty(0)
        codes, sizes = np.unique(held[np.isfinite(held)], return_counts=True)
        codes = codes[sizes >= LEAST_ROWS_APART]
        gaps = as_floats(pd.Series(self._written_for_gaps(name, column, rows), dtype=object))
        gaps = np.setdiff1d(gaps[np.isfinite(gaps)], np.append(codes, values))
        bins = [
            *(Bin(str(span), 0, (span,)) for span in spans),
            *(Bin(f"Special {level_text(c)}", 0, levels=(c,), is_special=True) for c in codes.tolist()),
            _missing_bin(gaps.tolist()),
        ]
        return pd.Series(np.where(np.isin(held, codes), held, values) if len(codes) else values), bins

    def _of_levels(self, name: str, column: pd.Series, rows: Rows) -> tuple[pd.Series, list[Bin]]:
        """A bin also lists the other ways in which the data writes its levels, such as Y for true."""
        common = [it for it in self.encoder_.levels_[name] if it not in (MISSING_LEVEL, OTHER_LEVELS)]
        codes, levels = levels_of(column)
        places = np.append(pd.Index(common, dtype=object).get_indexer(pd.Index(levels)), -1)[codes]
        groups = level_groups(places, len(common), rows, self._limits) if common else np.empty(0, dtype=int)
        written, bins = stored_of(rows.X, name), []
        for group in np.unique(groups):
            own = [level for level, its in zip(common, groups, strict=True) if its == group]
            cells = written[np.append(groups, -1)[places] == group].dropna().unique()
            bins.append(Bin(", ".join(own), 0, levels=(*own, *_spellings(cells, own))))
        gaps = _spellings(self._written_for_gaps(name, column, rows), common)
        return column, [*bins, _missing_bin(gaps), Bin("Else", 0, takes_rest=True)]

    def _written_for_gaps(self, name: str, column: pd.Series, rows: Rows) -> list[Any]:
        rules = (self.cleaning or {}).get(name, {})
        cells = stored_of(rows.X, name)[column.isna().to_numpy()].dropna().unique()
        return [*cells, *rules.get("missing", ()), *rules.get("special_codes", ())]

    @property
    def _limits(self) -> Limits:
        return Limits(self.most_bins, self.least_share)

    def _regress(self, kept: list[tuple[Characteristic, Floats]], rows: Rows) -> None:
        """The characteristic that runs most against its own evidence goes, until none does."""
        scaling, digits = Scaling(**self.scaling or {}), 0 if self.whole_points else 2
        while kept:
            evidence = np.column_stack([own for _, own in kept])
            # Its light ridge keeps the points finite for a bin without defaults.
            regression = LogisticRegression(solver="newton-cholesky", tol=1e-8)
            slopes = regression.fit(evidence, 1 - rows.y, rows.weight).coef_[0]
            points = np.round(evidence * slopes * scaling.factor, digits)
            if slopes.min() <= 0:
                place, why = slopes.argmin(), "for a coefficient of the wrong sign beside the other inputs"
            elif not np.ptp(points, axis=0).all():
                place, why = np.ptp(points, axis=0).argmin(), "for bins that all round to the same points"
            else:
                break
            self._leave_out(kept.pop(place)[0].name, why)
        if not kept:
            raise ValueError(f"no input is left for the card. {' '.join(self.remarks_)}")
        # The base is set after rounding, so that the mean PD stays at the default rate.
        shift = shift_to_rate(-points.sum(axis=1) / scaling.factor, rows.weight, rows.mean)
        self.base_ = round(scaling.offset - shift * scaling.factor, digits)
        # Plain values, so that a saved model holds no class that a loader must be told to trust.
        self.bins_: dict[str, list[dict[str, Any]]] = {
            each.name: [
                asdict(it) | {"points": float(np.round(it.points * slope * scaling.factor, digits)) + 0.0}
                for it in each.bins
            ]
            for (each, _), slope in zip(kept, slopes, strict=True)
        }

    def _leave_out(self, name: str, why: str) -> None:
        self.left_out_.setdefault(why, []).append(name)

    @property
    def remarks_(self) -> list[str]:
        return [f"Left out {why}: {', '.join(names)}." for why, names in self.left_out_.items()]

    @property
    def card_(self) -> Card:
        characteristics = (
            Characteristic(name, tuple(map(_bin_from, bins)), ignores_case=True)
            for name, bins in self.bins_.items()
        )
        return Card(tuple(characteristics), self.base_, Scaling(**self.scaling or {}))

    @property
    def special_codes_(self) -> dict[str, list[float]]:
        """By input, the codes that have points of their own."""
        found = {n: [it["levels"][0] for it in bins if it["is_special"]] for n, bins in self.bins_.items()}
        return {name: codes for name, codes in found.items() if codes}

    def training_files(self) -> dict[str, bytes]:
        table = points_table(self.card_).to_csv(index=False, lineterminator="\n")
        return {"points_table.csv": table.encode()}

    def declared_inputs(self) -> Iterator[dict[str, Any]]:
        return self.encoder_.declared_inputs()

    def predict_proba(self, X: pd.DataFrame) -> Floats:
        check_is_fitted(self)
        columns = {name: self.encoder_.clean(X, name).reset_index(drop=True) for name in self.bins_}
        for name, codes in self.special_codes_.items():
            columns[name] = pd.Series(self._with_codes(X[name], as_floats(columns[name]).copy(), name, codes))
        points = self.card_.score(pd.DataFrame(columns))
        risk = Scaling(**self.scaling or {}).pd_of(points)
        return np.column_stack([1 - risk, risk])

    def _with_codes(self, given: pd.Series, values: Floats, name: str, codes: list[float]) -> Floats:
        """Cleaning makes a gap of each code. It may be written in the column's style, as -1,00 is."""
        gaps, rules = np.flatnonzero(np.isnan(values)), (self.cleaning or {}).get(name)
        cells = read = given.iloc[gaps]
        if rules and len(gaps) and not is_number(cells):
            read = cleaned(cells, name, {key: it for key, it in rules.items() if key != "special_codes"})
        for code in codes:
            values[gaps[is_among(cells, [code]) | is_among(read, [code])]] = code
        return values


def _gap_as_level(rules: Rules) -> Rules:
    """A level that pandas reads as a gap, such as NA, goes in the bin for gaps."""
    kept = {key: value for key, value in rules.items() if key != "gap_is"}
    return kept | {"as_gaps": [rules["gap_is"]]} if "gap_is" in rules else kept


def _spellings(cells: Any, known: list[str]) -> list[str]:
    keys = {"", *map(level_key, known)}
    return sorted({level_text(cell) for cell in cells if level_key(cell) not in keys})


def _missing_bin(written: Sequence[str | float]) -> Bin:
    return Bin(
        ", ".join(["Missing", *map(level_text, written)]), 0, levels=tuple(written), takes_missing=True
    )


def _bin_from(saved: dict[str, Any]) -> Bin:
    return replace(Bin(**saved), intervals=tuple(Interval(**it) for it in saved["intervals"]))
