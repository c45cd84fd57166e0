"""Repairs of a panel, the loss that followed a snapshot, and the stages, on histories counted by hand."""

import numpy as np
import pandas as pd
import pytest

from mrm.errors import NotComputable
from mrm.lifetime.panel import AGE, BALANCE, DEFAULTED, EVENT, PERIOD, STAGE
from mrm.lifetime.periods import Calendar
from mrm.lifetime.repairs import LOAN, MONTH, build_panel
from mrm.lifetime.risk_set import at_risk
from mrm.lifetime.stages import Warnings, defaults_by_stage, stage_2_warnings


def built(rows):
    return build_panel(rows, Calendar(3), seed=0)


def periods_at_risk(panel):
    return panel[PERIOD][at_risk(panel)].tolist()


def test_a_late_entrant_keeps_its_age_and_is_at_risk_only_after_entry(drawn_rows):
    panel, repairs = built(drawn_rows("...ooD", "....D"))
    assert periods_at_risk(panel) == [4, 5]
    assert panel[AGE].tolist() == [9, 12, 15, 12]
    assert (repairs.late_entry, repairs.exit_on_entry) == (2, 1)


def test_a_short_gap_is_at_risk_but_only_once_the_loan_has_returned(drawn_rows):
    panel, repairs = built(drawn_rows("oo..oD", "oooooo"))
    assert (repairs.gap_rows, periods_at_risk(panel)) == (2, [1, 2, 3, 4, 5] * 2)
    assert periods_at_risk(panel.until(3)) == [1, 1, 2, 3]
    assert len(panel.book(3)) == 1


def test_after_more_than_a_year_a_loan_enters_anew(drawn_rows):
    panel, repairs = built(drawn_rows("oo.....oo"))
    assert (repairs.gap_rows, periods_at_risk(panel)) == (0, [1, 8])


def test_a_loan_that_returns_after_a_long_gap_has_not_broken_off(drawn_rows):
    assert built(drawn_rows("oo.....oo", "oo.....oP", "oo"))[1].censored == 1


def test_repeated_and_disputed_rows_count_once_and_a_default_wins(drawn_rows):
    clean = drawn_rows("ooD", "ooo")
    disputed = drawn_rows("..P").assign(**{BALANCE: 0.0})
    after_exit = drawn_rows("...oD")
    unplaced = clean.head(2).assign(**{LOAN: [None, "loan 000"], MONTH: [2, np.nan]})
    exported = pd.concat([clean, clean.head(2), disputed, after_exit, unplaced], ignore_index=True)
    panel, repairs = built(exported.sample(frac=1, random_state=0))
    pd.testing.assert_frame_equal(panel.rows, built(clean)[0].rows)
    assert (repairs.duplicates, repairs.conflicts, repairs.after_exit, repairs.unplaced) == (2, 1, 2, 2)


def test_monthly_rows_in_a_quarterly_panel_give_the_quarters_last_row_and_are_not_in_doubt(drawn_rows):
    rows = drawn_rows("oooooD").assign(**{MONTH: range(6), BALANCE: [6.0, 5, 4, 3, 2, 1]})
    panel, repairs = built(rows)
    assert (panel[BALANCE].tolist(), panel[EVENT][-1]) == ([4, 1], DEFAULTED)
    assert (repairs.conflicts, repairs.within_period) == (0, 4)


def test_an_empty_balance_takes_the_last_one_and_never_the_next(drawn_rows):
    panel, repairs = built(drawn_rows("ooooo").assign(**{BALANCE: [np.nan, 90, np.nan, 70, -5]}))
    assert (panel[BALANCE].tolist(), repairs.carried) == ([0, 90, 90, 70, 0], 3)


def test_the_loss_is_the_balance_before_default_of_the_loans_live_at_the_snapshot(drawn_rows):
    rows = drawn_rows("ooD", "oooooD", "oP", ".oD", "ooooD")
    rows[BALANCE] = [100, 90, 0, *[200] * 6, 300, 0, 999, 999, 400, 390, 380, 370, 0]
    found = built(rows)[0].realised_loss(0)
    assert (found.rate, found.defaults) == (pytest.approx((90 + 370) / 1000), 2)


def test_censored_loans_give_the_kaplan_meier_estimate(drawn_panel):
    from statsmodels.duration.survfunc import SurvfuncRight

    histories = ["oD", "oo", "ooD", "ooo", "oooD", "oooo", "ooooD", *["ooooo"] * 5]
    curve = SurvfuncRight([len(h) - 1 for h in histories], [h.endswith("D") for h in histories])
    assert drawn_panel(*histories).realised_loss(0).rate == pytest.approx(1 - curve.surv_prob[-1])


@pytest.mark.parametrize(
    ("histories", "words"), [(["oooo"], "does not follow"), (["ooooo", "oo", "oo"], "no recorded outcome")]
)
def test_a_year_that_was_not_observed_has_no_loss_rate(drawn_panel, histories, words):
    with pytest.raises(NotComputable, match=words):
        drawn_panel(*histories).realised_loss(0)


def staged(drawn_panel, *stages):
    """A final 4 stands for the row that flags the default."""
    histories = ["".join("D" if stage == "4" else "o" for stage in loan) for loan in stages]
    return drawn_panel(*histories, columns={STAGE: [min(float(stage), 3) for stage in "".join(stages)]})


def test_stage_2_counts_if_it_came_in_the_last_performing_year(drawn_panel):
    panel = staged(drawn_panel, "1124", "21114", "211114", "12333334", "114", "334", "1222")
    assert stage_2_warnings(panel) == Warnings(defaults=5, within_a_year=3, just_before=2)


def test_default_rates_by_stage_leave_out_censored_loans(drawn_panel):
    panel = staged(drawn_panel, "111111111", "11112224", "24", "22", "3334", "111114")
    assert defaults_by_stage(panel) == {1: (5, 1), 2: (2, 2), 3: (1, 1)}
