"""The predictions under the plan's shocks."""

from mrm.checks.robustness.shocks import ShockResponse
from mrm.evidence import Table
from mrm.plan.fields import DEFAULT_KINDS
from mrm.presenters.registry import presents
from mrm.presenters.tables import table
from mrm.presenters.words import Found, Words, sentences
from mrm.units import Unit, listed, show


@presents("robustness.shocks")
def shock(found: Found[ShockResponse]) -> Words:
    figures, shocks = found.figures, found.siblings(ShockResponse)
    unit: Unit = "percent" if found.kind in DEFAULT_KINDS and not figures.is_ranking else "number"
    effect = f"takes the mean prediction from {show(figures.before, unit)} to {show(figures.after, unit)}"
    wrong = show(figures.wrong_way, "percent")
    moving = f"{wrong} move" if figures.wrong_way else "none moves"
    note = sentences(
        f"A shock to {listed(figures.columns)} {effect}.",
        figures.expected and f"It should make rows {figures.expected}; {moving} the other way.",
    )
    if figures.as_expected is False:
        effect += f", though it should make rows {figures.expected}"
    elif figures.wrong_way:
        effect += f", but {wrong} of rows move the wrong way"
    is_first = found.segment == shocks[0].segment
    return Words(f"The shock {effect}.", note, [_all_shocks(shocks, unit)] if is_first else [])


def _all_shocks(shocks: list[Found[ShockResponse]], unit: Unit) -> Table:
    columns: dict[str, Unit] = {"Shock": "text", "Mean before": unit, "Mean after": unit}
    columns |= {"Rows riskier": "percent", "Rows safer": "percent"}
    named = [((each.segment or {})["shock"], each.figures) for each in shocks]
    rows = [[name, each.before, each.after, each.riskier, each.safer] for name, each in named]
    return table("The predictions under each shock", columns, rows)
