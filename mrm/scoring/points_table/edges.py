"""Which of two ranges holds the edge that they share, and whether a characteristic's intervals overlap."""

from itertools import pairwise
from math import inf
from typing import NamedTuple

from mrm.points.card import Interval
from mrm.scoring.points_table.layout import Entry, fault
from mrm.scoring.points_table.notation import Span


class Placed(NamedTuple):
    entry: Entry
    span: Span


def settled_intervals(written: list[Placed], assumed: set[str]) -> list[tuple[Entry, Interval]]:
    """In their order on the line. An end that says nothing, and meets no other, holds its edge."""
    placed = sorted(written, key=lambda it: it.span[:2])
    has_low, has_high = [it.span.has_low for it in placed], [it.span.has_high for it in placed]
    shared = [
        k
        for k, (lower, upper) in enumerate(pairwise(placed))
        if lower.span.high == upper.span.low and None in (has_high[k], has_low[k + 1])
    ]
    goes_down = {k: has_high[k] if has_low[k + 1] is None else not has_low[k + 1] for k in shared}
    shown = set(goes_down.values()) - {None}
    for k, is_lower in goes_down.items():
        if is_lower is None:
            is_lower = _by_the_others(shown, placed[k], placed[k + 1])
        has_high[k], has_low[k + 1] = is_lower, not is_lower
    if sides := {has_high[k] for k in shared}:
        side = "bin with = or +" if len(sides) > 1 else "lower bin" if any(sides) else "upper bin"
        assumed.add(f"A value on an edge that two ranges share was put in the {side}")
    intervals = [
        (entry, Interval(low, high, opens is not False or low == -inf, closes is not False and high < inf))
        for (entry, (low, high, *_)), opens, closes in zip(placed, has_low, has_high, strict=True)
    ]
    _require_sound(intervals)
    return intervals


def _by_the_others(shown: set[bool | None], lower: Placed, upper: Placed) -> bool:
    """Whether the lower range holds the edge."""
    if len(shown) == 1:
        return True in shown
    if not shown and lower.entry.has_edge_columns:
        return False  # by custom, From is inside and To is not
    edge, low = f"{lower.span.high:.12g}", f"{lower.span.low:.12g}"
    why = "the other bins disagree on" if shown else "no other bin shows"
    pair = f"'{lower.entry.label}' and '{upper.entry.label}'"
    remedy = f"Write each range with its ends, as in `[{low}, {edge})` or `{low} < x <= {edge}`."
    raise fault(f"{pair} share the edge {edge}, and {why} which holds it", remedy, lower.entry, upper.entry)


def _require_sound(intervals: list[tuple[Entry, Interval]]) -> None:
    for entry, interval in intervals:
        if interval.first > interval.last:
            raise fault(f"no value lies in '{entry.label}'", "Correct its edges, the lower first.", entry)
    for (one, lower), (other, upper) in pairwise(sorted(intervals, key=lambda it: it[1].first)):
        if upper.first <= lower.last:
            problem = f"the bins '{one.label}' and '{other.label}' overlap"
            raise fault(problem, "Correct their edges, so that each value falls in one bin.", one, other)
