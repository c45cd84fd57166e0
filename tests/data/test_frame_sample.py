import numpy as np
import pandas as pd
import pytest

from mrm.data.frame_sample import FrameSample
from mrm.data.roles import OUTCOME, prediction_column
from mrm.data.simulated.loans import simulate_loans
from mrm.plan import load_plan

SMALL = pd.DataFrame(
    {
        OUTCOME: [1, 0, 0, np.nan, 1],
        prediction_column("m"): [0.5, 0.1, np.nan, 0.3, 0.2],
        "who": ["a", "a", "b", None, None],
        "day": pd.to_datetime(["2021-05-01", "2020-01-02", "2021-01-01", "2020-06-01", None]),
        "term": [60.0, 120.0, 60.0, np.nan, 60.0],
        "w": [1, 4, 2, 2, 1],
    }
)


def sample(frame, **keys):
    return FrameSample("test", frame, load_plan({"name": "x", "kind": "pd", "target": "y", **keys}))


def test_record():
    record = sample(SMALL, borrower="who", date="day", weight="w").record
    assert (record.rows, record.with_outcome, record.events, record.borrowers) == (5, 4, 2, 4)
    assert (record.mean_outcome, record.first_date, record.last_date) == (2 / 8, "2020-01-02", "2021-05-01")


def test_scored_rows_need_a_prediction_and_usually_an_outcome():
    assert sample(SMALL).scored("m").prediction.tolist() == [0.5, 0.1, 0.2]
    assert sample(SMALL).scored("m", with_unknown=True).prediction.tolist() == [0.5, 0.1, 0.3, 0.2]


def test_only_recurring_borrowers_make_clusters():
    assert sample(SMALL, borrower="who").scored("m").design.cluster.tolist() == [0, 0, 3]
    assert sample(SMALL[1:], borrower="who").scored("m").design.is_simple


def test_segments_are_in_their_own_order_with_missing_last():
    divided = sample(SMALL, date="day", segments=["term"])
    rows = {by: [(k, s.rows) for k, s in divided.scored_by("m", by).items()] for by in ("term", "year")}
    assert rows["term"] == [("60", 2), ("120", 1), ("missing", 0)]
    assert rows["year"] == [(2020, 1), (2021, 1), ("missing", 1)]


def test_tallies_are_weighted_yet_add_up_to_the_rows():
    weighted = sample(SMALL, weight="w", date="day")
    bins = weighted.bins("term")
    assert weighted.tally("term", bins).tolist() == [2, 2, 0, 1]
    assert weighted.tally_by("term", bins, "year")[2020].tolist() == [0, 2, 0, 1]


def test_draws_are_seeded_nested_and_say_so():
    loans = simulate_loans(2000)
    few, many = sample(loans).draw(100), sample(loans).draw(500)
    assert set(few.frame.index) < set(many.frame.index) != set(sample(loans, seed=1).draw(500).frame.index)
    assert few.frame.index.is_monotonic_increasing and "100 of the sample's 2,000" in few.basis
    assert sample(loans).draw(2000).basis is None


def test_a_draw_of_borrowers_keeps_all_their_rows():
    loans = simulate_loans(4000)
    draw = sample(loans, borrower="customer_id").draw_borrowers(0.25)
    assert (
        len(draw.frame)
        == loans.customer_id.isin(draw.frame.customer_id).sum()
        == pytest.approx(1000, abs=120)
    )
    assert "25.0% of borrowers" in draw.basis


def test_a_slice_of_a_slice_keeps_rows_weights_and_predictions_together():
    part = sample(SMALL, weight="w").draw()[np.array([4, 1, 0])][np.array([True, True, False])]
    assert part.source is SMALL and part.frame.index.tolist() == [4, 1]
    scored = part.scored("m")
    assert (scored.outcome.tolist(), scored.prediction.tolist()) == ([1, 0], [0.2, 0.1])
    assert scored.design.mass.tolist() == [1, 4]


def test_usable_rows_have_what_was_asked_for():
    draw = sample(SMALL).draw()
    assert draw.usable().frame.index.tolist() == [0, 1, 2, 4]
    assert draw.usable("m").frame.index.tolist() == [0, 1, 4]
    assert draw.usable("m", with_unknown=True).frame.index.tolist() == [0, 1, 3, 4]


def test_rows_are_drawn_once():
    small = sample(SMALL)
    assert small.draw(3) is small.draw(3)
