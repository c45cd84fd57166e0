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
    centred = values - design.mean(values)
    borrowers = None if design.cluster is None else np.bincount(design.cluster, design.mass)
    if np.ptp(values[design.mass > 0]) == 0 or (borrowers is not None and np.count_nonzero(borrowers) < 2):
        squares = design.mass @ (design.mass / np.maximum(design.count, 1e-300))
        return design.total**2 / float(squares if borrowers is None else borrowers @ borrowers)
    variance = max(
        design.variance_of_mean(centred), Design(design.count, design.weight).variance_of_mean(centred)
    )
    return design.mean(centred * centred) / variance * design.rows / (design.rows - 1)
