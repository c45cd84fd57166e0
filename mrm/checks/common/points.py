"""A model's score in points, which the audit holds as a PD or as a ranking."""

import numpy as np

from mrm.data.sample import Draw
from mrm.scoring.audited import AuditedModel
from mrm.stats.design import Floats
from mrm.stats.relations import decimal_step


def points_of(model: AuditedModel, draw: Draw) -> Floats:
    """For a scorecard, a ranking or a model with a scaling."""
    prediction, card, door = draw.prediction(model.name), model.card, model.predict
    if model.is_ranking:
        return np.round(-prediction if model.is_negated else prediction, 7)
    if card and door and not door.output.scaling:  # its own PDs may come from points before rounding
        return np.where(np.isnan(prediction), np.nan, np.round(card.score(door.passed(draw.frame)), 7))
    assert model.scaling
    return model.scaling.points_of(prediction)


def rounding_of(recorded: Floats) -> Floats:
    """Half a unit in the last place, whether the file keeps so many decimals or three significant digits."""
    step = decimal_step(recorded[:: max(len(recorded) // 5_000, 1)], 1.0)
    if step == 1 and np.abs(recorded).max() <= 1:
        step = 0.0  # class labels, not rounded PDs
    last = 10.0 ** (np.floor(np.log10(np.maximum(np.abs(recorded), 1e-300))) - 2)
    three_digits = np.allclose(recorded / last, np.round(recorded / last), rtol=0, atol=1e-4)
    return np.asarray(np.maximum(step, last * three_digits) * 0.5001)
