"""What happens to every batch before it is summarised. These objects travel to Spark's executors."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from mrm.contracts.validation import with_declared_types
from mrm.data.outcome import outcome_of
from mrm.data.reading import Wanted
from mrm.data.roles import OUTCOME
from mrm.data.splitting import Flags, HoldOut, borrower_hash, is_later
from mrm.data.values import as_dates
from mrm.evidence import ReadingNote
from mrm.plan import Plan
from mrm.plan.contract import Contract


@dataclass(frozen=True, eq=False)
class Batches:
    """For one table, whose rows start in the sample `first`. `hold_out` is known after the survey."""

    plan: Plan
    table: str
    wanted: Wanted
    contract: Contract | None
    first: str
    by_date: bool
    hold_out: HoldOut | None = None

    def read(self, batch: pd.DataFrame) -> tuple[pd.DataFrame, list[ReadingNote]]:
        return batch.assign(**{n: as_dates(batch[n]) for n in self.wanted.dates if n in batch}), []

    def typed(self, frame: pd.DataFrame) -> pd.DataFrame:
        frame = with_declared_types(self.contract, frame) if self.contract else frame
        return frame.assign(**{OUTCOME: outcome_of(frame, self.plan)})

    def divided(self, frame: pd.DataFrame) -> dict[str, Flags]:
        """Which rows are in each sample that has any."""
        parts = {self.first: np.ones(len(frame), dtype=bool)}
        if self.by_date:
            later = is_later(frame, self.plan)
            parts = {"development": ~later, "out_of_time": later}
        if self.hold_out:
            held_out = parts["development"] & self.hold_out.holds(borrower_hash(frame, self.plan))
            parts |= {"development": parts["development"] & ~held_out, "test": held_out}
        return {name: chosen for name, chosen in parts.items() if chosen.any()}


def rows_of(frame: pd.DataFrame, chosen: Flags) -> pd.DataFrame:
    return frame if chosen.all() else frame[chosen]
