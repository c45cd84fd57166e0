"""Means and shares over applicants, with their intervals."""

import numpy as np

from mrm.errors import NotComputable
from mrm.stats.design import Design, Estimate, Floats, mean_estimate
from mrm.stats.parity import share_estimate


def mean_of(values: Floats, design: Design, is_share: bool = False) -> Estimate | None:
    """Over the rows that are not NaN. A share of yes and no gets an interval that holds at 0 and 1 too."""
    known = ~np.isnan(values)
    if not known.any():
        return None
    values, design = values[known], design[known]
    try:
        if is_share and np.isin(values, (0, 1)).all():
            return share_estimate(values, design)
        return mean_estimate(values, design, (0, 1) if is_share else (-np.inf, np.inf))
    except NotComputable:  # one borrower alone
        return Estimate(float(values.mean()))


def share_of(values: np.ndarray, design: Design) -> Estimate:
    found = mean_of(values.astype(float), design, is_share=True)
    assert found is not None
    return found
