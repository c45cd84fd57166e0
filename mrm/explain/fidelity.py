"""Whether drivers matter: what happens to applicants who share them, and to an applicant who sheds them."""

from dataclasses import dataclass

import numpy as np

from mrm.explain.inputs import Flags, Scorer
from mrm.explain.population import EncodedRows
from mrm.explain.profile import Profile
from mrm.stats.design import Floats

NEIGHBOURS = 10
WITHIN = 0.1
UNLIKE = 4.0
"""The squared distance between two levels, or a value and a gap. Numbers further apart count the same."""
MOST_CODES = 25
_FAR = 1e30


@dataclass(frozen=True, eq=False)
class Neighbourhood:
    """The pool and the applicants, laid out for the search. Each input is a row."""

    pool: EncodedRows
    applicants: EncodedRows
    places: tuple[Floats, Floats]
    values: tuple[Floats, Floats]
    reach: Floats

    @classmethod
    def of(cls, profile: Profile, pool: EncodedRows, applicants: EncodedRows) -> "Neighbourhood":
        is_ordered = np.array([found.is_ordered for found in profile.inputs])
        is_number = np.array([found.is_number for found in profile.inputs])

        def place(rows: Floats) -> Floats:
            spread = np.where(is_ordered, profile.normal_scores(rows), 10 * rows)
            return np.ascontiguousarray(np.nan_to_num(spread, nan=-100).T, dtype=np.float32)

        def value(rows: Floats) -> Floats:
            return np.ascontiguousarray(np.nan_to_num(rows, nan=3 * _FAR, posinf=_FAR, neginf=-_FAR).T)

        size = np.nan_to_num(np.abs(applicants.values), posinf=0) * is_number
        return cls(
            pool,
            applicants,
            (place(pool.values), place(applicants.values)),
            (value(pool.values), value(applicants.values)),
            (size * WITHIN * (1 + 1e-9)).T,
        )

    def rejected_shares(self, rejected: Flags, drivers: Flags, count: int) -> tuple[Floats, Floats]:
        """The share rejected among the `count` nearest rows, ties included, and among those within 10%.

        `drivers` holds several sets of inputs for each applicant. The second share is NaN where no row is
        that close. An applicant's own rows are left out.
        """
        tally = np.column_stack([self.pool.weight * rejected, self.pool.weight]).astype(np.float32)
        shares = np.empty((2, *drivers.shape[:2]))
        for k, sets in enumerate(drivers):
            used = np.flatnonzero(sets.any(axis=0))
            chosen = sets[:, used].astype(np.float32)
            gaps = np.minimum(np.square(self.places[0][used] - self.places[1][used, k, None]), UNLIKE)
            outside = np.abs(self.values[0][used] - self.values[1][used, k, None]) > self.reach[used, k, None]
            distance, misses = chosen @ gaps, chosen @ outside.astype(np.float32)
            own = np.flatnonzero(self.pool.borrower == self.applicants.borrower[k])
            distance[:, own], misses[:, own] = np.inf, 1
            last = min(count, len(self.pool) - len(own)) - 1
            furthest = np.partition(distance, last, axis=1)[:, last, None]
            for rule, near in enumerate((distance <= furthest, misses == 0)):
                bad, everyone = (near.astype(np.float32) @ tally).T
                shares[rule, k] = np.where(everyone > 0, bad / np.maximum(everyone, 1e-30), np.nan)
        return shares[0], shares[1]


def moved_to_accepted(scorer: Scorer, rows: Floats, donors: Floats, drivers: Flags) -> Floats:
    """Each row's estimate when its drivers take the values of each of its donors in turn.

    `drivers` holds one set of inputs for each row, or one for each row and donor.
    """
    return scorer(np.where(drivers[:, None] if drivers.ndim == 2 else drivers, donors, rows[:, None]))


def halved_or_doubled(profile: Profile, rows: Floats) -> Floats:
    """Every input changed by Tsai's rule: 0 and 1 swap, other positive values halve, negative ones double.

    A level gives way to the commonest other one, as its dummy would. Gaps and dates stay.
    """
    changed = rows.copy()
    for k, found in enumerate(profile.inputs):
        column, (distinct, counts) = rows[:, k], np.unique(profile.known(k), return_counts=True)
        if found.is_date or len(distinct) < 2:
            continue
        if found.is_number:
            new = np.select([column == 0, column == 1, column > 0], [1, 0, column / 2], column * 2)
            new = np.round(new) if found.is_whole else new
            if len(distinct) <= MOST_CODES:  # the model may take these numbers for levels
                new = distinct[np.abs(new[:, None] - distinct).argmin(axis=1)]
        else:
            first, second = distinct[np.argsort(-counts, kind="stable")[:2]]
            new = np.where(column == first, second, first)
        changed[:, k] = np.where(np.isnan(column), np.nan, new)
    return changed
