"""A score that is near perfect, or far better than its inputs allow."""

from mrm.checks.integrity.beyond_inputs import InputGap
from mrm.checks.integrity.perfection import Perfection
from mrm.plan.fields import DEFAULT_KINDS
from mrm.presenters.common.ranking_power import power_name
from mrm.presenters.registry import presents
from mrm.presenters.words import Found, Words, sentences, with_interval
from mrm.units import counted, listed, show

_MADE_AFTERWARDS = (
    "The usual causes are an input recorded after the decision, scores or grades refreshed after the "
    "default, and a model fitted on these rows."
)


@presents("integrity.near_perfect")
def near_perfect(found: Found[Perfection]) -> Words:
    if found.kind not in DEFAULT_KINDS:
        return _of_losses(found)
    pattern, block = found.figures.pattern, found.figures.block
    gini = f"Its Gini is {with_interval(found.estimate)}."
    if block is None:
        headline = "The score does not set defaults apart more cleanly than a forecast can."
        return Words(headline, sentences(headline, gini))
    riskiest = (
        f"Of the {counted(block.rows, 'row')} with the riskiest scores, {show(block.defaults, 'count')} "
        "defaulted"
    )
    top = f"{riskiest}: {show(block.coverage, 'percent')} of all defaults."
    if pattern == "in_default":
        headline = f"{counted(block.rows, 'row')} have a PD of 100%, as obligors already in default do."
        remedy = "Such rows flatter every test. Leave them out, or name their grade under 'exit_grades'."
        return Words(headline, sentences(headline, top, remedy))
    if pattern == "top_block":
        headline = f"The score marks {show(block.coverage, 'percent')} of the defaults with near certainty."
        step = (
            f"Just below them the default rate drops to {show(block.rate_below, 'percent')}, whereas a "
            "forecast changes gradually."
        )
        stated = block.mean_pd is not None and f"Their mean PD is {show(block.mean_pd, 'percent')}."
        return Words(headline, sentences(headline, f"{riskiest}.", stated, step, _MADE_AFTERWARDS))
    how = "perfectly" if pattern == "separated" else "almost perfectly"
    claim = f"The score {'ranks' if pattern == 'concentrated' else 'separates'} defaults {how}"
    beyond = "" if pattern == "concentrated" else ", beyond what even a strong forecast does"
    note = sentences(f"{claim}{beyond}.", gini, top, _MADE_AFTERWARDS)
    return Words(f"{claim}: its Gini is {show(found.value)}.", note)


def _of_losses(found: Found[Perfection]) -> Words:
    net = ", net of the facility's size," if found.figures.net_of_size else ""
    figure = f"Their correlation{net} is {with_interval(found.estimate)}."
    if not found.figures.pattern:
        headline = "The estimates follow the realised values no more closely than a forecast can."
        return Words(headline, sentences(headline, figure))
    if found.figures.pattern == "very_close":
        headline = f"The estimates correlate unusually well with the realised values: {show(found.value)}."
        return Words(headline, f"{headline} List the inputs under 'features', to show what allows that.")
    claim = "The estimates nearly copy the realised values"
    causes = (
        "Recoveries and drawings are too uncertain for that. The usual causes are estimates that were "
        "updated as the outcome became known, an input that records it, and a model fitted on these rows."
    )
    return Words(f"{claim}: they correlate at {show(found.value)}.", sentences(f"{claim}.", figure, causes))


@presents("integrity.beyond_inputs")
def beyond_inputs(found: Found[InputGap]) -> Words:
    figures = found.figures
    headline = (
        f"The score's {power_name(found.kind)} is {show(figures.score_power)}; a benchmark on its "
        f"{counted(figures.inputs, 'listed input')} reaches {show(figures.benchmark_power)}."
    )
    if figures.least_gap <= 0:
        why = None
    elif figures.is_run:
        why = "The model takes no other column. Was it fitted on these rows?"
    elif figures.followed:
        why = f"The score also follows {listed(figures.followed)}, which 'features' does not list."
    else:
        why = "Either the score has inputs that 'features' does not list, or it has seen the outcomes."
    return Words(headline, sentences(headline, f"The gap is {with_interval(found.estimate)}.", why))
