"""The realised LGD, CCF or exposure of each row."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mrm.data.loss_columns import flags_of, numbers_of
from mrm.data.workout import workout_lgd
from mrm.errors import InputError
from mrm.plan import Plan
from mrm.stats.design import Floats
from mrm.units import show

LARGEST_TYPICAL_LGD = 3.0


def loss_outcome(frame: pd.DataFrame, plan: Plan) -> Floats:
    """NaN where it is not known, which includes every open workout."""
    return np.where(open_workouts(frame, plan), np.nan, censored(as_recorded(frame, plan), frame, plan))


def as_recorded(frame: pd.DataFrame, plan: Plan) -> Floats:
    """Before any censoring. For an open workout it is the loss so far."""
    if plan.workout:
        return workout_lgd(frame, plan)
    if plan.target:
        values = numbers_of(frame, plan.target, plan)
        if plan.kind == "lgd":
            _require_fractions(values, plan)
        return values
    if plan.ead_unit == "ccf" and plan.exposure and plan.drawn:
        return ccf_of(numbers_of(frame, plan.exposure, plan), *drawn_and_undrawn(frame, plan))
    other_way = {
        "lgd": ", or give 'workout' to compute it from recoveries",
        "ead": ", or give `ead_unit: ccf` with 'exposure', 'drawn' and 'limit'",
    }
    remedy = f"Name the column of outcomes{other_way.get(plan.kind, '')}."
    raise InputError("The key 'target' is missing.", remedy, plan.source)


def _require_fractions(values: Floats, plan: Plan) -> None:
    """A few LGDs far above 1 are real. A quarter of them means another unit."""
    known = values[~np.isnan(values)]
    if np.count_nonzero(known > LARGEST_TYPICAL_LGD) > max(len(known) / 4, 4):
        mean = show(known.mean(), "measurement")
        cause = f"Column '{plan.target}' averages {mean}, so it holds per cent or amounts."
        raise InputError(cause, "Give LGD as a fraction of exposure, such as 0.45.", plan.source)


def censored(values: Floats, frame: pd.DataFrame, plan: Plan) -> Floats:
    """The bounds are on LGD or CCF, so an amount is censored through the CCF that it implies."""
    if not plan.censor_bounds:
        return values
    low, high = plan.censor_bounds
    low, high = -np.inf if low is None else low, np.inf if high is None else high
    if plan.ead_unit != "amount":
        return np.clip(values, low, high)
    drawn, undrawn = drawn_and_undrawn(frame, plan)
    ccf = np.where(flags_of(frame, plan.direct_ead, plan), np.nan, ccf_of(values, drawn, undrawn))
    return np.where((ccf < low) | (ccf > high), drawn + np.clip(ccf, low, high) * undrawn, values)


def open_workouts(frame: pd.DataFrame, plan: Plan) -> NDArray[np.bool_]:
    """The rows that the plan's flag marks or, without a flag, those whose outcome date is empty."""
    if plan.open_workout:
        return flags_of(frame, plan.open_workout, plan)
    if plan.kind == "lgd" and plan.outcome_date in frame:
        return np.asarray(frame[plan.outcome_date].isna())
    return np.zeros(len(frame), dtype=bool)


def drawn_and_undrawn(frame: pd.DataFrame, plan: Plan) -> tuple[Floats, Floats]:
    """A line that is drawn beyond its limit has nothing undrawn."""
    drawn = numbers_of(frame, plan.drawn, plan)
    return drawn, np.maximum(numbers_of(frame, plan.limit, plan) - drawn, 0)


def ccf_of(amount: Floats, drawn: Floats, undrawn: Floats) -> Floats:
    """NaN where nothing is undrawn. Rounded, lest the division put a CCF of 100% in the segment below."""
    return np.round((amount - drawn) / np.where(undrawn > 0, undrawn, np.nan), 10)
