"""What happens to every batch before it is summarised. These objects travel to Spark's executors."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from mrm.contracts.validation import with_declared_types
from mrm.data.outcome import outcome_of
from mrm.data.parsing.columns import ReadColumns
from mrm.data.reading import ReadOptions, read_columns
from mrm.data.roles import OUTCOME
from mrm.data.splitting import Flags, HoldOut, borrower_hash, is_later
from mrm.data.stored_view import with_stored
from mrm.data.values import by_name
from mrm.plan import Plan
from mrm.plan.contract import Contract


@dataclass(frozen=True, eq=False)
class Batches:
    """For one table, whose rows start in the sample `first`. `hold_out` is known after the survey.

    `names` gives the table's own spelling of each column, and `inputs` those that the models take.
    """

    plan: Plan
    table: str
    names: dict[str, str]
    inputs: Sequence[str]
    options: ReadOptions
    contract: Contract | None
    first: str
    by_date: bool
    hold_out: HoldOut | None = None

    def read(self, batch: pd.DataFrame) -> ReadColumns:
        """Ids that are whole numbers are only ever hashed, so they become text only in a draw."""
        frame = pd.DataFrame({name: batch[stored] for name, stored in self.names.items()}, copy=False)
        read = read_columns(frame, replace(self.options, untouched=self._whole_ids(frame)), self.table)
        return replace(read, frame=with_stored(frame, read, self.options, "typed"))

    def with_text_ids(self, frame: pd.DataFrame) -> pd.DataFrame:
        ids = self._whole_ids(frame)
        return frame.assign(**by_name(read_columns(frame[ids], self.options, self.table).frame))

    def _whole_ids(self, frame: pd.DataFrame) -> list[str]:
        ids = [] if self.options.read.missing else self.options.ids
        return [
            name
            for name in ids
            if name in frame
            and frame[name].dtype.kind in "iu"
            and name not in self.inputs
            and not self.options.rules(name).special_codes
        ]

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
