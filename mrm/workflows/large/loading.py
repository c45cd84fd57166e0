"""The first two passes over every table, which give what `load_tables` gives, with draws for samples."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import pandas as pd

from mrm.contracts.batched import batched_result
from mrm.contracts.breach import ContractResult
from mrm.contracts.inference import contract_from
from mrm.data.large.parquet import ParquetFiles
from mrm.data.large.passes import LargeTable, Pass, total
from mrm.data.outcome import event_lookalikes, require_events_occur
from mrm.data.reading import ReadOptions, joining_notes, match_names
from mrm.data.sample import MOST_DRAWN_ROWS
from mrm.data.splitting import HoldOut, Layout, require_both_periods
from mrm.data.unread_columns import unread_of_large_table
from mrm.errors import InputError
from mrm.evidence import SAMPLE_NAMES, DataRecord, ReadingNote
from mrm.plan import Plan
from mrm.scoring.audited import AuditedModel
from mrm.workflows.job import Job
from mrm.workflows.large.batches import Batches
from mrm.workflows.large.drawing import KeepingRows, KeptRows
from mrm.workflows.large.parsing import agreed
from mrm.workflows.large.survey import Survey, survey
from mrm.workflows.tables import Tables, contract_for, read_options_for

MOST_ROWS_OF_WHOLE_BORROWERS = 1_000_000


@dataclass(frozen=True, eq=False)
class Source:
    """A table after its survey. `sample` is its name in the plan's `data`, if it has one."""

    sample: str | None
    table: LargeTable
    batches: Batches
    survey: Survey

    @property
    def expected_rows(self) -> dict[str, float]:
        rows: dict[str, float] = dict(self.survey.rows)
        if hold_out := self.batches.hold_out:
            share = hold_out.borrowers / self._units("development")
            rows |= {"development": rows["development"] * (1 - share), "test": rows["development"] * share}
        return {name: max(count, 1) for name, count in rows.items()}

    def _units(self, sample: str) -> int:
        return sum(part.size for part in self.survey.strata[sample])

    def borrowers(self, sample: str) -> int:
        held_out = self.batches.hold_out.borrowers if self.batches.hold_out else 0
        if held_out and sample in ("development", "test"):
            return held_out if sample == "test" else self._units("development") - held_out
        return self._units(sample)


@dataclass(frozen=True, eq=False)
class Loaded:
    """`tables.samples` holds each sample's draw, and `histories` its rows of a share of all borrowers."""

    tables: Tables
    sources: dict[str, Source]
    rows: dict[str, int]
    histories: dict[str, pd.DataFrame]
    share_of_borrowers: float
    inferred: bool

    def is_whole(self, sample: str) -> bool:
        return len(self.tables.samples[sample]) == self.rows[sample]


def survey_tables(
    job: Job, tables: dict[str | None, LargeTable], inputs: Sequence[str], models: Sequence[AuditedModel] = ()
) -> list[Source]:
    """Later tables follow the first, so that a column has one type, and a level one spelling, in all."""
    plan, contract, layout = job.plan, job.contract(), Layout.of(tables, job.plan)
    sources: list[Source] = []
    for sample in sorted(tables, key=[None, *SAMPLE_NAMES].index):
        options = read_options_for(sample, plan, contract, inputs, models)
        options = replace(options, like=sources[-1].batches.options.like) if sources else options
        sources.append(_surveyed(tables[sample], options, plan, layout, inputs))
    require_events_occur(total(source.survey.levels for source in sources), plan)
    return sources


def _surveyed(
    table: LargeTable, options: ReadOptions, plan: Plan, layout: Layout, inputs: Sequence[str]
) -> Source:
    sample, first = options.sample, options.sample or layout.unnamed
    names = match_names(table.columns, options, table.name)
    table.select(list(dict.fromkeys(names.values())))
    if not table.rows:
        raise InputError("The table has no rows.", "Check that the export finished.", table.name)
    by_date, share = (layout.by_date, layout.test_share) if first == "development" else (False, 0.0)
    contract = options.contract and contract_for(sample, options.contract, plan)
    batches = Batches(plan, table.name, names, [*inputs, *plan.segments], options, contract, first, by_date)
    seen = table.run(survey(batches, share > 0))
    if seen.dates:
        require_both_periods(seen.dates.low, seen.dates.high, plan)
    hold_out = HoldOut.of(seen.strata["development"], share) if share else None
    options = replace(options, like={**options.like, **agreed(seen.formats, table.name)})
    return Source(sample, table, replace(batches, options=options, hold_out=hold_out), seen)


def contract_results(sources: Sequence[Source]) -> list[ContractResult]:
    """Against the plan's own contract; there are none if it names none."""
    return [
        batched_result(source.batches.contract, source.survey.found, source.table.name, source.sample)
        for source in sources
        if source.batches.contract and source.survey.found
    ]


def load(job: Job, sources: Sequence[Source], results: list[ContractResult], inputs: Sequence[str]) -> Loaded:
    plan, contract = job.plan, job.contract()
    by_sample = {n: s for n in SAMPLE_NAMES for s in sources if n in s.expected_rows}
    most = dict.fromkeys(by_sample, MOST_DRAWN_ROWS)
    if plan.trains:
        most["development"] = max(plan.training_rows, MOST_DRAWN_ROWS)
    profiled = {} if contract else {next(iter(by_sample)): list(dict.fromkeys([*inputs, *plan.segments]))}
    share = min(MOST_ROWS_OF_WHOLE_BORROWERS / sum(source.table.rows for source in sources), 1.0)
    kept: KeptRows = total(
        source.table.run(
            Pass(
                f"Drawing rows from {source.table.name}",
                KeepingRows(source.batches, most, source.expected_rows, profiled, share),
            )
        )
        for source in sources
    )
    by_sample = {name: source for name, source in by_sample.items() if name in kept.rows}
    rest = {it: unread_of_large_table(it.table, it.batches.names.values(), plan) for it in sources}
    tables = Tables(
        records=[_record(source) for source in sources],
        samples={name: kept.drawn[name].frame.sort_index() for name in by_sample},
        names={name: source.table.name for name, source in by_sample.items()},
        contract=contract or contract_from(kept.profiles[next(iter(by_sample))]),
        contract_results=results,
        event_lookalikes=event_lookalikes(total(s.survey.levels for s in sources), plan),
        formats={
            name: found.first for source in sources[::-1] for name, found in source.survey.formats.items()
        },
        unread={name: rest[source] for name, source in by_sample.items()},
    )
    histories = {name: pd.concat(kept.histories[name]).sort_index() for name in by_sample}
    return Loaded(tables, by_sample, kept.rows, histories, share, contract is None)


def _record(source: Source) -> DataRecord:
    notes = [
        ReadingNote(text=text, column=column, count=n) for (text, column), n in source.survey.notes.items()
    ]
    table = source.table
    notes = [*(joining_notes(table.files) if isinstance(table, ParquetFiles) else []), *notes]
    return DataRecord(
        name=table.name, sample=source.sample, rows=table.rows, sha256=table.sha256(), notes=notes
    )
