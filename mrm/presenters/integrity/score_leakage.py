"""A score that is built on a column which the plan does not list among its inputs."""

from mrm.checks.integrity.other_columns import is_named_late
from mrm.checks.integrity.score_leakage import ScoreLeak, SourceOverview
from mrm.presenters.common.ranking_power import power_name
from mrm.presenters.registry import presents
from mrm.presenters.words import Found, Words, sentences
from mrm.units import counted, listed, places, show

_GROUNDS = {
    "declared": "is known only after the decision",
    "records_outcome": "reveals the outcome",
    "unlisted_power": "is no listed input, yet gives it much of its power",
    "very_strong": "tells more about the outcome than risk drivers usually do",
}


@presents("integrity.score_leakage")
def overview(found: Found[SourceOverview]) -> Words:
    figures, leaks = found.figures, found.siblings(ScoreLeak)
    search = f"A search of {counted(figures.searched, 'other column')} of the data"
    headline = f"{search} found no sign that the score draws on a later record."
    if leaks:
        headline = f"{search} found that the score follows {listed(leaks[0].figures.columns)}."
    named = figures.first_not_searched
    note = sentences(
        headline,
        figures.late and f"The search included {counted(figures.late, 'column')} known after the decision.",
        figures.followed and f"Unlisted columns that act as its inputs: {listed(figures.followed)}.",
        figures.not_searched
        and f"{counted(figures.not_searched, 'further column')} could not be searched"
        f"{':' if len(named) == figures.not_searched else ', among them'} {listed(named, len(named))}.",
        "A source that is not in the data cannot be found in this way.",
    )
    return Words(headline, note)


@presents("integrity.score_leakage")
def leak(found: Found[ScoreLeak]) -> Words:
    figures, names = found.figures, listed(found.figures.columns)
    assert figures.ground
    verb = "draws on" if figures.role == "input" else "follows"
    ground = _GROUNDS[figures.ground]
    if figures.ground == "very_strong" and all(map(is_named_late, figures.columns)):
        ground = "is named as a later payment or recovery"
    headline = f"The score {verb} {figures.formula or names}, which {ground}."
    note = sentences(
        headline,
        figures.marked
        and f"It marks out {counted(figures.marked[0], 'row')} of the {places(figures.samples)}, of which "
        f"{show(figures.marked[1] / figures.marked[0], 'percent')} are defaults.",
        f"Among rows with the same outcome, it explains {show(found.value, 'percent')} of the variation in "
        "the score that other columns leave.",
        figures.absorbed >= 0.5
        and f"The score holds {show(figures.absorbed, 'percent')} of what it tells about the outcome.",
        figures.power_without is not None
        and f"The score's {power_name(found.kind)} is {show(figures.model_power)}; a regression without "
        f"{names} reaches {show(figures.power_without)}.",
        figures.role == "unclear" and "Is it an input of the score, or was it set from the score?",
        figures.role == "input"
        and figures.ground in ("unlisted_power", "very_strong")
        and "Was it known when the decision was made?",
    )
    return Words(headline, note)
