"""Searching the whole book and its segments for breaks, one after another."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from mrm.checks.diagnosis.coverage.parts import dividing_columns
from mrm.checks.diagnosis.outcome.default_dates import by_default_date
from mrm.checks.diagnosis.outcome.timeline import LEAST_PERIODS, Outcomes, Timeline, timeline_of
from mrm.checks.subject import Subject
from mrm.errors import NotApplicable
from mrm.stats.barren_periods import barren_runs
from mrm.stats.design import Floats
from mrm.stats.lone_period import lone_period
from mrm.stats.rate_breaks import Break, Economy, Kind, likeliest_break
from mrm.stats.separation import Flags

_CONVINCING = float(np.log(25))
_MOST_BREAKS, _MOST_SEGMENTS, _LEAST_SHARE = 3, 10, 0.05
_MATERIAL_DEFAULTS = {"step": 1.25, "ramp": 1.4, "freak": 1.6, "fade": 1.6}
_MATERIAL_LOSSES = {"step": 1.15, "freak": 1.3}
_MATERIAL_ALONE, _USUAL_LIFE, _BEYOND_LUCK = 1.3, 36, 0.01


@dataclass(frozen=True, eq=False)
class Located:
    """A break in the rows `among` those of a timeline, which have a `level` of a `column` or are all."""

    change: Break
    line: Timeline
    window: int
    among: Flags | bool = True
    column: str | None = None
    level: str | None = None

    @property
    def factor(self) -> float:
        return float(np.exp(self.change.size * (self.change.shape[-1] if self.change.kind == "fade" else 1)))

    def factors(self, months: Floats) -> Floats:
        """On the outcomes of rows with these dates."""
        change, delays = self.change, self.line.delays
        if change.kind == "fade":
            faded = np.exp(change.size * np.interp(months, self.line.months, change.shape))
            return np.where(months >= change.first, faded, 1.0)
        if delays is None:
            delays = np.full(self.window, 1 / self.window) if change.kind == "ramp" else np.ones(1)
        end = change.end if change.kind == "freak" else np.inf
        waits, due = np.arange(len(delays) + 1), np.append(0, delays.cumsum())
        share = np.interp(end - months, waits, due) - np.interp(change.first - months, waits, due)
        return np.asarray(1 + (self.factor - 1) * share)

    def within(self, horizon: int | None) -> "Located":
        """Only the rows of the last horizon can be immature, so a fade is dated and sized on those."""
        change = self.change
        if change.kind != "fade" or not horizon or change.first >= change.end - horizon:
            return self
        is_recent = self.line.months >= change.end - horizon
        if not is_recent.any():
            return self
        shape = np.minimum(change.shape - change.shape[~is_recent][-1], 0)
        recent = replace(self, change=replace(change, first=int(self.line.months[is_recent][0]), shape=shape))
        return recent if recent.factor <= 1 / _MATERIAL_DEFAULTS["fade"] else self


def breaks_of(subject: Subject, rows: Outcomes) -> Iterator[Located]:
    """Each break is taken out before the next is sought."""
    for attempt in range(_MOST_BREAKS):
        line = timeline_of(rows)
        found = _clearest(subject, line) if line else None
        if (
            line
            and (found is None or found.change.kind == "ramp")
            and (dated := by_default_date(subject, rows))
        ):
            found = (_clearest(subject, dated) if len(dated.months) >= LEAST_PERIODS else None) or found
        found = found or _barren(
            subject, line or Timeline(rows, 12, np.unique(rows.month // 12).astype(int) * 12)
        )
        if not (found or line or attempt):
            raise NotApplicable(f"The dates and outcomes give fewer than {LEAST_PERIODS} periods to compare.")
        if found is None:
            return
        yield found
        factors = np.where(found.among, found.factors(rows.month), 1.0)
        if found.change.kind in ("step", "ramp") and 0.1 < found.factor < 10:
            rows = replace(rows, expected=rows.expected * factors)
        else:
            rows = rows[np.abs(np.log(factors)) < 0.02]


def _economy(subject: Subject, line: Timeline) -> Economy:
    """A few years cannot show whether the level jumps at each new year, so only the plan can say so."""
    plan = subject.plan
    is_long = line.length == 12 or line.months[-1] - line.months[0] >= 66
    by_year = 0.5 if is_long or plan.rating_philosophy == "through_the_cycle" else 1e-5
    if line.delays is not None:
        return Economy(1, by_year=max(by_year, 0.02))
    rows = line.rows
    seams = tuple(
        int(rows.month[rows.sample == each].min()) for each in np.flatnonzero(np.bincount(rows.sample))
    )
    if plan.horizon_months == "lifetime":
        # A whole life evens out the cycle, and no fixed window ensures that the latest loans have ended.
        return Economy(_USUAL_LIFE, 0.2, by_year, seams, immature=3.0)
    return Economy(plan.window_months or 12, 1.0, by_year, seams)


def _material(subject: Subject, line: Timeline) -> dict[Kind, float]:
    sizes = _MATERIAL_DEFAULTS if subject.plan.predicts_default else _MATERIAL_LOSSES
    kinds: list[Kind] = ["step", "freak"]
    kinds += ["ramp", "fade"] if subject.plan.predicts_default and line.delays is None else []
    return {kind: sizes[kind] for kind in kinds}


def _clearest(subject: Subject, line: Timeline) -> Located | None:
    """A segment's break goes first, since it also shows in the whole book."""
    economy, material = _economy(subject, line), _material(subject, line)

    def is_sound(found: Located, searches: int) -> bool:
        change = found.change
        # By date of default, a shock such as that of 2020 is itself little longer than a quarter.
        is_surge = line.delays is not None and change.kind == "freak" and change.size > 0
        sizes = [change.size_in(line.rates(found.among, by_scores).level) for by_scores in (True, False)]
        return bool(
            change.log_odds >= _CONVINCING + np.log(searches) + _CONVINCING * is_surge
            and abs(np.log(found.factor)) >= np.log(material[change.kind])
            and (change.kind != "fade" or change.size > 0)
            and min(size / change.size for size in sizes) >= 0.5
        )

    segments, found = _segments(subject, line.rows), []
    for column, level, among in segments:
        own, rest = line.rates(among), line.rates(~among)
        contrast = replace(own, level=own.level - rest.level, noise=own.noise + rest.noise)
        change = likeliest_break(
            contrast, economy, {kind: material[kind] for kind in material if kind != "ramp"}
        )
        if change and abs(change.size_in(own.level)) >= 2.5 * abs(change.size_in(rest.level)):
            found.append(Located(change, line, economy.window, among, column, level))
    if found := [each for each in found if is_sound(each, 2 * len(segments))]:
        return max(found, key=lambda each: each.change.log_odds)
    # Scores that jump with the economy can make the ratio rougher than the plain rate.
    for by_scores in (True, False):
        change = likeliest_break(line.rates(by_scores=by_scores), economy, material)
        if change and is_sound(whole := Located(change, line, economy.window), 1):
            return whole
    return _lone_period(subject, line, economy)


def _lone_period(subject: Subject, line: Timeline, economy: Economy) -> Located | None:
    """Where neighbouring cohorts share most of their window, no economy sets one of them apart."""
    if not subject.plan.predicts_default or min(economy.window, 12) < 4 * line.length:
        return None
    change = lone_period(line.rates())
    if change is None or abs(change.size) < np.log(_MATERIAL_ALONE):
        return None
    is_in_outcomes = change.size_in(line.rates(by_scores=False).level) / change.size >= 0.5
    return Located(change, line, economy.window) if is_in_outcomes else None


def _barren(subject: Subject, line: Timeline) -> Located | None:
    if not (subject.plan.predicts_default and line.rows.outcome.any() and line.expected().all()):
        return None
    found = barren_runs(line.observed() / line.unit, line.expected() / line.unit)
    chance, first, end, factor = min(found, default=(1.0, 0, 0, 1.0))
    if chance >= _BEYOND_LUCK:
        return None
    months = line.months[first:end]
    span, shape = (int(months[0]), int(months[-1]) + line.length), np.isin(line.months, months).astype(float)
    return Located(Break("freak", *span, shape, np.log(factor), -np.log(chance)), line, 1)


def _segments(subject: Subject, rows: Outcomes) -> list[tuple[str, str, Flags]]:
    found, expected = list[tuple[str, str, Flags]](), rows.weight * rows.expected
    for column in dividing_columns(subject):
        codes, levels = rows.levels(subject, column)
        shares = np.bincount(codes + 1, expected, len(levels) + 1)[1:] / expected.sum()
        large = [code for code in np.argsort(-shares) if _LEAST_SHARE <= shares[code] <= 1 - _LEAST_SHARE]
        found += [(column, levels[code], codes == code) for code in large[: _MOST_SEGMENTS - len(found)]]
    return found
