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
            _declared(booster, head["feature_infos"].split(), text),
            classes=classes if booster is self.model else Function(self.model).facts().classes,
            of_label_one=head.get("objective", "").startswith("binary"),
            structure=Ensemble(used, [Term(key, float(gains[k]), input=k) for k, key in enumerate(keys)]),
            remarks=[stopped] * (used < grown),
        )

    def predict(self, frame: pd.DataFrame) -> Any:
        return Function(self.model).predict(frame)


def _declared(booster: Any, ranges: list[str], text: str) -> list[Declared]:
    """LightGBM lists the levels of its pandas categories in order, but not the columns that they are of."""
    levels = booster.pandas_categorical or []
    stated = re.search(r"(?m)^\[categorical_feature: ([\d,]+)\]", text)
    places = sorted(map(int, stated[1].split(","))) if stated else []
    if levels and len(places) != len(levels):  # an ordered category counts as a number
        return [Declared()] * len(ranges)
    known = dict(zip(places, levels))
    return [
        Declared("category", levels=plain_levels(known[place])) if place in known else _number(span)
        for place, span in enumerate(ranges)
    ]


def _number(span: str) -> Declared:
    ends = re.fullmatch(r"\[(.+):(.+)\]", span)
    return Declared("number", typical=(float(ends[1]) + float(ends[2])) / 2 if ends else None)
