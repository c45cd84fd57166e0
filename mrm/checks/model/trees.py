"""The leading splits of a tree, and the inputs that a forest or a booster splits on."""

from collections import Counter
from typing import TYPE_CHECKING, Any

import numpy as np

from mrm.checks.model.account import Account, raw_value, terms_of
from mrm.evidence import Chart, Series, Table
from mrm.scoring.adapters.base import Ensemble
from mrm.units import Unit, counted, listed, show

if TYPE_CHECKING:
    from mrm.models.anatomy import Anatomy
    from mrm.models.preprocessing import Term

LEVELS_SHOWN = 3
LEAST_ROWS = 10  # a smaller branch could identify a borrower
MOST_DRAWN = 12


def tree_account(parts: "Anatomy") -> Account:
    tree, classifies = parts.core.tree_, hasattr(parts.core, "classes_")
    terms, means = terms_of(parts, tree.n_features), tree.value[:, 0, -1]
    rows: list[list[Any]] = []
    waiting: list[tuple[int, list[str]]] = [(0, [])]
    while waiting:
        node, path = waiting.pop(0)
        left, right = tree.children_left[node], tree.children_right[node]
        if left < 0 or len(path) == LEVELS_SHOWN or tree.n_node_samples[[left, right]].min() < LEAST_ROWS:
            continue
        below, above = _sides(terms[tree.feature[node]], tree.threshold[node])
        share = tree.weighted_n_node_samples[node] / tree.weighted_n_node_samples[0]
        rows.append([" and ".join(path) or "All rows", share, above, means[right], means[left]])
        waiting += [(left, [*path, below]), (right, [*path, above])]
    note = f"The model is a tree of {counted(tree.n_leaves, 'leaf', 'leaves')} and depth {tree.max_depth}."
    if rows:
        note += f" It first asks whether {rows[0][2]}."
    unit: Unit = "percent" if classifies else "number"
    figure = f"share of class {parts.core.classes_[-1]}" if classifies else "mean outcome"
    figure = "default rate" if classifies and parts.encoder else figure
    table = Table(
        title="Leading splits",
        columns={
            "Branch": "text",
            "Share of rows": "percent",
            "Split": "text",
            "If so": unit,
            "If not": unit,
        },
        rows=rows,
        caption=f"The first {LEVELS_SHOWN} levels, with the {figure} of the training rows on each side."
        + ("" if parts.encoder or not parts.preparation else " Inputs are as the model prepares them."),
    )
    return Account(note, [table], [], {"leaves": tree.n_leaves, "depth": tree.max_depth})


def _sides(term: "Term", threshold: float) -> tuple[str, str]:
    if term.is_flag:
        return term.label.replace(" = ", " ≠ ", 1).replace(" is missing", " is known"), term.label
    edge = raw_value(term, threshold)
    return f"{term.label} ≤ {edge}", f"{term.label} > {edge}"


def ensemble_account(ensemble: Ensemble, columns: list[str]) -> Account:
    """`columns` names what each of the gains is of."""
    trees, gains = ensemble.trees, np.array([gain.value for gain in ensemble.gains])
    shares: Counter[str] = Counter()
    for column, gain in zip(columns, gains / (gains.sum() or 1.0), strict=True):
        shares[column] += gain
    leading = {name: share for name, share in shares.most_common(MOST_DRAWN) if share > 0}
    note = f"The model combines {counted(trees, 'tree')}."
    if not leading:
        return Account(f"{note} None of them splits, so every row gets the same estimate.")
    first = list(leading)[:3]
    brought = show(sum(leading[name] for name in first), "percent")
    note += f" Splits on {listed(first)} bring {brought} of its gain in fit."
    chart = Chart(
        title="Inputs that the trees split on",
        y_label="Share of the gain in training",
        y_unit="percent",
        series=[Series(x=list(leading), y=list(leading.values()), mark="bars")],
        layout="horizontal",
        caption="Gain is measured in training, and favours inputs with many distinct values.",
    )
    return Account(note, [], [chart], {"trees": trees, "gain_shares": leading})
