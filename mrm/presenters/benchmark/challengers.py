"""The champion against its challengers."""

from mrm.checks.benchmark.challengers import ChallengerGain, ChallengersOverview, is_clear
from mrm.evidence import Chart, Table
from mrm.plan.fields import DEFAULT_KINDS
from mrm.presenters.benchmark.gains import gains_by_sample, no_gain, tested_gain
from mrm.presenters.registry import presents
from mrm.presenters.tables import table
from mrm.presenters.words import Found, Words, sentences
from mrm.units import Unit, listed, place, sample_title, show


@presents("benchmark.challengers")
def challenger(found: Found[ChallengerGain]) -> Words:
    figures = found.figures
    scores = (
        f"The {figures.metric} of {found.model} is {show(figures.challenger)}, and the champion's "
        f"{show(figures.champion)}"
    )
    is_news = figures.decides and found.value > 0 and is_clear(found.p_adjusted)  # the table says the rest
    return Words(f"{scores}.", f"{scores}: {tested_gain(found)}." if is_news else None)


@presents("benchmark.challengers")
def overview(found: Found[ChallengersOverview]) -> Words:
    better, worse, gains = found.figures.better, found.figures.worse, found.siblings(ChallengerGain)
    metric, last = gains[-1].figures.metric, gains[-1].sample
    beaten = (
        f"The champion is beaten by {listed(better, 3)}" if better else "No challenger beats the champion"
    )
    note = sentences(
        f"{beaten}.",
        worse and f"The champion does better than {listed(worse)}.",
        f"This is by {metric} in the {place(last)}.",
    )
    latest = [gain.model for gain in gains if gain.sample == last]
    chart = Chart(
        title=f"Gain in {metric} over the champion",
        y_label=f"Challenger's {metric} less the champion's",
        layout="horizontal",
        series=[*gains_by_sample(gains, lambda gain: str(gain.model)), no_gain(latest)],
        caption="With 95% intervals. One that covers zero shows no clear difference.",
    )
    headline = f"{beaten} on {metric} in the {place(last)}."
    return Words(headline, note, [_comparisons(gains)], [chart] if len(latest) > 2 else [])


def _comparisons(gains: list[Found[ChallengerGain]]) -> Table:
    metric, error = gains[0].figures.metric, "Brier score" if gains[0].kind in DEFAULT_KINDS else "MAE"
    columns: dict[str, Unit] = {"Challenger": "text", "Sample": "text", f"Its {metric}": "number"}
    columns |= {"Champion's": "number", "Gain": "number", "Adjusted p": "p_value"}
    columns |= {f"Fall in {error}": "number", "Its p-value": "p_value"}
    rows = [
        [
            gain.model,
            sample_title(gain.sample),
            gain.figures.challenger,
            gain.figures.champion,
            gain.value,
            gain.p_adjusted,
            gain.figures.error_saved,
            gain.figures.error_saved_p_value,
        ]
        for gain in gains
    ]
    return table("Paired comparisons", columns, rows, "A positive gain or fall favours the challenger.")
