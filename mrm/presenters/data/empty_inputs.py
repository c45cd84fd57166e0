"""Inputs that never hold a value."""

from mrm.checks.data.empty_inputs import EmptyInputs
from mrm.presenters.registry import presents
from mrm.presenters.words import Found, Words, sentences
from mrm.units import counted, listed


@presents("data.empty_inputs")
def empty_inputs(found: Found[EmptyInputs]) -> Words:
    figures, inputs = found.figures, counted(found.figures.inputs, "input")
    if not figures.columns:
        note = "No input is always empty, or always the same."
        return Words(note, note)
    note = sentences(
        figures.empty and f"Empty in every row: {listed(figures.empty)}.",
        figures.constant and f"The same in every row: {listed(figures.constant)}.",
        f"Nothing shows how the model behaves when {'they vary' if figures.columns[1:] else 'it varies'}.",
    )
    verb = "have" if figures.columns[1:] else "has"
    return Words(
        f"{len(figures.columns)} of {inputs} {verb} no values to test: {listed(figures.columns, 3)}.", note
    )
