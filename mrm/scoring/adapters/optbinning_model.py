"""optbinning's Scorecard, and a pipeline of its BinningProcess and a logistic regression."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from typing import Any, Dict, List, Tuple

import numpy as np
import pandas as pd

from mrm.errors import InputError
from mrm.points.card import Bin, Card, Characteristic, Interval
from mrm.points.scaling import Scaling
from mrm.scoring.adapters.base import Adapter, Declared, Facts, comes_from, plain_levels
from mrm.scoring.adapters.function import Function
from mrm.scoring.adapters.pipeline_steps import steps_of
from mrm.scoring.adapters.trial_rows import UNSEEN, NoCard, mixed_rows, require_same

POINTS = "points"
_Bins = Dict[str, List[Tuple[Bin, List[Any]]]]


class OptBinning(Adapter):
    """The bins are read from the object. Their points are what it gives for a value in each."""

    def __init__(self, model: Any) -> None:
        super().__init__(model)
        self._is_scorecard = comes_from(model, "optbinning.scorecard")
        steps = [model.binning_process_, model.estimator_] if self._is_scorecard else steps_of(model)
        self._process, self._regression = steps
        if not getattr(self._process, "_is_fitted", False):
            raise InputError("The model has not been fitted.", "Fit it first, or use `train: scorecard`.")
        self._binnings = {str(n): self._process.get_binned_variable(n) for n in self._process.variable_names}

    @classmethod
    def recognises(cls, model: Any) -> bool:
        if comes_from(model, "optbinning.scorecard.scorecard"):
            return True
        steps = [type(step).__name__ for step in steps_of(model)] if comes_from(model, "sklearn") else []
        return steps in (["BinningProcess", "LogisticRegression"], ["BinningProcess", "LogisticRegressionCV"])

    def facts(self) -> Facts:
        card, remarks = self._card
        return Facts(
            "Scorecard" if self._is_scorecard else "Logistic regression on binned inputs",
            "optbinning",
            list(self._binnings),
            [_declared(binning) for binning in self._binnings.values()],
            classes=Function(self._regression).facts().classes,
            card=card,
            points_output=POINTS if card and self._is_scorecard else None,
            remarks=remarks,
        )

    def predict(self, frame: pd.DataFrame) -> Any:
        if not hasattr(self._regression, "predict_proba"):
            return self.model.predict(frame)
        chances = pd.DataFrame(self.model.predict_proba(frame), frame.index)
        gives_points = self._is_scorecard and self._card[0]
        return chances.assign(**{POINTS: self.model.score(frame)}) if gives_points else chances

    @cached_property
    def _card(self) -> tuple[Card | None, list[str]]:
        try:
            if not hasattr(self._regression, "predict_proba"):
                raise NoCard("it gives no probability of default")
            bins = {name: _bins(binning) for name, binning in self._binnings.items()}
            rows = mixed_rows({n: [cell for _, cells in own for cell in cells] for n, own in bins.items()})
            rows = rows.astype({n: float for n, it in self._binnings.items() if it.dtype == "numerical"})
            return (self._of_scorecard if self._is_scorecard else self._of_pipeline)(bins, rows)
        except NoCard as why:
            return None, [why.remark]
        except (ValueError, TypeError, IndexError) as error:
            return None, [NoCard(f"optbinning fails to give its points ({str(error).rstrip('.')})").remark]

    def _of_scorecard(self, bins: _Bins, rows: pd.DataFrame) -> tuple[Card, list[str]]:
        model, total, table = self.model, self.model.score(rows), self.model.table()
        places = self._process.transform(rows, "indices", "empirical", "empirical")
        points = {
            name: table["Points"][table["Variable"] == name].to_numpy()[places[name]] for name in places
        }
        card = _with_points(bins, rows, points, float(model.intercept_))
        require_same(card.score(rows), total)
        log_odds, is_known = self._log_odds(rows), ~rows[card.names].isin([UNSEEN]).any(axis=1).to_numpy()
        scaling = self._line(log_odds[is_known], total[is_known])
        allowed = len(points) + 1 if model.rounding else 1e-6 * np.ptp(total)
        is_off = ~(np.abs(scaling.offset + scaling.factor * log_odds - total) <= allowed)
        if is_off[is_known].any():
            return card, ["Its PDs do not follow from its points."]
        remarks = ["Its points are rounded, and its PDs are those before rounding."] * model.rounding
        remarks += ["For a level that it does not know, its PD and its points disagree."] * bool(is_off.any())
        return replace(card, scaling=scaling), remarks

    def _line(self, log_odds: Any, total: Any) -> Scaling:
        stated = self.model.scaling_method_params
        if self.model.scaling_method == "pdo_odds" and not self.model.reverse_scorecard:
            return Scaling(*(float(stated[key]) for key in ("scorecard_points", "odds", "pdo")))
        factor, offset = np.polyfit(log_odds, total, 1)
        return Scaling(float(offset + factor * np.log(50)), 50.0, float(factor * np.log(2)))

    def _of_pipeline(self, bins: _Bins, rows: pd.DataFrame) -> tuple[Card, list[str]]:
        scaling, regression = Scaling(), self._regression
        terms = self._process.transform(rows) * regression.coef_[0]
        points = {name: -scaling.factor * terms[name].to_numpy() for name in terms}
        card = _with_points(bins, rows, points, scaling.offset - scaling.factor * regression.intercept_[0])
        require_same(card.score(rows), scaling.offset + scaling.factor * self._log_odds(rows))
        remark = (
            "It has no points of its own. They are shown as 600 at odds of 50 to 1, and 20 to double them."
        )
        return replace(card, scaling=scaling), [remark]

    def _log_odds(self, rows: pd.DataFrame) -> Any:
        """Of good to bad. To optbinning, the second class is the event."""
        return -self.model.decision_function(rows)


def _bins(binning: Any) -> list[tuple[Bin, list[Any]]]:
    """Each bin, still without points, and values that fall in it."""
    if type(binning).__name__ != "OptimalBinning":
        raise NoCard(f"{binning.name} is binned by {type(binning).__name__}")
    codes, is_number = binning.special_codes, binning.dtype == "numerical"
    named = codes if isinstance(codes, dict) else {"Special": [] if codes is None else codes}
    special = {
        str(label): plain_levels(np.ravel(np.array(own, dtype=object))) for label, own in named.items()
    }
    if is_number:
        edges = [-np.inf, *map(float, binning.splits), np.inf]
        spans = [Interval(low, high) for low, high in zip(edges, edges[1:])]
        special = {
            label: tuple(it for it in own if not isinstance(it, str)) for label, own in special.items()
        }
        inside = [float(np.nextafter(it.high, -np.inf)) for it in spans]
        found = [(Bin(str(span), 0, (span,)), [cell]) for span, cell in zip(spans, inside)]
    else:
        groups = [plain_levels(group) for group in binning.splits]
        found = [(Bin(", ".join(map(str, own)), 0, levels=own), list(own)) for own in groups if own]
    found += [
        (Bin(label, 0, levels=own, is_special=True), list(own)) for label, own in special.items() if own
    ]
    found.append((Bin("Missing", 0, takes_missing=True), [np.nan]))
    return found if is_number else [*found, (Bin("Else", 0, takes_rest=True), [UNSEEN])]


def _with_points(bins: _Bins, rows: pd.DataFrame, points: dict[str, Any], base: float) -> Card:
    """`points` holds each row's, for the inputs that selection has kept."""
    characteristics = []
    for name, own in points.items():
        empty = Characteristic(str(name), tuple(each for each, _ in bins[name]))
        by_place = dict(zip(empty.places(rows[name]).tolist(), own.tolist()))
        filled = tuple(replace(it, points=by_place[k]) for k, it in enumerate(empty.bins) if k in by_place)
        characteristics.append(replace(empty, bins=filled))
    return Card(tuple(characteristics), float(base))


def _declared(binning: Any) -> Declared:
    if getattr(binning, "dtype", "numerical") == "numerical":
        return Declared("number", typical=float(np.median(binning.splits)) if len(binning.splits) else None)
    levels = plain_levels(level for group in binning.splits for level in group)
    return Declared("levels", levels=levels) if levels else Declared()
