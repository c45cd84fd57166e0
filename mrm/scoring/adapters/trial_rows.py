"""Made-up rows, on which a card that was read from a model must give that model's points."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

UNSEEN = "(a level that no model knows)"
_LEAST_ROWS = 200


class NoCard(Exception):
    """Why a model cannot be shown as a table of points."""

    @property
    def remark(self) -> str:
        return f"It is not tested as a scorecard, because {self}."


def mixed_rows(values: dict[str, list[Any]]) -> pd.DataFrame:
    """Every value of each input occurs, beside a seeded mix of the others'."""
    random, rows = np.random.default_rng(0), max(_LEAST_ROWS, *map(len, values.values()))
    mixed = {name: [own[k % len(own)] for k in random.permutation(rows)] for name, own in values.items()}
    return pd.DataFrame(mixed, dtype=object)


def require_same(of_card: Any, own: Any) -> None:
    if not np.allclose(of_card, own, rtol=1e-9, atol=1e-9):
        raise NoCard("its points are not the sum of those of its bins")
