"""Telling a `weight` that counts obligors from one that undoes sampling."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from mrm.data.roles import OUTCOME
from mrm.data.values import as_floats
from mrm.plan import Plan


def looks_like_count(frame: pd.DataFrame, plan: Plan, inputs: Sequence[str]) -> bool:
    """Whether `weight` counts obligors, with one line for a grade's defaults and one for the others.

    Sampling weights take few values, and amounts are as large for defaults as for the others.
    """
    output = plan.grade or (plan.model and plan.model.score)
    keys = [str(output)] if output in frame else [name for name in inputs if name in frame]
    if plan.counts or not plan.predicts_default or plan.weight not in frame or not keys:
        return False
    weight, is_default = as_floats(frame[plan.weight]), as_floats(frame[OUTCOME]) == 1
    good, bad = weight[~is_default], weight[is_default]
    if (weight != np.round(weight)).any() or len(np.unique(good)) < max(2, len(good) ** 0.5):
        return False
    cell = frame.groupby(keys, dropna=False).ngroup().to_numpy()
    if not len(bad):  # a migration matrix has a line for each pair of grades
        return bool(plan.previous_grade or plan.next_grade) and len(frame) <= 10 * (cell.max() + 1) ** 2
    paired = np.minimum(np.bincount(cell, is_default), np.bincount(cell, ~is_default)).sum()
    return bool(paired >= 0.8 * len(bad) and bad.mean() < 0.5 * good.mean())
