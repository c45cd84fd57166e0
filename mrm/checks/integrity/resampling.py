"""Default rates that show a sample to have been resampled."""

from collections.abc import Iterator, Sequence
from typing import Annotated, Literal

from mrm.checks.common.search_rows import search_draw
from mrm.checks.figures import Figure, Figures
from mrm.checks.measure import Measure
from mrm.checks.subject import Subject
from mrm.data.sample import Sample
from mrm.evidence import SampleRecord
from mrm.stats.separation import Contrast

_LEAST_ROWS = 100
_TELLING_FACTOR = 2.0

KIND = Figure(
    "kind of sign",
    codes={
        "rows": "rows look synthetic",
        "balanced": "half of the rows are defaults",
        "development_resampled": "development looks resampled",
        "test_resampled": "the sample looks resampled",
    },
)


class BalancedSample(Figures):
    kind: Annotated[Literal["balanced"], KIND]
    exactly: Annotated[bool, Figure("exactly one half", codes={True: "exactly so", False: "only roughly so"})]
    is_ranking: Annotated[
        bool,
        Figure("the score is a ranking", codes={True: "the model only ranks", False: "the model gives PDs"}),
    ]
    defaults: Annotated[int | None, Figure("defaults", "count")]


class OddsGap(Figures):
    """A sample whose default odds lie far from those of development."""

    kind: Annotated[Literal["development_resampled", "test_resampled"], KIND]
    factor: Annotated[float, Figure("ratio of the odds")]
    inflation: Annotated[float | None, Figure("inflation of the PDs")]
    same_period: Annotated[
        bool,
        Figure(
            "one period",
            codes={True: "both samples are of one period", False: "the sample is later than development"},
        ),
    ]
    development_rate: Annotated[float, Figure("default rate in development", "percent")]
    mean_pd: Annotated[float | None, Figure("mean PD", "percent")]
    is_uncorrected: Annotated[bool, Figure("the model still carries the development rate")]


def resampling(subject: Subject, samples: Sequence[Sample]) -> Iterator[Measure[BalancedSample | OddsGap]]:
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


def _balanced(subject: Subject, sample: Sample, exactly: bool) -> Measure[BalancedSample]:
    record = sample.record
    figures = BalancedSample("balanced", exactly, subject.champion.is_ranking, record.events)
    return Measure(record.mean_outcome, n=record.with_outcome, figures=figures, sample=sample.name)


def _odds(rate: float) -> float:
    return min(max(rate, 1e-9), 1 - 1e-9) / (1 - min(rate, 1 - 1e-9))


def _against_development(
    subject: Subject, development: SampleRecord, sample: Sample
) -> Iterator[Measure[OddsGap]]:
    record, model = sample.record, subject.champion
    before, after = development.mean_outcome or 0.0, record.mean_outcome or 0.0
    factor = _odds(before) / _odds(after)
    if 1 / _TELLING_FACTOR < factor < _TELLING_FACTOR:
        return
    higher, lower = (development, record) if factor > 1 else (record, development)
    counts = [n for r in (higher, lower) for n in (r.with_outcome, (r.mean_outcome or 0) * r.with_outcome)]
    mean = inflation = None
    if not model.is_ranking:
        draw = search_draw(sample)
        scored = draw.prediction(model.name) >= 0
        mean = draw.design[scored].mean(draw.prediction(model.name)[scored])
        inflation = _odds(mean) / _odds(after)
    figures = OddsGap(
        kind="development_resampled" if factor > 1 else "test_resampled",
        factor=max(factor, 1 / factor),
        inflation=inflation,
        same_period=sample.name == "test" and not _follows(record, development),
        development_rate=before,
        mean_pd=mean,
        is_uncorrected=factor > 1 and inflation is not None and inflation >= 1.5,
    )
    yield Measure(
        after, None, Contrast(*counts).p_value, record.with_outcome, figures=figures, sample=sample.name
    )


def _follows(later: SampleRecord, earlier: SampleRecord) -> bool:
    return bool(later.first_date and earlier.last_date and later.first_date >= earlier.last_date)
