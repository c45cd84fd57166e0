"""Segments in which the model fails."""

from mrm.checks.robustness.weak_segments import Condition, NoWeakSegment, WeakSegment
from mrm.plan.fields import DEFAULT_KINDS
from mrm.presenters.common.ranking_power import power_name
from mrm.presenters.registry import presents
from mrm.presenters.words import Found, Words
from mrm.units import Unit, counted, places, show, show_p, show_stated


@presents("robustness.weak_segments")
def no_weak_segment(found: Found[NoWeakSegment]) -> Words:
    conditions = counted(found.figures.conditions_searched, "condition")
    note = (
        f"No weak segment was confirmed. The search covered {conditions}, alone and in pairs, in the "
        f"{places(found.figures.samples)}."
    )
    return Words(f"No weak segment was confirmed in a search of {conditions}.", note)


@presents("robustness.weak_segments")
def weak_segment(found: Found[WeakSegment]) -> Words:
    assert found.p_value is not None
    figures, of_defaults = found.figures, found.kind in DEFAULT_KINDS
    unit: Unit = "percent" if of_defaults and figures.fault == "level" else "number"
    inside, reference = show(figures.inside, unit), show(figures.reference, unit)
    if figures.fault == "ranking":
        comparison = f"{power_name(found.kind)} is {inside}, against {reference} elsewhere"
        brief, finding = f"the {comparison}", f"the model's {comparison}"
    else:
        comparison = (
            f"the {'default rate' if of_defaults else 'mean outcome'} is {inside}, against {reference}"
        )
        brief, finding = f"{comparison} expected", f"{comparison} for rows with the same scores overall"
    where = f"Where {' and '.join(map(_clause, figures.conditions))}"
    note = (
        f"{where} ({show(found.value, 'percent')} of rows), {finding}. This holds on "
        f"{show(found.n, 'count')} rows of the {places(figures.samples)} that the search did not see "
        f"({show_p(found.p_value)})."
    )
    return Words(f"{where}, {brief}.", note)


def _clause(condition: Condition) -> str:
    if condition.cut is not None:
        side = "at most" if condition.relation == "at_most" else "above"
        return f"{condition.column} is {side} {show_stated(condition.cut)}"
    state = "empty" if condition.relation == "empty" else f"'{condition.level}'"
    return f"{condition.column} is {state}"
