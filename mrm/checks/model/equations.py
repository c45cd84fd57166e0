"""The coefficients of a model from another library, as its adapter read them."""

from typing import Annotated

from mrm.checks.figures import Figure
from mrm.checks.model.base import MOST_TERMS, IsPrepared, OfClass, Structure
from mrm.scoring.adapters.base import Equation


class LibraryEquation(Structure):
    intercept: Annotated[float | None, Figure("intercept")]
    intercept_error: Annotated[float | None, Figure("standard error of the intercept")]
    intercept_p_value: Annotated[float | None, Figure("p-value of the intercept", "p_value")]
    coefficients: Annotated[dict[str, float], Figure("coefficients")]
    standard_errors: Annotated[dict[str, float], Figure("standard errors")]
    p_values: Annotated[dict[str, float], Figure("p-values", "p_value")]
    terms_kept: Annotated[int, Figure("terms kept", "count")]
    terms_offered: Annotated[int, Figure("terms offered", "count")]
    adds_up_to: Annotated[str, Figure("what the terms add up to", is_wording=True)]
    of_class: OfClass
    is_prepared: IsPrepared


def library_equation(equation: Equation, inputs: list[str]) -> LibraryEquation:
    terms, intercept = [term for term in equation.terms if term.value], equation.intercept
    named = {term.named(inputs): term for term in terms[:MOST_TERMS]}
    return LibraryEquation(
        intercept=intercept.value if intercept else None,
        intercept_error=intercept.error if intercept else None,
        intercept_p_value=intercept.p_value if intercept else None,
        coefficients={label: term.value for label, term in named.items()},
        standard_errors={label: term.error for label, term in named.items() if term.error is not None},
        p_values={label: term.p_value for label, term in named.items() if term.p_value is not None},
        terms_kept=len(terms),
        terms_offered=len(equation.terms),
        adds_up_to=equation.scale,
        of_class=None if equation.of_class is None else str(equation.of_class),
        is_prepared=equation.is_prepared,
    )
