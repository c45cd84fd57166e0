"""Defects of the samples, the scores and the model. Each function takes a book and a strength."""

from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from scipy.special import expit, logit

from planting.books import GRADES, Book

_SCRATCH = TemporaryDirectory()


def _some_held(book: Book, share: float) -> np.ndarray:
    held = np.flatnonzero(book.held)
    return book.random().choice(held, round(share * len(held)), replace=False)


def _replaced(book: Book, share: float, donors: pd.DataFrame, columns: list[str]) -> Book:
    """Puts the donors' values into a share of the held-out rows, which keep their own borrower ids."""
    places, loans = _some_held(book, share), book.loans.copy()
    for name in columns:
        values = loans[name].to_numpy().astype(np.result_type(*(f[name].to_numpy() for f in (loans, donors))))
        values[places] = donors[name].to_numpy()[: len(places)]
        loans[name] = values
    return replace(book, loans=loans)


def declared_late(book: Book, _: float) -> Book:
    contract = Path(_SCRATCH.name, "contract.yaml")
    contract.write_text("columns: {x1: {known: after_decision}}")
    return book.with_inputs(x1=book.random().random(len(book.y))).with_keys(contract=str(contract))


def shared_rows(book: Book, share: float) -> Book:
    donors = book.loans[~book.held].sample(frac=1, random_state=book.seed)
    return _replaced(book, share, donors, [*book.features, "y", "score"])


def shared_borrowers(book: Book, share: float) -> Book:
    return _replaced(book, share, book.loans[~book.held], ["borrower"])


def not_later(book: Book, share: float) -> Book:
    return _replaced(book.later(), share, book.loans[~book.held], ["day"])


def interpolated(book: Book, share: float, rounded: bool = False) -> Book:
    """SMOTE with five neighbours, on the defaults of both halves."""
    from sklearn.neighbors import NearestNeighbors

    numeric = list(book.loans[book.features].select_dtypes("number"))
    real = book.loans[book.y == 1].dropna(subset=numeric)
    points, random = real[numeric].to_numpy(dtype=float), np.random.default_rng(book.seed)
    scaled = points / points.std(axis=0)
    start = random.integers(0, len(real), round(share * book.held.sum()))
    near = NearestNeighbors(n_neighbors=6).fit(scaled).kneighbors(scaled[start], return_distance=False)
    end = near[np.arange(len(start)), random.integers(1, 6, len(start))]
    made = points[start] + random.random((len(start), 1)) * (points[end] - points[start])
    donors = real.iloc[start].assign(**dict(zip(numeric, made.T, strict=True)))
    if rounded:
        places = {
            n: next(d for d in range(-1, 9) if np.allclose(real[n], real[n].round(d), rtol=0))
            for n in numeric
        }
        donors = donors.round(places)
    return _replaced(book, share, donors, [*book.features, "y", "score"])


def interpolated_and_rounded(book: Book, share: float) -> Book:
    return interpolated(book, share, rounded=True)


def duplicated_defaults(book: Book, share: float) -> Book:
    donors = book.loans[book.held & (book.y == 1)].sample(len(book.y), replace=True, random_state=book.seed)
    return _replaced(book, share, donors, [*book.features, "y", "score", "day"])


def _thinned(book: Book, rows: np.ndarray, kept: float) -> Book:
    goods = np.flatnonzero(rows & (book.y == 0))
    return replace(book, loans=book.loans.drop(index=goods[round(kept * len(goods)) :]))


def balanced_test(book: Book, _: float) -> Book:
    rate = book.y[book.held].mean()
    return _thinned(book, book.held, rate / (1 - rate))


def undersampled(book: Book, kept: float) -> Book:
    """The scores are those of a model fitted on the thinned rows."""
    return _thinned(
        book.with_columns(score=expit(logit(book.loans["score"]) - np.log(kept))), ~book.held, kept
    )


def constant(book: Book, _: float) -> Book:
    return book.with_columns(score=book.y.mean() + 1e-6 * book.random().random(len(book.y)))


def chance(book: Book, _: float) -> Book:
    return book.with_columns(score=book.random().permutation(book.loans["score"].to_numpy()))


def reversed_score(book: Book, _: float) -> Book:
    return book.with_columns(score=1 - book.loans["score"])


def _as_model(book: Book, function=lambda frame: frame["x0"].to_numpy()) -> Book:
    """A model that can be run. Its input x0 is the sound score, as a bureau's might be."""
    return replace(book.with_inputs(x0=book.loans["score"]), model=function)


def other_scores(book: Book, share: float) -> Book:
    stale = book.random().random(len(book.y)) < share
    recorded = (book.loans["score"] * np.where(stale, 0.8, 1)).round(6)
    return _as_model(book).with_columns(score=recorded).with_keys(model={"score": "score"})


def understated(book: Book, share: float) -> Book:
    return book.with_columns(score=book.loans["score"] * (1 - share))


def reversed_grades(book: Book, steps: float) -> Book:
    """Of seven equal grades, the worst changes places with one that is `steps` better."""
    book, worst, other = book.graded(), GRADES[-1], GRADES[-1 - int(steps)]
    return book.with_columns(grade=book.loans["grade"].replace({worst: other, other: worst}))


def drift(book: Book, deviations: float) -> Book:
    values = book.loans[book.driver]
    return book.later().with_columns(**{book.driver: values + deviations * values.std() * book.held})


def unit_change(book: Book, factor: float) -> Book:
    return book.later().with_columns(
        **{book.amount: book.loans[book.amount] / np.where(book.held, factor, 1)}
    )


def missing_surge(book: Book, share: float) -> Book:
    empty = book.held & (book.random().random(len(book.y)) < share)
    return book.later().with_columns(**{book.amount: book.loans[book.amount].mask(empty)})


def overfitted(book: Book, memory: float) -> Book:
    """The score remembers the development outcomes, by `memory` in log-odds."""
    return book.with_columns(score=expit(logit(book.loans["score"]) + memory * book.y * ~book.held))


def weak_segment(book: Book, factor: float) -> Book:
    """In one of ten channels, the true odds are `factor` times the model's."""
    channel = book.random().integers(0, 10, len(book.y))
    score = expit(logit(book.loans["score"]) - np.log(factor) * (channel == 3))
    return book.with_inputs(x1=np.array(list("abcdefghij"))[channel]).with_columns(score=score)


def reversal(book: Book, deviations: float) -> Book:
    """A new input is higher for defaults, except in one channel of four. The score misses that."""
    random = book.random()
    channel = random.integers(0, 4, len(book.y))
    values = random.standard_normal(len(book.y)) + deviations * book.y * np.where(channel == 0, -1, 1)
    score = expit(logit(book.loans["score"]) + deviations / 2 * values)
    return book.with_inputs(x1=values, x2=np.array(list("abcd"))[channel]).with_columns(score=score)


def jumpy(book: Book, size: float) -> Book:
    """The log-odds swing by `size` with the fifth decimal of an input."""
    return _as_model(
        book, lambda frame: expit(logit(frame["x0"]) + size * np.sin(1e5 * frame["x0"])).to_numpy()
    )


def fails_when_missing(book: Book, _: float) -> Book:
    name = book.amount
    return _as_model(book, lambda frame: (frame["x0"] + 0 * frame[name]).to_numpy())


def fails_when_unseen(book: Book, _: float) -> Book:
    name, known = book.level, dict.fromkeys(book.loans[book.level], 1.0)
    return _as_model(book, lambda frame: (frame["x0"] * frame[name].map(known)).to_numpy())


def wrong_way_shock(book: Book, _: float) -> Book:
    name, typical = book.amount, book.loans[book.amount].median()
    shock = {"name": "fall", "multiply": {name: 0.8}, "expect": "riskier"}
    book = _as_model(book, lambda f: expit(logit(f["x0"]) + 0.2 * np.log(f[name] / typical)).to_numpy())
    return book.with_keys(shocks=[shock])
