"""Whether an applicant who sheds the named drivers is any better off."""

from mrm.checks.explanation.perturbation import EstimateFalls
from mrm.evidence import Table
from mrm.plan.fields import DEFAULT_KINDS
from mrm.presenters.common.decisions import cut_off_sentence
from mrm.presenters.explanation.cases import champion_only, has_tables, unit_of
from mrm.presenters.explanation.fidelity import case_table, drivers_of
from mrm.presenters.registry import presents
from mrm.presenters.words import Found, Words, sentences, with_interval
from mrm.units import Unit, show


@presents("explanation.perturbation")
def perturbation(found: Found[EstimateFalls]) -> Words:
    figures, accepted = found.figures, "accepted" if found.kind in DEFAULT_KINDS else "below the line"
    unit: Unit = "points" if figures.output == "PD" else "number"
    way, sign = ("raises", -1) if found.value < 0 else ("cuts", 1)
    size, by_chance = (show(sign * fall, unit) for fall in (found.value, figures.random.value))
    cut = f"Improving the {drivers_of(figures.tool)} {way} the {figures.output} by {size}"
    note = sentences(
        f"{cut}.",
        figures.margin
        and f"Random drivers give {by_chance}, so the margin is {with_interval(figures.margin, unit)}.",
        figures.accepted and f"Then {with_interval(figures.accepted, 'percent')} are {accepted}.",
    )
    return Words(
        f"{cut}, against {by_chance} for random inputs." if figures.margin else f"{cut}.",
        champion_only(found, note),
        _tables(found, accepted) if has_tables(found) else [],
    )


def _tables(found: Found[EstimateFalls], accepted: str) -> list[Table]:
    cases, output = found.siblings(EstimateFalls), found.figures.output
    unit: Unit = unit_of(output) if all(case.figures.output == output for case in cases) else "number"
    falls = {f"Fall in {output}": unit, "With random drivers": unit}
    return [
        case_table(
            "Drivers moved to the values of rows below the cut-off",
            {**falls, "Margin": unit, f"Then {accepted}": "percent"},
            {c: [c.estimate, c.figures.random, c.figures.margin, c.figures.accepted] for c in cases},
            sentences(
                cut_off_sentence(found.figures.decision, found.kind),
                "A margin above nil shows that the drivers matter more than other inputs.",
            ),
        ),
        case_table(
            "Drivers halved or doubled (Tsai's rule)",
            {**falls, f"Then {accepted}": "percent"},
            {c: [c.figures.paper_fall, c.figures.paper_random, c.figures.paper_accepted] for c in cases},
            "This rule ignores which direction helps, so the estimate can rise. It is not judged.",
        ),
    ]
