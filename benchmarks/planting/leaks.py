"""Leaks of the outcome into new inputs. A leak touches a `share` of the defaults or losses."""

import numpy as np

from planting.books import Book


def _touched(book: Book, share: float) -> np.ndarray:
    return (book.y == 1) & (np.random.default_rng([book.seed, 97]).random(len(book.y)) < share)


def _amounts(book: Book, count: int) -> np.ndarray:
    return book.random().lognormal(8, 0.8, (count, len(book.y))).round(2)


def one_input(book: Book, share: float) -> Book:
    return book.with_inputs(x1=_amounts(book, 1)[0] * _touched(book, share))


def noisy_flag(book: Book, share: float) -> Book:
    """Also set for one non-default in a hundred."""
    stray = (book.y == 0) & (book.random().random(len(book.y)) < 0.01)
    return book.with_inputs(x1=np.where(_touched(book, share) | stray, "B", "A"))


def shifted_input(book: Book, deviations: float) -> Book:
    return book.with_inputs(x1=book.random().standard_normal(len(book.y)) + deviations * _touched(book, 0.8))


def missingness(book: Book, share: float) -> Book:
    """Also empty for 3% of all rows."""
    empty = _touched(book, share) | (book.random().random(len(book.y)) < 0.03)
    return book.with_inputs(x1=np.where(empty, np.nan, np.random.default_rng(book.seed).random(len(empty))))


def difference(book: Book, share: float) -> Book:
    due, short = _amounts(book, 2)
    return book.with_inputs(x1=due, x2=(due - 0.03 * short * _touched(book, share)).round(2))


def ratio(book: Book, share: float) -> Book:
    """Loans repay 1.0 to 1.4 times their amount, and touched defaults 0.6 to 1.0 times."""
    lent, spread = _amounts(book, 1)[0], np.random.default_rng(book.seed).random(len(book.y))
    return book.with_inputs(x1=lent, x2=(lent * (1 + 0.4 * spread - 0.4 * _touched(book, share))).round(2))


def sum_of_four(book: Book, share: float) -> Book:
    first, second, third, hidden = _amounts(book, 4)
    total = first + second + third + 0.1 * hidden * _touched(book, share)
    return book.with_inputs(x1=total.round(2), x2=first, x3=second, x4=third)


def row_number(book: Book, share: float) -> Book:
    """The file lists the touched defaults last, and its row number is an input."""
    order = np.argsort(_touched(book, share), kind="stable")
    return book.with_inputs(x1=np.argsort(order) + 1)


def loss_identity(book: Book, share: float) -> Book:
    """A total holds the recoveries, beside two larger parts."""
    first, second = _amounts(book, 2) * book.loans[book.amount].to_numpy() / 3000
    random = np.random.default_rng(book.seed)
    loss = np.where(random.random(len(book.y)) < share, book.y, random.permutation(book.y))
    total = first + second + (1 - loss) * book.loans[book.amount]
    return book.with_inputs(x1=total.round(2), x2=first.round(2), x3=second.round(2))
