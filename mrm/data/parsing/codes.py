"""Which of the contract's special codes each row held, since the column itself shows them as missing."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from mrm.data.values import is_among, level_text
from mrm.plan.fields import Level


def codes_held(stored: pd.Series, read: pd.Series, codes: Sequence[Level]) -> pd.Series:
    """The categories are the contract's, so batches agree on them whichever codes they hold."""
    names = list(dict.fromkeys(map(level_text, codes)))
    places = np.full(len(read), -1)
    # A word among numbers or dates is gone from `read` already.
    gaps = np.flatnonzero(read.isna())
    emptied = stored.iloc[gaps]
    for place, name in reversed(list(enumerate(names))):
        places[is_among(read, [name])] = place
        places[gaps[is_among(emptied, [name])]] = place
    return pd.Series(pd.Categorical.from_codes(places, pd.Index(names)), read.index)
