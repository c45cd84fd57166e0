"""What the descriptions of all kinds of model share."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from mrm.evidence import Chart, Table

if TYPE_CHECKING:
    from mrm.models.anatomy import Anatomy
    from mrm.models.preprocessing import Term


@dataclass(frozen=True)
class Account:
    """A model in words and exhibits, the most telling first."""

    note: str
    tables: list[Table] = field(default_factory=list)
    charts: list[Chart] = field(default_factory=list)
    details: dict[str, Any] = field(default_factory=dict)


def terms_of(parts: "Anatomy", width: int) -> list["Term"]:
    """The columns that the core estimator sees, by the best names that the model has for them."""
    from mrm.models.preprocessing import Term

    if parts.encoder:
        return parts.encoder.terms_
    names = getattr(parts.core, "feature_names_in_", None)
    try:
        for step in parts.preparation if names is None else ():
            names = step.get_feature_names_out(names)
    except (AttributeError, ValueError):  # a step that does not name its output
        names = None
    if names is None or len(names) != width:
        names = [f"column {number}" for number in range(1, width + 1)]
    return [Term(str(name).split("__")[-1], "number") for name in names]


def raw_value(term: "Term", encoded: float) -> str:
    value = term.centre + term.spread * encoded
    if term.kind == "date":
        return f"{pd.Timestamp(value, unit='D'):%Y-%m-%d}"
    return f"{value:,.0f}" if abs(value) >= 1000 else np.format_float_positional(value, 4, False, False, "-")
