"""A scorecard's exact explanation: the points that each characteristic cost an applicant."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
import pandas as pd

from mrm.data.sample import Draw
from mrm.scoring.audited import AuditedModel
from mrm.stats.design import Floats

Baseline = Literal["average", "best"]


class PointsLost:
    """Against the average of `everyone`, or the best bin. Each of `names` gets a column."""

    def __init__(self, model: AuditedModel, names: Sequence[str], everyone: Draw) -> None:
        assert model.card and model.predict
        self._card, self._door, self._names, self._sign = model.card, model.predict, names, model.safer_sign
        scored = everyone.usable(model.name, with_unknown=True)
        best = {
            it.name: max(self._sign * each.points for each in it.bins) for it in self._card.characteristics
        }
        self._baselines = {
            "average": scored.design.mass @ self._safety(scored.frame) / scored.design.total,
            "best": np.array([best.get(name, 0.0) for name in names]),
        }

    def __call__(self, frame: pd.DataFrame, baseline: Baseline) -> Floats:
        return np.asarray(self._baselines[baseline] - self._safety(frame))

    def _safety(self, frame: pd.DataFrame) -> Floats:
        inputs, points = self._door.passed(frame), np.zeros((len(frame), len(self._names)))
        for each in self._card.characteristics:
            points[:, self._names.index(each.name)] = each.points_at(each.places(inputs[each.name]))
        return self._sign * np.nan_to_num(points)
