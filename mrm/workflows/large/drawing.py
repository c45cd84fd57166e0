"""The second pass: each sample's size, a seeded draw of its rows, and one of whole borrowers."""

from dataclasses import dataclass, field

import pandas as pd

from mrm.contracts.inference import Profile, profiles
from mrm.data.large.merging import Drawn, Mergeable
from mrm.data.large.passes import Keyed
from mrm.data.sample import draw_keys
from mrm.data.splitting import drawn_borrowers
from mrm.workflows.large.batches import Batches


@dataclass(eq=False)
class Draws(Mergeable):
    rows: dict[str, int] = field(default_factory=dict)
    drawn: dict[str, Drawn] = field(default_factory=dict)
    histories: dict[str, list[pd.DataFrame]] = field(default_factory=dict)
    profiles: dict[str, dict[str, Profile]] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Drawing:
    """By sample: the `most` rows to keep, the rows `expected`, and the columns to infer a contract from."""

    batches: Batches
    most: dict[str, int]
    expected: dict[str, float]
    profiled: dict[str, list[str]]
    share_of_borrowers: float

    def __call__(self, batch: pd.DataFrame) -> tuple[Draws, Keyed]:
        plan, draws = self.batches.plan, Draws()
        for name, part in self.batches.samples(batch):
            # Rows far above the expected cut go at once, so that executors send few more than are kept.
            share = 1.25 * self.most[name] / self.expected[name]
            likely = part[draw_keys(part, plan.seed) / 2**64 <= share]
            draws.rows[name], draws.drawn[name] = len(part), Drawn(likely, self.most[name], plan.seed).cut()
            draws.histories[name] = [part[drawn_borrowers(part, plan, self.share_of_borrowers)]]
            draws.profiles[name] = profiles(part, self.profiled.get(name, ()))
        return draws, {}
