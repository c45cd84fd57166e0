"""The third pass: every row is scored and counted, and held to the contract if that was inferred."""

import threading
from collections.abc import Iterable
from dataclasses import dataclass, field

import pandas as pd

from mrm.contracts.batched import Found, validate_batch
from mrm.contracts.validation import with_declared_types
from mrm.data.large.merging import Mergeable
from mrm.data.large.passes import Keyed
from mrm.data.large.summary import Counter, Summary
from mrm.plan.contract import Contract
from mrm.scoring.audited import AuditedModel
from mrm.workflows.large.batches import Batches, rows_of
from mrm.workflows.preparing import with_predictions

_ONE_MODEL_AT_A_TIME = threading.Lock()  # a model that someone else wrote need not be safe in threads


@dataclass(eq=False)
class Counts(Mergeable):
    summaries: dict[str, Summary] = field(default_factory=dict)
    found: dict[str, Found] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Counting:
    """A sample held whole has no counter. The `warned` samples are held to the `inferred` contract."""

    batches: Batches
    models: Iterable[AuditedModel]
    counters: dict[str, Counter]
    inferred: Contract | None
    warned: list[str]

    def __call__(self, batch: pd.DataFrame) -> tuple[Counts, Keyed]:
        counts, frame = Counts(), self.batches.typed(self.batches.read(batch).frame)
        for name, chosen in self.batches.divided(frame).items():
            part = rows_of(frame, chosen)
            if self.inferred and name in self.warned:
                counts.found[name] = validate_batch(self.inferred, part)[0]
            if name in self.counters:
                part = with_declared_types(self.inferred, part) if self.inferred else part
                with _ONE_MODEL_AT_A_TIME:
                    part = with_predictions(
                        part, self.models, self.batches.plan, self.batches.table, is_batch=True
                    )
                counts.summaries[name] = self.counters[name].summarise(part)
        return counts, {}
