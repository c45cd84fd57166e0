"""The bounded, seeded rows on which every explanation is made and tested."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mrm.data.roles import OUTCOME, prediction_column
from mrm.data.sample import Draw, Sample
from mrm.explain.inputs import Flags, Input, encode
from mrm.plan import Plan
from mrm.scoring.altered import alterable
from mrm.scoring.audited import AuditedModel
from mrm.stats.design import Design, Floats, Integers

MOST_ROWS = 20_000
MOST_CELLS = 1_000_000


@dataclass(frozen=True, eq=False)
class EncodedRows(Draw):
    """`values` holds the inputs, encoded, and `frame` only the other columns, as they came."""

    values: Floats
    borrower: Integers
    is_explained_sample: Flags

    def __getitem__(self, chosen: NDArray[Any]) -> Self:
        rows, borrower = super().__getitem__(chosen), self.borrower[chosen]
        return replace(
            rows,
            design=replace(rows.design, cluster=np.unique(borrower, return_inverse=True)[1]),
            values=self.values[chosen],
            borrower=borrower,
            is_explained_sample=self.is_explained_sample[chosen],
        )

    @property
    def weight(self) -> Floats:
        return self.design.mass


def shuffled(weight: Floats, random: np.random.Generator) -> Integers:
    """An order whose every beginning is a draw without replacement, in proportion to `weight`."""
    order: Integers = np.argsort(random.exponential(size=len(weight)) / np.maximum(weight, 1e-300))
    return order


def gather(
    plan: Plan, models: Sequence[AuditedModel], samples: Sequence[Sample], explained: str, rejected: Draw
) -> tuple[list[Input], EncodedRows, EncodedRows]:
    """The inputs, a pool of rows from all `samples`, and the rows of `rejected`, all encoded alike."""
    names = list(dict.fromkeys(name for model in models for name in model.features))
    estimates = [prediction_column(model.name) for model in models]
    others = [OUTCOME, *estimates, *filter(None, [plan.id, plan.borrower]), *plan.reasons.columns]
    others = list(dict.fromkeys(map(str, others)))
    most = max(min(MOST_ROWS, MOST_CELLS // len(names)) // len(samples), 1000)
    draws = [*((sample.name, sample.draw(most)) for sample in samples), (explained, rejected)]
    frames = [draw.frame for _, draw in draws]
    inputs, values = encode(*alterable(frames, names))
    frame = pd.concat([part.reindex(columns=others) for part in frames])
    source = np.repeat([name for name, _ in draws], [len(part) for part in frames])
    weight = np.concatenate([draw.design.mass for _, draw in draws])
    design = Design(np.ones(len(frame)), weight)
    rows = EncodedRows(frame, design, None, values, _borrowers(frame, source, plan), source == explained)
    in_pool = np.arange(len(rows)) < len(rows) - len(rejected)
    scored = rows.is_usable(*(model.name for model in models), with_unknown=True) & (weight > 0)
    return inputs, rows[in_pool & scored], rows[~in_pool & scored]


def _borrowers(frame: pd.DataFrame, source: np.ndarray, plan: Plan) -> Integers:
    """Equal for rows of one borrower, and for one row that was drawn twice."""
    row: Integers = pd.factorize(frame.index)[0] + len(frame) * pd.factorize(source)[0]
    if plan.borrower_column is None:
        return row
    named = pd.factorize(frame[plan.borrower_column])[0]
    return np.where(named < 0, row, row.max() + 1 + named)
