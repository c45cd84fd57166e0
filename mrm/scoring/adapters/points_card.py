"""A scorecard held as its bins and points."""

from __future__ import annotations

from typing import Any

import pandas as pd

from mrm.points.card import Card, Characteristic
from mrm.scoring.adapters.base import Adapter, Declared, Facts


class PointsCard(Adapter):
    @classmethod
    def recognises(cls, model: Any) -> bool:
        return isinstance(model, Card)

    def facts(self) -> Facts:
        card = self.model
        declared = [_declared(each) for each in card.characteristics]
        return Facts("Points scorecard", names=card.names, declared=declared, card=card)

    def predict(self, frame: pd.DataFrame) -> Any:
        return self.model.score(frame.set_axis(self.model.names, axis=1))


def _declared(characteristic: Characteristic) -> Declared:
    """Without its levels, since the card matches them in its own way."""
    levels = [level for each in characteristic.bins if not each.is_special for level in each.levels]
    has_words = not characteristic.is_ordered and any(isinstance(level, str) for level in levels)
    return Declared("text" if has_words else "number")
