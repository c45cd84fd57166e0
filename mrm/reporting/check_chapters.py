"""One chapter for each group of checks. A new check appears here with no further edit."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from mrm.evidence import Chart, CheckInfo, Result, Table
from mrm.governance.verdict import DIAGNOSIS
from mrm.reporting import result_tables
from mrm.reporting.charts import is_wide
from mrm.reporting.document import Block, Cell, Figures, Grid, Heading, Text, grid_of
from mrm.reporting.results_view import ResultsView, most_telling
from mrm.units import capitalised, counted, listed, place, sample_title

GROUP_TITLES = {
    DIAGNOSIS: "Diagnosis of faults",
    "data": "Data and representativeness",
    "integrity": "Integrity of the test",
    "model": "Conceptual soundness",
    "scorecard": "Scorecard",
    "discrimination": "Discrimination",
    "accuracy": "Accuracy",
    "calibration": "Calibration and conservatism",
    "rating": "Rating grades",
    "lifetime": "Lifetime loss",
    "stability": "Stability",
    "model_risk": "Model risk",
    "impact": "Effect on losses and capital",
    "benchmark": "Benchmarks and challengers",
    "robustness": "Robustness",
    "explanation": "Explainability",
    "fairness": "Fairness",
}
MOST_NOTES = 6
MOST_TABLE_ROWS = 40


def group_blocks(view: ResultsView, group: str) -> list[Block]:
    """Empty where nothing in the group was measured; the limits of scope then say why."""
    checks = [info for info in view.checks_of(group) if view.measured(info.id, challengers=True)]
    if not checks:
        return []
    if group == DIAGNOSIS:
        return [*_findings(view, group), *_diagnoses(view, checks)]
    blocks: list[Block] = [*_findings(view, group), *result_tables.by_sample(view, checks)]
    for info in checks:
        blocks += _section(view, info)
    breakdowns = [
        grid
        for tables in (result_tables.by_column, result_tables.by_segment, result_tables.by_model)
        for grid in tables(view, checks)
    ]
    return [*blocks, Heading("In detail"), *breakdowns] if breakdowns else blocks


def _diagnoses(view: ResultsView, checks: Sequence[CheckInfo]) -> Iterator[Block]:
    """A section for each search that found something, and a line for each of the others."""
    clean = [info for info in checks if not view.has_diagnosed(info.id)]
    if len(clean) < len(checks):
        yield Text("A diagnosis is inferred from the values alone. It is likely, and not proven.", "aside")
    for info in checks:
        yield from () if info in clean else _section(view, info)
    if clean:
        rows = [[Cell(info.title), Cell(view.measured(info.id)[0].note)] for info in clean]
        yield Heading("Searches that found nothing")
        yield Grid(None, ["Search", "Result"], rows, style="across")


def _findings(view: ResultsView, group: str) -> Iterator[Block]:
    titles: dict[tuple[str, str, str | None], list[str]] = {}
    causes = {finding.id: f"Symptom of: {finding.title}" for finding in view.verdict.findings}
    for finding in view.findings_of(group):
        parts = [capitalised(place(finding.sample, finding.segment)), listed(finding.columns)]
        where = ", ".join(filter(None, parts)) or "All samples"
        titles.setdefault((finding.severity, finding.title, causes.get(str(finding.cause))), []).append(where)
    rows = [
        [
            Cell(severity.capitalize(), light=severity),
            Cell(title, beneath=cause),
            Cell(places[0] if len(places) == 1 else counted(len(places), "place")),
        ]
        for (severity, title, cause), places in titles.items()
    ]
    if rows:
        yield Grid("Findings in this chapter", ["Severity", "Finding", "Where"], rows, style="findings")


def _section(view: ResultsView, info: CheckInfo) -> Iterator[Block]:
    everything = view.measured(info.id, challengers=not info.per_sample)
    whole = [result for result in everything if not result.segment and not result.column]
    shown = most_telling(whole) if info.per_sample else everything
    yield Heading(info.title)
    yield Text(info.purpose, "purpose")
    yield from _notes(view, (shown if info.per_sample else whole) or most_telling(everything))
    for basis in dict.fromkeys(result.basis for result in (whole or everything) if result.basis):
        yield Text(basis, "aside")
    yield from _paired(_charts(shown, whole if info.per_sample else everything))
    tables = [(Table.model_validate(t), result) for result in shown for t in result.details.get("tables", [])]
    for table, result in tables:
        repeated = info.per_sample or sum(other.title == table.title for other, _ in tables) > 1
        if table.rows:
            yield _shortened(table, f", {_where(result)}" if repeated and _where(result) else "")


def _where(result: Result) -> str:
    model = None if result.model in (None, "champion") else f"challenger {result.model}"
    return ", ".join(filter(None, [model, place(result.sample, result.segment), result.column]))


def _notes(view: ResultsView, results: Sequence[Result]) -> Iterator[Text]:
    """One sentence stands once, however many samples it is true of."""
    by_note: dict[str, list[Result]] = {}
    for result in results:
        if result.note:
            by_note.setdefault(result.note, []).append(result)
    first = sorted(by_note, key=lambda note: not any(map(view.light, by_note[note])))[:MOST_NOTES]
    last = None
    for note, sharing in by_note.items():
        if note in first:
            places = [_where(result) for result in sharing if _where(result)]
            named = bool(sharing[0].sample) and place(sharing[0].sample) in note and not sharing[0].segment
            is_plain = len(sharing) == len(results) > 1 or not places or named
            lead = None if is_plain else capitalised("; ".join(places[:3])) + "."
            yield Text(note, lead=None if lead == last else lead)
            last = lead


def _charts(shown: Sequence[Result], across_samples: Sequence[Result]) -> list[Chart]:
    found = [(Chart.model_validate(c), result) for result in shown for c in result.details.get("charts", [])]
    charts: dict[str, Chart] = {}
    for chart, result in found:
        if chart.overlay:
            charts.setdefault(chart.title, _overlaid(chart, across_samples))
        elif chart.series:
            repeated = shown is not across_samples and len(across_samples) > len(shown)
            repeated = repeated or sum(other.title == chart.title for other, _ in found) > 1
            title = f"{chart.title}, {_where(result)}" if repeated and _where(result) else chart.title
            charts[title] = chart.model_copy(update={"title": title})
    return list(charts.values())


def _overlaid(chart: Chart, results: Sequence[Result]) -> Chart:
    versions = [
        (Chart.model_validate(found), result.sample)
        for result in results
        for found in result.details.get("charts", [])
        if found["title"] == chart.title
    ]
    series = [
        one.model_copy(update={"name": ", ".join(filter(None, [sample_title(sample), one.name]))})
        for version, sample in reversed(versions)  # the most telling sample gets the solid line
        for one in version.series
        if one.mark != "reference"
    ]
    references = [[one for one in version.series if one.mark == "reference"] for version, _ in versions]
    widest = max(references, key=lambda lines: max((y or 0 for line in lines for y in line.y), default=0))
    return chart.model_copy(update={"series": [*series, *widest]})


def _paired(charts: list[Chart]) -> Iterator[Figures]:
    while charts:
        two = len(charts) > 1 and not is_wide(charts[0]) and not is_wide(charts[1])
        yield Figures(charts[: 1 + two])
        charts = charts[1 + two :]


def _shortened(table: Table, suffix: str) -> Grid:
    grid = grid_of(table, suffix)
    if len(grid.rows) <= MOST_TABLE_ROWS:
        return grid
    rows = counted(len(grid.rows), "row")
    more = f"The first {MOST_TABLE_ROWS} of {rows}; the evidence and the workbook hold all."
    caption = " ".join(filter(None, [table.caption, more]))
    return replace(grid, rows=grid.rows[:MOST_TABLE_ROWS], all_rows=grid.rows, caption=caption)
