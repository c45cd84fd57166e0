"""How the model responds to noise, empty inputs and unseen levels."""

from mrm.checks.robustness.sensitivity import InputResponse, NoiseResponse
from mrm.presenters.registry import presents
from mrm.presenters.tables import table
from mrm.presenters.words import Found, Words, sentences
from mrm.units import counted, listed, show

_NOTICEABLE = 0.005
_STATES = {"missing": "is empty", "unseen": "has an unseen level"}


@presents("robustness.sensitivity")
def noise(found: Found[NoiseResponse]) -> Words:
    move = (
        f"Slight noise in {counted(found.figures.noisy_inputs, 'input')} moves a row past "
        f"{show(found.value, 'percent')} of the others on average"
    )
    return Words(f"{move}.", f"{move}; {show(found.figures.moved_far, 'percent')} of rows move past a tenth.")


@presents("robustness.sensitivity")
def one_input(found: Found[InputResponse]) -> Words:
    figures, state = found.figures, _STATES[found.figures.kind]
    headline = scoring = f"The model still scores a row in which any one input {state}."
    if found.value:
        headline, scoring = (
            f"The model cannot score a row in which {listed(figures.columns, most, joined_by='or')} {state}."
            for most in (2, 6)
        )
    elif figures.largest_fall >= _NOTICEABLE:
        fall = show(figures.largest_fall, "percent")
        headline = f"The mean prediction falls by {fall} when {figures.columns[0]} {state}."
    changes = table(
        f"Change in the mean prediction when an input {state}",
        {"Input": "text", "Change": "number" if figures.is_ranking else "percent"},
        [[shift.input, shift.change] for shift in figures.shifts],
        "A fall means that a borrower gains by leaving the input out.",
    )
    note = sentences(scoring, _largest_move(figures))
    return Words(headline, note, [changes] if len(figures.shifts) > 1 else [])


def _largest_move(figures: InputResponse) -> str | None:
    if not figures.shifts or abs(figures.shifts[0].change) < _NOTICEABLE:
        return None
    name, change = figures.shifts[0].input, figures.shifts[0].change
    size = f"{show(abs(change))} standard deviations" if figures.is_ranking else show(abs(change), "percent")
    way = "up" if change > 0 else "down"
    return f"The mean prediction moves most, {way} by {size}, when {name} {_STATES[figures.kind]}."
