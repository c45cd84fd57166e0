"""The chapters on findings: today's, their waivers, and what became of earlier ones."""

from collections.abc import Iterator

from mrm.governance.verdict import Finding
from mrm.governance.waivers import WAIVER_STATES
from mrm.reporting.document import Block, Cell, Grid, Heading, Text
from mrm.reporting.results_view import ResultsView
from mrm.reporting.summary import heading_of, severity_cell, tally
from mrm.units import capitalised, place, show

MOST_OF_ONE_RULE = 12


def findings(view: ResultsView) -> Iterator[Block]:
    yield Text(tally(view.verdict.findings))
    by_rule: dict[tuple[str, str | None], list[Finding]] = {}
    for finding in view.verdict.findings:
        by_rule.setdefault((finding.title, finding.recommendation), []).append(finding)
    for (title, recommendation), found in by_rule.items():
        yield Heading(title)
        if recommendation:
            yield Text(recommendation, lead="Recommendation.")
        rows = [_row(finding) for finding in found[:MOST_OF_ONE_RULE]]
        more = len(found) - len(rows)
        caption = f"{show(more, 'count')} more of this kind, none more severe, are in the verdict file."
        yield Grid(
            None,
            ["Severity", "What was found", "Owner and due date"],
            rows,
            caption if more else None,
            "findings register",
        )
    yield from _waivers(view)


def _row(finding: Finding) -> list[Cell]:
    where = capitalised(place(finding.sample, finding.segment))
    message = f"{where}. {finding.message}" if where else finding.message
    due = f"due {finding.due}" if finding.due else None
    return [
        severity_cell(finding),
        Cell(message, beneath=f"Id: {finding.id}"),
        Cell(finding.owner or "Not assigned", beneath=due),
    ]


def _waivers(view: ResultsView) -> Iterator[Block]:
    titles = {finding.id: heading_of(finding) for finding in view.verdict.findings}
    rows = [
        [
            Cell(titles.get(waiver.finding, waiver.finding), beneath=f"accepted as {waiver.severity}"),
            Cell(waiver.reason),
            Cell(waiver.approver, beneath=f"until {waiver.expires}"),
            Cell(capitalised(WAIVER_STATES[waiver.state])),
        ]
        for waiver in view.verdict.waivers
    ]
    if rows:
        yield Heading("Waivers")
        yield Text(f"As they stood on {view.verdict.judged_on}. A waived finding counts as medium at most.")
        yield Grid(None, ["Finding", "Reason", "Approver", "State"], rows)
