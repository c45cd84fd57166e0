"""The text of a drafted plan and contract."""

import json
import re
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from mrm.contracts.inference import infer_contract
from mrm.data.values import is_among
from mrm.io.yaml_files import dump_yaml
from mrm.units import capitalised, listed, printable, show
from mrm.workflows.init.columns import Column
from mrm.workflows.init.inputs import PROTECTED, Inputs
from mrm.workflows.init.roles import Roles, is_agency_scale, out_of_time_start

_WIDTH = 110
_FAMILIES = {"pd": "logistic", "rating": "logistic", "lgd": "linear", "ead": "linear"}


def flow(value: Any) -> str:
    """A value as YAML on one line."""
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{flow(key)}: {flow(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(flow, value))}]"
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        value = int(value)
    text = dump_yaml([value]).strip()[1:-1]
    is_safe = text.isprintable() and not re.search("[“„‘\xa0]", text)
    return text if is_safe else json.dumps(value)


class _Lines(list[str]):
    def key(self, key: str, value: Any, comment: str = "", is_set: bool = True) -> None:
        line = f"{'' if is_set else '# '}{key}: {flow(value)}"
        if len(line) + len(comment) + 4 > _WIDTH:
            self.comment(capitalised(comment))
            comment = ""
        self.append(f"{line}  # {_one_line(comment)}" if comment else line)

    def comment(self, text: str, indent: str = "") -> None:
        lead = f"{indent}# "
        self.extend(
            textwrap.wrap(_one_line(text), _WIDTH, initial_indent=lead, subsequent_indent=f"{lead}  ")
        )

    def text(self) -> str:
        return "\n".join(self) + "\n"


def _one_line(text: str) -> str:
    return "".join(c if c.isprintable() else "?" for c in " ".join(printable(text).split()))


def plan_text(
    head: Mapping[str, Any], columns: Sequence[Column], roles: Roles, inputs: Inputs, doubts: Sequence[str]
) -> str:
    """`head` holds the keys that are no guesses."""
    lines = _Lines()
    lines.comment("Drafted by `mrm init`. The columns' roles are guesses: read them before you rely on them.")
    for doubt in doubts:
        lines.comment(f"CHECK: {doubt}")
    lines.key("format", 1)
    for key, value in head.items():
        lines.key(key, value, "pd, rating, lgd, ead or lifetime" * (key == "kind"))
    lines.key("purpose", "What the model is used for.", is_set=False)
    for part in (_outcome, _model, _samples):
        lines.append("")
        part(lines, roles)
    lines.append("")
    _breakdowns(lines, columns, roles, inputs)
    lines.append("")
    _features(lines, roles, inputs)
    return re.sub(r"\n{3,}", "\n\n", lines.text())


def _outcome(lines: _Lines, roles: Roles) -> None:
    if (outcome := roles.outcome) is None:
        lines.key("target", "default", "without outcomes, grades are reviewed but not back-tested", False)
    elif outcome.kind in ("lgd", "ead"):
        lines.key("target", outcome.column.name, f"realised; it averages {show(np.nanmean(outcome.values))}")
        if outcome.kind == "ead":
            lines.key("ead_unit", "ccf" if outcome.column.says("ccf") else "amount", "amount or ccf")
    else:
        rate = show(np.nanmean(outcome.values), "percent")
        lines.key("target", outcome.column.name, f"{rate} of the rows are defaults")
        if outcome.event:
            good = [repr(level) for level in outcome.column.levels if level not in map(str, outcome.event)]
            lines.key("event", outcome.event, f"these mean default; {listed(good) or 'none'} do not")
        lines.key("horizon_months", 12, "what the target covers, or lifetime; risk weights need 12", False)


def _model(lines: _Lines, roles: Roles) -> None:
    has_grades_alone = roles.kind == "rating" and roles.grade and not roles.score
    if roles.score and roles.higher_is:
        model = {"score": roles.score.name, "higher_is": roles.higher_is}
        lines.key("model", model, "a ranking, with its direction taken from the data; it gets no calibration")
    elif roles.score:
        lines.key("model", {"score": roles.score.name}, "the model's estimates")
    elif not has_grades_alone:
        others = 'or {score: COLUMN}, or {uri: "models:/NAME/1"}'
        lines.key("model", {"train": _FAMILIES[roles.kind]}, f"no column looks like a score; {others}")
    if roles.grade:
        is_set = roles.grade in roles.taken
        lines.key("grade", roles.grade.name, "" if is_set else "if these are the model's own grades", is_set)
        if is_set and is_agency_scale(roles.grade):
            lines.key("master_scale", "agency")
        elif is_set:
            lines.key("master_scale", sorted(roles.grade.levels), "list them from best to worst", False)


def _samples(lines: _Lines, roles: Roles) -> None:
    if roles.id:
        lines.key("id", roles.id.name)
    if roles.borrower:
        lines.key("borrower", roles.borrower.name, "its rows stay together in splits and intervals")
    if roles.date is None:
        lines.key(
            "date", "COLUMN", "none was found; without an out-of-time test, no outright approval", False
        )
        return
    dates = roles.date.cells
    lines.key("date", roles.date.name, f"from {dates.min():%Y-%m-%d} to {dates.max():%Y-%m-%d}")
    if start := out_of_time_start(roles.date, roles.outcome):
        share = show((dates >= pd.Timestamp(start)).mean(), "percent")
        lines.key("out_of_time_from", start, f"{share} of the rows; use the end of the model's own data")
    else:
        why = "too few rows or defaults are later" if roles.date.is_full else "every row needs a date first"
        lines.key("out_of_time_from", dates.max().date(), why, is_set=False)
    if roles.outcome_date:
        lines.key("outcome_date", roles.outcome_date.name, "when the outcome became known")


def _breakdowns(lines: _Lines, columns: Sequence[Column], roles: Roles, inputs: Inputs) -> None:
    if roles.exposure:
        lines.key("exposure", roles.exposure.name)
    few = [column for column in inputs.features if 2 <= column.distinct <= 15 and not column.has_decimals]
    if named := [c.name for c in few if c.says("segment|portfolio|product|purpose|sector|region|channel")]:
        lines.key("segments", named[:2], "to repeat the main tests in each", is_set=False)
    protected = [column.name for column in columns if column.says(f"{PROTECTED}|^age$|marriage|marital")]
    if protected and roles.kind == "pd":
        lines.key("protected", protected, "to test fairness", is_set=False)


def _features(lines: _Lines, roles: Roles, inputs: Inputs) -> None:
    if inputs.features:
        is_given = roles.score or roles.kind == "rating"
        lines.append("features:" + "  # keep only those that the model takes" * bool(is_given))
        lines.extend(f"  - {flow(column.name)}" for column in inputs.features)
    if inputs.known_later:
        lines.comment("Left out, since they look known only after the outcome:")
    for name, sign in inputs.known_later.items():
        lines.comment(f"{name}: {sign}", "  ")
    for reason, names in inputs.left_out.items():
        lines.comment(f"Left out ({reason}): {', '.join(names)}")


def contract_text(roles: Roles, inputs: Inputs, rows: int, is_whole: bool) -> str:
    """`is_whole` is false where only a part of the rows was read."""
    lines = _Lines()
    seen = show(rows, "count")
    lines.comment(
        f"Drafted by `mrm init` from {seen} rows, with ranges wider than the data's. The rules describe "
        "this data, faults included, so tighten them to what is valid."
    )
    lines.key("format", 1)
    lines.append("columns:")
    for column in dict.fromkeys([*roles.taken, *inputs.features]):
        rules = _rules(column, roles, is_whole)
        comment = "far from all other values, so taken for a code" if "special_codes" in rules else ""
        lines.key(f"  {flow(column.name)}", rules, comment)
    if inputs.known_later:
        lines.comment("An audit raises a finding if a model takes one of these.", "  ")
    for name in inputs.known_later:
        lines.key(f"  {flow(name)}", {"known": "after_decision"})
    return lines.text()


def _rules(column: Column, roles: Roles, is_whole: bool) -> dict[str, Any]:
    filled = {"nullable": False} if column.is_full and is_whole else {}
    if column in (roles.id, roles.borrower):
        return filled | ({"unique": True} if column is roles.id and is_whole else {})
    if column.is_date:
        return {"type": "date", **(filled if column is roles.date else {})}
    is_target = roles.outcome and column is roles.outcome.column
    if is_target and roles.kind in ("pd", "rating"):
        levels = [int(level) if column.is_number else level for level in sorted(column.levels)]
        return filled | ({"allowed": levels} if is_whole and not column.has_decimals else {})
    if column is roles.score and roles.kind in ("pd", "rating") and not roles.higher_is:
        return {"type": "number", **filled, "min": 0, "max": 1}
    if column.cells.dtype == bool:
        return {"type": "boolean"}
    codes = [] if is_target or column is roles.score else column.special_codes
    cells = column.cells.mask(is_among(column.cells, codes))
    inferred = infer_contract(cells.to_frame(column.name), [column.name]).columns[column.name]
    rules = inferred.model_dump(exclude_defaults=True)
    if not is_whole:  # the other rows may hold any rare level or outlier
        rules = {key: rules[key] for key in ("type", "max_null_share") if key in rules}
    return rules | ({"special_codes": codes} if codes else {})
