"""Default rates that show a sample to have been resampled."""

from collections.abc import Iterator, Sequence

from mrm.checks.common.search_rows import drawn
from mrm.checks.measure import Measure
from mrm.checks.subject import Subject
from mrm.data.sample import Sample
from mrm.evidence import SampleRecord
from mrm.stats.separation import Contrast
from mrm.units import place, show

_LEAST_ROWS = 100
_TELLING_FACTOR = 2.0


def resampling(subject: Subject, samples: Sequence[Sample]) -> Iterator[Measure]:
    """Says nothing of a sample whose rate is unremarkable."""
    development = subject.samples.get("development")
    for sample in samples:
        record = sample.record
        together = [record, development.record] if development else [record]
        if _is_half([record], 0.02) and record.with_outcome >= _LEAST_ROWS:
            yield _balanced(subject, sample, _is_half([record], 0.002) or _is_half(together, 0.002))
        elif sample.name == "test" and _is_half(together, 0.002) and record.with_outcome >= _LEAST_ROWS:
            yield _balanced(subject, sample, True)
        elif development and development.record.events:
            yield from _against_development(subject, development.record, sample)


def _is_half(records: Sequence[SampleRecord], within: float) -> bool:
    rows = sum(record.with_outcome for record in records)
    return abs(sum((r.mean_outcome or 0) * r.with_outcome for r in records) / rows - 0.5) <= within


def _balanced(subject: Subject, sample: Sample, exactly: bool) -> Measure:
    record = sample.record
    note = (
        f"{record.events:,} of the {record.with_outcome:,} rows of the {place(sample.name)} are defaults. A "
        f"rate of one half {'shows' if exactly else 'suggests'} that the data was balanced, so it cannot "
        "test the level of PD or accuracy."
    )
    details = {"kind": "balanced", "exactly": exactly, "is_ranking": subject.champion.is_ranking}
    return Measure(record.mean_outcome, n=record.with_outcome, note=note, details=details, sample=sample.name)


def _odds(rate: float) -> float:
    return min(max(rate, 1e-9), 1 - 1e-9) / (1 - min(rate, 1 - 1e-9))


def _against_development(subject: Subject, development: SampleRecord, sample: Sample) -> Iterator[Measure]:
    record, model = sample.record, subject.champion
    before, after = development.mean_outcome or 0.0, record.mean_outcome or 0.0
    factor = _odds(before) / _odds(after)
    if 1 / _TELLING_FACTOR < factor < _TELLING_FACTOR:
        return
    higher, lower = (development, record) if factor > 1 else (record, development)
    counts = [n for r in (higher, lower) for n in (r.with_outcome, (r.mean_outcome or 0) * r.with_outcome)]
    note = (
        f"The default rate is {show(before, 'percent')} in development and {show(after, 'percent')} in the "
        f"{place(sample.name)}: the odds differ {max(factor, 1 / factor):.1f} times."
    )
    inflation = None
    if not model.is_ranking:
        draw = drawn(subject, sample)
        scored = draw.prediction(model.name) >= 0
        mean = draw.design[scored].mean(draw.prediction(model.name)[scored])
        inflation = _odds(mean) / _odds(after)
        note += f" The mean PD on the latter is {show(mean, 'percent')}"
        note += ", so the model still carries the development rate." if inflation >= 1.5 < factor else "."
    is_thinned = factor > 1
    details = {
        "kind": "development_resampled" if is_thinned else "test_resampled",
        "factor": max(factor, 1 / factor),
        "inflation": inflation,
        "same_period": sample.name == "test" and not _follows(record, development),
    }
    yield Measure(
        after, None, Contrast(*counts).p_value, record.with_outcome, note, details, sample=sample.name
    )


def _follows(later: SampleRecord, earlier: SampleRecord) -> bool:
    return bool(later.first_date and earlier.last_date and later.first_date >= earlier.last_date)
