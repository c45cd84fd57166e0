import numpy as np
import pandas as pd
import pytest

from mrm.data.hashing import cell_keys, seeded_hash
from mrm.data.roles import OUTCOME
from mrm.data.simulated.loans import simulate_loans
from mrm.data.splitting import HoldOut, Strata, split
from mrm.errors import InputError
from mrm.plan import load_plan

LOANS = simulate_loans(5000).rename(columns={"default": OUTCOME})


def plan(**keys):
    return load_plan({"name": "x", "kind": "pd", "target": "y", "model": {"score": "true_pd"}, **keys})


def held_out(frame, **keys):
    return set(split({None: frame}, plan(borrower="customer_id", test_share=0.3, **keys))["test"].loan_id)


@pytest.mark.parametrize(
    ("tables", "keys", "samples"),
    [
        ([None], {}, ["test"]),
        ([None], {"model": {"train": "logistic"}, "features": ["income"]}, ["development", "test"]),
        ([None], {"date": "granted", "out_of_time_from": 2023}, ["development", "out_of_time"]),
        (["current", "development"], {"test_share": 0.1}, ["development", "test", "current"]),
        (["test", "development"], {"test_share": 0.1}, ["development", "test"]),
    ],
)
def test_which_samples_a_plan_gives(tables, keys, samples):
    found = split(dict.fromkeys(tables, LOANS), plan(**keys))
    assert list(found) == samples and sum(map(len, found.values())) == len(LOANS) * len(tables)


def test_whole_borrowers_are_held_out_in_the_same_share_of_each_stratum():
    in_test = LOANS.loan_id.isin(held_out(LOANS))
    borrowers = LOANS.assign(test=in_test).groupby("customer_id")
    assert (borrowers.test.nunique() == 1).all()
    for _, stratum in borrowers.test.first().groupby(borrowers[OUTCOME].max()):
        assert stratum.sum() == round(0.3 * len(stratum))


def test_the_split_follows_the_seed_but_not_row_order_or_the_type_of_the_ids():
    shuffled = LOANS.sample(frac=1, random_state=0, ignore_index=True)
    assert held_out(LOANS) == held_out(shuffled.astype({"customer_id": str})) != held_out(LOANS, seed=1)


def test_the_first_day_is_out_of_time():
    samples = split({None: LOANS}, plan(date="granted", out_of_time_from="2022-03-01"))
    assert samples["development"].granted.max() < samples["out_of_time"].granted.min()
    assert samples["out_of_time"].granted.min() == pd.Timestamp("2022-03-01")


@pytest.mark.parametrize(
    ("frame", "start", "message"),
    [
        (LOANS, 2030, "No row is dated from 2030-01-01"),
        (LOANS, 2019, "No row is dated before 2019-01-01"),
        (LOANS.assign(granted=LOANS.granted.mask(LOANS.index == 9)), 2022, r"empty in 1 row \(9\)"),
    ],
)
def test_dates_that_cannot_divide_the_rows(frame, start, message):
    with pytest.raises(InputError, match=message):
        split({None: frame}, plan(date="granted", out_of_time_from=start))


@pytest.mark.parametrize("defaulters", [0, 3, 4000, 150_000, 200_000])
@pytest.mark.parametrize("share", [0.001, 0.2, 0.99])
def test_buckets_of_borrowers_give_the_cut_of_a_full_sort(defaulters, share):
    keys = seeded_hash(np.arange(200_000, dtype=np.uint64), defaulters)
    bad, good = keys[:defaulters], keys[defaulters:]
    parts = [Strata.of(keys[keys % 7 == k], bad[bad % 7 == k], share) for k in range(7)]
    lowest = [np.sort(stratum)[: round(share * len(stratum))] for stratum in (bad, good)]
    assert set(keys[HoldOut.of(parts, share).holds(keys)]) == set(np.concatenate(lowest))


def test_a_value_has_one_key_whatever_holds_it():
    numbers = [7, 0, -7, 2**62, None]
    forms = [pd.Series(numbers, dtype=kind) for kind in ("Int64", float)]
    forms.append(pd.Series([*map(str, numbers[:-1]), None]))
    assert len({tuple(cell_keys(form)) for form in forms}) == 1
    assert len(set(cell_keys(pd.Series(["7", "07", "7.5", "A7", "", None, "9" * 30, "0", "-0"])))) == 9
