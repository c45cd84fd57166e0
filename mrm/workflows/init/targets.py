"""Which columns could be the outcome, and whether the data leaves only one."""

from collections.abc import Sequence

import numpy as np

from mrm.data.values import is_among, level_key
from mrm.data.vocabulary import (
    ARREARS,
    CLOSED,
    DEFAULT,
    ESTIMATE,
    GOOD,
    ID,
    OPEN,
    PAST,
    QUANTITY,
    REALISED,
    made_of,
    says,
)
from mrm.errors import InputError, suggest
from mrm.plan.fields import Level
from mrm.workflows.init.association import share_explained
from mrm.workflows.init.columns import Column
from mrm.workflows.init.earlier_events import flags_as_likely, is_predicted, is_worst_arrears, may_be_earlier
from mrm.workflows.init.events import (
    MOST_STATES,
    Outcome,
    Readings,
    Targets,
    read_as_days,
    read_as_default,
    read_as_given,
    sense,
)
from mrm.workflows.init.losses import find_losses, is_recovery_rate, refuse_recovery_rates
from mrm.workflows.init.roles import find_grade

_TARGET = "target|outcome|label|^y$|gb|response|dlqin|cible|ziel"
_STATE = "status|class|state|risk|event|performance|result|estado|statut|ergebnis|resultado|resultat|wynik"
_OF_A_LOAN = "loan|credit|account|acct|contract|final|current|repayment|payment|flag|ind|code|time|is"
_MAYBE_PAST = f"last|ever|within|had|{QUANTITY}"
_AFTER_DEFAULT = rf"recover\w+|workout|lgd|(?:{DEFAULT}) (?:date|dt|amount|amt)"
_MOST_CANDIDATES = 6


def find_targets(
    columns: Sequence[Column], target: str | None, event: Sequence[Level], kind: str | None
) -> Targets:
    if target:
        return Targets([_as_named(_named(columns, target), columns, event, kind)], True)
    if kind == "ead":
        return find_losses(columns, [kind])
    defaults = Targets([], False) if kind == "lgd" else _defaults(columns, event, kind or "pd")
    kinds = ["lgd"] if kind == "lgd" else ["lgd", "ead"] * (kind is None and not event)
    losses = find_losses(columns, kinds)
    if kinds and not defaults.candidates and (kind or not find_grade(columns)):
        refuse_recovery_rates(columns, losses)
    if losses.candidates and (not defaults.candidates or _is_of_defaulted_loans(losses, defaults)):
        return losses
    return defaults


def names_an_outcome(name: str) -> bool:
    return says(name, made_of(DEFAULT, _TARGET, _STATE, _OF_A_LOAN, REALISED, "lgd|ccf|m")) and says(
        name, f"{DEFAULT}|{_TARGET}|status|lgd|ccf"
    )


def unnamed_flags(columns: Sequence[Column], kind: str) -> list[Readings]:
    """Any column of two values, for when nothing points to an outcome."""
    flags = [column for column in _states(columns) if len(column.levels) == 2]
    return [read_as_default(column, columns, kind) for column in flags]


def _named(columns: Sequence[Column], target: str) -> Column:
    for same in (str, level_key):
        if found := [column for column in columns if same(column.name) == same(target)]:
            return found[0]
    raise InputError(
        f"There is no column '{target}'.", suggest(target, [c.name for c in columns]), "--target"
    )


def _as_named(
    column: Column, columns: Sequence[Column], event: Sequence[Level], kind: str | None
) -> Readings:
    if kind not in ("lgd", "ead") and not event and is_worst_arrears(column):
        return read_as_days(column, kind or "pd")
    if kind is None and not event and column.is_number and column.distinct > MOST_STATES:
        is_amount = not (column.lies_within(-3, 10) or is_recovery_rate(column))
        kind = "ead" if column.says("ead|ccf|exposure") or is_amount else "lgd"
    if kind not in ("lgd", "ead"):
        kind = kind or "pd"
        return read_as_given(column, event, kind) if event else read_as_default(column, columns, kind)
    if not column.is_number:
        cause = f"Column '{column.name}' holds no numbers, so it is no realised {kind.upper()}."
        raise InputError(cause, "Name another column with --target.", "--target")
    return Readings([Outcome(kind, column, column.values)])


def _states(columns: Sequence[Column]) -> list[Column]:
    few = [c for c in columns if 2 <= c.distinct <= MOST_STATES and not (c.is_date or c.has_decimals)]
    return [c for c in few if len(c.levels) > 1 and (not c.is_number or _are_codes(c))]


def _are_codes(column: Column) -> bool:
    """Unlike a rare amount, a flag or a status is a small number."""
    return column.lies_within(-9, 9) or (column.says(f"{_TARGET}|{_STATE}") and column.lies_within(-999, 999))


def _strength(column: Column) -> int:
    """3 for a name or a level that says default, 2 for a plain name of a state, 1 for a hint, else 0."""
    levels = list(column.levels)
    is_flag, are_codes = (
        len(levels) == 2,
        all(len(level) <= 3 for level in levels) or column.cells.dtype == bool,
    )
    if column.says(ESTIMATE):
        return 0
    if any(sense(level) > 0 for level in levels):
        # Among the levels of an input, such as "excellent, good, fair, bad", the word is only a grade.
        return 3 if is_flag or column.says(f"{_TARGET}|{_STATE}") or not _only_says_bad(levels) else 0
    if is_flag and (column.says(f"{DEFAULT}|{_TARGET}") or column.says(made_of(GOOD, _OF_A_LOAN, "not|non"))):
        return 3 if column.says(f"{DEFAULT}|{_TARGET}|{GOOD}") else 0
    spoken = sum(says(level, f"{GOOD}|{OPEN}|{CLOSED}|{ARREARS}") for level in levels)
    if column.says(_TARGET) or (column.says(_STATE) and column.says(made_of(_STATE, _OF_A_LOAN))):
        return 2 if is_flag or are_codes or spoken else 0
    is_plain = column.says(made_of(DEFAULT, _OF_A_LOAN, _STATE)) and not column.says(f"^(?:{ID})$")
    if are_codes and is_plain and not column.name.endswith("s"):
        return 2  # a flag with a third code, as for indeterminate loans; a plural is a count
    if column.says(_STATE) and spoken > len(levels) / 2:
        return 2
    return int(is_flag and column.says(f"{GOOD}|{ARREARS}|event|risk|performance"))


def _only_says_bad(levels: Sequence[str]) -> bool:
    return all(says(level, "bad") for level in levels if sense(level) > 0)


def _defaults(columns: Sequence[Column], event: Sequence[Level], kind: str) -> Targets:
    states = _states(columns)
    if event:
        states = [
            column for column in states if all(is_among(column.cells, [it]).any() for it in event)
        ] or states
    has_words = any(isinstance(it, str) and len(it) > 3 for it in event)
    marks = [c for c in columns if c.says(_AFTER_DEFAULT) and not c.says(f"{PAST}|{ESTIMATE}")]
    strengths = {
        column: 3 if has_words and is_among(column.cells, event).any() else _strength(column)
        for column in states
    }
    marked = {column for column in states if any(_is_marked(column, mark) for mark in marks)}
    found = {
        column: read_as_given(column, event, kind) if event else read_as_default(column, columns, kind)
        for column in states
        if strengths[column] or column in marked
    }

    unproven = {column for column in found if may_be_earlier(column) and column not in marked}
    in_days = [read_as_days(c, kind) for c in columns if not event and is_worst_arrears(c)]

    def weight(column: Column) -> tuple[bool, int, bool, bool, bool]:
        is_past = column.says(PAST) or (column.says(_MAYBE_PAST) and column not in marked)
        is_filled = column.filled > len(column.cells) / 2
        is_present, is_flag = is_filled and not is_past, column.distinct == 2
        return is_present, strengths[column], column not in unproven, found[column].is_sure, is_flag

    if not found:
        return Targets(in_days[:_MOST_CANDIDATES], False)
    leader, *others = sorted(found, key=weight, reverse=True)
    outcome = found[leader].likeliest
    is_present = weight(leader)[0]
    rivals = [
        column
        for column in others
        if not _tells_the_same(found[column], outcome)
        and (
            not is_present
            or (leader in unproven and weight(column)[0])
            or (column in marked and leader not in marked)
            or (weight(column)[0] and strengths[column] >= min(2, strengths[leader]))
            or (weight(column)[0] and strengths[column] and np.nansum(outcome.values) < 10)
            or (strengths[column] == 3 and _lies_within(found[column].likeliest, outcome))
        )
    ]
    looks_ahead = not leader.says(f"{PAST}|last|had|{QUANTITY.replace('|mths|months', '')}")
    is_plausible = is_present or (looks_ahead and outcome.mean >= 0.01 and not others)
    candidates = [found[column] for column in [leader, *rivals]]
    # A flag that covers all who reach the limit is that same outcome, with other defaults added.
    in_days = [it for it in in_days if not _covers(outcome, it.likeliest)]
    if leader in unproven:
        unnamed = [read_as_default(c, columns, kind) for c in states if c not in found and not event]
        unnamed = [it for it in unnamed if not _tells_the_same(it, outcome)]
        candidates = [*in_days, *candidates, *flags_as_likely(unnamed, outcome, columns)]
        is_plausible = is_plausible and is_predicted(outcome, columns)
    else:
        candidates += in_days
    is_sure = len(candidates) == 1 and is_plausible and strengths[leader] >= 2
    return Targets(candidates[:_MOST_CANDIDATES], is_sure)


def _covers(outcome: Outcome, other: Outcome) -> bool:
    among = outcome.values[(other.values == 1) & ~np.isnan(outcome.values)]
    return len(among) > 0 and bool(among.mean() >= 0.98)


def _is_marked(column: Column, mark: Column) -> bool:
    """Whether a trace of default, such as a recovery, is found in the rarer levels of this column alone."""
    present = mark.cells.notna().to_numpy() & (mark.values != 0)
    if column is mark or not 20 <= present.sum() <= 0.6 * len(present) or not column.is_full:
        return False
    levels = column.cells[present].value_counts(normalize=True)
    inside = column.cells.isin(levels.index[levels >= 0.02]).to_numpy()
    return bool(inside[present].mean() >= 0.98 and inside.mean() <= 0.6 and present[inside].mean() >= 0.3)


def _tells_the_same(other: Readings, outcome: Outcome) -> bool:
    """Whether the column only restates the outcome, as a status does from which a flag was derived."""
    column = other.likeliest.column
    is_known_alike = (column.cells.notna().to_numpy() >= ~np.isnan(outcome.values)).all()
    return bool(is_known_alike) and share_explained(outcome.values, column.cells) >= 0.99


def _lies_within(other: Outcome, outcome: Outcome) -> bool:
    """An earlier event is found among good loans too. One over a shorter horizon is not."""
    among = outcome.values[(other.values == 1) & ~np.isnan(outcome.values)]
    return len(among) >= 20 and among.mean() >= 0.98 and other.column.filled > len(outcome.values) / 2


def _is_of_defaulted_loans(losses: Targets, defaults: Targets) -> bool:
    """Where rows that a flag calls good have realised losses, the flag tells how a default ended."""
    loss, flag = losses.candidates[0].likeliest, defaults.candidates[0].likeliest
    if losses.is_sure and loss.column.filled >= 0.9 * len(loss.values) and _strength(flag.column) < 3:
        return True
    of_good = loss.values[flag.values == 0]
    return loss.column.says(REALISED) and len(of_good) > 0 and bool((of_good > 0).mean() > 0.2)
