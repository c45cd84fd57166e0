"""The check on inputs that never hold a value."""

from collections.abc import Iterator
from typing import Annotated

from mrm.checks.figures import Columns, Figure, Figures
from mrm.checks.measure import Measure
from mrm.checks.registry import audit_check
from mrm.checks.subject import Subject
from mrm.data.sample import LARGE_DRAW, Draw
from mrm.errors import NotApplicable
from mrm.plan.fields import SCORED_KINDS

MOST_ROWS = 50_000


class EmptyInputs(Figures):
    columns: Columns
    inputs: Annotated[int, Figure("inputs", "count")]
    share: Annotated[float, Figure("share of the inputs", "percent")]
    empty: Annotated[list[str], Figure("inputs that are always empty")]
    constant: Annotated[list[str], Figure("inputs that always hold the same value")]


@audit_check(
    "data.empty_inputs",
    title="Inputs that are always empty",
    purpose="An input with no values has not been tested at all. Often a join or an export has failed.",
    unit="count",
    kinds=SCORED_KINDS,
    order=23,
)
def empty_inputs(subject: Subject) -> Iterator[Measure[EmptyInputs]]:
    """The number of the champion's inputs that are empty in every row of every sample, or hold one and the
    same value throughout, as when gaps were filled with zero. A sample of over 50,000 rows is read through a
    seeded draw of that many, and an input that seems empty there through one of a million."""
    inputs = subject.champion.features
    if not inputs:
        raise NotApplicable("The plan lists no 'features'.")
    idle = inputs
    for most in (MOST_ROWS, LARGE_DRAW):
        draws = [sample.draw(most) for sample in subject.samples.values()] if idle else []
        values = {name: _few_values(name, draws) for name in idle}
        idle = [name for name in idle if len(values[name]) == 1]
    empty = [name for name in idle if values[name] == {None}]
    constant = [name for name in idle if name not in empty]
    figures = EmptyInputs(idle, len(inputs), len(idle) / len(inputs), empty, constant)
    yield Measure(len(idle), figures=figures, model=subject.champion.name)


def _few_values(name: str, draws: list[Draw]) -> set[object]:
    """Enough of them to tell one from many. None stands for an empty cell."""
    found: set[object] = set()
    for draw in draws:
        if name in draw.frame and len(found) < 2:
            cells = draw.frame[name]
            found |= set(cells.dropna().unique()[:2]) | ({None} if cells.hasnans else set())
    return found
