"""How many independent rows a weighted sample, or one with recurring borrowers, is worth."""

import numpy as np

from mrm.stats.design import Design, Floats, design_of


def effective_rows(values: Floats, design: Design | None = None) -> float:
    """The independent rows that would give the mean of `values` the variance that it has (Kish, 1965).

    Recurring borrowers never add information. Where `values` does not vary, the data cannot show how alike
    a borrower's rows are, so they count as one.
    """
    design = design_of(values, design)
    if design.is_simple or design.total <= 0:
        return design.rows
    unclustered = Design(design.count, design.weight)
    borrowers = None if design.cluster is None else np.bincount(design.cluster, design.mass)
    if np.ptp(values[design.mass > 0]) == 0 or (borrowers is not None and np.count_nonzero(borrowers) < 2):
        if borrowers is not None and not design.rows_per_borrower:
            return design.total**2 / float(borrowers @ borrowers)
        squares = design.total if design.weight is None else float(design.mass @ design.weight)
        return max(design.total**2 / squares / (design.rows_per_borrower or 1.0), 1.0)
    centred = values - design.mean(values)
    variance = max(design.variance_of_mean(centred), unclustered.variance_of_mean(centred))
    return design.mean(centred * centred) / variance * design.rows / (design.rows - 1)
