"""Bad set-ups of EAD and CCF models, designed without sight of the rules."""

from typing import Any

import pandas as pd

from mistakes.blind_books import LINE_INPUTS, dated_plan, defaulted_lines, development_rows, fitted_mean
from mistakes.set_up import Desk, Plan, SetUp


def amount_at(lines: pd.DataFrame, ccf: str) -> "pd.Series[float]":
    return (lines["drawn"] + lines[ccf] * (lines["limit"] - lines["drawn"])).round(2)


def scored(lines: pd.DataFrame, cap: float | None = None) -> pd.DataFrame:
    """The lines with realised and estimated amounts, from a model of their CCFs up to `cap`."""
    training = development_rows(lines.assign(ccf=lines["ccf"].clip(upper=cap)))
    lines = lines.assign(estimated_ccf=fitted_mean(training, lines, LINE_INPUTS, "ccf"))
    amounts = lines.assign(ead=amount_at(lines, "ccf"), estimated_ead=amount_at(lines, "estimated_ccf"))
    return amounts.drop(columns=["ccf", "estimated_ccf"])


def line_plan(data: str, **keys: Any) -> Plan:
    usual = {
        "target": "ead",
        "features": LINE_INPUTS,
        "model": {"score": "estimated_ead"},
        "ead_unit": "amount",
        "drawn": "drawn",
        "limit": "limit",
    }
    return dated_plan("ead", data, **(usual | keys))


def balance_a_month_before_default(desk: Desk) -> Plan:
    """The drawn amount is taken one month before default instead of twelve, when most of the drawing is done.

    The CCFs are fitted and tested on what is left, and are under half of those over a year.
    """
    lines = defaulted_lines(desk.random(), 0.0)
    months_before = 1 if desk.is_mistaken else 12
    lines["balance_date"] = lines["date"] - pd.DateOffset(months=months_before)
    ccf_so_far = lines["ccf"] * (12 - months_before) / 12
    lines["drawn"] = amount_at(lines.assign(ccf=ccf_so_far), "ccf")
    lines["ccf"] = (lines["ccf"] - ccf_so_far) / (1 - ccf_so_far)
    return line_plan(desk.saved(scored(lines)))


def drawings_over_the_limit_cut_off(desk: Desk) -> Plan:
    """Realised CCFs are capped at 1 in the fit and the plan, on lines of which most default over the limit.

    The estimated CCF is a third too low, and EAD a fifth.
    """
    lines = defaulted_lines(desk.random(), 0.0)
    lines["ccf"] *= 2.6
    cap = 1.0 if desk.is_mistaken else None
    return line_plan(desk.saved(scored(lines, cap)), censor=[0, cap])


def exposure_read_after_write_off(desk: Desk) -> Plan:
    """EAD is the ledger balance at the year's end, which is nil for the 30% of lines written off by then.

    The model is scaled to those balances, and falls a quarter short of what was owed at default.
    """
    lines = scored(defaulted_lines(desk.random(), 0.0))
    lines["written_off"] = lines["ead"].where(desk.random(1).random(len(lines)) < 0.3, 0.0)
    if desk.is_mistaken:
        development = development_rows(lines)
        lines["estimated_ead"] *= 1 - development["written_off"].sum() / development["ead"].sum()
        lines["ead"] -= lines["written_off"]
    return line_plan(desk.saved(lines), drawn=None, limit=None, policy="ifrs9")


def share_of_the_limit(desk: Desk) -> Plan:
    """EAD is one share of the limit whatever is drawn, and the plan tests only amounts, with R² over 0.6.

    The total is right, but for over a third of the lines the estimate is below what is owed already.
    """
    lines = scored(defaulted_lines(desk.random(), -1.6))
    if not desk.is_mistaken:
        return line_plan(desk.saved(lines))
    development = development_rows(lines)
    lines["estimated_ead"] = lines["limit"] * development["estimated_ead"].sum() / development["limit"].sum()
    return line_plan(desk.saved(lines), features=["limit"], drawn=None, limit=None)


SET_UPS: list[SetUp] = [
    SetUp("Drawn amount taken one month before default", balance_a_month_before_default),
    SetUp("Realised CCF capped at 1 on lines that run over the limit", drawings_over_the_limit_cut_off),
    SetUp("Exposure at default read after the write-offs", exposure_read_after_write_off),
    SetUp("EAD as a flat share of the limit, often below the balance", share_of_the_limit),
]
