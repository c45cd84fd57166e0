"""Whether each input reaches the model in a form that it knows."""

from mrm.checks.integrity.model_inputs import InputFault
from mrm.presenters.registry import presents
from mrm.presenters.words import Found, Words, sentences
from mrm.units import listed, show

_RESPELT = (
    "The file spells the levels of {names} otherwise than the model.",
    "The audit gave the model its own spelling, which production must do too.",
)
_FAULT_AND_EFFECT = {
    "idle": ("The model is given {names}, but no prediction changes with {them}.", None),
    "unused": ("The model takes {names}, but gives {them} no weight.", None),
    "misspelt": (
        "In {share} of rows, a level of {names} differs in case or spacing from one that the model knows.",
        "The model takes it for a new level.",
    ),
    "recased": _RESPELT,
    "respelt": _RESPELT,
    "assumed": (
        "The file writes {names} with per cent signs, and the model does not show its scale.",
        "It was given 5% as 0.05.",
    ),
    "other_rows": (
        "{share} of rows get another prediction when they are scored among other rows, or in another order.",
        "The audit's figures then hold only for its own batches.",
    ),
}


@presents("integrity.model_inputs")
def model_inputs(found: Found[InputFault]) -> Words:
    kind, columns = found.figures.kind, found.figures.columns
    if not found.value:
        return _no_fault(found)
    fault, effect = _FAULT_AND_EFFECT[kind]
    share, them = show(found.value, "percent"), "them" if len(columns) > 1 else "it"
    headline, opening = (
        fault.format(names=names, them=them, share=share) for names in (listed(columns, 2), listed(columns))
    )
    return Words(headline, sentences(opening, effect))


def _no_fault(found: Found[InputFault]) -> Words:
    if found.figures.kind == "other_rows":
        note = "A row gets the same prediction whichever rows are scored with it."
    elif any(each.figures.kind == "unused" for each in found.siblings(InputFault)):
        return Words("Every input that varies and has a weight moves the predictions.", None)
    else:
        note = "Every input that varies moves the predictions."
    return Words(note, note)
