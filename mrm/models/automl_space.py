"""What `automl` searches: each learner's settings and preprocessing, and the pipeline that they make."""

from dataclasses import dataclass
from functools import cache
from importlib import import_module
from typing import Any

import numpy as np
from sklearn import ensemble, linear_model
from sklearn.feature_selection import SelectKBest, VarianceThreshold, f_regression
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import QuantileTransformer, StandardScaler

from mrm.imports import hidden_modules
from mrm.models.base import Rows

Config = dict[str, Any]
FOREST_TREES = 60


@cache
def _flaml() -> Any:
    """Where it finds PySpark, importing FLAML starts a Spark session or changes the running one. It needs
    neither that nor MLflow here, so it is imported as though they were not installed."""
    with hidden_modules("pyspark", "mlflow", even_if_imported=True):
        import_module("flaml.default")
    return import_module("flaml")


@dataclass(frozen=True)
class Span:
    """A setting's bounds, and its value in the first trial. Whole bounds make it a whole number."""

    low: float
    high: float
    first: float
    log: bool = True

    def domain(self) -> Any:
        tune = _flaml().tune
        if isinstance(self.low, int):
            return tune.lograndint(self.low, self.high + 1)
        return (tune.loguniform if self.log else tune.uniform)(self.low, self.high)


_SHARE = Span(0.1, 1.0, 1.0, log=False)
_BOOSTING = {
    "n_estimators": Span(10, 300, 60),
    "learning_rate": Span(0.01, 0.5, 0.05),
    "colsample_bytree": Span(0.2, 1.0, 0.8, log=False),
    "reg_lambda": Span(0.01, 300.0, 3.0),
}
_FOREST = {
    "max_leaves": Span(4, 256, 32),
    "max_features": Span(0.05, 0.7, 0.3),
    "min_samples_leaf": Span(2, 100, 10),
}
# `columns_kept` and `ranks` (on above one half) are preprocessing. The other names are FLAML's own.
SPACES = {
    "linear": {"penalty": Span(1e-5, 100.0, 0.01), "ranks": Span(0.0, 1.0, 0.4, log=False)},
    "lightgbm": _BOOSTING | {"num_leaves": Span(2, 64, 6), "min_child_samples": Span(2, 200, 20)},
    "xgboost": _BOOSTING | {"max_depth": Span(1, 8, 3), "min_child_weight": Span(0.1, 100.0, 3.0)},
    "random_forest": _FOREST,
    "extra_trees": _FOREST,
}
_PORTFOLIOS = {
    "lightgbm": "lgbm",
    "xgboost": "xgb_limitdepth",
    "random_forest": "rf",
    "extra_trees": "extra_tree",
}


def searcher(learner: str, rows: Rows, classifies: bool, seed: int) -> Any:
    """FLAML's local search. It sets out from the better of a modest first trial and the warm start, which
    is what did best on the most similar data set in FLAML's portfolio, held within the bounds."""
    spans = SPACES[learner] | {"columns_kept": _SHARE}
    first = {name: span.first for name, span in spans.items()}
    known: Config = {"ranks": 0.6, "penalty": 1.0}
    if learner in _PORTFOLIOS:
        task = "binary" if classifies else "regression"
        suggested = _flaml().default.suggest_config(task, rows.X, rows.y, _PORTFOLIOS[learner])
        known = next((found["hyperparameters"] for found in suggested if found["hyperparameters"]), {})
    warm = {name: min(max(known.get(name, s.first), s.low), s.high) for name, s in spans.items()}
    return _flaml().CFO(
        metric="loss",
        mode="min",
        space={name: span.domain() for name, span in spans.items()},
        low_cost_partial_config=first,
        points_to_evaluate=[first, warm],
        cost_attr=None,  # a search that weighed its trials' seconds could not be repeated
        seed=seed,
    )


def candidate(learner: str, config: Config, rows: Rows, classifies: bool, seed: int) -> Pipeline:
    settings = dict(config)
    varying = int(np.count_nonzero(np.ptp(rows.X, axis=0)))
    kept = max(round(settings.pop("columns_kept") * varying), 1)
    steps = [VarianceThreshold(), SelectKBest(f_regression, k=kept)] if kept < varying else []
    if learner != "linear":
        return make_pipeline(*steps, _trees(learner, settings, classifies, seed))
    if settings["ranks"] > 0.5:
        steps.append(QuantileTransformer(n_quantiles=min(len(rows), 100), random_state=seed))
    strength = settings["penalty"] * len(rows)
    line = linear_model.LogisticRegression(C=4 / strength, max_iter=1000)
    return make_pipeline(*steps, StandardScaler(), line if classifies else linear_model.Ridge(strength))


def _trees(learner: str, settings: Config, classifies: bool, seed: int) -> Any:
    task = "Classifier" if classifies else "Regressor"
    if learner == "lightgbm":
        import lightgbm

        repeatable = {"deterministic": True, "force_col_wise": True, "n_jobs": 1, "verbose": -1}
        return getattr(lightgbm, f"LGBM{task}")(**settings, **repeatable, random_state=seed)
    if learner == "xgboost":
        import xgboost

        return getattr(xgboost, f"XGB{task}")(**settings, random_state=seed)
    forest = getattr(ensemble, ("RandomForest" if learner == "random_forest" else "ExtraTrees") + task)
    return forest(FOREST_TREES, max_leaf_nodes=settings.pop("max_leaves"), **settings, random_state=seed)
