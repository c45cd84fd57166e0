"""Figures built from a few inputs, among which a leak may hide."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from mrm.stats.design import Floats
from mrm.stats.relations import backward, forward, majority_fit, mid_ranks, tamed_correlations, worthwhile

Numbers = Mapping[str, Floats]
Screen = Callable[[Floats], Floats]
"""Scores each row of a matrix of figures: the higher, the more it says about the outcome."""

MOST_PAIRS, MOST_TRIPLES, MOST_RELATIONS = 1_500, 200, 20
_FORMS: dict[str, Callable[..., Floats]] = {
    "{0} − {1}": lambda a, b: a - b,
    "{0} / {1}": lambda a, b: a / b,
    "{0} + {1}": lambda a, b: a + b,
    "{0} × {1}": lambda a, b: a * b,
    "{0} − {1} − {2}": lambda a, b, c: a - b - c,
    "({0} + {1}) / {2}": lambda a, b, c: (a + b) / c,
    "({0} − {1}) / {2}": lambda a, b, c: (a - b) / c,
    "{0} / ({1} × {2})": lambda a, b, c: a / (b * c),
}


@dataclass(frozen=True, eq=False)
class Formula:
    """`is_fitted` marks weights that were chosen to predict the outcome, as any model's are."""

    columns: tuple[str, ...]
    text: str
    function: Callable[..., Floats]
    is_fitted: bool = False
    is_plain_sum: bool = False
    numerator: "Formula | None" = None

    def __call__(self, numbers: Numbers) -> Floats:
        with np.errstate(all="ignore"):
            values = self.function(*(numbers[name] for name in self.columns))
            return np.where(np.isfinite(values), np.round(values, 7), np.nan)  # so that 0.3 − 0.2 − 0.1 is 0


def weighted_sum(names: Sequence[str], weights: Floats, logs: bool = False, fitted: bool = False) -> Formula:
    """The first input gets a weight of one. Weights close to ±1 become exactly that."""
    weights = weights / (weights[0] or 1.0)
    weights = np.where(np.abs(np.abs(weights) - 1) < 0.03, np.sign(weights), weights)
    text = ""
    for name, weight in zip(names, weights, strict=True):
        size = "" if abs(weight) == 1 else f"{abs(weight):.4g} × "
        text += f" {'−' if weight < 0 else '+'} {size}{f'ln({name})' if logs else name}"

    def function(*columns: Floats) -> Floats:
        return np.asarray(weights @ (np.log(columns) if logs else np.array(columns)))

    is_plain = not logs and bool(np.all(np.abs(weights) == 1))
    return Formula(tuple(names), text.removeprefix(" + "), function, fitted and not is_plain, is_plain)


def divided(formula: Formula, name: str) -> Formula:
    columns = tuple(dict.fromkeys([*formula.columns, name]))
    count, place = len(formula.columns), columns.index(name)
    top = f"({formula.text})" if count > 1 else formula.text

    def function(*values: Floats) -> Floats:
        return np.asarray(formula.function(*values[:count]) / values[place])

    return Formula(columns, f"{top} / {name}", function, formula.is_fitted, numerator=formula)


def less(formula: Formula, name: str) -> Formula:
    """A plain sum with one more part taken off."""

    def function(*values: Floats) -> Floats:
        return np.asarray(formula.function(*values[:-1]) - values[-1])

    return Formula((*formula.columns, name), f"{formula.text} − {name}", function, is_plain_sum=True)


def scales(numbers: Numbers) -> Iterator[tuple[list[str], Floats, bool]]:
    """The inputs as they are, and then the logarithms of the positive ones, on which ratios are sums."""
    yield list(numbers), np.column_stack(list(numbers.values())), False
    positive = [name for name, values in numbers.items() if np.mean(values <= 0) < 0.05]
    if len(positive) > 1:
        matrix = np.column_stack([numbers[name] for name in positive])
        yield positive, np.log(np.where(matrix > 0, matrix, np.nan)), True


def arithmetic(numbers: Numbers, screen: Screen, most: int = 5) -> Iterator[Formula]:
    """The sums, differences, products and ratios of two, then three, inputs that `screen` likes best.

    Inputs can only hide a leak by cancelling each other, so the most closely related are tried first.
    """
    names, matrix = list(numbers), np.array(list(numbers.values()))
    related = np.abs(tamed_correlations(np.column_stack([mid_ranks(row) for row in matrix])))
    first, second = np.triu_indices(len(names), 1)
    pairs = np.column_stack([first, second])[np.argsort(-related[first, second], kind="stable")[:MOST_PAIRS]]
    alone = screen(matrix)
    for groups in filter(len, (pairs, _triples(related, pairs))):
        found = []
        for text, function in _FORMS.items():
            if text.count("{") != groups.shape[1]:
                continue
            turns = range(3 if groups.shape[1] == 3 else 1)
            orders = np.concatenate([np.roll(groups, turn, axis=1) for turn in turns])
            with np.errstate(all="ignore"):
                score = screen(np.round(function(*(matrix[column] for column in orders.T)), 7))
            score[score < alone[orders].max(axis=1) + 0.05] = 0
            found += [(score[k], text, orders[k]) for k in np.argsort(-score, kind="stable")[:2] if score[k]]
        for _, text, order in sorted(found, key=lambda each: -each[0])[:most]:
            if len(order) == 2 and alone[order[1]] > alone[order[0]]:
                order = order[::-1]  # the more telling input reads better in front
            columns = tuple(names[place] for place in order)
            yield Formula(columns, text.format(*columns), _FORMS[text], is_plain_sum=not {*"/×"} & {*text})


def _triples(related: Floats, pairs: np.ndarray) -> np.ndarray:
    pool = list(dict.fromkeys(pairs.ravel().tolist()))[:40]
    i, j, k = np.ogrid[: len(pool), : len(pool), : len(pool)]
    triples = np.array(sorted(pool), dtype=int)[np.argwhere((i < j) & (j < k))]
    a, b, c = triples.T
    closeness = related[a, b] ** 2 + related[a, c] ** 2 + related[b, c] ** 2
    return triples[np.argsort(-closeness, kind="stable")[:MOST_TRIPLES]]


def remainders(numbers: Numbers) -> Iterator[Formula]:
    """What is left of an input that a few others nearly add or multiply up to."""
    for names, matrix, logs in scales(numbers):
        correlations = tamed_correlations(matrix)
        tightest: dict[frozenset[int], tuple[float, list[int]]] = {}
        for target in range(len(names)):
            nested = list(backward(correlations, target, forward(correlations, target)))
            for parts, left in worthwhile(nested, 0.7):
                key = frozenset([target, *parts])
                if left < tightest.get(key, (0.2,))[0]:
                    tightest[key] = left, [target, *sorted(parts)]
        for _, places in sorted(tightest.values())[: MOST_RELATIONS // (1 + logs)]:
            rows = complete(matrix[:, places])
            if len(rows) >= 20:
                slopes = majority_fit(rows[:, 1:], rows[:, 0])[1:]
                yield weighted_sum([names[place] for place in places], np.append(1.0, -slopes), logs)


def predictors(
    names: list[str], matrix: Floats, outcome: Floats, fit: Callable[[Floats, Floats], Floats], logs: bool
) -> Iterator[Formula]:
    """The small weighted sums that best predict the outcome."""
    table = np.column_stack([matrix, outcome])
    nested = list(backward(tamed_correlations(table), len(names), list(range(len(names)))))
    for places, _ in worthwhile(nested, 0.97):
        rows = complete(table[:, [*places, len(names)]])
        if len(rows) >= 20 * len(places):
            slopes = fit(rows[:, :-1], rows[:, -1])[1:]
            order = np.argsort(-np.abs(slopes) * rows[:, :-1].std(axis=0), kind="stable")
            yield weighted_sum([names[places[k]] for k in order], slopes[order], logs, fitted=True)


def complete(matrix: Floats) -> Floats:
    return np.asarray(matrix[np.isfinite(matrix).all(axis=1)])
