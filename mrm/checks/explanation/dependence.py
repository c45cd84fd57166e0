"""How the estimate moves with each input, and whether that is the way that the plan expects."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from mrm.checks.explanation.importance import by_size, sizes
from mrm.checks.explanation.studying import IN_BRACKETS, cell, figures, placed, share_of, study_of, words_for
from mrm.checks.measure import Measure
from mrm.checks.registry import audit_check
from mrm.checks.subject import Subject
from mrm.data.bins import RARE_LEVEL_ROWS
from mrm.evidence import Chart, Series, Table
from mrm.explain.study import Study
from mrm.plan.fields import SCORED_KINDS
from mrm.stats.design import Design, Estimate, Floats, mean_estimate
from mrm.units import counted, listed, show

CHARTED, TABLED, POINTS, MOST_LEVELS = 4, 8, 11, 10
MATERIAL = 0.1
"""A move counts from this share of the estimates' standard deviation."""
_SIGNS = {"increasing": 1, "decreasing": -1}
_VERBS = {"increasing": "rise", "decreasing": "fall"}


@dataclass(frozen=True, eq=False)
class Curves:
    """Each drawn row's estimate, with one input set to each value of `grid` in turn."""

    column: int
    grid: Floats
    estimates: Floats

    @property
    def design(self) -> Design:
        return Design(np.ones(len(self.estimates)))

    @property
    def steps(self) -> Floats:
        return np.asarray(np.diff(self.estimates.mean(axis=0)))

    @property
    def change(self) -> Estimate:
        return mean_estimate(self.estimates[:, -1] - self.estimates[:, 0], self.design)

    def shape(self, spread: float) -> str:
        up, down = np.maximum(self.steps, 0).sum(), np.maximum(-self.steps, 0).sum()
        if up + down < 0.01 * spread:
            return "flat"
        trend = "rises" if up > down else "falls"
        wavering = min(up, down) / (up + down)
        return trend if wavering < 0.01 else f"mostly {trend}" if wavering < 0.2 else "rises and falls"


@audit_check(
    "explanation.dependence",
    title="Direction of each input's effect",
    purpose="Partial dependence shows how the mean estimate moves when one input alone is changed.",
    unit="percent",
    source="Friedman (2001)",
    kinds=SCORED_KINDS,
    order=40,
)
def dependence(subject: Subject) -> Iterator[Measure]:
    """One input of 200 rows is set to each of up to 11 values between its 2.5th and 97.5th percentiles, and
    the estimates are averaged. For an input with an expected sign, the figure is the share of the curve's
    movement that goes against it: 0 for a monotonic curve and 100% for a reversed one. Its size is that
    movement over the standard deviation of the estimates. A row's own curve breaks the sign where its size
    is 0.1 or more. Where inputs are strongly correlated, some of these rows could not occur."""
    study = study_of(subject)
    order = by_size(study, sizes(study, study.champion)).tolist()
    signs = {k: study.plan.signs[name] for k in order if (name := study.inputs[k].name) in study.plan.signs}
    wanted = [k for k in order if (k in order[:TABLED] or k in signs) and not study.inputs[k].is_date]
    curves = [found for k in wanted if (found := _curves(study, k))]
    ordered = [found for found in curves if study.inputs[found.column].is_number]
    spread = float(study.own_sample.estimates(study.champion.name).std())
    tested = {c.column: _against(study, c, signs[c.column], spread) for c in ordered if c.column in signs}
    words = words_for(study)
    columns = {"Input": "text", "Expected": "text", "Found": "text"} | {
        f"Change in {words.estimate}, low to high": "text",
        "Movement against": "percent",
    }
    rows = [
        [
            study.inputs[found.column].name,
            f"{_VERBS[signs[found.column]]}s" if found.column in signs else None,
            found.shape(spread),
            cell(found.change, words.unit),
            tested[found.column].value if found.column in tested else None,
        ]
        for found in ordered
    ]
    kept = [0, 1, 2, 3, 4] if tested else [0, 2, 3]
    table = Table(
        title=f"How the {words.estimate} moves as an input rises",
        columns={name: unit for k, (name, unit) in enumerate(columns.items()) if k in kept},
        rows=[[row[k] for k in kept] for row in rows],
        caption=IN_BRACKETS,
    )
    breaking = [k for k, found in tested.items() if found.details["size"] >= MATERIAL]
    first = sorted(curves, key=lambda found: found.column not in breaking)[:CHARTED]
    details = {"shapes": {row[0]: row[2] for row in rows}}
    note = _summary(len(tested), [study.inputs[k].name for k in breaking], words.estimate)
    charts = [_chart(study, found) for found in first]
    yield placed(
        study, Measure(n=len(study.portfolio), note=note, details=details, tables=[table], charts=charts)
    )
    for k in signs:
        skipped = Measure(
            status="not_applicable", reason="A sign needs an input that is a number and varies."
        )
        yield replace(placed(study, tested.get(k, skipped)), column=study.inputs[k].name)


def _summary(tested: int, breaking: list[str], estimate: str) -> str:
    if not tested:
        return "The plan states no expected signs, so the directions are shown but not tested."
    of_all = f"of {counted(tested, 'input')} with an expected sign"
    if not breaking:
        return f"The {estimate} moves materially against none {of_all}."
    return f"The {estimate} moves materially against {len(breaking)} {of_all}: {listed(breaking)}."


def _curves(study: Study, column: int) -> Curves | None:
    known = study.profile.known(column)
    known = known[np.isfinite(known)]
    distinct, counts = np.unique(known, return_counts=True)
    if study.inputs[column].is_number and len(distinct) > POINTS:
        grid = np.unique(np.quantile(known, np.linspace(0.025, 0.975, POINTS), method="nearest"))
        grid = grid if len(grid) > 1 else distinct[[0, len(distinct) // 2, -1]]
    else:
        common = np.argsort(-counts, kind="stable")[
            : POINTS if study.inputs[column].is_number else MOST_LEVELS
        ]
        grid = np.sort(distinct[common[counts[common] >= RARE_LEVEL_ROWS]])
    if len(grid) < 2:
        return None
    rows = np.repeat(study.portfolio.values[:, None], len(grid), axis=1)
    rows[:, :, column] = grid
    return Curves(column, grid, study.scorer(study.champion)(rows))


def _against(study: Study, curves: Curves, sign: str, spread: float) -> Measure:
    words, name = words_for(study), study.inputs[curves.column].name
    wrong = float(np.maximum(-_SIGNS[sign] * curves.steps, 0).sum())
    moved, spread = float(np.abs(curves.steps).sum()), max(spread, 1e-12)
    share = wrong / moved if moved > 1e-9 * spread else 0.0
    own = np.maximum(-_SIGNS[sign] * np.diff(curves.estimates), 0).sum(axis=1)
    breaking = share_of(own >= MATERIAL * spread, curves.design)
    start, end = (show(value, words.unit) for value in curves.estimates.mean(axis=0)[[0, -1]])
    note = (
        f"The {words.estimate} should {_VERBS[sign]} with {name}. It goes from {start} to {end} as {name} "
        f"goes from {curves.grid[0]:,.6g} to {curves.grid[-1]:,.6g}, and {show(share, 'percent')} of its "
        f"movement is the wrong way. The sign is broken for {show(breaking.value, 'percent')} of rows."
    )
    details = {"expected": sign, "size": wrong / spread, "shape": curves.shape(spread)}
    details |= figures("rows_breaking", breaking) | figures("change", curves.change)
    return Measure(share, n=len(curves.estimates), note=note, details=details)


def _chart(study: Study, curves: Curves) -> Chart:
    words, found = words_for(study), study.inputs[curves.column]
    means = [mean_estimate(at_value, curves.design) for at_value in curves.estimates.T]
    low, high = ([(mean.interval or (None, None))[end] for mean in means] for end in (0, 1))
    series = Series(
        x=curves.grid.tolist() if found.is_number else [found.label(value) for value in curves.grid],
        y=[mean.value for mean in means],
        low=low,
        high=high,
        mark="line" if found.is_number else "points",
    )
    return Chart(
        title=f"Partial dependence on {found.name}",
        x_label=found.name if found.is_number else "",
        y_label=f"Mean {words.estimate}",
        y_unit=words.unit,
        series=[series],
        layout="plain" if found.is_number else "horizontal",
        caption=f"The mean {words.estimate}, with its 95% interval, if every row had this value.",
    )
