"""The groups of each protected attribute, and the decisions made in them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from mrm.caching import once
from mrm.checks.common.decisions import decision_sample
from mrm.checks.measure import G, Measure, attempt
from mrm.checks.subject import Subject
from mrm.data.sample import Draw
from mrm.data.values import as_floats, is_date, is_number, level_key, levels_of
from mrm.errors import InputError, NotApplicable
from mrm.plan.explanation import Attribute
from mrm.stats.design import Floats, Integers

FEWEST_ROWS = 30
MOST_GROUPS = 12
NOT_STATED, OTHER = "not stated", "all others"


@dataclass(frozen=True, eq=False)
class Groups:
    """`place` gives each row's group, or −1 for a row in none. `draw` holds the rows that have a score."""

    attribute: str
    options: Attribute
    labels: list[str]
    place: Integers
    draw: Draw
    score: Floats

    def members(self) -> Iterator[tuple[str, Integers]]:
        return ((label, np.flatnonzero(self.place == k)) for k, label in enumerate(self.labels))


def for_each_attribute(
    subject: Subject, measure: Callable[[Subject, Groups], Measure[G]]
) -> Iterator[Measure[G]]:
    if not subject.plan.protected:
        raise NotApplicable("The plan names no protected attribute.")

    def measured(name: str) -> Measure[G]:
        return measure(subject, _groups(subject, name))

    at = {"model": subject.champion.name, "sample": decision_sample(subject).name}
    return (attempt(measured, str(name), column=str(name), **at) for name in subject.plan.protected)


@once
def _groups(subject: Subject, name: str) -> Groups:
    draw, options = _scored_draw(subject), subject.plan.protected[name]
    place, labels = _divided(draw.frame[name], options)
    place, labels = np.where(place < 0, len(labels), place), [*labels, NOT_STATED]
    sizes = np.bincount(place, minlength=len(labels))
    largest = np.argsort(-sizes, kind="stable")[:MOST_GROUPS]
    kept = [k for k in range(len(labels)) if sizes[k] >= FEWEST_ROWS and k in largest]
    # Small groups are pooled, since their figures would be noise and could point to a person.
    has_others = len(place) - sizes[kept].sum() >= FEWEST_ROWS
    renumbered = np.full(len(labels), len(kept) if has_others else -1)
    renumbered[kept] = np.arange(len(kept))
    shown = [labels[k] for k in kept] + [OTHER] * int(has_others)
    return Groups(name, options, shown, renumbered[place], draw, draw.prediction(subject.champion.name))


@once
def _scored_draw(subject: Subject) -> Draw:
    draw = decision_sample(subject).draw()
    return draw[draw.is_usable(subject.champion.name, with_unknown=True) & (draw.design.mass > 0)]


def _divided(column: pd.Series, options: Attribute) -> tuple[Integers, list[str]]:
    if is_date(column) or (options.bands and not is_number(column)):
        cause = (
            f"The protected attribute '{column.name}' cannot be cut into bands, as it does not hold numbers."
        )
        raise InputError(cause, "Give a column of numbers, such as age in years, or of groups.", "plan")
    if options.bands or (is_number(column) and not options.labels and column.nunique() > MOST_GROUPS):
        values = as_floats(column)
        known = values[np.isfinite(values)]
        edges = np.unique(options.bands or np.quantile(known, [0.25, 0.5, 0.75], method="higher"))
        # The labels are keys of the evidence, so their digits must not change.
        shown = [f"{edge:,.6g}" for edge in edges]
        inner = [f"{low} to under {high}" for low, high in pairwise(shown)]
        place = np.where(np.isnan(values), -1, np.searchsorted(edges, values, side="right"))
        return place, [f"under {shown[0]}", *inner, f"{shown[-1]} or more"]
    codes, levels = levels_of(column)
    wording = {level_key(level): label for level, label in options.labels.items()}
    named = [wording.get(level_key(level), level) for level in levels]
    labels = sorted(set(named) - {"", NOT_STATED})
    return np.array([*(labels.index(n) if n in labels else -1 for n in named), -1], dtype=np.intp)[
        codes
    ], labels
