"""What it would cost to raise the PDs, for findings that are not about one sample's realised defaults."""

from typing import Annotated

import numpy as np

from mrm.checks.common.book import Assumptions, Book, book_at, has_risk_weights
from mrm.checks.figures import Figure, Figures
from mrm.checks.registry import Where
from mrm.checks.subject import Subject
from mrm.data.sample import Sample
from mrm.errors import InputError, NotComputable
from mrm.stats.design import Floats

WORTH_STATING = 1.05


class CostOfRaising(Figures):
    expected_loss: Annotated[float | None, Figure("change in expected loss", "percent")]
    rwa: Annotated[float | None, Figure("change in risk-weighted assets", "percent")]
    assumptions: Assumptions


Cost = Annotated[CostOfRaising | None, Figure("cost of raising the PDs")]


def cost_of_raising(subject: Subject, sample: Sample, pd: float, needed: float) -> CostOfRaising | None:
    """For all the sample's PDs rising by `needed / pd`. None if that is slight."""
    if not 0 < WORTH_STATING * pd < needed:
        return None
    try:
        book = book_at(sample.scored(subject.champion.name), Where(subject, subject.champion, sample))
    except (NotComputable, InputError):  # the checks of impact report these
        return None
    pds = book.scored.prediction, np.minimum(book.scored.prediction * needed / pd, 1)
    loss = _change(book, *(book.loss_on_default * each for each in pds))
    if not has_risk_weights(subject.plan):
        return CostOfRaising(loss, None, [])
    rwa = _change(book, *(book.exposure * book.risk_weights(each) for each in pds))
    return CostOfRaising(loss, rwa, book.assumptions(for_capital=True))


def _change(book: Book, before: Floats, after: Floats) -> float | None:
    total = book.total(before)
    return book.total(after) / total - 1 if total > 0 else None
