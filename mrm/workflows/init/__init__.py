"""`mrm init`: a commented plan and a draft contract from a data file."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Any

from mrm.errors import InputError, suggest
from mrm.io.writing import write_file
from mrm.plan.fields import LOSS_KINDS, SCORED_KINDS, Level
from mrm.workflows.init.contract_text import contract_text
from mrm.workflows.init.counts import find_counts
from mrm.workflows.init.decisions import (
    decide_horizon,
    decide_outcomes,
    decide_scores,
    no_outcome_error,
    panel_error,
)
from mrm.workflows.init.doubts import doubts_about
from mrm.workflows.init.inputs import guess_inputs
from mrm.workflows.init.plan_text import Guesses, plan_text
from mrm.workflows.init.questions import Interview, Question, at_a_terminal
from mrm.workflows.init.roles import guess_roles
from mrm.workflows.init.scores import names_a_score
from mrm.workflows.init.shapes import find_panel, require_loans
from mrm.workflows.init.source import Source, read_source
from mrm.workflows.init.targets import find_targets, names_an_outcome
from mrm.workflows.init.weights import decide_weight

PLAN, CONTRACT = "plan.yaml", "contract.yaml"


@dataclass(frozen=True)
class Draft:
    """`known_later` maps each suspect column to the sign of it. `doubts` need the user's word.

    The plan is refused until the keys of `undecided` are set in it.
    """

    plan: Path
    contract: Path
    rows: int
    known_later: dict[str, str]
    doubts: list[str]
    undecided: dict[str, Question] = field(default_factory=dict)


def init(
    data: Any,
    *,
    out: str | PathLike[str] = ".",
    target: str | None = None,
    event: Level | Sequence[Level] = (),
    kind: str | None = None,
    read: Mapping[str, Any] | None = None,
) -> Draft:
    """Draft a commented plan and a contract from data.

    Where the target, its event or the score is in doubt, it asks on a terminal. Elsewhere the plan lists
    the candidates, and is refused until the key is set.

    Parameters
    ----------
    data : path or DataFrame
        A data file, a glob, a Parquet folder or a table.
    out : path, default "."
        The folder for ``plan.yaml`` and ``contract.yaml``.
    target : str, optional
        The column of outcomes. By default it is guessed, as are `event` and `kind`.
    event : value or sequence of values, optional
        The values of the target that mean default.
    kind : {"pd", "rating", "lgd", "ead"}, optional
        The kind of model.
    read : mapping, optional
        The plan's keys for reading the file, such as ``{"sheet": "Loans"}``.

    Returns
    -------
    Draft
        The paths ``plan`` and ``contract``, the columns that look ``known_later`` than the decision, the
        keys left ``undecided``, and ``doubts`` for you to settle.

    Raises
    ------
    InputError
        If either file exists already, the rows are no loans, or no column looks like the outcome.

    Examples
    --------
    >>> mrm.init("loans.csv", target="default").plan.name
    'plan.yaml'
    """
    folder = Path(out)
    for path in (folder / PLAN, folder / CONTRACT):
        if path.exists():
            raise InputError(
                "mrm will not write over this file.", "Move it, or choose a folder with --out.", path
            )
    if kind is not None and kind not in SCORED_KINDS:
        raise InputError(f"A plan of kind '{kind}' cannot be drafted.", suggest(kind, SCORED_KINDS), "--kind")
    origin = Path(data) if isinstance(data, str | PathLike) else data
    source = read_source(origin, read or {})
    if target in source.unusable:
        raise InputError(source.unusable[target], "Then run `mrm init` again.", source.name)

    def head(kind: str, read: Mapping[str, Any]) -> dict[str, Any]:
        return {
            "name": _model_name(origin, kind),
            "kind": kind,
            **({"data": _relative(origin, folder)} if isinstance(origin, Path) else {}),
            **({"read": dict(read)} if read else {}),
            "contract": CONTRACT,
        }

    if not target and kind not in LOSS_KINDS and (table := find_counts(source, origin, read or {})):
        kind = kind if kind and "model" in table.keys else "rating"
        _write(folder, table.plan_text(head(kind, table.read)), table.contract_text())
        return _draft(folder, source, {}, table.doubts, table.undecided)
    guesses = _guess(source, target, [event] if isinstance(event, Level) else event, kind)
    roles, inputs = guesses.roles, guesses.inputs
    plan = plan_text(head(roles.kind, source.read), guesses)
    _write(folder, plan, contract_text(roles, inputs, source.rows, source.is_whole))
    return _draft(folder, source, inputs.known_later, guesses.doubts, guesses.undecided)


def _draft(
    folder: Path,
    source: Source,
    later: dict[str, str],
    doubts: Sequence[str],
    undecided: Mapping[str, Question],
) -> Draft:
    questions = [f"Set '{key}' in the plan. {it.text}" for key, it in undecided.items()]
    return Draft(folder / PLAN, folder / CONTRACT, source.rows, later, [*questions, *doubts], dict(undecided))


def _write(folder: Path, plan: str, contract: str) -> None:
    write_file(folder / CONTRACT, contract.encode())
    write_file(folder / PLAN, plan.encode())


def _guess(source: Source, target: str | None, event: Sequence[Level], kind: str | None) -> Guesses:
    columns, interview = source.columns, Interview(at_a_terminal())
    if not target:
        require_loans(columns, source.name)
    for name, error in source.unsettled.items():
        # Without it, the draft would settle on another outcome, or train a model in place of the user's.
        if names_a_score(name) or (not target and names_an_outcome(name)):
            raise error
    for name, cause in source.unusable.items():
        if names_a_score(name):
            raise InputError(
                cause, "Then run `mrm init` again, with any such keys under --read.", source.name
            )
    panel = find_panel(columns, source.unsettled_dates)
    outcomes = decide_outcomes(find_targets(columns, target, event, kind), columns, kind, panel, interview)
    if outcomes is None:
        raise no_outcome_error(source, panel)
    scores = decide_scores(columns, guess_roles(columns, outcomes, [], panel), interview)
    roles = guess_roles(columns, outcomes, scores, panel)
    roles = replace(roles, weight=decide_weight(columns, roles, interview))
    inputs = guess_inputs(columns, roles)
    if not (inputs.features or roles.scores or (roles.kind == "rating" and roles.grade)):
        if panel:
            raise panel_error(source, panel, "No column looks like a score or an input.")
        cause = " ".join(
            ["No column looks like a score or an input.", *dict.fromkeys(source.unusable.values())]
        )
        raise InputError(cause, "Add one to the data, or write the plan by hand.", source.name)
    has_horizon = panel and not panel.is_yearly and outcomes and not outcomes[0].is_loss
    horizon = decide_horizon(panel, outcomes[0], interview) if panel and has_horizon else None
    doubts = [*doubts_about(columns, roles, inputs), *source.doubts]
    return Guesses(columns, roles, inputs, horizon, interview.unanswered, doubts)


def _model_name(source: Any, kind: str) -> str:
    stem = source.name.split(".")[0] if isinstance(source, Path) else ""
    words = re.findall(r"[^\W_]+", stem.lower()[:100]) or [kind, "model"]
    return "-".join(words + [kind] * (not any(word.startswith(kind) for word in words)))


def _relative(source: Path, folder: Path) -> str:
    """An absolute path stays so, unless the data lies in the plan's folder."""
    if source.is_absolute() and not source.is_relative_to(folder.absolute()):
        return source.as_posix()
    return Path(os.path.relpath(source.parent.resolve() / source.name, folder.resolve())).as_posix()
