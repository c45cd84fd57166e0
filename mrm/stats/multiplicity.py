"""Allowing for many tests at once."""

import numpy as np

from mrm.stats.design import Floats


def holm(p_values: Floats) -> Floats:
    """Holm's (1979) step-down p-values, which hold the chance of any false alarm at the chosen level."""
    order = np.argsort(p_values, kind="stable")
    stepped = np.maximum.accumulate(p_values[order] * np.arange(len(order), 0, -1))
    adjusted = np.empty(len(order))
    adjusted[order] = np.minimum(stepped, 1.0)
    return adjusted
