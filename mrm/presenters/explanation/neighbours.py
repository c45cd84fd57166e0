"""Whether others who share the named drivers meet with the same decision."""

from mrm.checks.explanation.neighbours import NeighbourShares
from mrm.evidence import Table
from mrm.plan.fields import DEFAULT_KINDS
from mrm.presenters.explanation.cases import champion_only, has_tables
from mrm.presenters.explanation.fidelity import case_table, drivers_of
from mrm.presenters.registry import presents
from mrm.presenters.words import Found, Words, sentences, with_interval
from mrm.units import Unit, show


@presents("explanation.nearest_neighbour")
def nearest_neighbour(found: Found[NeighbourShares]) -> Words:
    figures, rejected = found.figures, "rejected" if found.kind in DEFAULT_KINDS else "above the line"
    nearest, by_chance = (
        f"Of the rows nearest on the {drivers_of(figures.tool)}",
        show(figures.random.value, "percent"),
    )
    note = sentences(
        f"{nearest}, {with_interval(found.estimate, 'percent')} are {rejected} too.",
        figures.margin
        and f"Random drivers give {by_chance}, a margin of {with_interval(figures.margin, 'percent')}.",
    )
    against = f", against {by_chance} on random inputs" if figures.margin else ""
    return Words(
        f"{nearest}, {show(found.value, 'percent')} are {rejected} too{against}.",
        champion_only(found, note),
        _tables(found.siblings(NeighbourShares), rejected) if has_tables(found) else [],
    )


def _tables(cases: list[Found[NeighbourShares]], rejected: str) -> list[Table]:
    both: dict[str, Unit] = {f"Neighbours {rejected}": "percent", "With random drivers": "percent"}
    return [
        case_table(
            "The nearest rows on the drivers",
            {**both, "Margin": "percent", f"All rows {rejected}": "percent"},
            {c: [c.estimate, c.figures.random, c.figures.margin, c.figures.all_rejected] for c in cases},
            "A margin above nil shows that the drivers say more about the decision than other inputs.",
        ),
        case_table(
            "Rows within 10% on every driver (Tsai's rule)",
            {**both, "With no neighbour": "percent"},
            {c: [c.figures.paper, c.figures.paper_random, c.figures.no_neighbour] for c in cases},
            "The first two figures rest only on those who have a neighbour. They are not judged.",
        ),
    ]
