"""What happens to every batch before it is summarised. These objects travel to Spark's executors."""

from collections.abc import Iterator
from dataclasses import dataclass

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

    def divided(self, frame: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
        """The batch's rows in each sample that has any."""
        parts = {self.first: frame}
        if self.by_date:
            parts["development"], parts["out_of_time"] = _apart(frame, is_later(frame, self.plan))
        if self.hold_out:
            frame = parts["development"]
            held_out = self.hold_out.holds(borrower_hash(frame, self.plan))
            parts["development"], parts["test"] = _apart(frame, held_out)
        return ((name, part) for name, part in parts.items() if len(part))

    def samples(self, batch: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
        return self.divided(self.typed(self.read(batch)[0]))


def _apart(frame: pd.DataFrame, second: Flags) -> tuple[pd.DataFrame, pd.DataFrame]:
    if second.all() or not second.any():  # usual in data sorted by date, and it saves a copy
        return (frame[:0], frame) if second.any() else (frame, frame[:0])
    return frame[~second], frame[second]
