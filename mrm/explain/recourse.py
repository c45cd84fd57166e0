"""A short path from rejection to acceptance, through changes that the plan calls feasible."""

import numpy as np

from mrm.data.values import level_key
from mrm.errors import InputError, suggest
from mrm.explain.fidelity import MOST_CODES
from mrm.explain.inputs import Flags, Input, Scorer, in_batches
from mrm.plan.explanation import Change
from mrm.stats.design import Floats, Integers

STEPS = 9


def reachable(found: Input, known: Floats, now: Floats, change: Change) -> Floats:
    """For each applicant, values that the input could take. One that is out of reach is the present value."""
    distinct, counts = np.unique(known[np.isfinite(known)], return_counts=True)
    if not len(distinct):
        return now[:, None]
    if change.to is not None:
        return np.tile([_code(found, distinct, level) for level in change.to], (len(now), 1))
    if not found.is_number:
        if change.is_numeric:
            cause = f"'changeable' gives numeric bounds for '{found.name}', which does not hold numbers."
            raise InputError(cause, "List the values that it can take under 'to'.", "plan")
        return np.tile(distinct[np.argsort(-counts, kind="stable")[:MOST_CODES]], (len(now), 1))
    free = change.up is None and change.down is None
    down, up = (np.inf if free else _amount(move, now) for move in (change.down, change.up))
    low = np.maximum(now - down, distinct[0] if change.min is None else change.min)[:, None]
    high = np.minimum(now + up, distinct[-1] if change.max is None else change.max)[:, None]
    if len(distinct) <= MOST_CODES:  # the model may take these numbers for levels
        values = np.tile(distinct, (len(now), 1))
    else:
        low, high = (np.ceil(low), np.floor(high)) if found.is_whole else (low, high)
        values = np.clip(low + (high - low) * np.linspace(0, 1, STEPS), low, high)
        values = np.round(values) if found.is_whole else values
    return np.where((values >= low) & (values <= high), values, now[:, None])


def _amount(move: float | str | None, now: Floats) -> Floats | float:
    return np.abs(now) * float(move.rstrip(" %")) / 100 if isinstance(move, str) else move or 0.0


def _code(found: Input, distinct: Floats, level: object) -> float:
    if found.is_number and isinstance(level, int | float):
        return float(level)
    codes = {level_key(found.label(value)): float(value) for value in distinct}
    if level_key(level) not in codes:
        cause = f"'changeable' lets '{found.name}' become '{level}', which it never is in the data."
        raise InputError(cause, suggest(level, map(found.label, distinct)), "plan")
    return codes[level_key(level)]


def paths(
    scorer: Scorer, rows: Floats, options: dict[int, Floats], allowed: Flags, cut_off: float
) -> tuple[Flags, Flags]:
    """Whether each row reaches the cut-off, and the inputs changed on the way.

    Each step makes the one change that lowers the estimate most, which is the shortest way in an additive
    model. With interactions a shorter path, or one that starts uphill, can be missed.
    """
    column = np.concatenate([np.full(values.shape[1], k) for k, values in options.items()])
    value = np.hstack(list(options.values()))
    rows, estimate = rows.copy(), scorer(rows)
    changed = np.zeros(rows.shape, dtype=bool)
    going = np.flatnonzero(estimate > cut_off)
    for _ in range(2 * len(options)):  # a change may be revised once others have been made
        if not len(going):
            break
        is_open = (
            allowed[going][:, column] & (value[going] != rows[going][:, column]) & ~np.isnan(value[going])
        )
        who, option = np.nonzero(is_open)
        tried = np.full(is_open.shape, np.inf)
        if len(who):
            tried[who, option] = _tried(scorer, rows, going[who], column[option], value[going[who], option])
        helps = tried.min(axis=1) < estimate[going] - 1e-12
        going, best = going[helps], tried.argmin(axis=1)[helps]
        rows[going, column[best]], changed[going, column[best]] = value[going, best], True
        estimate[going] = tried.min(axis=1)[helps]
        going = going[estimate[going] > cut_off]
    return estimate <= cut_off, changed


def _tried(scorer: Scorer, rows: Floats, who: Integers, column: Integers, value: Floats) -> Floats:
    def score(some: slice) -> Floats:
        trials = rows[who[some]]
        trials[np.arange(len(trials)), column[some]] = value[some]
        return scorer(trials)

    return in_batches(len(who), rows.shape[1], score)
