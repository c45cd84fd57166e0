"""A model as the audit sees it: a name, a record of where it came from, and its predictions."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from textwrap import shorten
from typing import Any

import numpy as np
import pandas as pd

from mrm.data.values import as_floats
from mrm.errors import InputError
from mrm.evidence import ModelRecord
from mrm.plan import Plan
from mrm.plan.models import ModelSpec
from mrm.scoring.adapters.base import GIVE_PDS
from mrm.scoring.door import Door
from mrm.scoring.loading import Loaded
from mrm.scoring.versions import version_advice
from mrm.stats.design import Floats
from mrm.units import counted, listed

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
    "Give PDs as fractions; for points or another ranking, add 'higher_is: riskier' or 'safer' to the model.",
)


def _refuse(bad: np.ndarray, frame: pd.DataFrame, what: str, fault: tuple[str, str], table: str) -> None:
    if bad.any():
        rows = f"{counted(bad.sum(), 'row')} (first: {listed(frame.index[bad][:3])})"
        raise InputError(f"{what} {fault[0]} in {rows}.", fault[1], table)
