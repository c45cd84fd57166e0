"""The comparison of two ways to pool, in a few sentences and exhibits."""

from typing import Any

from mrm.checks.measure import Measure
from mrm.data.dimensions import QUARTER, YEAR
from mrm.errors import NotComputable
from mrm.evidence import Chart, Series, Table
from mrm.units import SAMPLE_LABELS, Unit, counted, place

SIGNIFICANCE = 0.01
MATERIAL_GAIN = 0.01
MOST_ACROSS = 7


def overview(
    name: str, cells: list[Measure], by: str | None, setting: str, champion_is_finer: bool
) -> Measure:
    """`cells` compare the challenger `name` with the champion in each sample, segment and period."""
    measured = [cell for cell in cells if cell.value is not None]
    wholes = [cell for cell in measured if not cell.segment]
    if not wholes:
        raise NotComputable(str(cells[0].reason) if cells else "No sample has outcomes.")
    segments = [cell for cell in measured if list(cell.segment or {}) == [by]]
    periods = [cell for cell in measured if {YEAR, QUARTER} & set(cell.segment or {}) - {by}]
    units, last = segments or wholes, wholes[-1].sample
    sentences = [_tally(name, [cell for cell in units if cell.sample == whole.sample]) for whole in wholes]
    latest = [cell for cell in units if cell.sample == last]
    wins = sum(_winner(cell) > 0 and (cell.value or 0) >= MATERIAL_GAIN for cell in latest)
    losses = sum(_winner(cell) < 0 for cell in latest)
    details = {
        "decides": last != "development",
        "material_wins": wins,
        "losses": losses,
        "champion_is_finer": champion_is_finer,
    }
    return Measure(
        note=" ".join(filter(None, [setting, *sentences])),
        details=details,
        tables=[_table(name, wholes, segments, by), *([_by_period(name, periods, by)] if periods else [])],
        charts=[_chart(name, segments, str(by))] if segments else [],
    )


def _winner(cell: Measure) -> int:
    """1 for the challenger, −1 for the champion, 0 for neither."""
    return 0 if cell.details["p_adjusted"] >= SIGNIFICANCE else 1 if (cell.value or 0) > 0 else -1


def _tally(name: str, cells: list[Measure]) -> str:
    if not cells:
        return ""
    where, outcomes = place(cells[0].sample), list(map(_winner, cells))
    if not cells[0].segment:
        return f"In the {where}, {['neither model', name, 'the champion'][outcomes[0]]} wins."
    if not any(outcomes):
        return f"In the {where}, neither wins a segment."
    wins, losses = (outcomes.count(side) or "none" for side in (1, -1))
    return f"In the {where}, {name} wins {wins} of {counted(len(cells), 'segment')} and loses {losses}."


def _sample(cell: Measure) -> str:
    return SAMPLE_LABELS[str(cell.sample)].capitalize()


def _table(name: str, wholes: list[Measure], segments: list[Measure], by: str | None) -> Table:
    def row(cell: Measure) -> list[Any]:
        low, high = cell.interval or (0, 0)
        figures = [cell.n, cell.details["csmr_champion"], cell.details["csmr_challenger"], cell.value]
        label = (cell.segment or {}).get(str(by), "All")
        return [
            _sample(cell),
            label,
            *figures,
            f"{low:z.3f} to {high:z.3f}",
            ["–", name, "champion"][_winner(cell)],
        ]

    columns: dict[str, Unit] = {"Sample": "text", "Segment": "text", "Rows": "count"}
    columns |= {"CSMR, champion": "number", "CSMR, challenger": "number", "Gain": "number"}
    columns |= {"Zou's 99% interval": "text", "Winner": "text"}
    ordered = [cell for whole in wholes[::-1] for cell in (whole, *segments) if cell.sample == whole.sample]
    caption = "Lower CSMR is better; a positive gain favours the challenger. Development rows are in sample."
    return Table(
        title=f"Conditional CSMR against {name}",
        columns=columns,
        rows=list(map(row, ordered)),
        caption=caption,
    )


def _by_period(name: str, cells: list[Measure], by: str | None) -> Table:
    grid: dict[tuple[str, str], dict[str, str]] = {}
    for cell in cells:
        segment = dict(cell.segment or {})
        label = f"{by} {segment.pop(by)}" if by in segment and by else "All rows"
        gain = f"{cell.value:+z.3f}{'*' * abs(_winner(cell))}"
        grid.setdefault((_sample(cell), str(*segment.values())), {})[label] = gain
    labels = sorted({label for found in grid.values() for label in found})
    caption = (
        "The challenger's gain in correlation; a star marks a clear winner. The evidence holds the intervals"
    )
    return Table(
        title=f"Gain of {name} by period",
        columns=dict.fromkeys(["Sample", "Period", *labels[:MOST_ACROSS]], "text"),
        rows=[[*key, *map(found.get, labels[:MOST_ACROSS])] for key, found in grid.items()],
        caption=caption + (" and the other segments." if labels[MOST_ACROSS:] else "."),
    )


def _chart(name: str, segments: list[Measure], by: str) -> Chart:
    series = []
    for sample in dict.fromkeys(cell.sample for cell in segments):
        own = [cell for cell in segments if cell.sample == sample]
        low, high = zip(*(cell.interval or (None, None) for cell in own), strict=True)
        labels, gains = [str((cell.segment or {})[by]) for cell in own], [cell.value for cell in own]
        series.append(
            Series(name=_sample(own[0]), x=labels, y=gains, low=list(low), high=list(high), mark="points")
        )
    labels = list(dict.fromkeys(label for each in series for label in each.x))
    return Chart(
        title=f"Gain of {name} by {by}",
        x_label=by,
        y_label="Gain in correlation",
        series=[*series, Series(x=labels, y=[0.0] * len(labels), mark="reference")],
        wide=True,
        caption="With Zou's 99% intervals. A gain in development alone is overfitting.",
    )
