"""The sample whose decisions are examined."""

from mrm.checks.subject import Subject
from mrm.data.sample import Sample

SMALL_SAMPLE = 100


def decision_sample(subject: Subject) -> Sample:
    """The sample whose decisions are examined: the most telling one, unless it is tiny."""
    if subject.headline.record.rows >= SMALL_SAMPLE:
        return subject.headline
    past = [sample for sample in subject.samples.values() if sample.name != "current"]
    return max([subject.headline, *past], key=lambda sample: sample.record.rows)
