"""A model as the audit sees it: a name, a record of where it came from, and its predictions."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from mrm.data.values import as_floats, level_key
from mrm.errors import InputError
from mrm.evidence import ModelRecord
from mrm.plan import Plan
from mrm.plan.fields import Level
from mrm.plan.models import ModelSpec
from mrm.stats.design import Floats
from mrm.units import counted, listed

Predict = Callable[[pd.DataFrame], Floats]


@dataclass(frozen=True, eq=False)
class AuditedModel:
    """`predict` takes the plan's raw columns and gives the PD, LGD or EAD, or a ranking in which higher
    is riskier. It is None where only scores were given. `estimator` is the model's own object, if any.
    """

    record: ModelRecord
    spec: ModelSpec | None
    predict: Predict | None = None
    estimator: Any = None
    fitted_elsewhere: bool = False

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

    def predictions(self, frame: pd.DataFrame, plan: Plan, table: str, is_batch: bool = False) -> Floats:
        """Checked predictions for `frame`. A missing score stays NaN, and the audit counts it.

        One batch cannot show that scores are class labels: it may hold only defaulted rows.
        """
        if self.predict is None:
            column = str(self.spec and self.spec.score)
            values, what = as_floats(frame[column]), f"Column '{column}'"
            _refuse(np.isnan(values) & frame[column].notna().to_numpy(), frame, what, _NO_NUMBER, table)
            if self.spec and self.spec.higher_is == "safer":
                values = -values
        else:
            what = f"The output of model '{self.record.uri or self.name}'"
            values = self._called(frame, table) if len(frame) else np.empty(0)
        _refuse(np.isinf(values), frame, what, _NO_NUMBER, table)
        if plan.predicts_default and not self.is_ranking:
            _refuse((values < 0) | (values > 1), frame, what, _NO_PD, table)
            only_flags = np.isin(values[~np.isnan(values)], (0, 1)).all() and np.any(values == 1)
            if only_flags and not is_batch and not hasattr(self.estimator, "predict_proba"):
                raise InputError(f"{what} holds only 0 and 1: class labels, not PDs.", _GIVE_PDS, table)
        return values

    def _called(self, frame: pd.DataFrame, table: str) -> Floats:
        assert self.predict is not None
        try:
            return self.predict(frame)
        except InputError:
            raise
        except Exception as error:
            problem = " ".join(str(error).split())[-300:]
            cause = f"Model '{self.record.uri or self.name}' cannot score this data: {problem}."
            raise InputError(
                cause, "Check that 'features' and their types match the model.", table
            ) from error


_GIVE_PDS = "Give the probability of default, as `predict_proba` returns it."
_NO_NUMBER = ("is not a finite number", "Correct those rows, or leave the cells empty.")
_NO_PD = (
    "lies outside [0, 1]",
    "Give PDs as fractions; for points or another ranking, add 'higher_is: riskier' or 'safer' to the model.",
)


def _refuse(bad: np.ndarray, frame: pd.DataFrame, what: str, fault: tuple[str, str], table: str) -> None:
    if bad.any():
        rows = f"{counted(bad.sum(), 'row')} (first: {listed(frame.index[bad][:3])})"
        raise InputError(f"{what} {fault[0]} in {rows}.", fault[1], table)


@dataclass(frozen=True, eq=False)
class EstimatorPredict:
    """Calls a scikit-learn style estimator, an MLflow pyfunc or a plain function on the model's inputs."""

    estimator: Any
    features: list[str]
    predicts_default: bool
    events: list[Level]
    higher_is: str | None = None
    conform: Callable[[pd.DataFrame], Any] | None = None

    def __call__(self, frame: pd.DataFrame) -> Floats:
        inputs = frame[self.features]
        inputs = self.conform(inputs) if self.conform else inputs
        is_classifier = self.predicts_default and hasattr(self.estimator, "predict_proba")
        if is_classifier:
            output = self.estimator.predict_proba(inputs)
        else:
            if hasattr(self.estimator, "classes_"):
                raise InputError("The model gives class labels, not estimates.", _GIVE_PDS, "model")
            output = getattr(self.estimator, "predict", self.estimator)(inputs)
        values = self._event_column(output)
        if len(values) != len(frame):
            cause = f"The model gave {len(values):,} predictions for {len(frame):,} rows."
            raise InputError(cause, "It must give one for each row.", "model")
        return -values if self.higher_is == "safer" and not is_classifier else values

    def _event_column(self, output: Any) -> Floats:
        classes = getattr(self.estimator, "classes_", getattr(output, "columns", None))
        raw = np.asarray(output)
        try:
            matrix = raw.astype(float).reshape(len(raw), -1)
        except (TypeError, ValueError):
            raise InputError("The model gives class labels, not numbers.", _GIVE_PDS, "model") from None
        if matrix.shape[1] == 1:
            if self.predicts_default and raw.dtype.kind in "biu" and not self.higher_is:
                raise InputError("The model gives class labels, not PDs.", _GIVE_PDS, "model")
            return matrix[:, 0]
        chosen = _event_positions(list(range(matrix.shape[1]) if classes is None else classes), self.events)
        values: Floats = matrix[:, chosen].sum(axis=1)
        return np.where(np.isclose(values, 1, rtol=0, atol=1e-9), 1.0, values) if len(chosen) > 1 else values


def _event_positions(classes: list[Any], events: list[Level]) -> list[int]:
    def key(level: object) -> str:
        return {"true": "1", "false": "0"}.get(level_key(level), level_key(level))

    keys = [key(level) for level in classes]
    matching = [place for place, name in enumerate(keys) if name in set(map(key, events))]
    if matching and len(matching) < len(keys):
        return matching
    if sorted(keys) == ["0", "1"]:  # the author turned the target into a flag before fitting
        return [keys.index("1")]
    cause = f"The model's classes are {listed(classes)}, and the event is {listed(events)}."
    raise InputError(cause, "Name the class that means default with 'event_class' under 'model'.", "model")
