"""From the plan's files to contract results and samples."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa

from mrm import progress
from mrm.contracts.breach import ContractResult
from mrm.contracts.inference import infer_contract
from mrm.contracts.validation import validate, with_declared_types
from mrm.data.count_matrix import read_matrix
from mrm.data.count_weights import looks_like_count
from mrm.data.counts import CountedRows, DoubtfulLines, checked_lines
from mrm.data.outcome import (
    event_lookalikes,
    outcome_of,
    require_defaults_at_risk,
    require_events_occur,
    target_levels,
)
from mrm.data.read_options import ColumnFormat
from mrm.data.reading import ReadOptions, read_table
from mrm.data.roles import OUTCOME
from mrm.data.splitting import split
from mrm.data.table import DataTable
from mrm.data.unread_columns import UnreadColumns, unread_of_table
from mrm.data.workout import cash_flow_records, require_payments_match
from mrm.errors import InputError
from mrm.evidence import SAMPLE_NAMES, DataRecord
from mrm.io.limits import MOST_SEGMENTS
from mrm.plan import Plan
from mrm.plan.contract import Contract
from mrm.plan.counts import MATRIX
from mrm.plan.fields import DateColumnName, IdColumnName, named_columns
from mrm.scoring.audited import AuditedModel
from mrm.scoring.reading_hints import input_kinds, text_formats
from mrm.units import show
from mrm.workflows.job import Job


@dataclass(frozen=True, eq=False)
class Tables:
    """Each of `samples` holds the user's columns and the outcome. `names` gives each sample's file.

    `text_samples` names those from a text file or a sheet. Unless `is_whole`, some samples are draws.
    """

    records: list[DataRecord]
    samples: dict[str, pd.DataFrame]
    names: dict[str, str]
    contract: Contract
    contract_results: list[ContractResult]
    event_lookalikes: dict[str, int]
    formats: dict[str, ColumnFormat]
    text_samples: Sequence[str] = ()
    is_whole: bool = True
    unread: dict[str, UnreadColumns] = field(default_factory=dict)
    lines: list[pd.DataFrame] = field(default_factory=list)


def load_tables(job: Job, inputs: Sequence[str], models: Iterable[AuditedModel] = ()) -> Tables:
    """`inputs` names the columns that the models take, and `models` holds those that arrive fitted."""
    plan, contract, models = job.plan, job.contract(), list(models)
    tables, results = held_to(contract, read_all(job, contract, inputs, models), plan)
    frames = {name: table.frame for name, table in tables.items()}
    lines = list(frames.values()) if plan.counts else []
    if plan.counts:
        counted = {name: CountedRows(table, plan) for name, table in tables.items()}
        frames = {name: rows.between(0, len(rows)) for name, rows in counted.items()}
    require_few_segments(frames.values(), plan)
    require_payments_match(list(frames.values()), plan)
    levels = target_levels(frames.values(), plan)
    require_events_occur(levels, plan)
    samples = split({n: f.assign(**{OUTCOME: outcome_of(f, plan)}) for n, f in frames.items()}, plan)
    if any(looks_like_count(frame, plan, inputs) for frame in samples.values()):
        progress.warn(
            f"The weight '{plan.weight}' looks like a count of obligors, but each row is tested as one. "
            f"Write `counts: {{rows: {plan.weight}}}` in its place."
        )
    homes = {name: tables.get(name) or tables.get(None) or tables["development"] for name in samples}
    names = {name: table.name for name, table in homes.items()}
    if contract is None:
        contract = infer_contract(
            next(iter(samples.values())), list(dict.fromkeys([*inputs, *plan.segments]))
        )
        later = list(samples)[1:] or list(samples)
        results = [validate(contract, samples[name], names[name], name, inferred=True) for name in later]
        samples = {name: with_declared_types(contract, frame) for name, frame in samples.items()}
    records = [table.record(name) for name, table in tables.items()] + cash_flow_records(plan)
    lookalikes = event_lookalikes(levels, plan)
    formats = {
        name: column_format
        for table in reversed(tables.values())
        for name, column_format in table.formats.items()
    }
    from_text = [name for name, table in homes.items() if table.is_text]
    rest = {
        tables[name]: unread_of_table(tables[name], source, read_options_for(name, plan, None, inputs))
        for name, source in job.sources().items()
    }
    unread = {name: rest[table] for name, table in homes.items()}
    return Tables(
        records, samples, names, contract, results, lookalikes, formats, from_text, unread=unread, lines=lines
    )


def held_to(
    contract: Contract | None, tables: dict[str | None, DataTable], plan: Plan
) -> tuple[dict[str | None, DataTable], list[ContractResult]]:
    """The tables in the contract's types, and its results. Counts are held to it as lines, not as rows."""
    for table in tables.values():
        for note in table.notes:
            if isinstance(note, DoubtfulLines):
                progress.warn(f"{table.name}: {note.text}.")
    if contract is None:
        return tables, []
    progress.step("Holding the data to its contract")
    results = [validate(contract_for(n, contract, plan), it.frame, it.name, n) for n, it in tables.items()]
    typed = {n: replace(it, frame=with_declared_types(contract, it.frame)) for n, it in tables.items()}
    pa.default_memory_pool().release_unused()
    return typed, results


def read_options_for(
    sample: str | None,
    plan: Plan,
    contract: Contract | None,
    inputs: Sequence[str],
    models: Iterable[AuditedModel] = (),
) -> ReadOptions:
    """The `current` sample has no outcomes yet, so it needs only what the models need."""
    named, models = list(dict.fromkeys([*plan.columns(), *inputs])), list(models)
    scores = [str(spec.score) for spec in plan.model_specs().values() if spec.score]
    counts = plan.count_columns
    needed = [*inputs, *scores, *plan.segments, *([counts.rows] if counts and plan.counts != MATRIX else [])]
    required = needed if sample == "current" else named
    has_flag = plan.predicts_default and not (counts and counts.defaults)
    dates = [
        name for name, rules in (contract.columns if contract else {}).items() if rules.read_as == "date"
    ]
    return ReadOptions(
        required=list(dict.fromkeys(map(str, required))),
        optional=[*named, *(contract.column_names() if contract else [])],
        dates=list(dict.fromkeys([*plan.columns(DateColumnName), *(d for d in dates if d in named)])),
        ids=plan.columns(IdColumnName),
        contract=contract,
        plan_keys=plan,
        levels=_labels(plan),
        outcomes={plan.target: plan.event or []} if plan.target and has_flag else {},
        inputs=input_kinds(models) | dict.fromkeys(_to_be_learnt(plan, models), "parsed"),
        like=text_formats(models),
        sample=sample,
        counts=list(named_columns(counts)),
    )


def _to_be_learnt(plan: Plan, given: Sequence[AuditedModel]) -> list[str]:
    """The inputs of the models to be trained, less those that a given model takes in its own way."""
    learnt = [
        name for spec in plan.model_specs().values() if spec.train for name in spec.columns(plan.features)
    ]
    return [name for name in learnt if name not in input_kinds(given)]


def contract_for(sample: str | None, contract: Contract, plan: Plan) -> Contract:
    if sample != "current":
        return contract
    outcomes = {plan.target, plan.outcome_date}
    return contract.model_copy(
        update={
            "columns": {name: rules for name, rules in contract.columns.items() if name not in outcomes},
            "compare": [" ".join(parts) for parts in contract.comparisons() if not outcomes & set(parts)],
        }
    )


def _labels(plan: Plan) -> list[str]:
    return [str(name) for name in (*plan.segments, plan.grade, plan.next_grade) if name]


def read_all(
    job: Job, contract: Contract | None, inputs: Sequence[str], models: Sequence[AuditedModel]
) -> dict[str | None, DataTable]:
    """Later samples follow the first, so that a column has one type, and a level one spelling, in all."""
    tables: dict[str | None, DataTable] = {}
    formats: dict[str, ColumnFormat] = {}
    sources = job.sources()
    for sample in sorted(sources, key=[None, *SAMPLE_NAMES].index):
        source, options = sources[sample], read_options_for(sample, job.plan, contract, inputs, models)
        progress.step(f"Reading {source if isinstance(source, Path) else 'the data'}")
        tables[sample] = _read(source, replace(options, like={**options.like, **formats}), job.plan)
        pa.default_memory_pool().release_unused()  # or Arrow keeps the buffers that it decoded into
        formats |= {
            name: column_format
            for name, column_format in tables[sample].formats.items()
            if column_format.kind == "text" or (column_format.kind != "empty" and name not in formats)
        }
    require_defaults_at_risk([table.frame for table in tables.values()], job.plan)
    return tables


def _read(source: Any, options: ReadOptions, plan: Plan) -> DataTable:
    table = (
        read_matrix(source, plan, options.sample) if plan.counts == MATRIX else read_table(source, options)
    )
    if not plan.counts:
        return table
    others = unread_of_table(table, source, options).fetch(table.frame.index.to_numpy()).columns
    return checked_lines(table, options.sample, plan, others)


def require_few_segments(frames: Iterable[pd.DataFrame], plan: Plan) -> None:
    for frame in frames:
        for name in _labels(plan):
            if name in frame and (count := frame[name].nunique()) > MOST_SEGMENTS:
                values = show(count, "count")
                cause = f"Column '{name}' has {values} values; the limit for segments is {MOST_SEGMENTS}."
                raise InputError(cause, "Group them into bands, or name another column.", plan.source)


def refuse_breaches(results: Sequence[ContractResult]) -> None:
    for result in results:
        if result.breaches and not result.inferred:
            breaches = "".join(f"\n  {breach}" for breach in result.breaches)
            remedy = "\nCorrect the data or the contract; nothing was trained."
            raise InputError(f"The data breaks its contract:{breaches}", remedy, result.table)
