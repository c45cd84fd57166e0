"""The global view: which inputs drive the model, by SHAP, by permutation and beside simpler models."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mrm.checks.explanation.studying import (
    for_each,
    mean_of,
    model_name,
    placed,
    study_of,
    with_exhibits_first,
)
from mrm.checks.measure import Measure
from mrm.checks.registry import audit_check
from mrm.checks.subject import Subject
from mrm.errors import NotApplicable
from mrm.evidence import Chart, Series, Table
from mrm.explain.attribution import Attribution
from mrm.explain.inputs import in_batches
from mrm.explain.pipelines import opened
from mrm.explain.population import Rows, shuffled
from mrm.explain.profile import additive_terms
from mrm.explain.study import SHAP, Study
from mrm.plan.fields import SCORED_KINDS
from mrm.scoring.audited import AuditedModel
from mrm.stats.design import Design, Estimate, Floats, Integers, mean_estimate, normal_interval
from mrm.stats.discrimination import auc_influence, rank
from mrm.units import counted, listed, show

MOST_SHOWN = 15
ROWS_OF_EACH_CLASS = 1000


def sizes(study: Study, model: AuditedModel) -> Floats:
    return np.asarray(np.abs(study.portfolio_shap(model).values).mean(axis=0))


def by_size(study: Study, size: Floats, model: AuditedModel | None = None) -> Integers:
    """The model's inputs, the largest first."""
    columns = study.scorer(model or study.champion).columns
    return columns[np.argsort(-size[columns], kind="stable")]


@audit_check(
    "explanation.additivity",
    title="Explainers",
    purpose="SHAP values can be trusted only if, for each row, they add up to what the model itself says.",
    source="Lundberg and Lee (2017); Ribeiro, Singh and Guestrin (2016)",
    kinds=SCORED_KINDS,
    order=90,
)
def additivity(subject: Subject) -> Iterator[Measure]:
    """The largest gap between a row's output and the background's mean output plus the row's SHAP values.
    Values are interventional and belong to the plan's own columns. The background is a set of rows of all
    risks, chosen to be spread like the sample. Linear or Tree SHAP is used where the estimator allows it,
    each prepared column comes from one input, and the values sum to the output within 0.1% of its range.
    Otherwise Permutation SHAP is used, or Kernel SHAP on request. LIME is a weighted ridge regression on
    5,000 points, with each number cut into quartiles."""
    study = study_of(subject)

    def explained(model: AuditedModel, _: str) -> Attribution:
        made = [study.portfolio_shap(model)] if model is study.champion else []
        try:
            made.append(study.attribution(model, SHAP))
        except NotApplicable:  # with no applicants, the global view is all there is
            if not made:
                raise
        return replace(made[-1], gap=max(one.gap or 0.0 for one in made))

    found, failures = for_each(study, [(model, SHAP) for model in study.models], explained)
    measures = [placed(study, _additivity(made), model) for (model, _), made in found.items()]
    table = Table(
        title="How each model was explained",
        columns={"Model": "text", "Explainer": "text", "Scale": "text", "Background rows": "count"}
        | {"Largest gap": "text"},
        rows=[
            [model_name(model), made.explainer, made.scale, made.reference_rows, _gap(made)]
            for (model, _), made in found.items()
        ],
        caption=" ".join(f"{model_name(m)}: {made.refused}" for (m, _), made in found.items() if made.refused)
        or None,
    )
    first = replace(measures[0], tables=[table] if len(found) > 1 else [])
    yield from with_exhibits_first(first, [*measures[1:], *failures])


def _gap(made: Attribution) -> str:
    return "below 0.000001" if (made.gap or 0) < 1e-6 else f"{made.gap:.6f}"


def _additivity(made: Attribution) -> Measure:
    note = (
        f"{made.explainer} explains the {made.scale} against {made.reference_rows} background rows. "
        f"Its values sum to the model's output; the largest gap is {_gap(made)}. {made.refused or ''}"
    )
    details = {"explainer": made.explainer, "scale": made.scale, "refused": made.refused}
    return Measure(made.gap, note=note.strip(), details=details | {"background_rows": made.reference_rows})


@audit_check(
    "explanation.importance",
    title="What drives the model",
    purpose="SHAP shows how far each input moves the estimates, and permutation how much accuracy it brings.",
    unit="percent",
    source="Lundberg and Lee (2017); Breiman (2001)",
    kinds=SCORED_KINDS,
    order=1,
)
def importance(subject: Subject) -> Iterator[Measure]:
    """An input's importance is the mean size of its SHAP values over 200 rows of all risks, and the figure
    is the leading input's share of the total. For the 15 leading inputs, permutation importance is the fall
    in AUC, or the rise in mean absolute error, when the input takes the values of other rows at random. It
    uses up to 2,000 rows, and its interval comes from the paired differences."""
    study = study_of(subject)
    made, size = study.portfolio_shap(study.champion), sizes(study, study.champion)
    if not size.sum() > 0:
        raise NotApplicable("No input moves the estimates of the rows that were drawn.")
    order, design = by_size(study, size), Design(np.ones(len(made.values)))
    shown, shares = order[:MOST_SHOWN], size / size.sum()
    names = [study.inputs[k].name for k in shown]
    means = [mean_estimate(np.abs(made.values[:, k]), design, (0, np.inf)) for k in shown]
    losses = _permutation_losses(study, shown)
    loss = "Fall in AUC" if study.plan.predicts_default else "Rise in mean absolute error"
    charts = [_bars("Mean absolute SHAP value", f"Size, in {made.scale}", names, means)]
    if losses:
        charts.append(_bars("Permutation importance", f"{loss} when shuffled", names, losses))
    leaders = [f"{name} ({show(shares[k], 'percent')})" for name, k in zip(names[:3], shown, strict=False)]
    details = {
        "scale": made.scale,
        "mean_absolute_shap": {study.inputs[k].name: size[k] for k in order},
        "permutation_importance": {name: found.value for name, found in zip(names, losses, strict=False)},
    }
    lead = np.abs(made.values[:, order[0]]) - shares[order[0]] * np.abs(made.values).sum(axis=1)
    interval = normal_interval(shares[order[0]], design.variance_of_mean(lead / size.sum()), (0, 1))
    note = f"By their share of all SHAP values, the leading inputs are {listed(leaders)}."
    found = Measure(shares[order[0]], interval, None, len(made.values), note, details, charts=charts)
    yield placed(study, found)


def _bars(title: str, label: str, names: list[str], found: list[Estimate]) -> Chart:
    low, high = ([(one.interval or (None, None))[end] for one in found] for end in (0, 1))
    series = Series(x=names, y=[one.value for one in found], low=low, high=high, mark="bars")
    caption = "The longer the bar, the more the input matters. Lines are 95% intervals."
    return Chart(title=title, y_label=label, series=[series], layout="horizontal", caption=caption)


def _permutation_losses(study: Study, columns: Integers) -> list[Estimate]:
    """Empty where the outcomes cannot give them."""
    own, random = study.own_sample, study.random("permutation")
    rows = own[shuffled(own.weight, random)]
    outcome, is_pd = rows.outcome, study.plan.predicts_default
    classes = [outcome == 0, outcome == 1] if is_pd else [~np.isnan(outcome)]
    most = 2 * ROWS_OF_EACH_CLASS // len(classes)
    rows = rows[np.concatenate([np.flatnonzero(members)[:most] for members in classes])]
    if min(members.sum() for members in classes) < 5:
        return []
    others = own.values[random.choice(len(own), len(rows), p=own.weight / own.weight.sum())]
    swapped = columns[:, None, None] == np.arange(len(study.inputs))
    scorer = study.scorer(study.champion)
    estimates = in_batches(
        len(columns), rows.values.size, lambda some: scorer(np.where(swapped[some], others, rows.values))
    )
    design = replace(rows.design, weight=None)
    before = _losses(rows, rows.estimates(study.champion.name), is_pd)
    rises = [mean_of(_losses(rows, after, is_pd) - before, design) for after in estimates]
    return [rise for rise in rises if rise]


def _losses(rows: Rows, estimates: Floats, is_pd: bool) -> Floats:
    """One figure for each row, whose mean is the loss and whose spread gives its variance."""
    if not is_pd:
        return np.abs(estimates - rows.outcome)
    design = Design(np.ones(len(rows)))
    area, influence = auc_influence(rows.outcome, estimates, design, rank(rows.outcome, estimates))
    return 1 - area - influence


@audit_check(
    "explanation.simple_challenger",
    title="Leading inputs beside a simple model's",
    purpose="A model that leans on other inputs than a simple one has learnt something that needs a reason.",
    unit="percent",
    kinds=SCORED_KINDS,
    order=41,
)
def simple_challenger(subject: Subject) -> Iterator[Measure]:
    """The share of the champion's leading inputs, by mean absolute SHAP value, that also lead in a plain
    scorecard. The scorecard is fitted here to the outcomes of the drawn rows: each input is cut into up to
    six bins, each bin scores its mean outcome, and least squares weighs the inputs. The plan's linear and
    tree challengers are compared in the same way."""
    study = study_of(subject)
    champion, count = study.champion, study.driver_count(study.champion)
    own = by_size(study, sizes(study, champion))[:count]
    simple = [m for m in study.models[1:] if opened(study.scorer(m))]

    def leaders(model: AuditedModel, _: str) -> Integers:
        size = _scorecard_sizes(study) if model is champion else sizes(study, model)
        return by_size(study, size, model)[:count]

    found, _ = for_each(study, [(model, SHAP) for model in [champion, *simple]], leaders)
    named = {"Plain scorecard" if m is champion else m.name: top for (m, _), top in found.items()}
    shared = {name: float(np.isin(own, top).mean()) for name, top in named.items()}
    lists = {"Champion": own} | named
    table = Table(
        title="Leading inputs of each model",
        columns={"Model": "text", "Leading inputs, the largest first": "text", "Shared": "percent"},
        rows=[
            [name, ", ".join(study.inputs[k].name for k in top), shared.get(name)]
            for name, top in lists.items()
        ],
    )
    value, chance = shared["Plain scorecard"], count / len(champion.features)
    note = (
        f"A plain scorecard shares {round(value * count)} of the model's {counted(count, 'leading input')}; "
        f"chance would give {chance * count:.1f}."
    )
    details = {
        "margin": value - chance,
        "shares_leader": own[0] in named["Plain scorecard"],
        "overlap": shared,
    }
    yield placed(study, Measure(value, note=note, details=details | {"chance": chance}, tables=[table]))


def _scorecard_sizes(study: Study) -> Floats:
    rows, columns = study.pool[~np.isnan(study.pool.outcome)], study.scorer(study.champion).columns
    if not len(rows) or not np.ptp(rows.outcome) > 0:
        raise NotApplicable("There are no outcomes that differ, so no simple model can be fitted.")
    bins = study.profile.bins(rows.values, parts=6)[:, columns]
    size = np.zeros(len(study.inputs))
    size[columns] = np.abs(additive_terms(bins, rows.outcome, bins)[1]).mean(axis=0)
    return size
