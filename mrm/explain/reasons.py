"""Reasons as an applicant is told them: from SHAP values or points lost, and the bank's own."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from mrm.data.values import level_key, levels_of
from mrm.errors import InputError
from mrm.explain.attribution import leading
from mrm.explain.inputs import Flags
from mrm.plan.explanation import Reasons
from mrm.stats.design import Floats
from mrm.units import listed

MOST_REASONS = 4


def by_wording(values: Floats, names: Sequence[str], reasons: Reasons) -> tuple[Floats, list[str]]:
    """Inputs with one wording are one reason, and add up."""
    wordings = [reasons.wording.get(name, name) for name in names]
    distinct = list(dict.fromkeys(wordings))
    return values @ np.array([[wording == text for text in distinct] for wording in wordings]), distinct


def reason_codes(values: Floats, names: Sequence[str], reasons: Reasons) -> list[list[str]]:
    """Each row's reasons, the strongest first."""
    summed, distinct = by_wording(values, names, reasons)
    return [
        [distinct[k] for k in np.argsort(-row, kind="stable") if chosen[k]]
        for row, chosen in zip(summed, leading(summed, MOST_REASONS), strict=True)
    ]


@dataclass(frozen=True, eq=False)
class Stated:
    """The bank's reasons. `members` marks each possible reason's inputs, and `given` each row's reasons.

    `unscored` marks the rows with a reason that stands for no input.
    """

    members: Flags
    given: Flags
    unscored: Flags

    @property
    def inputs(self) -> Flags:
        return self.given @ self.members


def has_reason(frame: pd.DataFrame, reasons: Reasons) -> Flags:
    found = np.zeros(len(frame), dtype=bool)
    for column in frame.reindex(columns=list(map(str, reasons.columns))).items():
        codes, levels = levels_of(column[1])
        found |= np.array([*map(bool, levels), False])[codes]
    return found


def read_stated(frame: pd.DataFrame, reasons: Reasons, names: list[str], scored: Sequence[str]) -> Stated:
    """`names` are the encoded inputs, and `scored` those that the champion takes."""
    meanings = _meanings(reasons, scored)
    reason_of = {name: name for name in scored}
    for inputs in meanings.values():  # two codes that share an input cannot be told apart
        joined = {reason_of[name] for name in inputs}
        reason_of |= {name: inputs[0] for name, reason in reason_of.items() if reason in joined}
    distinct = list(dict.fromkeys(reason_of.values()))
    members = np.array([[reason_of.get(name) == reason for name in names] for reason in distinct])
    given = np.zeros((len(frame), len(distinct)), dtype=bool)
    unscored = np.zeros(len(frame), dtype=bool)
    for column in reasons.columns:
        codes, levels = levels_of(frame[column])
        for place, level in enumerate(levels):
            if inputs := meanings.get(_key(level), []):
                given[codes == place, distinct.index(reason_of[inputs[0]])] = True
            elif level:
                unscored |= codes == place
    if not given.any():
        cause = f"No reason in {listed(reasons.columns)} is an input's name, its wording or a listed code."
        raise InputError(cause, "Say under 'reasons.codes' which inputs each code stands for.", "plan")
    return Stated(members, given, unscored)


def _meanings(reasons: Reasons, scored: Sequence[str]) -> dict[str, list[str]]:
    by_wording: dict[str, list[str]] = {}
    for name, wording in reasons.wording.items():
        by_wording.setdefault(_key(wording), []).append(name)
    by_code = {_key(code): inputs for code, inputs in reasons.codes.items() if inputs}
    return {_key(name): [name] for name in scored} | by_wording | by_code


def _key(code: str) -> str:
    """A column of codes such as 07 may have been read as numbers."""
    key = level_key(code)
    return str(int(key)) if key.isdecimal() else key
