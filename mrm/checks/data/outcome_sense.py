"""The check on a target that holds the opposite of a default or a loss."""

from collections.abc import Iterator
from typing import Annotated

from mrm.checks.figures import Figure, Figures
from mrm.checks.measure import Measure
from mrm.checks.registry import audit_check
from mrm.checks.subject import Subject
from mrm.data.vocabulary import says
from mrm.errors import NotApplicable, NotComputable

MOST = 0.6
_RECOVERY, _LOSS = r"recov\w*|rr", r"lgd|los[st]\w*|severity|non?|not|minus"


class OutcomeSense(Figures):
    target: Annotated[str, Figure("target")]
    is_turned: Annotated[
        bool,
        Figure(
            "target seems turned",
            codes={True: "the target seems to hold the opposite", False: "the target seems the right way up"},
        ),
    ]


@audit_check(
    "data.outcome_sense",
    title="Whether the target is the right way up",
    purpose="A model of repayment or recovery passes every test, and gives the opposite of the risk.",
    unit="percent",
    kinds=["pd", "rating", "lgd"],
    order=29,
)
def outcome_sense(subject: Subject) -> Iterator[Measure[OutcomeSense]]:
    """The figure is the mean outcome of all samples. A default flag seems turned if over 60% of the rows
    default. No value tells an LGD from a recovery rate, so there the column's name must: it seems turned if
    it speaks of recovery and not of loss."""
    plan = subject.plan
    if not plan.target:
        raise NotApplicable("The outcome is computed, and not read from a 'target'.")
    records = [sample.record for sample in subject.observed if sample.record.with_outcome]
    if not records:
        raise NotComputable("No row has an outcome.")
    rows = sum(record.with_outcome for record in records)
    mean, name = (
        sum(it.with_outcome * (it.mean_outcome or 0) for it in records) / rows,
        plan.target,
    )
    is_turned = mean > MOST if plan.predicts_default else says(name, _RECOVERY) and not says(name, _LOSS)
    yield Measure(mean, n=rows, figures=OutcomeSense(plan.target, is_turned))
