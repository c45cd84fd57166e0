"""Guessing the kind of audit, its target and the values that mean default."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from mrm.data.values import is_among, level_key
from mrm.errors import InputError, suggest
from mrm.io.yes_no import LIKELY_YES, is_flag_pair
from mrm.plan.fields import Level
from mrm.stats.design import Floats
from mrm.units import listed, show
from mrm.workflows.init.columns import Column, best, says, words_of

DEFAULT = (
    "default(?:s|ed|er)?|dflt|defaut|ausfall|ausgefallen|impago|inadimplente|bad|charged? ?offs?"
    "|(?:write|written) ?offs?|npl|non ?performing|insolven(?:t|cy)|bankrupt|foreclos(?:ed|ure)"
)
ESTIMATE = "pd|prob|proba|probability|pred|predicted|prediction|est|estimated?|expected|model|forecast|hat"
_PAST = "prev|previous|prior|past|hist|history|last|ever|before|file|cnt|count|num|n"
_TARGET = "target|outcome|label|y|gb|response|dlqin|cible|ziel"
_GOOD = "good|performing|repaid|creditworthy|creditability"
_OPEN = "current|late|grace|issued|open|active|pending|indeterminate"
_MOST_STATES = 15


@dataclass(frozen=True, eq=False)
class Outcome:
    """`values` holds 1 for a default, or the realised figure. `doubts` are for the user to settle."""

    kind: str
    column: Column
    values: Floats
    event: list[Level] | None = None
    doubts: list[str] = field(default_factory=list)


def guess_outcome(
    columns: Sequence[Column], target: str | None, event: Sequence[Level], kind: str | None
) -> Outcome | None:
    """None if no name and no level points to an outcome."""
    if target:
        column = _named(columns, target)
        if kind is None and not event and column.is_number and column.distinct > _MOST_STATES:
            kind = "ead" if column.says("ead|ccf|exposure") or not column.lies_within(-3, 10) else "lgd"
        return _loss(column, kind) if kind in ("lgd", "ead") else _default(column, event, kind)
    if kind in ("lgd", "ead"):
        return _loss_among(columns, [kind])
    states = [c for c in columns if 2 <= c.distinct <= _MOST_STATES and not (c.is_date or c.has_decimals)]
    flags = [column for column in states if column.distinct == 2]
    by_level = [c for c in states if any(map(_means_default, c.levels)) or is_among(c.cells, event).any()]
    by_level = [column for column in by_level if not column.is_number]
    found = (
        best(flags, "target", DEFAULT, unless=_PAST)
        or best(by_level, "status|outcome|class|state", ".+", unless=_PAST)
    )  # fmt: skip
    if not found and kind is None and (loss := _loss_among(columns, ["lgd", "ead"])):
        return loss
    found = found or best(flags, _TARGET, _GOOD, "event|class|status|risk", unless="marital|family|housing")
    return _default(found, event, kind) if found else None


def _named(columns: Sequence[Column], target: str) -> Column:
    for same in (str, level_key):
        if found := [column for column in columns if same(column.name) == same(target)]:
            return found[0]
    raise InputError(
        f"There is no column '{target}'.", suggest(target, [c.name for c in columns]), "--target"
    )


def _loss_among(columns: Sequence[Column], kinds: Sequence[str]) -> Outcome | None:
    """An EAD is the outcome only if its name says so: a bare one is a weight."""
    numbers = [column for column in columns if column.is_number and column.distinct > 2]
    realised = [column for column in numbers if column.says("reali[sz]ed|actual|observed|obs|final")]
    for kind in kinds:
        if kind == "lgd":
            found = best(realised, "lgd") or best(numbers, "lgd|loss given default", unless=ESTIMATE)
        else:
            found = best(realised, "ccf", "ead") or best(numbers, "ccf", "at default", unless=ESTIMATE)
        if found:
            return _loss(found, kind)
    return None


def _loss(column: Column, kind: str) -> Outcome:
    if not column.is_number:
        cause = f"Column '{column.name}' holds no numbers, so it is no realised {kind.upper()}."
        raise InputError(cause, "Name another column with --target.", "--target")
    return Outcome(kind, column, column.values)


def _means_default(level: str) -> bool:
    return says(level, DEFAULT) and not re.search(
        rf"\b(?:no|not|non|never|kein) (?:{DEFAULT})", words_of(level)
    )


def _default(column: Column, given: Sequence[Level], kind: str | None) -> Outcome:
    levels, doubts = list(column.levels), []
    keys = set(map(level_key, levels))
    event: list[Level] = [*given] or [level for level in levels if _means_default(level)]
    if absent := [level for level in given if not is_among(column.cells, [level]).any()]:
        cause = f"The value '{absent[0]}' does not occur in column '{column.name}'."
        raise InputError(cause, suggest(absent[0], levels), "--event")
    if not event and len(levels) != 2:
        cause = f"Column '{column.name}' holds {listed(map(repr, levels)) or 'nothing'}."
        raise InputError(cause, "Name each value that means default with --event.", "--target")
    names_the_good = column.says(_GOOD) and not column.says(DEFAULT)
    if not event and len(keys & LIKELY_YES) == 1 and "2" not in keys:
        event = [level for level in levels if (level_key(level) in LIKELY_YES) != names_the_good]
    elif not event:
        event = [levels[-1]]
        doubts.append(f"'{levels[-1]}' was taken to mean default only because it is the rarer value.")
    values = np.where(column.cells.isna(), np.nan, is_among(column.cells, event))
    if not given and np.nanmean(values) > 0.5:
        doubts.append(f"{show(np.nanmean(values), 'percent')} of rows count as defaults: check 'event'.")
    good = [level for level in levels if level not in event]
    if unfinished := [level for level in good if says(level, _OPEN) and not says(level, "paid|closed")]:
        doubts.append(
            f"Rows in which '{column.name}' is {listed(map(repr, unfinished))} count as good. If their "
            "outcome is still open, list those values under `read: {missing: ...}` for that column."
        )
    is_plain = is_flag_pair(keys) and {level_key(level) for level in event} <= LIKELY_YES
    written: list[Level] = [int(x) if re.fullmatch(r"-?(?:0|[1-9]\d*)", str(x)) else x for x in event]
    return Outcome(kind or "pd", column, values, None if is_plain else written, doubts)
