"""Which results a correction can account for. Only those are tested again."""

from typing import Literal

from mrm.checks.correction import Correction
from mrm.checks.registry import Check
from mrm.evidence import Result

Stage = Literal["rows", "inputs", "outcomes", "scores"]

_OF_THE_DATA = ("diagnosis", "data", "integrity", "stability")
_OF_THE_FIT = (
    "discrimination",
    "accuracy",
    "calibration",
    "rating",
    "impact",
    "robustness",
    "model_risk",
    "scorecard",
)
_NOT_OF_THE_ROWS = (
    "data.contract",
    "data.irb_basics",
    "data.out_of_time",
    "integrity.library_versions",
    "integrity.model_inputs",
    "robustness.sensitivity",
    "robustness.shocks",
    "scorecard.explainers",
    "scorecard.reasons",
)
_OF_INPUTS = ("robustness.input_breaks", "discrimination.information_value", "stability.psi")
_FAMILIES: dict[str, Stage] = {
    "coverage": "rows",
    "values": "inputs",
    "outcome": "outcomes",
    "losses": "outcomes",
    "scores": "scores",
    "seen": "scores",
}


def can_explain(correction: Correction, cause: tuple[Check, Result], symptom: tuple[Check, Result]) -> bool:
    if not _is_repeatable(correction, symptom[0]):
        return False
    if correction.is_of_model and symptom[1].status != "measured":
        return False
    # Every fault in a period goes with that period's rows, so there must also be a way from one to the other.
    source, target = _stage(*cause), _stage(*symptom)
    if correction.mend or source == "rows" or target is None:
        return True
    if target in ("inputs", "rows"):
        return source == "inputs" and bool(set(cause[1].columns) & set(symptom[1].columns))
    return source == target or (source, target) == ("inputs", "scores")


def _is_repeatable(correction: Correction, check: Check) -> bool:
    """Checks that run the model, or a bank's own code, never are."""
    groups = _OF_THE_FIT if correction.is_of_model else (*_OF_THE_DATA, *_OF_THE_FIT)
    is_shipped = check.declaration.__module__.startswith(f"mrm.checks.{check.group}")
    is_in_reach = check.group in groups or check.info.id == "benchmark.challengers"
    return is_shipped and is_in_reach and check.info.id not in _NOT_OF_THE_ROWS


def _stage(check: Check, result: Result) -> Stage | None:
    """What the fault lies in. None for a test of the model's performance."""
    if check.group == "diagnosis":
        return _FAMILIES.get(check.declaration.__module__.rpartition(".")[0].rpartition(".")[2])
    return "inputs" if check.info.id in _OF_INPUTS and result.columns else None
