"""The points table in a PMML Scorecard, or in a linear regression on step functions of single inputs.

The file shows where the points can change. What they are there is asked of the PMML engine, one
characteristic at a time, so that its rules for gaps, invalid values and predicates hold for the card too.
"""

from __future__ import annotations

import math
from copy import deepcopy
from dataclasses import replace
from typing import Any, Callable, Dict, List

import numpy as np

from mrm.points.card import Card, Characteristic
from mrm.points.export import bin_text
from mrm.scoring.adapters.pmml_steps import merged, pieces_of, steps_in
from mrm.scoring.adapters.trial_rows import NoCard, mixed_rows, require_same

Scorer = Callable[[Any, List[Dict[str, Any]]], List[float]]
_PARTS = {"Scorecard": "Characteristics", "RegressionModel": "RegressionTable"}
_LEAST_POINTS = 2  # a total that stays below this is a PD or a loss rate


def card_of(root: Any, names: list[str], score: Scorer) -> tuple[Card | None, list[str]]:
    """The card and remarks. `score` gives a document's result for each row, or NaN."""
    model = next((it for it in root if it.tag in _PARTS), None)
    if model is None or model.get("functionName") != "regression":
        return None, []
    try:
        return _Reader(root, model, score).card(names)
    except Exception as error:  # a file that can be scored must not fail over its card
        why = error if isinstance(error, NoCard) else NoCard(f"pypmml fails on its parts ({error})")
        return None, [why.remark] * (model.tag == "Scorecard")


class _Reader:
    def __init__(self, root: Any, model: Any, score: Scorer) -> None:
        self.root, self.model, self.score = root, model, score
        self.holder = model.find(_PARTS[model.tag])
        self.remarks: list[str] = []
        self.exact: dict[str, list[Any]] = {}  # the values at which the card must agree with the file

    def card(self, names: list[str]) -> tuple[Card | None, list[str]]:
        target: Any = next((it.attrib for it in self.model.findall("Targets/Target")), {})
        if {"min", "max", "castInteger"} & set(target):
            raise NoCard("its total is capped or rounded")
        if self.model.get("normalizationMethod", "none") != "none":
            raise NoCard("its total is transformed")
        factor, shift = float(target.get("rescaleFactor", 1)), float(target.get("rescaleConstant", 0))
        parts: dict[str, list[Any]] = {name: [] for name in names}
        for part in (it for it in self.holder if it.tag != "Extension"):
            steps = steps_in(self.root, part)
            if len(steps.inputs) != 1 or not steps.inputs <= set(names):
                raise NoCard(f"{part.get('name')} does not depend on exactly one input")
            if steps_in(self.root, *_deciding(part)).is_smooth:
                raise NoCard(f"{part.get('name')} is binned on a formula")
            parts[steps.inputs.pop()].append(part)
        found = tuple(self._characteristic(name, own, factor) for name, own in parts.items() if own)
        base = float(self.model.get("initialScore", self.holder.get("intercept", 0)))
        card = Card(found, base * factor + shift)
        if not found or max(map(abs, card.score_range)) < _LEAST_POINTS:
            return None, []
        rows = mixed_rows(self.exact)
        records = [dict(zip(self.exact, row)) for row in rows.to_numpy()]
        require_same(card.score(rows), self.score(self.root, records))
        return card, self.remarks

    def _characteristic(self, name: str, parts: list[Any], factor: float) -> Characteristic:
        kind = next(it.get("dataType") for it in self.root.iter("DataField") if it.get("name") == name)
        pieces = pieces_of(name, kind, steps_in(self.root, *parts))
        rows = [{name: value} for _, value in pieces]
        points = factor * np.array(self.score(self._alone(parts), rows))
        keys: list[tuple[Any, ...]] = [(each,) for each in points.tolist()]
        formulas: dict[int, str] = {}
        for part in parts if self.model.tag == "Scorecard" else ():
            attributes = part.findall("Attribute")
            for k, place in enumerate(self.score(self._alone([part], numbered=True), rows)):
                keys[k] += (place,)
                if not math.isnan(points[k]) and steps_in(self.root, attributes[int(place)]).is_smooth:
                    formulas[k] = f"attribute {int(place) + 1} of {part.get('name') or name}"
        keys = [(None, *key[1:]) if k in formulas else key for k, key in enumerate(keys)]
        owners = [None if math.isnan(each) else keys.index(key) for each, key in zip(points, keys)]
        scored = [k for k, owner in enumerate(owners) if owner is not None]
        self.exact[name] = [pieces[k][1] for k in scored if k not in formulas or owners[k] == k]
        bins = []
        for first, each in merged([piece for piece, _ in pieces], owners).items():
            label = bin_text(each)
            if first in formulas:
                shown = f"The card shows them at {pieces[first][1]}"
                self.remarks.append(f"The points of {formulas[first]}, {label}, follow a formula. {shown}.")
                label += ", by formula"
            bins.append(replace(each, label=label, points=float(points[first])))
        if not bins:
            raise NoCard(f"no value of {name} gets points")
        return Characteristic(name, tuple(bins))

    def _alone(self, parts: list[Any], numbered: bool = False) -> Any:
        """A document that gives these parts' points, or the place of the attribute that matches."""
        root, parts = deepcopy(self.root), deepcopy(parts)
        model = root.find(self.model.tag)
        model[:] = [it for it in model if it.tag not in ("Output", "Targets", "ModelVerification")]
        holder = model.find(self.holder.tag)
        holder[:] = parts
        if model.tag == "Scorecard":
            model.attrib.update(initialScore="0", useReasonCodes="false")
        else:
            holder.set("intercept", "0")
        for place, attribute in enumerate(parts[0].findall("Attribute") if numbered else ()):
            attribute[:] = [it for it in attribute if it.tag != "ComplexPartialScore"]
            attribute.set("partialScore", str(place))
        return root


def _deciding(part: Any) -> list[Any]:
    """What decides on the bin: the predicates of a characteristic, or a regression's whole term."""
    predicates = [it for attribute in part.findall("Attribute") for it in attribute]
    return [it for it in predicates if it.tag != "ComplexPartialScore"] or [part]
