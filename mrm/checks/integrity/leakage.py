"""The check for inputs that reveal the outcome."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mrm.checks.common.search_rows import inputs_of, search_rows
from mrm.checks.integrity.leak_search import LeakSearch
from mrm.checks.integrity.signs import Sign, figure
from mrm.checks.measure import Measure
from mrm.checks.registry import audit_check
from mrm.checks.subject import Subject
from mrm.errors import NotComputable
from mrm.evidence import Chart, Series
from mrm.plan.fields import SCORED_KINDS
from mrm.stats.relations import mid_ranks
from mrm.units import counted, listed

_ENOUGH_DEFAULTS, _ENOUGH_LOSSES = 60, 200
_MOST_BARS = 12


@audit_check(
    "integrity.leakage",
    title="Leakage of the outcome into the inputs",
    purpose=(
        "An input that was recorded after the decision can reveal the outcome. The model then passes every "
        "test, out of time too, and fails in use."
    ),
    kinds=SCORED_KINDS,
    order=10,
)
def leakage(subject: Subject) -> Iterator[Measure]:
    """The search covers the model's inputs, never their names: each one's values, levels and empty cells;
    sums, differences, products and ratios of two or three; and what remains of an input that up to five
    others nearly add up to. Patterns are sought in half of each sample's borrowers and must hold in the
    other half.

    Strength alone proves nothing, so the search looks for the marks of bookkeeping. For defaults, that is a
    region in which at least 90% of rows default, which holds a tenth of all defaults or more, and at whose
    boundary the odds jump thirtyfold. For a loss, it is an identity that gives 40% of outcomes or more
    exactly. A near copy is the same with some noise. An input that is only very strong, with an AUC of 0.90
    or an R² of 0.80, is suspicious until the contract says when it was known. An input that numbers the rows
    is reported, and so is one that the contract declares known only after the decision.

    The performance without the inputs is that of a plain regression on the others. The model under audit is
    never refitted."""
    inputs = inputs_of(subject)
    searches = _searches(subject)
    late = [name for name in inputs if _known(subject, name) == "after_decision"]
    found = [
        (replace(searches[0].alone[name], mark="declared", route="declared"), searches[0]) for name in late
    ]
    everything = [(sign, search) for search in searches for sign in search.signs]
    for sign, search in sorted(everything, key=lambda each: -each[0].gravity):
        # A combination is still worth naming when the contract has owned up to a part of it.
        named = {name for other, _ in found if other.mark != "declared" for name in other.columns}
        if not named & set(sign.columns) and not set(sign.columns) <= set(late):
            found.append((sign, search))
    leaking = {name for sign, _ in found if sign.is_leak for name in sign.columns}
    yield _overview(subject, searches[0], [sign for sign, _ in found])
    for place, (sign, search) in enumerate(found):
        yield _measure(subject, sign, search, leaking, charted=place < 2 + len(late))


def _searches(subject: Subject) -> list[LeakSearch]:
    """Each sample apart, since a leak may touch only one of them; all together where they are small."""
    samples = [sample for sample in subject.observed if sample.record.with_outcome]
    if not samples:
        raise NotComputable("No row has an outcome.")
    if subject.plan.predicts_default:
        large = [sample for sample in samples if (sample.record.events or 0) >= _ENOUGH_DEFAULTS]
    else:
        large = [sample for sample in samples if sample.record.with_outcome >= _ENOUGH_LOSSES]
    groups = [[sample] for sample in large]
    rows = [
        search_rows(subject, group) for group in ([samples] if len(large) < len(samples) else []) + groups
    ]
    rows = [each for each in rows if np.ptp(each.outcome) and 0 < each.searched.mean() < 1]
    if not rows:
        raise NotComputable("The outcome does not vary, or there are too few borrowers.")
    return [LeakSearch(each, subject.plan) for each in rows]


def _known(subject: Subject, name: str) -> str | None:
    rules = subject.contract.columns.get(name)
    return rules.known if rules else None


def _unit(subject: Subject) -> str:
    return "AUC" if subject.plan.predicts_default else "rank correlation"


def _is_answered(subject: Subject, sign: Sign) -> bool:
    return sign.route != "identifier" and all(_known(subject, n) == "before_decision" for n in sign.columns)


def _overview(subject: Subject, search: LeakSearch, signs: list[Sign]) -> Measure:
    rows, unit = search.rows, _unit(subject)
    powers = {name: sign.power for name, sign in search.alone.items()}
    strongest = max(powers, key=lambda name: powers[name])
    leaks = sum(sign.is_leak for sign in signs)
    note = (
        f"A search of the model's {counted(len(powers), 'input')}, alone and together, found "
        f"{counted(leaks, 'leak') if leaks else 'no leak'}. The strongest input alone is {strongest} "
        f"({unit} {powers[strongest]:.2f})."
    )
    if subject.plan.predicts_default and rows.outcome.sum() < _ENOUGH_DEFAULTS:
        note += f" With only {counted(rows.outcome.sum(), 'default')}, the search can miss a leak."
    combined = [sign for sign in signs if sign.columns[1:]]
    for number, sign in enumerate(combined, start=1):
        powers[f"{len(sign.columns)} inputs together{f' ({number})' * (len(combined) > 1)}"] = sign.power
    shown = sorted(powers, key=lambda name: -powers[name])[:_MOST_BARS]
    floor = 0.5 if subject.plan.predicts_default else 0.0
    chart = Chart(
        title="What each input tells alone",
        y_label="Gini" if floor else "Size of the rank correlation",
        layout="horizontal",
        series=[Series(x=shown, y=[(powers[name] - floor) / (1 - floor) for name in shown], mark="bars")],
        caption="Zero is chance and one is certainty. A bar far beyond the others needs an explanation.",
    )
    return Measure(
        max(powers.values()),
        n=len(rows.outcome),
        note=note,
        details={"mark": None, "route": None, "answered": False, "leaks": leaks},
        charts=[chart] if len(shown) > 1 else [],
        basis=rows.basis,
        model=subject.champion.name,
    )


def _measure(subject: Subject, sign: Sign, search: LeakSearch, leaking: set[str], charted: bool) -> Measure:
    unit, answered = _unit(subject), _is_answered(subject, sign)
    dropped = leaking | set(sign.columns)
    without = subject.shared(("without", id(search), *sorted(dropped)), lambda: search.power_without(dropped))
    own = search.power(search.rows.prediction)
    sentences = [_opening(sign), "" if sign.mark == "declared" else sign.account]
    if len(sign.columns) > 1:
        best = max(search.alone[name].power for name in sign.columns)
        sentences.append(f"Together their {unit} is {sign.power:.2f}; alone, none exceeds {best:.2f}.")
    else:
        sentences.append(f"Its {unit} is {sign.power:.2f}.")
    if without is not None:
        these = "the leaking inputs" if dropped > set(sign.columns) else "them" if sign.columns[1:] else "it"
        sentences.append(f"The model reaches {own:.2f}; a regression without {these} reaches {without:.2f}.")
    if answered:
        sentences.append("The contract declares this known before the decision.")
    elif sign.mark == "suspicious" and sign.route != "identifier":
        sentences.append(f"{'Were they' if sign.columns[1:] else 'Was it'} known when the decision was made?")
    return Measure(
        sign.power,
        n=len(search.rows.outcome),
        note=" ".join(filter(None, sentences)),
        details={
            "mark": sign.mark,
            "route": sign.route,
            "answered": answered,
            "columns": list(sign.columns),
            "formula": sign.formula,
            "model_power": own,
            "power_without": without,
        },
        charts=list(_shape(subject, sign, search)) if charted else [],
        basis=search.rows.basis,
        model=subject.champion.name,
    )


def _opening(sign: Sign) -> str:
    names = listed(sign.columns)
    if sign.mark == "declared":
        return f"The contract declares that the input {names} is known only after the decision."
    if sign.route == "identifier":
        return f"The input {names} is an identifier."
    rest = "the outcome" if sign.is_leak else "more about the outcome than risk drivers usually do"
    verb = "reveal" if sign.is_leak else "tell"
    if len(sign.columns) > 1:
        return f"The inputs {names} together {verb} {rest}."
    subject = f"Whether {names} is empty" if sign.route == "missing" else f"The input {names}"
    return f"{subject} {verb}s {rest}."


def _shape(subject: Subject, sign: Sign, search: LeakSearch) -> Iterator[Chart]:
    if sign.values is None or sign.route in ("identifier", "declared"):
        return
    known = ~np.isnan(sign.values)
    values, outcome = sign.values[known], search.rows.outcome[known]
    band = (mid_ranks(values) * np.clip(len(values) // 50, 2, 50)).astype(int)
    bands = [band == each for each in np.unique(band)]
    bands = [rows for rows in bands if rows.sum() >= 10]
    if len(bands) < 3:
        return
    what = "Default rate" if subject.plan.predicts_default else "Mean outcome"
    middles = [float(np.median(values[rows])) for rows in bands]
    yield Chart(
        title=f"{what} along {'the combination with ' * (len(sign.columns) > 1)}{sign.columns[0]}",
        x_label=f"Value, from {figure(middles[0])} to {figure(middles[-1])}",
        y_label=what,
        y_unit="percent" if subject.plan.predicts_default else "number",
        series=[Series(x=middles, y=[float(outcome[rows].mean()) for rows in bands], mark="points")],
        caption=(
            f"Each point is a band of rows, ordered by {sign.formula}. A risk driver gives a gradual curve; "
            f"bookkeeping gives {'a step' if subject.plan.predicts_default else 'a step or an exact line'}."
        ),
    )
