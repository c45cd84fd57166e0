"""The coefficients of a model from another library, as its adapter read them."""

from typing import Any

from mrm.checks.model.account import Account
from mrm.checks.model.coefficients import MOST_TERMS
from mrm.evidence import Table
from mrm.scoring.adapters.base import Equation, Term
from mrm.units import Unit, counted


def equation_account(equation: Equation, inputs: list[str]) -> Account:
    terms = [term for term in equation.terms if term.value]
    named = {label_of(term, inputs): term for term in terms[:MOST_TERMS]}
    note = f"The model is linear, with {counted(len(terms), 'term')}"
    note += "." if len(terms) == len(equation.terms) else f" of {len(equation.terms):,}."
    shown = ({"Intercept": equation.intercept} if equation.intercept else {}) | named
    figures: dict[str, tuple[Unit, list[float | None]]] = {
        "Coefficient": ("number", [term.value for term in shown.values()]),
        "Standard error": ("number", [term.error for term in shown.values()]),
        "p-value": ("p_value", [term.p_value for term in shown.values()]),
    }
    held = {name: found for name, found in figures.items() if any(it is not None for it in found[1])}
    of_class = "" if equation.of_class is None else f" of class {equation.of_class}"
    prepared = ", after the model has scaled or encoded it" if equation.is_prepared else ""
    rows: list[list[Any]] = [list(row) for row in zip(shown, *(it for _, it in held.values()), strict=True)]
    table = Table(
        title="Coefficients",
        columns={"Term": "text", **{name: unit for name, (unit, _) in held.items()}},
        rows=rows,
        caption=f"The change in {equation.scale}{of_class} for one unit of each term{prepared}.",
    )
    details = {
        "intercept": equation.intercept and equation.intercept.value,
        "coefficients": {label: term.value for label, term in named.items()},
        "standard_errors": {label: term.error for label, term in named.items() if term.error is not None},
    }
    return Account(note, [table], [], details)


def label_of(term: Term, inputs: list[str]) -> str:
    """A model that takes columns by position knows them only by number."""
    if term.input is None:
        return term.label
    return term.label.replace(f"column {term.input + 1}", inputs[term.input], 1)
