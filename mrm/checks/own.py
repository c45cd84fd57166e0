"""Running a bank's own checks like the shipped ones."""

import inspect
import runpy
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from mrm.checks.measure import Measure, attempt
from mrm.checks.registry import Check, describe
from mrm.checks.subject import Subject
from mrm.data.roles import users_columns
from mrm.data.sample import Sample
from mrm.errors import InputError, NotComputable
from mrm.own_checks import OwnCheck
from mrm.plan.fields import SCORED_KINDS
from mrm.stats.design import Floats
from mrm.units import show


@dataclass(frozen=True, eq=False)
class OwnSample:
    """The rows that have an outcome and a prediction. All are copies, so a check can harm no other."""

    name: str
    rows: pd.DataFrame
    outcome: Floats
    prediction: Floats
    weight: Floats


def own_checks(given: Any, shipped: Sequence[Check]) -> list[Check]:
    """`given` holds declared functions, or paths of Python files that declare them."""
    declared: list[OwnCheck] = []
    for entry in given if isinstance(given, list | tuple) else [given]:
        if not isinstance(entry, OwnCheck | str | PathLike):
            raise InputError(f"{entry!r} is not a check.", "Decorate it with @mrm.own_check.", "checks")
        declared += [entry] if isinstance(entry, OwnCheck) else _declared_in(Path(entry))
    taken = {check.info.id for check in shipped}
    for own in declared:
        if own.id in taken:
            raise InputError(f"There is a check '{own.id}' already.", "Give yours another id.", "checks")
        taken.add(own.id)
    return [_as_check(own) for own in declared]


def _declared_in(path: Path) -> list[OwnCheck]:
    try:
        names = runpy.run_path(str(path))
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"The file fails with {error!r}.", "Correct it, or check the path.", path) from None
    if not (found := [value for value in names.values() if isinstance(value, OwnCheck)]):
        raise InputError("The file declares no check.", "Decorate a function with @mrm.own_check.", path)
    return found


def _as_check(own: OwnCheck) -> Check:
    def run(subject: Subject) -> Iterator[Measure]:
        for sample in subject.observed:
            yield attempt(_measure, own, subject, sample, model=subject.champion.name, sample=sample.name)

    purpose = " ".join(
        (inspect.getdoc(own.function) or "A check of the bank's own.").split("\n\n")[0].split()
    )
    info = describe(own.function, own.id, True, title=own.title, purpose=purpose, unit=own.unit)
    return Check(info.model_copy(update={"source": "the bank's own code"}), SCORED_KINDS, 90, run)


def _measure(own: OwnCheck, subject: Subject, sample: Sample) -> Measure:
    draw = sample.draw(max(sample.record.rows, 1))
    outcome, prediction = draw.outcome, draw.prediction(subject.champion.name)
    known = ~np.isnan(outcome) & ~np.isnan(prediction)
    rows = draw.frame.loc[known, users_columns(draw.frame)]
    found = own(
        OwnSample(sample.name, rows.copy(), outcome[known], prediction[known], draw.design.mass[known])
    )
    figures = dict(found) if isinstance(found, Mapping) else {"value": found}
    if (value := figures.pop("value")) is None:
        raise NotComputable("The check gave no figure for this sample.")
    interval, p_value = figures.pop("interval", None), figures.pop("p_value", None)
    measure = Measure(
        float(value),
        None if interval is None else (float(interval[0]), float(interval[1])),
        None if p_value is None else float(p_value),
        int(known.sum()),
        str(figures.pop("note", f"{own.title}: {show(float(value), own.unit)}.")),
        basis=draw.basis,
    )
    if not all(figure is None or np.isscalar(figure) for figure in figures.values()):
        raise TypeError("Each further key must hold one number or word, since evidence keeps no rows.")
    return replace(measure, details=figures)
