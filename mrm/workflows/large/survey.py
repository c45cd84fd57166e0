"""The first pass: the contract, the target's values, the borrowers, and where the samples divide."""

from collections import Counter
from dataclasses import dataclass, field
from functools import partial

import numpy as np
import pandas as pd

from mrm.contracts.batched import Found, validate_batch, validate_keys
from mrm.data.large.merging import Mergeable, Span
from mrm.data.large.passes import Keyed, Pass
from mrm.data.outcome import target_levels
from mrm.data.splitting import Strata, borrower_hash, distinct, held_out_share, is_default
from mrm.workflows.large.batches import Batches
from mrm.workflows.large.parsing import SeenFormats


@dataclass(eq=False)
class Survey(Mergeable):
    """`rows` and `strata` are by sample, before the test sample is held out of development."""

    notes: dict[tuple[str, str | None], int | None] = field(default_factory=dict)
    formats: dict[str, SeenFormats] = field(default_factory=dict)
    found: Found | None = None
    levels: dict[str, int] = field(default_factory=Counter)
    dates: Span | None = None
    rows: dict[str, int] = field(default_factory=dict)
    strata: dict[str, list[Strata]] = field(default_factory=dict)


def survey(batches: Batches, holds_out: bool) -> Pass[Survey]:
    title = f"Reading {batches.table}" + (" and holding it to its contract" if batches.contract else "")
    return Pass(
        title, partial(_of_batch, batches, holds_out), partial(_of_bucket, held_out_share(batches.plan))
    )


def _of_batch(batches: Batches, holds_out: bool, batch: pd.DataFrame) -> tuple[Survey, Keyed]:
    plan, read = batches.plan, batches.read(batch)
    found, keyed = validate_batch(batches.contract, read.frame) if batches.contract else (None, {})
    frame = batches.typed(read.frame)
    seen = Survey(
        notes={(note.text, note.column): note.count for note in read.notes},
        formats={
            name: SeenFormats.of(column_format)
            for name, column_format in read.formats.items()
            if column_format.kind != "empty"
        },
        found=found,
        levels=target_levels([frame], plan),
        dates=Span.of(frame[plan.date]) if batches.by_date else None,
    )
    keys, defaults = borrower_hash(frame, plan), is_default(frame, plan)
    for name, chosen in batches.divided(frame).items():
        seen.rows[name] = int(chosen.sum())
        if plan.borrower_column in frame or (holds_out and name == "development"):
            keyed["borrowers", name] = distinct(keys[chosen])[:, np.newaxis]
            keyed["defaulters", name] = distinct(keys[chosen & defaults])[:, np.newaxis]
    return seen, keyed


def _of_bucket(share: float, bucket: Keyed) -> Survey:
    strata = {
        name: [Strata.of(bucket[kind, name][:, 0], bucket["defaulters", name][:, 0], share)]
        for kind, name in bucket
        if kind == "borrowers"
    }
    return Survey(found=validate_keys(bucket), strata=strata)
