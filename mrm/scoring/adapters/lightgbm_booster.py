"""LightGBM: native boosters, its scikit-learn estimators, and its text files."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

import pandas as pd

from mrm.scoring.adapters.base import (
    Adapter,
    Declared,
    Ensemble,
    Facts,
    LooseLevels,
    Provenance,
    Term,
    comes_from,
    own_names,
    plain_levels,
)
from mrm.scoring.adapters.booster_indices import check_lightgbm
from mrm.scoring.adapters.function import Function


class LightGBM(Adapter):
    @classmethod
    def recognises(cls, model: Any) -> bool:
        return comes_from(model, "lightgbm") and hasattr(model, "predict")

    @classmethod
    def reads(cls, head: bytes) -> bool:
        return bool(re.match(rb"(?:\xef\xbb\xbf)?tree\r?\nversion=", head))

    @classmethod
    def load(cls, path: Path, trust: bool, provenance: Provenance) -> Any:
        import lightgbm

        text = path.read_text("utf-8-sig")  # this also undoes Windows line ends, on which LightGBM aborts
        check_lightgbm(text)
        provenance.saved_with["lightgbm"] = "file format " + text.splitlines()[1].split("=")[1]
        return lightgbm.Booster(model_str=text)

    def facts(self) -> Facts:
        booster = getattr(self.model, "booster_", self.model)
        text = booster.model_to_string(num_iteration=1)
        head = dict(re.findall(r"(?m)^(\w+)=(.*)$", text.split("\n\n")[0]))
        keys, grown = booster.feature_name(), booster.current_iteration()
        used = booster.best_iteration if 0 < booster.best_iteration < grown else grown
        gains = booster.feature_importance("gain", used)
        classes = dict(enumerate(range(int(head["num_class"])))) if head["num_class"] != "1" else {}
        stopped = f"It was stopped early. The first {used} of its {grown} rounds were used."
        return Facts(
            type(self.model).__name__,
            "lightgbm",
            own_names(own_names(keys, "Column_{}"), "{}"),
            *_declared(booster, head["feature_infos"].split(), text),
            classes=classes if booster is self.model else Function(self.model).facts().classes,
            of_label_one=head.get("objective", "").startswith("binary"),
            structure=Ensemble(used, [Term(key, float(gains[k]), input=k) for k, key in enumerate(keys)]),
            remarks=[stopped] * (used < grown),
        )

    def predict(self, frame: pd.DataFrame) -> Any:
        return Function(self.model).predict(frame)


def _declared(booster: Any, spans: list[str], text: str) -> tuple[list[Declared], LooseLevels | None]:
    """The columns that are split by level are usually the pandas categories. But an ordered category counts
    as a number, and `categorical_feature` may name others."""
    levels = [plain_levels(found) for found in booster.pandas_categorical or []]
    if not levels:
        return [Declared("number")] * len(spans), None
    stated = re.search(r"(?m)^\[categorical_feature: ([\d,]+)\]", text)
    split = sorted(map(int, stated[1].split(","))) if stated else []
    places = [[k for k, span in enumerate(spans) if _may_be_codes(span, len(found))] for found in levels]
    if not all(levels):  # such as intervals, which only the data itself can give
        return [Declared()] * len(spans), None
    likely = dict(zip(split, levels)) if len(split) == len(levels) else {}
    possible = set() if likely else {place for found in places for place in found}
    others = [Declared() if k in possible else Declared("number") for k in range(len(spans))]
    declared = [Declared("category", levels=likely[k]) if k in likely else it for k, it in enumerate(others)]
    return declared, LooseLevels(levels, places, split)


def _may_be_codes(span: str, levels: int) -> bool:
    values = [] if span == "none" else [float(value) for value in span.strip("[]").split(":")]
    lowest = 0 if span.startswith("[") else -1
    return all(value.is_integer() and lowest <= value < levels for value in values)
