"""A target that holds the opposite of a default or a loss."""

from mrm.checks.data.outcome_sense import OutcomeSense
from mrm.presenters.registry import presents
from mrm.presenters.words import Found, Words
from mrm.units import show


@presents("data.outcome_sense")
def outcome_sense(found: Found[OutcomeSense]) -> Words:
    target, mean = found.figures.target, show(found.value, "percent")
    if found.kind == "lgd":
        note = f"Realised LGD in column {target} averages {mean}."
        doubt = "Its name says that it is a recovery rate."
    else:
        note = f"Over all samples, the column '{target}' marks {mean} of the rows as defaults."
        doubt = "That is more likely the share that repaid."
    note = f"{note} {doubt}" if found.figures.is_turned else note
    return Words(note, note)
