"""What a check returns, and how a failure becomes a result rather than the end of the audit."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from mrm.errors import InputError, NotApplicable, NotComputable
from mrm.evidence import Chart, Result, Segment, Status, Table
from mrm.io.json_files import plain
from mrm.progress import LOGGER
from mrm.stats.design import Estimate
from mrm.units import Unit, show


@dataclass(frozen=True)
class Measure:
    """`note` says what the figures mean; findings quote it, so it must read well alone.

    `details` holds further figures. A policy may test any of them, so give each key every time, as None
    where need be. `details["columns"]` lists the columns that a finding should name.
    """

    value: float | None = None
    interval: tuple[float, float] | None = None
    p_value: float | None = None
    n: int | None = None
    note: str | None = None
    details: dict[str, Any] = field(default_factory=dict)
    tables: Sequence[Table] = ()
    charts: Sequence[Chart] = ()
    basis: str | None = None
    model: str | None = None
    sample: str | None = None
    segment: Segment | None = None
    column: str | None = None
    status: Status = "measured"
    reason: str | None = None

    @classmethod
    def of(cls, estimate: Estimate, **more: Any) -> "Measure":
        return cls(estimate.value, estimate.interval, estimate.p_value, **more)

    def result(self, check: str) -> Result:
        exhibits = {
            name: shown for name, shown in (("tables", self.tables), ("charts", self.charts)) if shown
        }
        fields = {name: value for name, value in vars(self).items() if name not in ("tables", "charts")}
        if self.value is not None and not math.isfinite(self.value):
            fields |= {"status": "not_computable", "reason": "The figure is not a finite number."}
        return Result.model_validate(plain(fields | {"check": check, "details": self.details | exhibits}))


def attempt(measure: Callable[..., Measure], *arguments: Any, **where: Any) -> Measure:
    """`measure(*arguments)`, placed at `where` (model, sample, segment, column), or why it failed."""
    try:
        return replace(measure(*arguments), **where)
    except Exception as error:
        return replace(failure(error), **where)


def failure(error: Exception) -> Measure:
    if isinstance(error, NotApplicable):
        return Measure(status="not_applicable", reason=str(error))
    if isinstance(error, NotComputable):
        return Measure(status="not_computable", reason=str(error))
    if isinstance(error, InputError):
        return Measure(status="error", reason=f"{error.cause} {error.remedy}")
    LOGGER.debug("A check crashed.", exc_info=error)
    return Measure(status="error", reason=f"{type(error).__name__}: {' '.join(str(error).split())[:200]}")


def with_interval(estimate: Estimate, unit: Unit = "number") -> str:
    """Such as `0.671 (95% interval 0.662 to 0.681)`."""
    if estimate.interval is None:
        return show(estimate.value, unit)
    low, high = (show(end, unit) for end in estimate.interval)
    return f"{show(estimate.value, unit)} (95% interval {low} to {high})"
