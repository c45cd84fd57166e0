"""Dividing rows into development, test and out-of-time samples."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mrm.data.roles import OUTCOME
from mrm.errors import InputError
from mrm.evidence import SAMPLE_NAMES
from mrm.plan import Plan
from mrm.units import counted, listed

DEFAULT_TEST_SHARE = 0.2


def held_out_share(plan: Plan) -> float:
    if plan.test_share is not None:
        return plan.test_share
    return DEFAULT_TEST_SHARE if plan.trains else 0.0


def split(frames: dict[str | None, pd.DataFrame], plan: Plan) -> dict[str, pd.DataFrame]:
    """`frames` holds one table under None, or one table for each named sample."""
    samples = {name: frame for name, frame in frames.items() if name}
    share = held_out_share(plan)
    if None in frames:
        samples["development" if plan.out_of_time_from or share or plan.trains else "test"] = frames[None]
    if plan.out_of_time_from and "development" in samples and "out_of_time" not in samples:
        samples["development"], samples["out_of_time"] = _split_by_date(samples["development"], plan)
    if share and "development" in samples and "test" not in samples:
        frame = samples["development"]
        held_out = _held_out(frame, plan, share)
        samples["development"], samples["test"] = frame[~held_out], frame[held_out]
    return {name: samples[name] for name in SAMPLE_NAMES if name in samples}


def _split_by_date(frame: pd.DataFrame, plan: Plan) -> tuple[pd.DataFrame, pd.DataFrame]:
    dates = frame[plan.date]
    undated = frame.index[dates.isna()]
    if len(undated):
        cause = f"Column '{plan.date}' is empty in {counted(len(undated), 'row')} ({listed(undated[:5])})."
        raise InputError(cause, "Every row needs a date to be placed in a sample.", plan.source)
    later = dates >= pd.Timestamp(plan.out_of_time_from)
    if later.all() or not later.any():
        cause = (
            f"No row is dated {'before' if later.all() else 'from'} {plan.out_of_time_from}: "
            f"'{plan.date}' runs from {dates.min():%Y-%m-%d} to {dates.max():%Y-%m-%d}."
        )
        raise InputError(cause, "Move 'out_of_time_from' inside that range.", plan.source)
    return frame[~later], frame[later]


def _held_out(frame: pd.DataFrame, plan: Plan, share: float) -> NDArray[np.bool_]:
    """Whole borrowers, stratified by whether they ever default, chosen by a seeded hash of their id."""
    borrower, keys = pd.factorize(borrower_hash(frame, plan))
    ever_default = np.zeros(len(keys), dtype=bool)
    if plan.predicts_default:
        ever_default[borrower[frame[OUTCOME].to_numpy() == 1]] = True
    chosen = np.zeros(len(keys), dtype=bool)
    for stratum in (np.flatnonzero(ever_default), np.flatnonzero(~ever_default)):
        chosen[stratum[np.argsort(keys[stratum])[: round(share * len(stratum))]]] = True
    held_out: NDArray[np.bool_] = chosen[borrower]
    return held_out


def borrower_hash(frame: pd.DataFrame, plan: Plan) -> NDArray[np.uint64]:
    """A row with no borrower id is a borrower of its own."""
    keys = frame.index.to_numpy().astype(np.uint64)
    if plan.borrower_column and plan.borrower_column in frame:
        ids = frame[plan.borrower_column]
        hashed = pd.util.hash_array(ids.astype("string").fillna("").to_numpy(dtype=object), categorize=False)
        keys = np.where(ids.isna(), keys, hashed)
    return seeded_hash(keys, plan.seed)


def seeded_hash(keys: NDArray[np.uint64], seed: int) -> NDArray[np.uint64]:
    """Uniform numbers that depend on each key and the seed alone, not on the order of the rows."""
    salt = pd.util.hash_array(np.array([seed + 1], dtype=np.uint64))
    hashed: NDArray[np.uint64] = pd.util.hash_array(keys ^ salt)
    return hashed
