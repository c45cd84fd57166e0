"""Which columns could be a realised LGD or exposure."""

from collections.abc import Sequence

import numpy as np

from mrm.data.vocabulary import ESTIMATE, PAST, REALISED
from mrm.errors import InputError
from mrm.workflows.init.columns import Column
from mrm.workflows.init.events import MOST_STATES, Outcome, Readings, Targets

ONE_MINUS = "An LGD is one minus that: add it to the data as `realised_lgd`, and run `mrm init` again."


def find_losses(columns: Sequence[Column], kinds: Sequence[str]) -> Targets:
    """An EAD is the outcome only if its name says so, or its estimate is beside it. Else it is a weight."""
    numbers = [
        c
        for c in columns
        if c.is_number and c.distinct > 2 and not c.says(f"{ESTIMATE}|downturn|in default|{PAST}")
    ]
    names = {
        "lgd": ["lgd|loss given default|loss severity|verlustquote"],
        "ead": ["ccf", f"(?:{REALISED}) ead|ead (?:{REALISED})|at default"],
    }
    if any(column.is_number and column.says("ead") and column.says(ESTIMATE) for column in columns):
        names["ead"].append("^ead$")
    patterns = [(kind, pattern) for kind in kinds for pattern in names[kind]]
    for is_realised in (True, False):
        for kind, pattern in patterns:
            if named := [c for c in numbers if c.says(pattern) and c.says(REALISED) == is_realised]:
                # A loss in money may stand beside the ratio.
                ratios = [c for c in named if not c.says("lgd|loss|ccf") or is_ratio(c)]
                named = ratios or named
                is_sure = len(ratios) == 1 and (is_realised or _looks_realised(named[0], columns))
                doubtful = [c for c in named if not (is_realised or _looks_realised(c, columns))]
                if kind == "lgd" and len(doubtful) == len(named):
                    named = [c for c in numbers if c not in named and _piles_at_an_end(c)] + named
                found = [Outcome(kind, c, c.values, may_be_estimate=c in doubtful) for c in named]
                return Targets([Readings([outcome]) for outcome in found], is_sure)
    return Targets([], False)


def is_ratio(column: Column) -> bool:
    return 0 < len(column.known) == column.filled and bool(np.quantile(np.abs(column.known), 0.75) <= 1.5)


def _looks_realised(column: Column, columns: Sequence[Column]) -> bool:
    """Realised figures reach from about none to about all. Beside a PD, a bare LGD is rather an estimate."""
    if any(other.says("^pd$") for other in columns) or not len(column.known):
        return False
    low, high = np.quantile(column.known, [0.05, 0.99])
    return column.says("at default|^ead$") or (column.distinct > MOST_STATES and low <= 0.05 and high >= 0.9)


def is_recovery_rate(column: Column) -> bool:
    is_named = column.says(r"recov\w*|rr|erl(?:o|oe)squote") and not column.says(
        "lgd|los[st]\\w*|non?|not|minus"
    )
    is_rate = is_ratio(column) or (column.says("rate|pct|percent|ratio") and column.lies_within(-50, 200))
    return is_named and column.is_number and column.distinct > MOST_STATES and is_rate


def refuse_recovery_rates(columns: Sequence[Column], losses: Targets) -> None:
    """Where the outcome is given only as recoveries, any target on offer would be the wrong one."""
    if any(not it.likeliest.may_be_estimate for it in losses.candidates):
        return
    for column in columns:
        if is_recovery_rate(column) and not column.says(f"{ESTIMATE}|{PAST}"):
            cause = f"'{column.name}' looks like a recovery rate, and no column like a realised LGD."
            raise InputError(cause, f"{ONE_MINUS} Or name the outcome with --target.")


def _piles_at_an_end(column: Column) -> bool:
    """Many defaults end with next to no loss, or next to no recovery. An estimate or a driver does not."""
    if not column.lies_within(-0.5, 2) or column.distinct <= MOST_STATES or is_recovery_rate(column):
        return False
    ends = (np.abs(column.known) <= 0.01) | (np.abs(column.known - 1) <= 0.01)
    return bool(ends.mean() >= 0.1 and np.ptp(np.quantile(column.known, [0.05, 0.99])) >= 0.85)
