"""The text of a drafted contract, which the data that it was drawn from always meets."""

from typing import Any

import numpy as np

from mrm.contracts.inference import infer_contract
from mrm.data.values import is_among
from mrm.data.vocabulary import says
from mrm.units import show
from mrm.workflows.init.columns import Column
from mrm.workflows.init.inputs import Inputs
from mrm.workflows.init.roles import Roles
from mrm.workflows.init.yaml_lines import Lines

_NOT_KNOWN = "unknown|unk|missing|none|n a|na|xna|not (?:known|available|provided|applicable)|refused"


def contract_text(roles: Roles, inputs: Inputs, rows: int, is_whole: bool) -> str:
    """`is_whole` is false where only a part of the rows was read."""
    lines = Lines()
    seen = show(rows, "count")
    lines.comment(
        f"Drafted by `mrm init` from {seen} rows, with ranges wider than the data's. The rules describe "
        "this data, faults included, so tighten them to what is valid."
    )
    lines.key("format", 2)
    lines.key("codes_count_as_empty", False, "so special_codes can be added without breaking a limit")
    lines.append("columns:")
    for column in dict.fromkeys([*roles.taken, *inputs.features]):
        rules = _rules(column, roles, is_whole)
        comment = "far from all other values, so taken for a code" if "special_codes" in rules else ""
        lines.key(column.name, rules, comment, indent="  ")
    if inputs.known_later:
        lines.comment("An audit raises a finding if a model takes one of these.", "  ")
    for name in inputs.known_later:
        lines.key(name, {"known": "after_decision"}, indent="  ")
    return lines.text()


def _rules(column: Column, roles: Roles, is_whole: bool) -> dict[str, Any]:
    outcomes = [outcome for outcome in roles.outcomes if outcome.column is column]
    # The plan may come to list these values as missing, which must not break a limit on empty cells.
    maybe_missing = [*_possible_codes(column), *(level for it in outcomes for level in it.open_levels)]
    if any(score.column is column for score in roles.scores):
        maybe_missing += column.strays
    if len(outcomes) > 1 and column.distinct > 2:  # a third value may stand for an unknown outcome
        maybe_missing += list(column.levels)
    filled: dict[str, Any] = {"nullable": False} if column.is_full and is_whole and not maybe_missing else {}
    if column in (roles.id, roles.borrower):
        return filled | ({"unique": True} if column is roles.id and is_whole else {})
    if column.is_date:
        return {"type": "date", **(filled if column is roles.date else {})}
    if outcomes and not (outcomes[0].is_loss or outcomes[0].is_in_days):
        levels = [
            int(x) if column.is_number and x.lstrip("-").isdigit() else x for x in sorted(column.levels)
        ]
        filled = ({"type": "text"} if _are_digits(column) else {}) | filled
        return filled | ({"allowed": levels} if is_whole and not column.has_decimals else {})
    scores = [score for score in roles.scores if score.column is column]
    if scores and roles.kind in ("pd", "rating") and not scores[0].higher_is:
        return {"type": "number", **filled, "min": 0, "max": 1}
    if column.cells.dtype == bool:
        return {"type": "boolean"}
    codes = [] if outcomes or scores else column.special_codes
    rules = _inferred(column, codes)
    if maybe_missing and rules:
        rules["max_null_share"] = _inferred(column, maybe_missing).get("max_null_share", 1)
    if column.is_number and len(column.known) < column.filled:  # infinities, which no number's rule allows
        rules = {"max_null_share": rules["max_null_share"]}
    if not is_whole:  # the other rows may hold any rare level or outlier
        rules = {key: rules[key] for key in ("type", "max_null_share") if key in rules}
    return rules | ({"special_codes": codes} if codes else {})


def _are_digits(column: Column) -> bool:
    """Codes such as 01, which an audit would take for numbers."""
    return not column.is_number and all(level.isdigit() for level in column.levels)


def _inferred(column: Column, missing: list[Any]) -> dict[str, Any]:
    cells = column.cells.mask(is_among(column.cells, missing))
    return infer_contract(cells.to_frame("it"), ["it"]).columns["it"].model_dump(exclude_defaults=True)


def _possible_codes(column: Column) -> list[Any]:
    """Values that often stand for "not known", though the data does not show that they do here."""
    if column.is_date or column.cells.dtype == bool:
        return []
    if not column.is_number:
        return [level for level in column.levels if says(level, _NOT_KNOWN) or level in ("?", "-", ".")]
    values = np.unique(column.known)
    negative = values[values < 0]
    is_few = len(negative) <= 5 and not (negative % 1).any()
    highest = [
        value for value in values[-4:] if f"{value:.0f}".strip("9") in ("", "6", "7", "8") and value > 90
    ]
    return [*(negative if is_few else ()), *highest, *column.special_codes]
