"""Scoring a few rows under each plausible reading of the inputs, to see which one the model knows."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, combinations, islice, product

import numpy as np
import pandas as pd

from mrm.data.roles import OUTCOME, stored_column
from mrm.data.values import as_floats, is_number
from mrm.errors import InputError
from mrm.plan import Plan
from mrm.plan.models import ModelSpec
from mrm.scoring.door import Door
from mrm.scoring.input_candidates import Column, Readings, list_the_levels, plan_key
from mrm.scoring.loading import Loaded
from mrm.scoring.output import Output, output_of
from mrm.scoring.passing import Passing
from mrm.stats.design import Floats

_BASE_ROWS, _CELLS = 24, 24
_MOST_TRIALS = 400
_NEVER_SEEN = "a level never seen"
Passings = dict[str, Passing]


def telling_cells(views: pd.DataFrame, name: str, readings: Readings) -> pd.Index:
    """A few distinct cells, first those that some reading takes for missing, or that start with a zero."""
    stored = views[stored_column(name)]
    words = [word for passing in readings.all for word in passing.missing]
    is_odd = views[name].isna() | stored.isin(words)
    is_padded = stored.astype(str).str.match(r"0\d", na=False) if not is_number(stored) else is_odd
    spread = views.index[:: max(len(views) // _CELLS, 1)]
    return views.index[is_odd][:8].append([views.index[is_padded][:8], spread[:_CELLS]]).unique()


def _agree(one: Floats, other: Floats) -> bool:
    return bool(np.allclose(one, other, rtol=1e-7, atol=1e-10, equal_nan=True))


@dataclass(frozen=True, eq=False)
class Trial:
    """A reading must score each sample's `rows`, and is then compared with others on its `more_rows`."""

    loaded: Loaded
    spec: ModelSpec | None
    plan: Plan
    rows: list[pd.DataFrame]
    more_rows: list[pd.DataFrame]

    def first_that_scores(self, readings: dict[str, Readings]) -> Door:
        failures: list[Exception] = []
        silent = None
        for passings in islice(_combinations(readings), _MOST_TRIALS):
            door = Door(self.loaded.adapter, passings, Output(()))
            try:
                answers = pd.concat([door.answer(door.passed(rows)) for rows in self.rows])
                door = replace(door, output=output_of(answers, self.loaded.facts, self.spec, self.plan))
            except InputError:
                if not failures:  # it scored, and its answer is at fault
                    raise
            except Exception as error:
                failures.append(error)
            else:
                if not np.isnan(door.output(answers)).all():
                    return _marked(door, readings)
                silent = silent or door
        if silent:
            return silent
        raise failures[0]

    def estimates(self, door: Door) -> Floats | None:
        try:
            door(self.rows[0])  # most wrong readings fail at once
            return np.concatenate([door(rows) for rows in self.more_rows])
        except Exception:  # that the model fails is the result
            return None

    def best_for(self, door: Door, column: Column, readings: Readings) -> Door:
        """The reading under which the model scores the most rows, and then tells the most cells apart."""
        name = column.name
        doors = [_with(door, name, passing) for passing in readings.all]
        found = [(it, estimates) for it in doors if (estimates := self.estimates(it)) is not None]
        fewest_gaps = min(np.isnan(estimates).sum() for _, estimates in found)
        found = [(it, estimates) for it, estimates in found if np.isnan(estimates).sum() == fewest_gaps]
        if all(_agree(estimates, found[0][1]) for _, estimates in found):
            return _marked(found[0][0], {name: readings})
        cells = column.cells.loc[telling_cells(column.cells, name, readings)]
        base = self._where_they_differ([estimates for _, estimates in found])
        responses = {it: self._responses(it, name, cells, base) for it, _ in found}
        heeded = [it for it, _ in found if responses[it][0] > 1] or [it for it, _ in found]
        rivals = [it for it in heeded if it.passings[name] in readings.rivals] or heeded[:1]
        most = max(responses[it][1] for it in rivals)
        best = [it for it in rivals if responses[it][1] == most]
        # A code such as -999 is one more cell to any model of numbers, whether it was fitted on it or not.
        best += [
            it
            for it in rivals
            if it not in best and it.passings[name].way == best[0].passings[name].way != "text"
        ]
        for other in best[1:]:
            if not _agree(dict(found)[best[0]], dict(found)[other]):
                raise _undecided(name, best[0].passings[name], other.passings[name], self.plan)
        return _marked(best[0], {name: readings}, is_contested=len(readings.rivals) > 1)

    def scale_for(self, door: Door, column: Column) -> Door:
        """Whether 11.89% is 0.1189 or 11.89 to a model that holds no typical value.

        Trees tell far more cells apart on their own scale. Outcomes never choose a reading, which would
        flatter the model: they only decide whether to stop and ask.
        """
        name = column.name
        other = _with(door, name, replace(door.passings[name], way="percent", basis="trial"))
        as_fraction, in_per_cent = self.estimates(door), self.estimates(other)
        if as_fraction is None or in_per_cent is None or _agree(as_fraction, in_per_cent):
            return door
        cells = column.cells.loc[telling_cells(column.cells, name, Readings(()))]
        base = self._where_they_differ([as_fraction, in_per_cent])
        own, others = (self._responses(it, name, cells, base)[0] for it in (door, other))
        if max(own, others) >= 2 * min(own, others):
            return other if others > own else _with(door, name, replace(door.passings[name], basis="trial"))
        outcome = np.concatenate([as_floats(rows[OUTCOME]) for rows in self.more_rows])
        if self._error(in_per_cent, outcome) < self._error(as_fraction, outcome):
            raise _undecided(name, door.passings[name], other.passings[name], self.plan)
        return _with(door, name, replace(door.passings[name], basis="assumed"))

    def _error(self, estimates: Floats, outcome: Floats) -> float:
        pairs = pd.DataFrame({"estimate": estimates, "outcome": outcome}).dropna()
        if self.spec and self.spec.higher_is:
            pairs = pairs.rank()
        return float(((pairs.estimate - pairs.outcome) ** 2).mean())

    def _where_they_differ(self, estimates: list[Floats]) -> pd.DataFrame:
        """Rows in which the input matters, from one sample so that they have one type."""
        differ = ~np.isclose(estimates, estimates[0], rtol=1e-7, atol=1e-10, equal_nan=True).all(axis=0)
        ends = np.cumsum([len(rows) for rows in self.more_rows])[:-1]
        parts = (rows[chosen] for rows, chosen in zip(self.more_rows, np.split(differ, ends), strict=True))
        rows = max(parts, key=len)
        return rows.iloc[:: max(len(rows) // _BASE_ROWS, 1)] if len(rows) else self.rows[0]

    def _responses(self, door: Door, name: str, cells: pd.DataFrame, rows: pd.DataFrame) -> tuple[int, int]:
        """How many of the cells the model tells apart: alone, and with a gap and a new level."""
        base = door.passed(rows)
        values = door.passings[name](cells, name)

        def responses(filled: pd.Series) -> set[bytes]:
            rows = base.take(np.tile(np.arange(len(base)), len(filled))).reset_index(drop=True)
            rows[name] = filled.repeat(len(base)).set_axis(rows.index)
            try:
                estimates = door.output(door.answer(rows)).astype(np.float32)
            except Exception:
                return set()
            return {each.tobytes() for each in estimates.reshape(len(filled), len(base))}

        own = responses(values.dropna())
        gap = values.head(1).where(np.array([False]))
        return len(own), len(own | responses(gap) | responses(pd.Series([_NEVER_SEEN])))

    def require_this_category(self, door: Door, name: str, readings: dict[str, Readings]) -> None:
        """A model may only count its categories, and take any column for one."""
        own, plain = self.estimates(door), _with(door, name, readings[name].rivals[0])
        for other, found in readings.items():
            category = next((it for it in found.fallbacks if it.categories), None)
            if category and door.passings[other].categories is None:
                instead = self.estimates(_with(plain, other, category))
                if own is not None and instead is not None and not _agree(own, instead):
                    cause = f"The model takes '{name}' or '{other}' as a category, and does not say which."
                    remedy = (
                        f"Add `inputs: {{{plan_key(name)}: category}}` under 'model', for each that is one."
                    )
                    raise InputError(cause, remedy, self.plan.source)

    def require_any_order(self, door: Door, name: str) -> None:
        """A model that reads a category's codes needs the levels in their order of training."""
        passing = door.passings[name]
        turned = _with(door, name, replace(passing, categories=(passing.categories or ())[::-1]))
        one, other = self.estimates(door), self.estimates(turned)
        if one is not None and other is not None and not _agree(one, other):
            cause = f"The model reads '{name}' as a category, and the order of its levels matters."
            raise InputError(cause, list_the_levels(name), self.plan.source)


def _with(door: Door, name: str, passing: Passing) -> Door:
    return replace(door, passings=door.passings | {name: passing})


def _marked(door: Door, readings: dict[str, Readings], is_contested: bool = False) -> Door:
    for name, found in readings.items():
        is_planned = found.rivals[0].basis == "plan"
        if not is_planned and (is_contested or door.passings[name] != found.rivals[0]):
            door = _with(door, name, replace(door.passings[name], basis="trial"))
    return door


def _preferred(readings: Readings, names: Sequence[str]) -> Passing:
    return next((it for name in names for it in readings.all if it.name.startswith(name)), readings.rivals[0])


def _combinations(readings: dict[str, Readings]) -> Iterator[Passings]:
    """The likeliest first: every input's first reading, one way for all, and then ever more exceptions."""
    first = {name: found.rivals[0] for name, found in readings.items()}
    anchors = [first]
    for names in (("number", "date", "flag"), ("text",), ("number", "date", "flag", "category")):
        anchor = {name: _preferred(found, names) for name, found in readings.items()}
        anchors += [anchor] * (anchor not in anchors)
    # Plain numbers are seldom anything else.
    doubtful = sorted(
        (n for n in readings if len(readings[n].all) > 1), key=lambda n: -len(readings[n].rivals)
    )

    def departures(count: int) -> Iterator[Passings]:
        for anchor, names in product(anchors, combinations(doubtful, count)):
            for others in product(*([it for it in readings[n].all if it != anchor[n]] for n in names)):
                yield anchor | dict(zip(names, others, strict=True))

    return chain.from_iterable(departures(count) for count in range(min(len(doubtful), 3) + 1))


def _undecided(name: str, one: Passing, other: Passing, plan: Plan) -> InputError:
    key = plan_key(name)
    cause = (
        f"Column '{name}' can reach the model in two ways, '{one.name}' and '{other.name}'. "
        "The predictions differ, and nothing shows which the model was fitted on."
    )
    remedy = f"Add `inputs: {{{key}: {one.name}}}` or `{other.name}` under 'model' in the plan."
    as_written = f" `read: {{text: [{key}]}}` also keeps it as text." * ("text" in (one.name, other.name))
    return InputError(cause, remedy + as_written, plan.source)
