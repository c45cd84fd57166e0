"""Columns that mrm adds to a table beside the user's own."""

from collections.abc import Iterable

PREFIX = "_mrm_"
OUTCOME = f"{PREFIX}outcome"
LINE = f"{PREFIX}line"  # of the table of counts from which a row was written out


def prediction_column(model: str) -> str:
    """A model's output, turned where needed so that higher means riskier."""
    return f"{PREFIX}prediction_{model}"


def stored_column(name: str) -> str:
    """A model's input as the file or frame holds it, where that may differ from the parsed column."""
    return f"{PREFIX}stored_{name}"


def code_column(name: str) -> str:
    """Which of the contract's special codes each row of a column held, as a category."""
    return f"{PREFIX}code_{name}"


def users_columns(names: Iterable[str]) -> list[str]:
    return [name for name in names if not name.startswith(PREFIX)]
