"""MLflow's pyfunc models. Those of a known flavour are opened, since their pyfunc may give only labels."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import pandas as pd

from mrm.scoring.adapters.base import Adapter, Declared, Facts, comes_from
from mrm.scoring.adapters.registry import adapter_for

FLAVOURS = ("sklearn", "xgboost", "lightgbm", "catboost", "statsmodels", "onnx")
_TYPES = {
    "double": Declared("number", "float64"),
    "float": Declared("number", "float32"),
    "long": Declared("number", "int64"),
    "integer": Declared("number", "int32"),
    "boolean": Declared("flag"),
    "string": Declared("text"),
    "datetime": Declared("date"),
}


class Pyfunc(Adapter):
    def __init__(self, model: Any) -> None:
        super().__init__(model)
        is_known = any(flavour in model.metadata.flavors for flavour in FLAVOURS) and hasattr(
            model, "get_raw_model"
        )
        self._inner = adapter_for(model.get_raw_model()) if is_known else None

    @property
    def estimator(self) -> Any:
        return self._inner.estimator if self._inner else self.model

    @classmethod
    def recognises(cls, model: Any) -> bool:
        return comes_from(model, "mlflow.pyfunc") and hasattr(model, "metadata")

    def facts(self) -> Facts:
        facts = self._inner.facts() if self._inner else Facts("pyfunc model", "mlflow")
        schema = self.model.metadata.get_input_schema()
        return with_signature(facts, schema.to_dict() if schema else [])

    def use_best_trees(self, best: bool) -> None:
        (self._inner or Adapter(self.model)).use_best_trees(best)

    def predict(self, frame: pd.DataFrame) -> Any:
        try:
            return (self._inner or self.model).predict(frame)
        except Exception as error:
            if not str(error).startswith("Failed to enforce schema"):
                raise
            # MLflow quotes the rows, which must not get into the evidence.
            raise ValueError(
                f"its signature refuses the rows: {str(error).rpartition('Error: ')[2]}"
            ) from None


def with_signature(facts: Facts, signature: list[dict[str, Any]]) -> Facts:
    """A signature gives names and types. Levels, which say more, come from the model itself."""
    if not signature or not all(column.get("name") and column["type"] != "tensor" for column in signature):
        return facts
    types = {str(column["name"]): _TYPES.get(column["type"], Declared()) for column in signature}
    spaced = {name.replace(" ", "_"): name for name in types}  # as LightGBM writes them
    names = [name if name in types else spaced.get(name, name) for name in facts.names] or list(types)
    own = facts.declared if len(facts.declared) == len(names) else [Declared()] * len(names)
    return replace(
        facts, names=names, declared=[_joined(it, types.get(n, Declared())) for n, it in zip(names, own)]
    )


def _joined(own: Declared, signed: Declared) -> Declared:
    if own.kind == signed.kind == "number":
        return replace(own, dtype=own.dtype or signed.dtype)
    return own if own.kind else signed
