"""Inputs from which a protected attribute can be told."""

from collections.abc import Iterator

import numpy as np

from mrm.checks.explanation.studying import IN_BRACKETS, cell, figures
from mrm.checks.fairness.groups import NOT_STATED, OTHER, Groups, for_each_attribute
from mrm.checks.measure import Measure, with_interval
from mrm.checks.registry import audit_check
from mrm.checks.subject import Subject
from mrm.errors import NotApplicable, NotComputable
from mrm.evidence import Table
from mrm.explain.inputs import encode
from mrm.explain.profile import Profile, additive_terms
from mrm.stats.design import Design, Estimate, Floats, Integers
from mrm.stats.discrimination import auc
from mrm.units import show

MOST_ROWS = 10_000
FEWEST_MEMBERS = 40
MOST_SHOWN = 5
TOGETHER = "All inputs together"


@audit_check(
    "fairness.proxies",
    title="Inputs that act as proxies",
    purpose="An input that reveals a group lets the attribute into the model, even where it is left out.",
    order=50,
)
def proxies(subject: Subject) -> Iterator[Measure]:
    """How well each input tells a group's members from all others, as an AUC: 0.5 is not at all and 1 is
    exactly. A number is cut into ten bins, and each bin or level scores its share of members. The scores are
    learnt on half the borrowers and tested on the other half, of up to 10,000 rows. The figure is the highest
    AUC over inputs and groups. Least squares also combines the inputs, to find a proxy made of many."""
    return for_each_attribute(subject, _proxies)


def _proxies(subject: Subject, groups: Groups) -> Measure:
    name, inputs = groups.attribute, subject.champion.features
    if not inputs:
        raise NotApplicable("The plan lists no inputs, so none can be tested as a proxy.")
    others = [other for other in inputs if other != name]
    own = f"The protected attribute {name} is itself an input of the model." if name in inputs else ""
    try:
        best, rows = _best_areas(subject, groups, others)
    except NotComputable:
        if not own:
            raise
        return Measure(note=own, details={"is_input": True, "proxy": None} | figures("together", None))
    together = best.pop(TOGETHER)
    ranked = sorted(best, key=lambda other: -best[other][0].value)
    found, group = best[ranked[0]]
    note = (
        f"{own} The closest proxy for {name} is {ranked[0]}, which tells group '{group}' from the rest "
        f"with an AUC of {with_interval(found)}. All other inputs together reach {show(together[0].value)}."
    )
    shown = {other: best[other] for other in ranked[:MOST_SHOWN]} | {TOGETHER: together}
    table = Table(
        title=f"How well inputs reveal {name}",
        columns={"Input": "text", "Group best revealed": "text", "AUC": "text"},
        rows=[[other, label, cell(area, "number")] for other, (area, label) in shown.items()],
        caption=f"0.5 means that the input says nothing about the group. {IN_BRACKETS}",
    )
    details = {
        "is_input": bool(own),
        "proxy": ranked[0],
        "auc": {other: best[other][0].value for other in ranked},
    }
    return Measure(
        found.value,
        found.interval,
        None,
        rows,
        note.strip(),
        details | figures("together", together[0]),
        [table],
    )


def _best_areas(
    subject: Subject, groups: Groups, names: list[str]
) -> tuple[dict[str, tuple[Estimate, str]], int]:
    """For each input, its highest AUC and the group that it is for; and the rows used."""
    if not names:
        raise NotComputable("The model has no other input.")
    random = np.random.default_rng(subject.plan.seed)
    real = [k for k, label in enumerate(groups.labels) if label not in (NOT_STATED, OTHER)]
    # Each group gets an equal allowance of rows, so that a small one is not lost in the draw.
    most = MOST_ROWS // max(len(groups.labels), 1)
    parts = [random.permutation(rows)[:most] for label, rows in groups.members() if label != NOT_STATED]
    rows = np.sort(np.concatenate([np.empty(0, dtype=np.intp), *parts]))
    place, design = groups.place[rows], groups.draw.design[rows]
    tested = [k for k in real if FEWEST_MEMBERS <= np.sum(place == k) <= len(rows) - FEWEST_MEMBERS]
    if not tested:
        raise NotComputable("Fewer than two groups are large enough to compare.")
    inputs, values = encode(groups.draw.frame[names].iloc[rows])
    bins = Profile(inputs, values).bins(values, parts=10)
    borrower = np.arange(len(rows)) if design.cluster is None else design.cluster
    learning = (random.random(borrower.max() + 1) < 0.5)[borrower]
    best: dict[str, tuple[Estimate, str]] = {}
    for k in tested[: 1 if len(parts) == 2 else None]:
        areas = _areas(bins, (place == k) * 1.0, learning, design)
        for name, area in zip([*names, TOGETHER], areas, strict=True):
            if name not in best or area.value > best[name][0].value:
                best[name] = area, groups.labels[k]
    return best, len(rows)


def _areas(bins: Integers, member: Floats, learning: np.ndarray, design: Design) -> list[Estimate]:
    alone, terms = additive_terms(bins[learning], member[learning], bins[~learning])
    return [auc(member[~learning], score, design[~learning]) for score in [*alone.T, terms.sum(axis=1)]]
