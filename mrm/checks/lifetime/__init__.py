"""Checks on a forecast of lifetime loss. They read the study that the workflow leaves among the facts."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import wraps
from typing import TYPE_CHECKING, Any

from mrm.checks.measure import Measure
from mrm.checks.registry import AuditCheck, audit_check
from mrm.checks.subject import Subject
from mrm.plan.models import CHAMPION

if TYPE_CHECKING:  # every audit loads these modules, and the study brings scikit-learn with it
    from mrm.lifetime.study import Study

STUDY = "lifetime_study"
_METHODS = {
    "ou1": "first-order Ornstein-Uhlenbeck",
    "ou2": "second-order Ornstein-Uhlenbeck",
    "lstm": "LSTM",
    "flat": "flat path",
    "scenario": "scenarios of the day",
    "realised": "realised macro",
    "naive": "last year's loss rate",
    "supplied": "supplied forecasts",
}


def lifetime_check(
    check_id: str, **text: Any
) -> Callable[[Callable[["Study"], Iterable[Measure]]], AuditCheck]:
    def register(function: Callable[["Study"], Iterable[Measure]]) -> AuditCheck:
        @wraps(function)
        def run(subject: Subject) -> Iterator[Measure]:
            model = None if check_id.startswith("data.") else CHAMPION
            yield from (replace(measure, model=model) for measure in function(subject.facts[STUDY]))

        return audit_check(check_id, kinds=("lifetime",), **text)(run)

    return register


def method_name(method: str) -> str:
    return _METHODS.get(method, method)


def heading(name: str) -> str:
    """A method or scenario as it stands in a table or a legend."""
    words = method_name(name).replace("_", " ")
    return words[:1].upper() + words[1:]
