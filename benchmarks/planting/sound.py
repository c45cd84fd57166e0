"""Sound models, each a function of the rows in a sample and a seed."""

from dataclasses import replace

import numpy as np
from scipy.optimize import brentq
from scipy.special import expit, ndtr, ndtri

from planting.books import Book, simulated


def _with_risk(book: Book, risk: np.ndarray) -> Book:
    """New outcomes from these log-odds, at a default rate of 5%."""
    score = expit(risk + brentq(lambda shift: expit(risk + shift).mean() - 0.05, -60, 60))
    return book.with_columns(score=score, y=(np.random.default_rng(book.seed).random(len(risk)) < score) * 1)


def true_pd(rows: int, seed: int) -> Book:
    return simulated(rows, seed).later().graded().with_keys(segments=["product"])


def fitted_logistic(rows: int, seed: int) -> Book:
    return simulated(rows, seed).with_keys(model={"train": "logistic"})


def strong_ratio(rows: int, seed: int) -> Book:
    """Risk rises smoothly with balance over limit, which has an AUC of 0.95."""
    book = simulated(rows, seed)
    random = book.random()
    limit = (random.lognormal(8.5, 0.7, 2 * rows) + 300).round(-2)
    balance = (limit * random.beta(2, 3, 2 * rows)).round(2)
    return _with_risk(book.with_inputs(balance=balance, limit=limit), 15 * balance / limit).later()


def coarse_scorecard(rows: int, seed: int) -> Book:
    """Five banded inputs, so that most rows have twins, and arrears that multiply the odds up to 90 times."""
    book = simulated(rows, seed)
    loans = book.loans
    bands = {name: np.ceil(loans[name].rank(pct=True) * 5) for name in ("utilisation", "debt_to_income")}
    arrears = book.random().choice(4, 2 * rows, p=[0.9, 0.06, 0.025, 0.015])
    book = replace(
        book.with_columns(**bands, arrears=arrears), features=[*bands, "arrears", "product", "housing"]
    )
    return _with_risk(book, 0.35 * sum(bands.values()).to_numpy() + 1.5 * arrears)


def through_the_cycle(rows: int, seed: int) -> Book:
    """The true long-run PD. Each of ten years has a common factor, with an asset correlation of 5%."""
    book = true_pd(rows, seed)
    random, year = book.random(), book.loans["day"].dt.year.to_numpy()
    economy = random.standard_normal(np.ptp(year) + 1)[year - year.min()]
    chance = ndtr((ndtri(book.loans["score"]) + 0.05**0.5 * economy) / 0.95**0.5)
    defaults = (random.random(2 * rows) < chance) * 1
    return book.with_columns(y=defaults).with_keys(rating_philosophy="through_the_cycle")


def true_ead(rows: int, seed: int) -> Book:
    return simulated(rows, seed, "ead").later().with_keys(ead_unit="amount", drawn="drawn", limit="limit")


def true_lgd(rows: int, seed: int) -> Book:
    return simulated(rows, seed, "lgd").later()


SOUND = {
    "True PD, with grades and segments": true_pd,
    "Logistic regression trained by mrm": fitted_logistic,
    "Balance over limit, AUC 0.95": strong_ratio,
    "Coarse scorecard with arrears": coarse_scorecard,
    "Through-the-cycle PD in good and bad years": through_the_cycle,
    "True LGD": true_lgd,
    "True EAD": true_ead,
}
