"""From dated ratings to moves over twelve months, by the cohort method."""

import numpy as np
import pandas as pd

YEAR_MONTHS = 12
REGULAR_SHARE = 0.9


def yearly_moves(ratings: pd.DataFrame, grades: int) -> pd.DataFrame:
    """One row for each customer rated at the start of each twelve months, counted back from the last date.

    `ratings` has `owner`, `date`, `state`, `defaults` (within twelve months) and `weight`. A state is a
    grade's position, or `grades` plus 0 for default, 1 for another model and 2 for an ended relationship.
    The result has `start`, `end`, `weight`, `rated_again` and `until`, the month in which the period ends.
    """
    month = (ratings["date"].dt.year * 12 + ratings["date"].dt.month - 1).astype(int)
    ratings = ratings.assign(month=month).sort_values(["owner", "date", "state"], kind="stable")
    last = int(month.max())
    back, age = np.divmod(last - ratings["month"], YEAR_MONTHS)
    ratings = ratings.assign(back=back)
    in_force = ratings[age < _validity(ratings)].drop_duplicates(["owner", "back"], keep="last")
    starts = in_force[(in_force["back"] > 0) & (in_force["state"] < grades)]
    next_period = pd.MultiIndex.from_arrays([starts["owner"], starts["back"] - 1])
    end = in_force.set_index(["owner", "back"])["state"].reindex(next_period).to_numpy(dtype=float)
    # A default or a change of model counts even if the customer is gone, or cured, by the end.
    exits = ratings[ratings["state"] >= grades].groupby(["owner", "back"])["state"].min()
    left = exits.reindex(next_period).to_numpy(dtype=float)
    rated_again = ~np.isnan(end) | ~np.isnan(left)
    end = np.where(np.isnan(end), np.nan_to_num(left, nan=grades + 2), end)
    end[starts["defaults"].to_numpy() | (left == grades)] = grades
    return pd.DataFrame(
        {
            "start": starts["state"].to_numpy(dtype=np.intp),
            "end": end.astype(np.intp),
            "weight": starts["weight"].to_numpy(),
            "rated_again": rated_again,
            "until": last - (starts["back"].to_numpy() - 1) * YEAR_MONTHS,
        }
    )


def _validity(ratings: pd.DataFrame) -> int:
    """The months for which a rating stands: until the next snapshot where those are regular, else a year."""
    gaps = ratings["month"].diff()[ratings["owner"].duplicated()]
    shares = gaps[gaps > 0].value_counts(normalize=True)
    is_regular = len(shares) and shares.iloc[0] >= REGULAR_SHARE
    return min(int(shares.index[0]), YEAR_MONTHS) if is_regular else YEAR_MONTHS
