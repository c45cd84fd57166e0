"""What a bad set-up consists of."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

Plan = dict[str, Any]


@dataclass(frozen=True)
class Desk:
    """Where a set-up writes its files. `is_mistaken` is false for the control."""

    folder: Path
    seed: int
    is_mistaken: bool
    public_data: Path | None = None

    def random(self, stream: int = 0) -> np.random.Generator:
        return np.random.default_rng([self.seed, stream])

    @property
    def book_seed(self) -> int:
        """For mrm's own simulators, whose draws must not be those of `random`."""
        return int(self.random(99).integers(10**6))

    def saved(self, frame: pd.DataFrame, name: str = "data.csv") -> str:
        """The file's name, for the plan."""
        frame.to_csv(self.folder / name, index=False)
        return name

    def public(self, name: str) -> Path:
        if self.public_data is None:
            raise ValueError("This set-up must be declared with `is_real=True`.")
        return self.public_data / name


@dataclass(frozen=True)
class SetUp:
    """`write` saves the files and returns the plan. One that `is_real` reads public data."""

    title: str
    write: Callable[[Desk], Plan]
    is_real: bool = False
