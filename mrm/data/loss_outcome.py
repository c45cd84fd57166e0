"""The realised LGD or exposure of each row."""

import numpy as np
import pandas as pd

from mrm.data.values import as_floats
from mrm.errors import InputError
from mrm.plan import Plan
from mrm.stats.design import Floats


def loss_outcome(frame: pd.DataFrame, plan: Plan) -> Floats:
    """NaN where it is not known."""
    if plan.target is None:
        raise InputError("The key 'target' is missing.", "Name the column of outcomes.", plan.source)
    return as_floats(frame[plan.target]) if plan.target in frame else np.full(len(frame), np.nan)
