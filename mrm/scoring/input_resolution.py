"""Choosing how each input reaches a model that was fitted elsewhere."""

import warnings
from collections.abc import Collection, Mapping, Sequence

import numpy as np
import pandas as pd

from mrm.data.roles import code_column, stored_column
from mrm.data.stored_view import stored_of
from mrm.data.values import is_number, level_key
from mrm.errors import InputError, suggest
from mrm.plan import Plan
from mrm.plan.models import ModelSpec
from mrm.plan.reading import setting_for
from mrm.scoring.adapters.base import Declared, plain_levels
from mrm.scoring.adapters.points_card import PointsCard
from mrm.scoring.categories import placed
from mrm.scoring.door import Door
from mrm.scoring.input_candidates import Column, Readings, plausible, shown_scale, stated
from mrm.scoring.input_card import card_reading
from mrm.scoring.input_trial import Trial, telling_cells
from mrm.scoring.loading import Loaded

_ROWS, _MORE_ROWS, _MOST_NUMBERS = 200, 4_000, 20_000


def settled_door(
    loaded: Loaded,
    features: list[str],
    spec: ModelSpec | None,
    plan: Plan,
    samples: Mapping[str, pd.DataFrame],
    from_text: Collection[str],
) -> Door:
    """`from_text` names the samples of text files. What the model raises on all readings is raised here."""
    frames, is_text = list(samples.values()), bool(from_text)
    typed = [frame for sample, frame in samples.items() if sample not in from_text]
    ways = {str(name): way for name, way in (spec.inputs if spec else {}).items()}
    for name in ways.keys() - set(features):
        raise InputError(
            f"'inputs' names '{name}', which is no input of the model.", suggest(name, features), plan.source
        )
    columns = {name: _column(name, frames, is_text, plan) for name in features}
    declared_by_name, readings = declarations(loaded, features), {}
    if loaded.facts.loose_levels:
        numbers = {
            name: it if it.kind == "number" else Declared("number") for name, it in declared_by_name.items()
        }
        declared_by_name = numbers | placed(loaded.facts.loose_levels, columns, ways)
    card = loaded.adapter.model if isinstance(loaded.adapter, PointsCard) else None
    for place, (name, declared) in enumerate(declared_by_name.items()):
        column = columns[name]
        if card:
            each = card.characteristics[place]
            readings[name] = card_reading(
                each, declared, column, ways.get(name), loaded.doubts.get(each.name)
            )
            continue
        if is_text and typed and declared.kind is None:
            declared = _as_typed(stored_of(typed[0], name))
        if is_text and level_key(name) in map(level_key, plan.read.text) and declared.kind in (None, "text"):
            ways.setdefault(name, "text")
        readings[name] = stated(ways[name], declared, column) if name in ways else plausible(declared, column)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # the model will have its say on the real rows
        trial = Trial(
            loaded, spec, plan, *(_trial_rows(frames, readings, count) for count in (_ROWS, _MORE_ROWS))
        )
        door = trial.first_that_scores(readings)
        for name in features:
            if is_text and len(readings[name].all) > 1:
                door = trial.best_for(door, columns[name], readings[name])
        for name, passing in door.passings.items():
            if passing.basis == "plan" or card:
                continue
            if (
                passing.way == "number"
                and columns[name].has_per_cent
                and not shown_scale(declared_by_name[name], columns[name])
            ):
                door = trial.scale_for(door, columns[name])
            if passing.categories and passing.basis != "declared":
                trial.require_this_category(door, name, readings)
                trial.require_any_order(door, name)
    return door


def declarations(loaded: Loaded, features: list[str]) -> dict[str, Declared]:
    declared = loaded.facts.declared
    return dict(
        zip(
            features,
            declared if len(declared) == len(features) else [Declared()] * len(features),
            strict=True,
        )
    )


def _as_typed(stored: pd.Series) -> Declared:
    """A typed sample shows what the same column of a text file is meant to be."""
    if isinstance(stored.dtype, pd.CategoricalDtype):
        return Declared("category", levels=plain_levels(stored.cat.categories))
    return Declared("text" if pd.api.types.infer_dtype(stored) == "string" else None)


def _views(frame: pd.DataFrame, name: str) -> pd.DataFrame:
    codes = {code_column(name): frame[code_column(name)]} if code_column(name) in frame else {}
    return pd.DataFrame({name: frame[name], stored_column(name): stored_of(frame, name), **codes})


def _distinct(views: pd.DataFrame, name: str) -> pd.DataFrame:
    stored = views[stored_column(name)]
    try:
        return views[~stored.duplicated()]
    except TypeError:  # lists or mappings in cells
        return views.head(_ROWS)


def _column(name: str, frames: Sequence[pd.DataFrame], is_text: bool, plan: Plan) -> Column:
    parts = [_views(frame, name) for frame in frames if len(frame)]
    # Of many numbers a few tell as much as all.
    parts = [part.head(_MOST_NUMBERS) if is_number(part[stored_column(name)]) else part for part in parts]
    cells = _distinct(pd.concat([_distinct(part, name) for part in parts], ignore_index=True), name)
    return Column(name, cells, is_text, tuple(setting_for(name, plan.read.missing) or ()))


def _trial_rows(
    frames: Sequence[pd.DataFrame], readings: dict[str, Readings], count: int
) -> list[pd.DataFrame]:
    """Of each sample, about `count` rows, and those on which the readings may differ."""
    contested = {name: found for name, found in readings.items() if len(found.rivals) > 1}

    def of(frame: pd.DataFrame) -> pd.DataFrame:
        odd = [
            telling_cells(_distinct(_views(frame, name), name), name, it) for name, it in contested.items()
        ]
        return frame[frame.index.isin(np.concatenate([frame.index[:: max(len(frame) // count, 1)], *odd]))]

    return [of(frame) for frame in frames if len(frame)]
