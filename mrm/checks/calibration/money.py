"""What it would cost to raise the PDs, for findings that are not about one sample's realised defaults."""

import numpy as np

from mrm.checks.common.book import book_at, has_risk_weights
from mrm.checks.impact.totals import assuming
from mrm.checks.registry import Where
from mrm.checks.subject import Subject
from mrm.data.sample import Sample
from mrm.errors import InputError, NotComputable

WORTH_STATING = 1.05


def cost_of_raising(subject: Subject, sample: Sample, pd: float, needed: float, aim: str) -> str:
    """A sentence to append, for all the sample's PDs rising by `needed / pd`. Empty if that is slight."""
    if not 0 < WORTH_STATING * pd < needed:
        return ""
    try:
        book = book_at(sample.scored(subject.champion.name), Where(subject, subject.champion, sample))
    except (NotComputable, InputError):  # the checks of impact report these
        return ""
    before = book.scored.prediction
    after = np.minimum(before * needed / pd, 1)
    totals = {"expected loss": [book.total(book.loss_on_default * pds) for pds in (before, after)]}
    if for_capital := has_risk_weights(subject.plan):
        weighted = (book.exposure * book.risk_weights(pds) for pds in (before, after))
        totals["risk-weighted assets"] = [book.total(assets) for assets in weighted]
    changes = [f"{name} by {new / old - 1:+z.1%}" for name, (old, new) in totals.items() if old > 0]
    assumed = assuming(book, for_capital=True) if for_capital else ""
    return f" Raising the PDs {aim} would change {' and '.join(changes)}{assumed}." if changes else ""
