"""What additive models, networks and AutoML ensembles can say about themselves."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from mrm.checks.model.account import Account, terms_of
from mrm.evidence import Chart, Series, Table
from mrm.scoring.door import Door
from mrm.units import counted, listed, show

if TYPE_CHECKING:
    from mrm.models.anatomy import Anatomy

MOST_SHAPES, MOST_TERMS, MOST_TRIALS_DRAWN = 6, 40, 300
BENT_FROM = 1.5  # degrees of freedom; a straight line has one
_Z = 1.96


def additive_account(parts: "Anatomy") -> Account:
    core = parts.core
    terms, order = terms_of(parts, len(core.slopes_)), np.argsort(-core.effect_spreads_, kind="stable")
    scale = "the log-odds" if hasattr(core, "classes_") else "the estimate"
    bent = [terms[j].label for j in order if j in core.shapes_ and core.freedom_[j] >= BENT_FROM]
    note = f"The model adds up {counted(len(terms), 'effect')}, one for each term. "
    note += f"The data bend those of {listed(bent)}." if bent else "All are close to straight lines."
    charts = []
    for column in [j for j in order if j in core.shapes_][:MOST_SHAPES]:
        term, (grid, effect, error) = terms[column], core.shapes_[column]
        raw, is_date = term.centre + term.spread * grid, term.kind == "date"
        series = Series(
            x=(1970 + raw / 365.25 if is_date else raw).tolist(),
            y=effect.tolist(),
            low=(effect - _Z * error).tolist(),
            high=(effect + _Z * error).tolist(),
        )
        charts.append(
            Chart(
                title=f"Shape of {term.label}",
                x_label=term.label + " (year)" * is_date,
                y_label=f"Effect on {scale}",
                series=[series],
                caption="Against the average row, with a 95% band. Higher means riskier.",
            )
        )

    def form(column: int) -> str:
        if column in core.shapes_ and core.freedom_[column] >= BENT_FROM:
            return "curve"
        rises = core.shapes_[column][1, -1] > core.shapes_[column][1, 0] if column in core.shapes_ else None
        return "raises risk" if (core.slopes_[column] > 0 if rises is None else rises) else "lowers risk"

    table = Table(
        title="Effects of the additive model",
        columns={"Term": "text", "Form": "text", "Size of effect": "number", "Degrees of freedom": "number"},
        rows=[
            [terms[j].label, form(j), core.effect_spreads_[j], core.freedom_[j]] for j in order[:MOST_TERMS]
        ],
        caption=f"Size is the standard deviation of the effect on {scale}. A line has one degree of freedom.",
    )
    return Account(note, [table], charts, {"degrees_of_freedom": float(core.freedom_.sum() + 1)})


def network_account(parts: "Anatomy") -> Account:
    core = parts.core
    if hasattr(core, "architecture"):
        size, step, first = sum(part.size for part in core.weights_), "epoch", 1
        note = f"The model is a deep network of {size:,} weights."
    else:
        size, step, first = len(core.weights_), "step", 0
        note = f"The model is a network of {counted(core.hidden, 'hidden unit')} and {size:,} weights."
    steps, best = list(range(first, first + len(core.losses_))), int(core.losses_[:, 1].argmin())
    note += f" Of {counted(steps[-1], step)}, it keeps the weights from {step} {steps[best]}."
    chart = Chart(
        title="Course of training",
        x_label=step.capitalize(),
        x_unit="count",
        y_label="Mean log loss",
        series=[
            Series(name=name, x=steps, y=losses.tolist())
            for name, losses in zip(("Fitted rows", "Rows held back"), core.losses_.T, strict=True)
        ],
        caption="The weights are kept where the loss on the rows held back is lowest.",
    )
    return Account(note, [], [chart], {"weights": size, "kept_step": steps[best]})


def bayesian_account(parts: "Anatomy", door: Door, rows: pd.DataFrame) -> Account:
    core, encoded = parts.core, door.passed(rows)
    for step in parts.preparation:
        encoded = step.transform(encoded)
    ends = core.predict_interval(encoded)
    if parts.resampled:
        odds = ends / (1 - ends).clip(min=1e-12) * np.exp(parts.resampled.shift_)
        ends = odds / (1 + odds)
    figures = np.column_stack([door(rows), ends])
    ordered = figures[np.argsort(figures[:, 0])]
    tenths = np.array(
        [part.mean(axis=0) for part in np.array_split(ordered, min(10, max(len(ordered) // 10, 1)))]
    )
    width = float(np.median(figures[:, 2] - figures[:, 1]))
    note = (
        f"The model is a Bayesian network of {len(core.weights_):,} weights. The data determine about "
        f"{core.freedom_:.0f} of them, and the prior the rest. The median 95% interval of a PD is "
        f"{width * 100:.1f} percentage points wide."
    )
    risk, low, high = tenths.T.tolist()
    chart = Chart(
        title="Uncertainty of the PDs",
        x_label="Tenth of the rows, from the safest",
        y_label="PD",
        y_unit="percent",
        series=[Series(x=[str(k + 1) for k in range(len(risk))], y=risk, low=low, high=high, mark="points")],
        caption="Each tenth's mean PD and mean 95% interval. A changing economy would add to it.",
    )
    details = {
        "median_interval_width": width,
        "precisions": core.precisions_,
        "log_evidence": core.log_evidence_,
    }
    return Account(note, [], [chart], details)


def automl_account(parts: "Anatomy") -> Account:
    core, trials = parts.core, list(enumerate(parts.core.trials_, start=1))
    loss = "log loss" if hasattr(core, "classes_") else "squared error"

    def gain(figure: float) -> float:
        return float(1 - figure / core.baseline_loss_) if core.baseline_loss_ else 0.0

    def row(number: int, trial: dict[str, Any]) -> list[Any]:
        settings = ", ".join(f"{name} {value:.3g}" for name, value in trial["settings"].items())
        learner = trial["learner"].replace("_", " ")
        return [number, learner, trial["weight"], gain(trial["loss"]), settings.replace("_", " ")]

    learners = {trial["learner"] for _, trial in trials}
    note = (
        f"AutoML chose {counted(len(core.members_), 'model')} from {counted(len(trials), 'trial')} of "
        f"{counted(len(learners), 'learner')}. On the rows that guided the search, which flatter it, the "
        f"ensemble removes {show(gain(core.validation_loss_), 'percent')} of the {loss} of a constant."
    )
    if core.seconds:
        note += " Its budget was in seconds, so another run may choose differently."
    table = Table(
        title="Members of the AutoML ensemble",
        columns={
            "Trial": "count",
            "Learner": "text",
            "Weight": "percent",
            "Gain": "percent",
            "Settings": "text",
        },
        rows=[
            row(*each) for each in sorted(trials, key=lambda each: -each[1]["weight"]) if each[1]["weight"]
        ],
        caption=f"Gain is the share of a constant's {loss} that the member removes alone.",
    )
    drawn = sorted(trials, key=lambda each: each[1]["loss"])[:MOST_TRIALS_DRAWN]
    series = [
        Series(
            name=learner.replace("_", " "),
            x=[number for number, trial in drawn if trial["learner"] == learner],
            y=[gain(trial["loss"]) for _, trial in drawn if trial["learner"] == learner],
            mark="points",
        )
        for learner in sorted({trial["learner"] for _, trial in drawn})
    ]
    chart = Chart(
        title="AutoML trials",
        x_label="Trial",
        x_unit="count",
        y_label=f"Share of {loss} removed",
        y_unit="percent",
        series=series,
        caption="Where the best trials still rise at the right, a larger budget may help.",
    )
    return Account(note, [table], [chart], {"trials": len(trials), "members": len(core.members_)})
