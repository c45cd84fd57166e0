"""Which values of a column of outcomes mean default."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mrm.data.values import is_among, level_key
from mrm.data.vocabulary import ARREARS, CLOSED, DEFAULT, GOOD, NOT, OPEN, RISKIER, SAFER, says, words_of
from mrm.errors import InputError, suggest
from mrm.io.yes_no import LIKELY_YES, is_flag_pair
from mrm.plan.fields import Level
from mrm.stats.design import Floats
from mrm.units import listed, show
from mrm.workflows.init.association import ranking
from mrm.workflows.init.columns import Column

MOST_STATES = 15
DAYS_IN_DEFAULT = 90
_RARE, _COMMON = 0.35, 0.55


@dataclass(frozen=True, eq=False)
class Outcome:
    """`values` holds 1 for a default, or the realised figure. `levels` are those that mean default.

    Where `is_in_days`, the column holds the worst days past due, and a plan names it under `default_flag`.
    """

    kind: str
    column: Column
    values: Floats
    levels: Sequence[str] = ()
    note: str = ""
    is_in_days: bool = False
    may_be_estimate: bool = False

    @property
    def default_flag(self) -> dict[str, str] | None:
        return {"worst_days_past_due": self.column.name} if self.is_in_days else None

    @property
    def is_loss(self) -> bool:
        return self.kind in ("lgd", "ead")

    @property
    def mean(self) -> float:
        known = self.values[np.isfinite(self.values)]
        return float(known.mean()) if len(known) else np.nan

    @property
    def event(self) -> list[Level]:
        return [int(x) if re.fullmatch(r"0|-?[1-9][0-9]{0,17}", x) else x for x in self.levels]

    @property
    def needs_event(self) -> bool:
        """Whether a plan must list the levels: for 0 and 1, or yes and no, it need not."""
        if self.is_in_days:
            return False
        is_flag = is_flag_pair(set(map(level_key, self.column.levels)))
        return not self.is_loss and not (is_flag and set(map(level_key, self.levels)) <= LIKELY_YES)

    @property
    def good_levels(self) -> list[str]:
        return [] if self.is_in_days else [x for x in self.column.levels if x not in self.levels]

    @property
    def open_levels(self) -> list[str]:
        """Those that count as good, though their loans may yet default."""
        running = [level for level in self.good_levels if says(level, f"{OPEN}|{ARREARS}")]
        return [level for level in running if sense(level) >= 0 and not says(level, f"{CLOSED}|{NOT}")]


@dataclass(frozen=True, eq=False)
class Readings:
    """The ways to read a column as an outcome, the likeliest first."""

    outcomes: Sequence[Outcome]
    is_sure: bool = True

    @property
    def likeliest(self) -> Outcome:
        return self.outcomes[0]


@dataclass(frozen=True, eq=False)
class Targets:
    """The likeliest of `candidates` comes first. There may be none."""

    candidates: Sequence[Readings]
    is_sure: bool


def sense(text: str) -> int:
    """1 for words that mean default, −1 for those that mean its absence, and 0 for neither or both."""
    words = words_of(text)
    senses = set()
    for pattern, sign in ((DEFAULT, 1), (GOOD, -1)):
        for found in re.finditer(rf"\b(?:({NOT}) ?)?(?:{pattern})\b", words):
            senses.add(-sign if found[1] else sign)
    return senses.pop() if len(senses) == 1 else 0


def read_as_given(column: Column, event: Sequence[Level], kind: str) -> Readings:
    if absent := [level for level in event if not is_among(column.cells, [level]).any()]:
        cause = f"The value '{absent[0]}' does not occur in column '{column.name}'."
        raise InputError(cause, suggest(absent[0], column.levels), "--event")
    return Readings([_outcome(column, list(column.cells[is_among(column.cells, event)].unique()), kind)])


def read_as_days(column: Column, kind: str) -> Readings:
    flags = np.where(np.isnan(column.values), np.nan, column.values >= DAYS_IN_DEFAULT)
    return Readings([Outcome(kind, column, flags, is_in_days=True)])


def read_as_default(column: Column, others: Sequence[Column], kind: str) -> Readings:
    """`others` are the table's columns, among which some may show the direction of risk."""
    levels = list(column.levels)
    if not 2 <= len(levels) <= MOST_STATES:
        cause = f"Column '{column.name}' holds {listed(map(repr, levels)) or 'nothing'}."
        raise InputError(cause, "Name each value that means default with --event.", "--target")
    bad = [level for level in levels if sense(level) > 0]
    late = [x for x in levels if not sense(x) and says(x, ARREARS) and not says(x, NOT)]
    good = [level for level in levels if sense(level) < 0]
    if len(levels) == 2:
        named = bad or [level for level in levels if good and level not in good]
        is_sure = len(named) == 1 and bool(bad or not says(named[0], f"{OPEN}|{CLOSED}"))
        return Readings([_outcome(column, named, kind)]) if is_sure else _of_two(column, others, kind)
    unknown = [x for x in levels if not sense(x) and not says(x, f"{OPEN}|{CLOSED}|{ARREARS}")]
    severe = [level for level in late if max(map(int, re.findall(r"[0-9]{1,4}", level)), default=0) > 90]
    if bad or late:
        sets = [bad, bad + severe, bad + late, bad + late + unknown]
    else:  # codes: any but the commonest, alone or together, or all from some point on the scale
        ordered = sorted(levels, key=lambda level: (len(level), level))
        singles = sorted(levels[:0:-1], key=lambda level: level_key(level) not in {*LIKELY_YES, "b"})
        sets = [*([level] for level in singles), levels[1:], *(ordered[k:] for k in range(1, 4))]
    distinct = {frozenset(it): it for it in sets if 0 < len(it) < len(levels)} or {frozenset(): levels[-1:]}
    # A lone level of unknown meaning that holds most rows can only be the good loans.
    is_sure = bool(bad) and not late and (not unknown or unknown == levels[:1]) and len(bad) < len(levels)
    outcomes = [_outcome(column, it, kind) for it in distinct.values()]
    return Readings(outcomes[:1] if is_sure else outcomes, is_sure)


def _outcome(column: Column, levels: Sequence[object], kind: str, note: str = "") -> Outcome:
    keys = set(map(level_key, levels))
    values = np.where(column.cells.isna(), np.nan, is_among(column.cells, levels))
    return Outcome(kind, column, values, [x for x in column.levels if level_key(x) in keys], note)


def _of_two(column: Column, others: Sequence[Column], kind: str) -> Readings:
    """Three signs speak for a value: the column's name, its rarity, and the drivers of risk."""
    commoner, rarer = column.levels
    yeses = [level for level in column.levels if level_key(level) in LIKELY_YES]
    is_flag = len(yeses) == 1 and (not column.is_number or "0" in column.levels)
    one = yeses[0] if is_flag else rarer
    first = _outcome(column, [one], kind)
    name = (sense(column.name) or int(column.says(ARREARS) and not column.says(NOT))) * is_flag
    rarity = 1 if first.mean <= _RARE else -1 if first.mean > _COMMON else 0
    agreeing, opposing = _drivers(first, others)
    # One odd driver, which may be a reversed score, does not outweigh both the name and the rarity.
    margin = 2 if name and name == rarity else 1
    lead = len(agreeing) - len(opposing)
    signs = {name, rarity, int(np.sign(lead)) * (abs(lead) >= margin)} - {0}
    pair = [
        _outcome(column, [level], kind, f"they look riskier by {listed(names, 3)}" * bool(names))
        for level, names in ((one, agreeing), (commoner if one == rarer else rarer, opposing))
    ]
    pair = pair[::-1] if (np.sign(lead) + rarity + name or rarity) < 0 else pair
    is_sure = is_flag and len(signs) == 1 and (name != 0 or signs == {1})
    return Readings(pair[:1] if is_sure else pair, is_sure)


def _drivers(outcome: Outcome, others: Sequence[Column]) -> tuple[list[str], list[str]]:
    """The well-known drivers by which the defaults look riskier, and those by which they look safer."""
    votes = {}
    for column in others:
        if column.is_number and column is not outcome.column and not column.says(f"since|{NOT}|recent|last"):
            expected = 1 if column.says(RISKIER) else -1 if column.says(SAFER) else 0
            if expected and not (expected < 0 and column.says("to|ratio|percent|pct|share")):
                votes[column.name] = expected * ranking(column.values, outcome.values).direction
    return [name for name in votes if votes[name] > 0], [name for name in votes if votes[name] < 0]


def rate_of(outcome: Outcome) -> str:
    if outcome.is_loss:
        return f"it averages {show(outcome.mean)}"
    return f"{show(outcome.mean, 'percent')} of the rows would be defaults"
