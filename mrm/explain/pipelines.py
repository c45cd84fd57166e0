"""Looking inside a scikit-learn pipeline for an estimator that has an exact explainer."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from mrm.explain.inputs import Scorer
from mrm.scoring.adapters.pipeline_steps import steps_of
from mrm.stats.design import Floats

Family = Literal["linear", "tree"]
Obstacle = Literal["categories", "combined_inputs", "not_additive", "unreadable"]
_TREE_MODULES = ("sklearn.tree", "sklearn.ensemble._forest", "sklearn.ensemble._gb", "sklearn.ensemble._hist")
_TREE_PACKAGES = ("xgboost", "lightgbm", "catboost")


class Unsuitable(Exception):
    """The exact explainer is not valid for this model."""

    def __init__(self, obstacle: Obstacle) -> None:
        super().__init__(obstacle)
        self.obstacle: Obstacle = obstacle


@dataclass(frozen=True, eq=False)
class Opened:
    """A model as its preparing steps and its last estimator."""

    scorer: Scorer
    steps: list[Any]
    estimator: Any
    family: Family

    def prepared(self, rows: Floats) -> Floats:
        """What the last estimator is given for these rows."""
        assert self.scorer.model.predict
        data: Any = self.scorer.model.predict.passed(self.scorer.frame(rows))
        for step in self.steps:
            data = step.transform(data)
        if any(str(dtype) == "category" for dtype in getattr(data, "dtypes", [])):
            raise Unsuitable("categories")
        if hasattr(data, "toarray"):
            return np.asarray(data.toarray(), dtype=float)
        return np.asarray(data.astype(float), dtype=float)

    def sources(self, rows: Floats) -> Floats:
        """For each prepared column, a 1 under the input that it comes from.

        Found by trial, as names prove nothing: each input in turn is handed on by one row among `rows`.
        """
        columns = self.scorer.columns
        before = self.prepared(rows)
        sources = np.zeros((before.shape[1], rows.shape[1]))
        for batch in np.array_split(columns, -(-len(columns) // 20)):
            trials = np.repeat(rows[None], len(batch), axis=0)
            for trial, column in zip(trials, batch, strict=True):
                trial[:, column] = np.roll(trial[:, column], 1)
            after = self.prepared(trials.reshape(-1, rows.shape[1])).reshape(len(batch), *before.shape)
            same = np.isclose(after, before, rtol=1e-9, atol=1e-12, equal_nan=True)
            sources[:, batch] = ~same.all(axis=1).T
        if (sources.sum(axis=1) > 1).any():
            raise Unsuitable("combined_inputs")
        return sources


def opened(scorer: Scorer) -> Opened | None:
    """None unless the model ends in a linear model or in trees."""
    *steps, last = list(_steps(scorer.model.estimator)) or [None]
    homes = [kind.__module__ for kind in type(last).__mro__]
    if hasattr(last, "coef_") and hasattr(last, "intercept_"):
        return Opened(scorer, steps, last, "linear")
    if any(home.startswith(_TREE_MODULES + _TREE_PACKAGES) for home in homes):
        return Opened(scorer, steps, last, "tree")
    return None


def _steps(estimator: Any) -> Iterator[Any]:
    for step in steps_of(estimator):
        # Resampling only shifts the log-odds.
        yield from _steps(step.estimator_) if type(step).__name__ == "Resampled" else [step]
