"""Tables that set several checks side by side: by sample, by model, by segment and by input."""

from collections.abc import Callable, Iterator, Sequence

from mrm.evidence import CheckInfo, Result
from mrm.reporting.document import Cell, Grid
from mrm.reporting.results_view import ResultsView, in_sample_order, in_words, most_telling, sample_title
from mrm.units import Unit, place

MOST_FIGURES_ACROSS = 4
MOST_ROWS = 25


def by_sample(view: ResultsView, checks: Sequence[CheckInfo]) -> Iterator[Grid]:
    figures = {}
    for info in checks:
        results = [r for r in view.whole(info.id) if r.value is not None and r.sample]
        one_each = len(results) > 1 and len(results) == len({r.sample for r in results})
        if one_each or (results and info.per_sample):
            figures[info.id] = {result.sample: result for result in results}
    samples = in_sample_order(name for results in figures.values() for name in results)
    rows: dict[str, list[Cell]] = {}
    for check, found in figures.items():
        for heading, cell_of in _columns(view, check).items():
            rows.setdefault(heading, [Cell(heading), *(cell_of(found.get(name)) for name in samples)])
    if len(rows) > 1:
        has_small_print = any(cell.beneath for row in rows.values() for cell in row)
        caption = "Beneath a figure stands its 95% interval or its p-value." if has_small_print else None
        headings = ["Measure", *map(sample_title, samples)]
        yield Grid("Results by sample", headings, list(rows.values()), caption)


def _columns(view: ResultsView, check: str) -> dict[str, Callable[[Result | None], Cell]]:
    """The check's own figure, and those that must stand beside it, by their headings."""

    def beside(key: str, unit: Unit) -> Callable[[Result | None], Cell]:
        return lambda result: Cell(result.details.get(key) if result else None, unit)

    more = {heading: beside(key, unit) for key, (heading, unit) in view.checks[check].beside.items()}
    return {view.title(check): view.cell, **more}


def by_model(view: ResultsView, checks: Sequence[CheckInfo]) -> Iterator[Grid]:
    results = most_telling(r for info in checks if info.per_sample for r in view.whole(info.id, True))
    if len({result.model for result in results}) > 1:
        title = f"Champion and challengers, {place(results[0].sample)}"
        yield _crossed(
            view, title, "Model", results, lambda r: "Champion" if r.model == "champion" else r.model
        )


def by_segment(view: ResultsView, checks: Sequence[CheckInfo]) -> Iterator[Grid]:
    results = [
        r for info in _without_own_tables(view, checks) for r in view.measured(info.id) if not r.column
    ]
    for name in dict.fromkeys(name for result in results for name in result.segment or {}):
        chosen = most_telling(r for r in results if list(r.segment or {}) == [name] and r.value is not None)
        if len({str(result.segment) for result in chosen}) > 1:
            title = ", ".join(filter(None, [f"Results by {name}", place(chosen[0].sample)]))
            yield _crossed(
                view, title, in_words(name), chosen, lambda r: next(iter((r.segment or {}).values()))
            )


def by_column(view: ResultsView, checks: Sequence[CheckInfo]) -> Iterator[Grid]:
    results = [
        r for info in _without_own_tables(view, checks) for r in view.measured(info.id) if not r.segment
    ]
    if chosen := most_telling(result for result in results if result.column and result.value is not None):
        title = ", ".join(filter(None, ["Results by input", place(chosen[0].sample)]))
        yield _crossed(view, title, "Input", chosen, lambda result: result.column)


def _without_own_tables(view: ResultsView, checks: Sequence[CheckInfo]) -> list[CheckInfo]:
    """A check that brings tables or charts has chosen how to show its parts."""
    return [
        info
        for info in checks
        if info.per_sample or not any({"tables", "charts"} & set(r.details) for r in view.measured(info.id))
    ]


def _crossed(
    view: ResultsView, title: str, heading: str, results: list[Result], label_of: Callable[[Result], object]
) -> Grid:
    with_findings = {result.check for result in results if view.light(result)}
    present = list(dict.fromkeys(result.check for result in results if result.value is not None))
    first = sorted(present, key=lambda check: check not in with_findings)[:MOST_FIGURES_ACROSS]
    checks = [check for check in present if check in first]
    by_label: dict[object, dict[str, Result]] = {}
    for result in results:
        by_label.setdefault(label_of(result), {})[result.check] = result
    sizes = {label: max(result.n or 0 for result in found.values()) for label, found in by_label.items()}
    flagged = {label for label, found in by_label.items() if any(map(view.light, found.values()))}
    kept = set(sorted(by_label, key=lambda label: (label not in flagged, -sizes[label]))[:MOST_ROWS])
    counted = len(set(sizes.values())) > 1
    columns: dict[str, tuple[str, Callable[[Result | None], Cell]]] = {}
    for check in checks:
        for name, cell_of in _columns(view, check).items():
            columns.setdefault(name, (check, cell_of))
    rows = [
        [
            Cell(label),
            *[Cell(sizes[label], "count")] * counted,
            *(cell_of(found.get(check)) for check, cell_of in columns.values()),
        ]
        for label, found in by_label.items()
        if label in kept
    ]
    left_out = len(by_label) - len(rows)
    caption = f"{left_out:,} more, none larger than these, are in the evidence." if left_out else None
    return Grid(title, [heading, *["Rows"] * counted, *columns], rows, caption)
