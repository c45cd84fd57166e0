"""The coefficients of a model from another library."""

from mrm.checks.model.equations import LibraryEquation
from mrm.presenters.model.base import described
from mrm.presenters.model.coefficients import linear_summary
from mrm.presenters.registry import presents
from mrm.presenters.tables import table
from mrm.presenters.words import Found, Words
from mrm.units import Unit

_COLUMNS: list[tuple[str, Unit]] = [
    ("Term", "text"),
    ("Coefficient", "number"),
    ("Standard error", "number"),
    ("p-value", "p_value"),
]


@presents("model.structure")
def library_equation(found: Found[LibraryEquation]) -> Words:
    model = found.figures
    rows = [
        [term, value, model.standard_errors.get(term), model.p_values.get(term)]
        for term, value in model.coefficients.items()
    ]
    if model.intercept is not None:
        rows.insert(0, ["Intercept", model.intercept, model.intercept_error, model.intercept_p_value])
    held = [0, *(place for place in (1, 2, 3) if any(row[place] is not None for row in rows))]
    of_class = "" if model.of_class is None else f" of class {model.of_class}"
    prepared = ", after the model has scaled or encoded it" if model.is_prepared else ""
    coefficients = table(
        "Coefficients",
        dict(_COLUMNS[place] for place in held),
        [[row[place] for place in held] for row in rows],
        f"The change in {model.adds_up_to}{of_class} for one unit of each term{prepared}.",
    )
    summary = linear_summary(model.terms_kept, model.terms_offered)
    return described(found, summary, f"{summary}.", [coefficients])
