"""A model as the audit sees it: a name, a record of where it came from, and its predictions."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from textwrap import shorten
from typing import Any

import numpy as np
import pandas as pd

from mrm.data.table import cited_rows
from mrm.data.values import as_floats
from mrm.errors import InputError
from mrm.evidence import ModelRecord
from mrm.plan import Plan
from mrm.plan.models import SCORECARD, ModelSpec
from mrm.points.card import Card
from mrm.points.scaling import SAME_POINTS, Scaling
from mrm.scoring.adapters.base import GIVE_PDS
from mrm.scoring.door import Door
from mrm.scoring.loading import Loaded
from mrm.scoring.versions import version_advice
from mrm.stats.design import Floats

_MOST_SAID = 400


@dataclass(frozen=True, eq=False)
class AuditedModel:
    """`predict` gives the PD, LGD or EAD, or a ranking in which higher is riskier. It is None where only
    scores were given. `estimator` is the model's own object, if that is in this process: it is there to be
    looked into, never to be called. `loaded` is set for a model that arrived fitted.
    """

    record: ModelRecord
    spec: ModelSpec | None
    predict: Door | None = None
    estimator: Any = None
    loaded: Loaded | None = None

    @property
    def name(self) -> str:
        return self.record.name

    @property
    def features(self) -> list[str]:
        return self.record.features

    @property
    def is_ranking(self) -> bool:
        """True for a score that orders risk without being a probability."""
        return self.record.is_ranking

    @property
    def gives_chances(self) -> bool:
        """True for a classifier, whatever `higher_is` says of its scores on file."""
        return bool(
            self.predict and (self.predict.output.classes or (self.loaded and self.loaded.facts.of_label_one))
        )

    @property
    def is_negated(self) -> bool:
        """True where the audit holds the score with its sign turned, so that higher is riskier."""
        return (
            self.predict.output.negated
            if self.predict
            else bool(self.spec and self.spec.higher_is == "safer")
        )

    @cached_property
    def card(self) -> Card | None:
        """A scorecard's bins and points. Its characteristics are named as the data's columns are."""
        if self.loaded:
            facts = self.loaded.facts
        elif self.predict and self.spec and self.spec.train == SCORECARD:
            facts = self.predict.adapter.facts()
        else:
            return None
        if facts.card is None:
            return None
        columns = dict(zip(facts.names, self.features, strict=False))
        named = (replace(each, name=columns.get(each.name, each.name)) for each in facts.card.characteristics)
        return replace(facts.card, characteristics=tuple(named))

    @property
    def scaling(self) -> Scaling | None:
        """What ties the model's points to its PDs: the plan's word, or else the scorecard's own."""
        planned = self.spec.points_scaling if self.spec else None
        own = self.card.scaling if self.card and not self.is_ranking else None
        if planned or not own:
            return planned
        # A card's own odds are against its last class, which is the good one if it was fitted on good = 1.
        classes = list(self.loaded.facts.classes.values()) if self.loaded else []
        is_turned = self.predict and classes and self.predict.output.orientation(classes[-1]) < 0
        return Scaling(own.points, 1 / own.odds, -own.pdo) if is_turned else own

    @property
    def safer_sign(self) -> int:
        """1 if more points are safer, and −1 if they are riskier."""
        if self.is_ranking:
            return 1 if self.is_negated else -1
        return -1 if self.scaling and self.scaling.pdo < 0 else 1

    def planned_cut_off(self, plan: Plan) -> float | None:
        """The prediction above which the plan rejects an applicant."""
        if not self.is_ranking:
            return plan.pd_cut_off(self.scaling)
        if plan.points_cut_off is None:
            return None
        return (-plan.points_cut_off if self.is_negated else plan.points_cut_off) + SAME_POINTS

    @property
    def _title(self) -> str:
        return self.record.uri or self.record.file or self.name

    def predictions(self, frame: pd.DataFrame, plan: Plan, table: str, is_batch: bool = False) -> Floats:
        """Checked predictions for `frame`. A missing score stays NaN, and the audit counts it.

        One batch cannot show that scores are class labels: it may hold only defaulted rows.
        """
        if self.predict is None:
            assert self.loaded is None, "A given model is scored only once its door is settled."
            column = str(self.spec and self.spec.score)
            values, what = as_floats(frame[column]), f"Column '{column}'"
            _refuse(np.isnan(values) & frame[column].notna().to_numpy(), frame, what, _NO_NUMBER, table)
            if self.is_negated:
                values = -values
            if self.scaling and not np.isinf(values).any():
                _require_points(values, what, table, is_batch)
                values = self.scaling.pd_of(values)
        else:
            what = f"The output of model '{self._title}'"
            with self.scoring(table):
                values = self.predict(frame) if len(frame) else np.empty(0)
        _refuse(np.isinf(values), frame, what, _NO_NUMBER, table)
        if plan.predicts_default and not self.is_ranking:
            advice = self.loaded and version_advice(self.loaded.provenance)
            _refuse((values < 0) | (values > 1), frame, what, (_NO_PD[0], advice or _NO_PD[1]), table)
            only_flags = np.isin(values[~np.isnan(values)], (0, 1)).all() and np.any(values == 1)
            if only_flags and not is_batch and not self.gives_chances:
                raise InputError(f"{what} holds only 0 and 1: class labels, not PDs.", GIVE_PDS, table)
        return values

    @contextmanager
    def scoring(self, table: str) -> Iterator[None]:
        """Turns whatever the model raises into an error that says what to do."""
        try:
            yield
        except InputError:
            raise
        except Exception as error:
            said = f"{type(error).__name__}: {error}" if isinstance(error, LookupError) else str(error)
            problem = shorten(said.split("Stack trace")[0], _MOST_SAID, placeholder=" ...").rstrip(".")
            usual = (
                "Check that 'features' names its columns, and give their types with 'inputs' under 'model'."
            )
            remedy = (self.loaded and version_advice(self.loaded.provenance)) or usual
            raise InputError(
                f"Model '{self._title}' cannot score this data: {problem}.", remedy, table
            ) from error


_NO_NUMBER = ("is not a finite number", "Correct those rows, or leave the cells empty.")
_NO_PD = (
    "lies outside [0, 1]",
    "Give PDs as fractions. For points, add `scaling: {points: 600, odds: 50, pdo: 20}` to the model, with "
    "its own figures; for a mere ranking, 'higher_is: riskier' or 'safer'.",
)


def _require_points(values: Floats, what: str, table: str, is_batch: bool) -> None:
    known = values[~np.isnan(values)]
    if not is_batch and len(known) > 1 and np.all((known >= 0) & (known <= 1)):
        remedy = "If they are PDs, remove 'scaling'; otherwise name the column of points."
        raise InputError(f"{what} holds only fractions, and 'scaling' expects points.", remedy, table)


def _refuse(bad: np.ndarray, frame: pd.DataFrame, what: str, fault: tuple[str, str], table: str) -> None:
    if bad.any():
        rows = cited_rows(frame, bad)
        raise InputError(f"{what} {fault[0]} in {rows}.", fault[1], table)
