"""scikit-learn's estimators and pipelines, and those of other libraries that follow its conventions."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from mrm.errors import InputError
from mrm.scoring.adapters.base import Adapter, Ensemble, Equation, Facts, Term, comes_from, plain_levels
from mrm.scoring.adapters.function import Function
from mrm.scoring.adapters.pipeline_steps import BOOSTERS, Trace, calibrated, core_of, steps_of
from mrm.scoring.adapters.registry import adapter_for


class ScikitLearn(Adapter):
    rank = 80

    @classmethod
    def recognises(cls, model: Any) -> bool:
        return comes_from(model, "sklearn") and any(hasattr(model, m) for m in ("predict_proba", "predict"))

    def facts(self) -> Facts:
        core, (names, width) = core_of(self.model), self._inputs()
        inner = core if calibrated(core) is None else core_of(calibrated(core))
        trace = Trace(len(names) or width)
        terms = trace.through(self.model, names)
        structure = _structure(inner, terms)
        if isinstance(structure, Equation) and inner is not self.model:
            structure = replace(structure, is_prepared=True)
        is_own_card = comes_from(self.model, "mrm.models.scorecard")
        remarks = ["Its coefficients or trees are those before calibration."] * (inner is not core)
        return replace(
            Function(self.model).facts(),
            title=type(core).__name__,
            library="scikit-learn",
            names=names,
            declared=trace.declared,
            structure=structure,
            card=self.model.card_ if is_own_card else None,
            remarks=self.model.remarks_ if is_own_card else remarks,
        )

    def _inputs(self) -> tuple[list[str], int]:
        """A pipeline has only its first step's word for them, which a step that keeps all columns lacks."""
        steps = steps_of(self.model)
        for part in (self.model, *steps[:1]):
            if comes_from(part, *BOOSTERS):
                facts = adapter_for(part).facts()
                return facts.names, len(facts.declared)
            if not hasattr(part, "steps") and hasattr(part, "n_features_in_"):
                return [str(name) for name in getattr(part, "feature_names_in_", ())], part.n_features_in_
        if not any(name.endswith("_") for name in vars(steps[-1])) and len(steps) == 1:
            _require_fitted(self.model)
        return [str(name) for name in getattr(self.model, "feature_names_in_", ())], 0

    def predict(self, frame: pd.DataFrame) -> Any:
        first = steps_of(self.model)[0]
        took_array = comes_from(first, "sklearn") and hasattr(first, "n_features_in_")
        if took_array and not comes_from(first, *BOOSTERS) and not hasattr(first, "feature_names_in_"):
            are_numbers = all(map(pd.api.types.is_numeric_dtype, frame.dtypes))
            return Function(self.model).predict((frame.astype(float) if are_numbers else frame).to_numpy())
        return Function(self.model).predict(frame)


def _require_fitted(model: Any) -> None:
    if type(model).__module__.startswith("sklearn."):
        raise InputError("The model has not been fitted.", "Fit it first, or let mrm train one with 'train'.")


def _structure(core: Any, terms: list[Term] | None) -> Equation | Ensemble | None:
    def valued(values: Any) -> list[Term]:
        unnamed = [Term(f"column {number}") for number in range(1, len(values) + 1)]
        known = terms if terms and len(terms) == len(values) else unnamed
        return [replace(term, value=float(value)) for term, value in zip(known, values)]

    if comes_from(core, *BOOSTERS):
        inner = adapter_for(core).facts().structure
        if isinstance(inner, Ensemble) and terms:
            return replace(inner, gains=valued([gain.value for gain in inner.gains]))
        return inner and _without_inputs(inner)
    if hasattr(core, "coef_") and np.size(core.coef_) == np.shape(core.coef_)[-1]:
        classes = plain_levels(getattr(core, "classes_", ()))
        intercept = Term("Intercept", float(np.ravel(getattr(core, "intercept_", 0.0))[0]))
        is_log = "Log" in type(getattr(getattr(core, "_base_loss", None), "link", None)).__name__
        scale = "the log-odds" if classes else "the log of the estimate" if is_log else "the estimate"
        return Equation(valued(np.ravel(core.coef_)), intercept, scale, classes[-1] if classes else None)
    if hasattr(core, "tree_") or (hasattr(core, "estimators_") and hasattr(core, "feature_importances_")):
        return Ensemble(len(getattr(core, "estimators_", [core])), valued(core.feature_importances_))
    if hasattr(core, "_predictors") and getattr(core, "is_categorical_", None) is None:
        nodes = np.concatenate([tree.nodes for trees in core._predictors for tree in trees])
        splits = nodes[nodes["is_leaf"] == 0]
        gains = np.bincount(splits["feature_idx"].astype(int), splits["gain"], core.n_features_in_)
        return Ensemble(len(core._predictors), valued(gains))
    return None


def _without_inputs(inner: Equation | Ensemble) -> Ensemble | None:
    """A booster's columns are those of the step before it, which may be any function of the inputs."""
    if isinstance(inner, Equation):
        return None
    return replace(inner, gains=[replace(gain, input=None) for gain in inner.gains])
