"""Looking inside a scikit-learn pipeline for an estimator that has an exact explainer."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from mrm.explain.inputs import Scorer
from mrm.stats.design import Floats

Family = Literal["linear", "tree"]
_TREE_MODULES = ("sklearn.tree", "sklearn.ensemble._forest", "sklearn.ensemble._gb", "sklearn.ensemble._hist")
_TREE_PACKAGES = ("xgboost", "lightgbm", "catboost")


class Unsuitable(Exception):
    """The exact explainer is not valid for this model. The message says why."""


@dataclass(frozen=True, eq=False)
class Opened:
    """A model as its preparing steps and its last estimator."""

    scorer: Scorer
    steps: list[Any]
    estimator: Any
    family: Family

    def prepared(self, rows: Floats) -> Floats:
        """What the last estimator is given for these rows."""
        data = self.scorer.frame(rows)
        conform = getattr(self.scorer.model.predict, "conform", None)
        data = conform(data) if conform else data
        for step in self.steps:
            data = step.transform(data)
        if any(str(dtype) == "category" for dtype in getattr(data, "dtypes", [])):
            raise Unsuitable("the model splits on categories")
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
            raise Unsuitable("the pipeline combines several inputs in one column")
        return sources


def opened(scorer: Scorer) -> Opened | None:
    """None unless the model ends in a linear model or in trees."""
    *steps, last = list(_steps(scorer.model.estimator)) or [None]
    homes = [kind.__module__ for kind in type(last).__mro__]
    preparing = [step for step in steps if hasattr(step, "transform")]  # a sampler acts in training only
    if hasattr(last, "coef_") and hasattr(last, "intercept_"):
        return Opened(scorer, preparing, last, "linear")
    if any(home.startswith(_TREE_MODULES + _TREE_PACKAGES) for home in homes):
        return Opened(scorer, preparing, last, "tree")
    return None


def _steps(estimator: Any) -> Iterator[Any]:
    if type(estimator).__name__ == "FrozenEstimator":
        yield from _steps(estimator.estimator)
    elif type(estimator).__name__ == "Resampled":  # it only shifts the log-odds
        yield from _steps(estimator.estimator_)
    elif hasattr(estimator, "best_estimator_"):
        yield from _steps(estimator.best_estimator_)
    elif isinstance(getattr(estimator, "steps", None), list):
        for _, step in estimator.steps:
            yield from _steps(step)
    elif estimator is not None and not isinstance(estimator, str):
        yield estimator
