"""Columns that mrm adds to a table beside the user's own."""

PREFIX = "_mrm_"
OUTCOME = f"{PREFIX}outcome"


def prediction_column(model: str) -> str:
    """A model's output, turned where needed so that higher means riskier."""
    return f"{PREFIX}prediction_{model}"
