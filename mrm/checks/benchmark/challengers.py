"""The champion against its challengers, and against a simpler model."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from mrm.checks.benchmark.pairs import NO_CHALLENGER, NOTHING_HELD_OUT, Pair, in_words, yardstick
from mrm.checks.measure import Measure, attempt
from mrm.checks.registry import adjusted, audit_check
from mrm.checks.subject import Subject
from mrm.data.roles import OUTCOME
from mrm.data.sample import Draw, Sample
from mrm.errors import InputError, NotApplicable, NotComputable
from mrm.evidence import Chart, Series, Table
from mrm.plan.fields import SCORED_KINDS
from mrm.plan.models import CHAMPION, ModelSpec
from mrm.scoring.adapters.base import Equation
from mrm.scoring.audited import AuditedModel
from mrm.scoring.door import door_to_trained
from mrm.stats.design import Floats
from mrm.units import SAMPLE_LABELS, Unit, listed, place, show

if TYPE_CHECKING:
    from mrm.models.anatomy import Complexity

REFERENCE_ROWS = 30_000
SIGNIFICANCE = 0.05


@audit_check(
    "benchmark.challengers",
    title="Champion against challengers",
    purpose="A challenger that does clearly better on the same rows shows what the champion leaves unused.",
    source="DeLong, DeLong and Clarke-Pearson (1988)",
    kinds=SCORED_KINDS,
    order=10,
)
def challengers(subject: Subject) -> Iterator[Measure]:
    """Each challenger's gain over the champion, on the held-out rows that both score: in AUC for a model of
    default, by DeLong's paired test, and otherwise in R², by a paired test of the squared errors. Beside it
    stands the fall in the Brier score or in the mean absolute error. The p-values are two-sided, allow for
    weights and recurring borrowers, and are adjusted by Holm's method over the challengers. The latest
    sample decides."""
    if not subject.challengers:
        raise NotApplicable(NO_CHALLENGER)
    found: list[Measure] = []
    for sample in _held_out(subject):
        draw, decides = sample.draw(), sample is subject.headline
        found += adjusted(
            [
                attempt(_challenged, subject, model, draw, decides, model=model.name, sample=sample.name)
                for model in subject.challengers
            ]
        )
    if measured := [measure for measure in found if measure.value is not None]:
        yield _overview(subject, measured)
    for measure in found:  # the table says the rest
        is_news = _is_clear(measure) and measure.details["decides"] and (measure.value or 0) > 0
        yield measure if is_news else replace(measure, note=None)


def _held_out(subject: Subject) -> list[Sample]:
    if samples := [sample for sample in subject.held_out if sample.record.with_outcome]:
        return samples
    raise NotApplicable(NOTHING_HELD_OUT)


def _challenged(subject: Subject, model: AuditedModel, draw: Draw, decides: bool) -> Measure:
    pair = Pair.of(draw, draw.prediction(model.name), draw.prediction(CHAMPION))
    figure = yardstick(subject, subject.champion, *subject.challengers)
    gain, (own, champion) = pair.gain(figure), pair.scores(figure)
    has_levels = not (model.is_ranking or subject.champion.is_ranking)
    saved = pair.error_saved(2 if subject.plan.predicts_default else 1) if has_levels else None
    details = {
        "decides": decides,
        "challenger": own,
        "champion": champion,
        "error_saved": saved and saved.value,
        "error_saved_p_value": saved and saved.p_value,
    }
    note = (
        f"The {figure} of {model.name} is {show(own)}, and the champion's {show(champion)}: a gain of "
        f"{in_words(gain)}."
    )
    return Measure.of(gain, n=pair.rows, note=note, details=details, basis=draw.basis)


def _is_clear(measure: Measure) -> bool:
    return measure.value is not None and measure.details["p_adjusted"] < SIGNIFICANCE


def _overview(subject: Subject, found: list[Measure]) -> Measure:
    figure, last = yardstick(subject, subject.champion, *subject.challengers), found[-1].sample
    latest = [measure for measure in found if measure.sample == last]
    clear = list(filter(_is_clear, latest))
    better, worse = ([m.model for m in clear if (m.value or 0) * sign > 0] for sign in (1, -1))
    note = (
        f"The champion is beaten by {listed(better, 3)}." if better else "No challenger beats the champion."
    )
    note += f" The champion does better than {listed(worse)}." if worse else ""
    note += f" This is by {figure} in the {place(last)}."
    error = "Brier score" if subject.plan.predicts_default else "MAE"
    columns: dict[str, Unit] = {"Challenger": "text", "Sample": "text", f"Its {figure}": "number"}
    columns |= {"Champion's": "number", "Gain": "number", "Adjusted p": "p_value"}
    columns |= {f"Fall in {error}": "number", "Its p-value": "p_value"}

    def row(measure: Measure) -> list[Any]:
        details = measure.details
        keys = ("challenger", "champion", "gain", "p_adjusted", "error_saved", "error_saved_p_value")
        figures = map((details | {"gain": measure.value}).get, keys)
        return [measure.model, SAMPLE_LABELS[str(measure.sample)].capitalize(), *figures]

    caption = "A positive gain or fall favours the challenger."
    table = Table(title="Paired comparisons", columns=columns, rows=list(map(row, found)), caption=caption)
    gains = [
        _gains([m for m in found if m.sample == name]) for name in dict.fromkeys(m.sample for m in found)
    ]
    zero = Series(x=[measure.model for measure in latest], y=[0.0] * len(latest), mark="reference")
    chart = Chart(
        title=f"Gain in {figure} over the champion",
        y_label=f"Challenger's {figure} less the champion's",
        layout="horizontal",
        series=[*gains, zero],
        caption="With 95% intervals. One that covers zero shows no clear difference.",
    )
    details = {"decides": False, "p_adjusted": None, "better": better}
    charts = [chart] if len(latest) > 2 else []
    return Measure(note=note, details=details, tables=[table], charts=charts, model=CHAMPION)


def _gains(found: list[Measure]) -> Series:
    low, high = zip(*(measure.interval or (None, None) for measure in found), strict=True)
    return Series(
        name=SAMPLE_LABELS[str(found[0].sample)].capitalize(),
        x=[measure.model for measure in found],
        y=[measure.value for measure in found],
        low=list(low),
        high=list(high),
        mark="points",
    )


@audit_check(
    "benchmark.complexity",
    title="Whether complexity pays",
    purpose="A model that is harder to explain and to maintain must earn that by doing better.",
    source="ECB guide to internal models (2025), overarching principles, section 9",
    kinds=SCORED_KINDS,
    order=20,
)
def complexity(subject: Subject) -> Iterator[Measure]:
    """The champion's gain in AUC or R² over the best simpler model, on the latest held-out sample, with
    a paired test. Linear models and trees of up to 64 leaves are the simplest; additive models come next;
    ensembles and networks last. The simpler challengers are joined by a logistic or linear regression on the
    champion's inputs, which is fitted on up to 30,000 development rows unless the plan trains one."""
    own = _complexity(subject.champion)
    if own is None:
        raise NotApplicable("The form of the model is not known, so neither is its complexity.")
    if own == "linear":
        yield Measure(note="The champion is already of the simplest kind.", details=_SIMPLE, model=CHAMPION)
        return
    sample = _held_out(subject)[-1]
    yield attempt(_against_simpler, subject, own, sample.draw(), model=CHAMPION, sample=sample.name)


_SIMPLE = {"simpler_model": None, "champion": None, "simpler": None}


def _complexity(model: AuditedModel) -> "Complexity | None":
    if model.predict is None:
        return None
    from mrm.models.anatomy import anatomy

    structure = model.loaded and model.loaded.facts.structure
    if (own := anatomy(model.estimator).complexity) or not structure:
        return own
    return "linear" if isinstance(structure, Equation) else "complex" if structure.trees > 1 else None


def _against_simpler(subject: Subject, own: "Complexity", draw: Draw) -> Measure:
    simpler = [m for m in subject.challengers if _complexity(m) in {"linear", "additive"} - {own}]
    rivals = {f"the challenger {model.name}": draw.prediction(model.name) for model in simpler}
    # A weak challenger must not make the champion look worth its cost.
    is_planned = any(_is_reference(subject, model) for model in simpler)
    if not rivals or (not is_planned and "development" in subject.samples):
        rivals |= _reference(subject, draw)
    figure = yardstick(subject, subject.champion, *simpler)
    pairs = {name: Pair.of(draw, draw.prediction(CHAMPION), rival) for name, rival in rivals.items()}
    gains = {name: pair.gain(figure) for name, pair in pairs.items()}
    name = min(gains, key=lambda name: gains[name].value)
    gain, (champion, other) = gains[name], pairs[name].scores(figure)
    assert gain.interval
    if gain.interval[0] > 0:
        headline = "The champion beats a simpler model" + (", but barely." if gain.value < 0.005 else ".")
    else:
        headline = "A simpler model does better." if gain.interval[1] < 0 else "A simpler model does as well."
    note = (
        f"{headline} The champion's {figure} is {show(champion)}, and that of {name} {show(other)}: a gain "
        f"of {in_words(gain)}."
    )
    details = {"simpler_model": name, "champion": champion, "simpler": other}
    return Measure.of(gain, n=pairs[name].rows, note=note, details=details, basis=draw.basis)


def _reference_family(subject: Subject) -> str:
    return "logistic" if subject.plan.predicts_default else "linear"


def _is_reference(subject: Subject, model: AuditedModel) -> bool:
    same_inputs = set(model.features) == set(subject.champion.features)
    return bool(same_inputs and model.spec and model.spec.train == _reference_family(subject))


def _reference(subject: Subject, draw: Draw) -> dict[str, Floats]:
    from mrm.models.fitting import fit

    family, inputs = _reference_family(subject), subject.champion.features
    rows = subject.development.draw(REFERENCE_ROWS).frame.dropna(subset=OUTCOME)
    try:
        estimator, _ = fit(ModelSpec(train=family, features=inputs), subject.plan, rows)
    except InputError as error:
        raise NotComputable(error.cause) from None
    return {f"a {family} regression on the same inputs": door_to_trained(estimator, inputs)(draw.frame)}
