"""Declaring a check that reads the study of a lifetime model."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import wraps
from typing import TYPE_CHECKING, Annotated, Any

from mrm.checks.figures import Figure, Figures
from mrm.checks.measure import Measure
from mrm.checks.registry import AuditCheck, audit_check
from mrm.checks.subject import Subject
from mrm.lifetime.periods import PeriodUnit
from mrm.plan.models import CHAMPION

if TYPE_CHECKING:  # every audit loads these modules, and the study brings scikit-learn with it
    from mrm.lifetime.study import Study

Period = Annotated[PeriodUnit, Figure("length of a period")]
StudyCheck = Callable[["Study"], Iterable[Measure[Figures]]]


def lifetime_check(check_id: str, **text: Any) -> Callable[[StudyCheck], AuditCheck]:
    def register(function: StudyCheck) -> AuditCheck:
        @wraps(function)
        def run(subject: Subject) -> Iterator[Measure[Figures]]:
            assert subject.lifetime_study
            model = None if check_id.startswith("data.") else CHAMPION
            yield from (replace(measure, model=model) for measure in function(subject.lifetime_study))

        return audit_check(check_id, kinds=("lifetime",), **text)(run)

    return register
