"""How customers move between grades."""

from mrm.checks.rating.migration import MatrixStability, MigrationMatrix, PeriodMoves
from mrm.evidence import Chart, Series, Table
from mrm.presenters.registry import presents
from mrm.presenters.tables import table
from mrm.presenters.words import Found, Words, sentences
from mrm.units import counted, listed, show, show_p

FATES = ("default", "move to another model", "have no rating a year later")


@presents("rating.migration")
def migration(found: Found[MigrationMatrix]) -> Words:
    moves = found.figures
    kept = f"{show(moves.unchanged, 'percent')} of customers rated again keep their grade"
    jump = f"{show(moves.jumps, 'percent')} jump far"
    note = sentences(
        f"{kept}.",
        f"{show(moves.upgraded, 'percent')} move up and {show(moves.downgraded, 'percent')} down; {jump}.",
        f"The bandwidth is {show(moves.lower_bandwidth)} for upgrades and {show(moves.upper_bandwidth)} for "
        "downgrades.",
        _exits(moves),
    )
    tables = [_periods_table(moves.periods)] if moves.periods else []
    return Words(f"{kept}, and {jump}.", note, tables, [_heat_map(moves)])


def _exits(moves: MigrationMatrix) -> str | None:
    ends = [sum(column) for column in zip(*moves.matrix, strict=True)]
    started, exits = sum(ends), zip(ends[len(moves.grades) :], FATES, strict=True)
    left = [f"{show(count / started, 'percent')} {fate}" for count, fate in exits if count]
    return f"Of {counted(started, 'rating')} at the start, {listed(left)}." if left else None


def _heat_map(moves: MigrationMatrix) -> Chart:
    columns = [*moves.grades, *moves.exit_columns]
    return Chart(
        title="Migration matrix",
        x_label="At the end",
        y_label="Grade at the start (customers)",
        y_unit="percent",
        layout="heat_map",
        series=[
            Series(
                name=f"{grade} ({show(started, 'count')})", x=columns, y=[count / started for count in row]
            )
            for grade, row in zip(moves.grades, moves.matrix, strict=True)
            if (started := sum(row))
        ],
        caption="Each row adds up to 100%. Shares should fade with distance from the starting grade.",
    )


def _periods_table(periods: list[PeriodMoves]) -> Table:
    return table(
        "Migration by period",
        {
            "Year to": "text",
            "Customers": "count",
            "Unchanged": "percent",
            "Up": "percent",
            "Down": "percent",
            "Bandwidth up": "number",
            "Bandwidth down": "number",
            "Exits": "percent",
        },
        [
            [
                p.until,
                p.customers,
                p.unchanged,
                p.upgraded,
                p.downgraded,
                p.lower_bandwidth,
                p.upper_bandwidth,
                p.exits,
            ]
            for p in periods
        ],
        "Unchanged, up and down are shares of those rated again. A larger bandwidth means longer moves.",
    )


@presents("rating.migration_stability")
def migration_stability(found: Found[MatrixStability]) -> Words:
    move, cells = found.figures.clearest, found.figures.cells
    if move is None:
        note = f"None of {counted(cells, 'move')} is significantly more common than a shorter one."
        return Words("No move between grades is significantly more common than a shorter one.", note)
    assert found.p_value is not None
    failing = f"{show(found.value, 'count')} of {counted(cells, 'cell')}"
    return Words(
        f"A longer move is more common than a shorter one in {failing} of the migration matrix.",
        f"The order fails in {failing}. From grade {move.start}, {show(move.share, 'percent')} end in "
        f"{move.end} but only {show(move.share_nearer, 'percent')} in {move.nearer} "
        f"({show_p(found.p_value)}).",
    )
