"""The families that a plan can name under `train`."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from mrm.data.roles import OUTCOME
from mrm.errors import InputError, suggest
from mrm.models.preprocessing import on_raw_columns
from mrm.plan import Plan
from mrm.plan.models import ModelSpec


def _logistic(seed: int) -> Any:
    from sklearn.linear_model import LogisticRegression

    return on_raw_columns(LogisticRegression(max_iter=1000, random_state=seed), winsorise=0.005)


def _random_forest(seed: int) -> Any:
    from sklearn.ensemble import RandomForestClassifier

    return on_raw_columns(RandomForestClassifier(200, min_samples_leaf=50, random_state=seed))


def _xgboost(seed: int) -> Any:
    from xgboost import XGBClassifier

    settings = {"n_estimators": 200, "max_depth": 3, "learning_rate": 0.05, "min_child_weight": 10}
    return on_raw_columns(XGBClassifier(**settings, subsample=0.8, random_state=seed))


FAMILIES: dict[str, Callable[[int], Any]] = {
    "logistic": _logistic,
    "random_forest": _random_forest,
    "xgboost": _xgboost,
}


def fit(spec: ModelSpec, plan: Plan, development: pd.DataFrame) -> tuple[Any, dict[str, Any]]:
    """The fitted estimator and its parameters. `development` holds the rows with a known outcome."""
    if spec.train not in FAMILIES:
        raise InputError(f"There is no model '{spec.train}'.", suggest(spec.train, FAMILIES), plan.source)
    pipeline = FAMILIES[spec.train](plan.seed)
    known = pipeline[-1].get_params()
    for name in spec.params:
        if name not in known:
            raise InputError(f"'{spec.train}' has no option '{name}'.", suggest(name, known), plan.source)
    pipeline[-1].set_params(**spec.params)
    outcome = development[OUTCOME].astype(int)
    if outcome.nunique() < 2:
        cause = "The development sample needs both defaults and non-defaults to train on."
        raise InputError(cause, "Check 'target', 'event' and 'out_of_time_from'.", plan.source)
    pipeline.fit(development[list(map(str, spec.features or plan.features))], outcome)
    return pipeline, {name: value for name, value in pipeline[-1].get_params().items() if value is not None}
