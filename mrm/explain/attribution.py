"""What an explainer says of some rows, and the drivers that follow from it."""

from dataclasses import dataclass

import numpy as np

from mrm.explain.inputs import Flags
from mrm.explain.pipelines import Family, Obstacle
from mrm.stats.design import Floats, Integers

NEGLIGIBLE = 0.01


@dataclass(frozen=True, eq=False)
class Attribution:
    """`values` has a row for each row explained and a column for each input. Positive means riskier.

    SHAP sets `gap`, by how much the values miss the model's output, and `refused`, the faster explainer
    that was not used and why. LIME sets `fit` and `held_out_fit`, each row's weighted R².
    """

    values: Floats
    explainer: str
    scale: str
    reference_rows: int
    gap: float | None = None
    refused: tuple[Family, Obstacle] | None = None
    fit: Floats | None = None
    held_out_fit: Floats | None = None


def driver_count(planned: int, inputs: int) -> int:
    """Where the drivers would be all the inputs, no choice of them could be wrong; then half are taken."""
    return planned if inputs > planned else (inputs + 1) // 2


def ranks(values: Floats) -> Integers:
    """0 for the largest along the last axis."""
    return np.argsort(np.argsort(-values, axis=-1, kind="stable"), axis=-1)


def leading(values: Floats, count: int | Integers) -> Flags:
    """In each row, up to `count` inputs that raise the estimate most. One that lowers it is no reason."""
    matters = values > NEGLIGIBLE * np.maximum(values, 0).sum(axis=1, keepdims=True)
    chosen: Flags = matters & (ranks(values) < np.reshape(count, (-1, 1)))
    return chosen


def random_like(drivers: Flags, columns: Integers, repeats: int, random: np.random.Generator) -> Flags:
    """For each row, `repeats` sets of as many inputs as it has drivers, drawn from `columns`."""
    chosen = np.zeros((len(drivers), repeats, drivers.shape[1]), dtype=bool)
    order = ranks(random.random((len(drivers), repeats, len(columns))))
    chosen[:, :, columns] = order < drivers.sum(axis=1)[:, None, None]
    return chosen


def overlap(first: Flags, second: Flags, groups: Integers | None = None) -> Floats:
    """The share of drivers in common, out of the longer list. Inputs of one group count as one."""
    members = np.eye(first.shape[-1]) if groups is None else 1.0 * (groups[:, None] == np.unique(groups))
    common = np.minimum(first @ members, second @ members).sum(axis=-1)
    longer = np.maximum(first.sum(axis=-1), second.sum(axis=-1))
    return np.where(longer > 0, common / np.maximum(longer, 1), 1.0)
