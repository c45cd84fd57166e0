"""The second pass: each sample's size, a seeded draw of its rows, and one of whole borrowers."""

from dataclasses import dataclass, field

import pandas as pd

from mrm.contracts.inference import Profile, profiles
from mrm.data.large.merging import Mergeable, Reservoir
from mrm.data.large.passes import Keyed
from mrm.data.sample import draw_keys
from mrm.data.splitting import drawn_borrowers
from mrm.workflows.large.batches import Batches, rows_of


@dataclass(eq=False)
class KeptRows(Mergeable):
    rows: dict[str, int] = field(default_factory=dict)
    drawn: dict[str, Reservoir] = field(default_factory=dict)
    histories: dict[str, list[pd.DataFrame]] = field(default_factory=dict)
    profiles: dict[str, dict[str, Profile]] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class KeepingRows:
    """By sample: the `most` rows to keep, the rows `expected`, and the columns to infer a contract from."""

    batches: Batches
    most: dict[str, int]
    expected: dict[str, float]
    profiled: dict[str, list[str]]
    share_of_borrowers: float

    def __call__(self, batch: pd.DataFrame) -> tuple[KeptRows, Keyed]:
        plan, kept = self.batches.plan, KeptRows()
        frame = self.batches.typed(self.batches.read(batch).frame)
        luck = draw_keys(frame, plan.seed) / 2**64
        followed = drawn_borrowers(frame, plan, self.share_of_borrowers)
        for name, chosen in self.batches.divided(frame).items():
            # Rows far above the expected cut go at once, so that executors send few more than are kept.
            likely = frame[chosen & (luck <= 1.25 * self.most[name] / self.expected[name])]
            kept.drawn[name] = Reservoir(self.batches.with_text_ids(likely), self.most[name], plan.seed).cut()
            kept.rows[name] = int(chosen.sum())
            kept.histories[name] = [self.batches.with_text_ids(frame[chosen & followed])]
            if name in self.profiled:
                kept.profiles[name] = profiles(rows_of(frame, chosen), self.profiled[name])
        return kept, {}
