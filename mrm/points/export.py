"""A scorecard as a points table, with every digit of its edges and points."""

from __future__ import annotations

import pandas as pd

from mrm.points.card import Bin, Card, Interval


def points_table(card: Card) -> pd.DataFrame:
    """Saved without its index, as CSV or Excel, it can be audited as `model: {file: ...}`."""
    rows = [(each.name, bin_text(it), it.points) for each in card.characteristics for it in each.bins]
    base = [("Base points", "", card.base)] * bool(card.base)
    return pd.DataFrame(base + rows, columns=["characteristic", "bin", "points"])


def bin_text(each: Bin) -> str:
    """Levels stand in braces, since `[1, 2]` is an interval."""
    levels = ", ".join(repr(str(it)) if isinstance(it, str) else _exact(it) for it in each.levels)
    parts = [_interval_text(it) for it in each.intervals]
    parts += [f"{{{levels}}}"] * bool(levels) + ["Missing"] * each.takes_missing + ["Else"] * each.takes_rest
    if each.is_special:
        return f"Special: {' or '.join(parts)}" if parts else "Special"
    return " or ".join(parts) or "{}"


def _interval_text(interval: Interval) -> str:
    shown = str(interval)
    return f"{shown[0]}{_exact(interval.low)}, {_exact(interval.high)}{shown[-1]}"


def _exact(number: float) -> str:
    text = repr(float(number))
    return text[:-2] if text.endswith(".0") else text
